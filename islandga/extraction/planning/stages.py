"""The stages of a plan: the recipe's own, or else the strategy's."""

from dataclasses import dataclass, replace

from islandga.extraction.planning.parameters import Parameters
from islandga.objectives.terms import Term
from islandga.points.coverage import DataCoverage
from islandga.recipe.keys import Stage
from islandga.recipe.request import Request
from islandga.recipe.yaml_text import Key
from islandga.settings import merged
from islandga.strategies.strategy import (
    MAIN,
    SELF_HEATING,
    TEMPERATURE,
    FitParameter,
    Keys,
    Strategy,
)

_ALL = "all"


@dataclass(frozen=True)
class StagePlanner:
    request: Request
    strategy: Strategy
    coverage: DataCoverage
    parameters: Parameters
    notices: list[str]

    def stages(self) -> list[Stage]:
        """Each with its name, its objective and its settings filled in."""
        stages = self._from_recipe() if self.request.recipe.stages else self._built_in()
        groups = {
            self.parameters.fit_parameter(name).group
            for stage in stages
            for name in (*stage.free, *stage.choose)
        }
        default_terms = [
            Term.model_validate(keys)
            for keys in self.strategy.objective(self.coverage, groups)
            if not self.parameters.lacks_current(keys.get("quantity", ""))
        ]
        return [
            self._completed(stage, number, default_terms) for number, stage in enumerate(stages, 1)
        ]

    def for_bins(self, last: Stage) -> Stage:
        """The last stage, with those of its parameters that act on the main current."""
        free = [name for name in last.free if self.parameters.fit_parameter(name).group == MAIN]
        sizable = last.size_terms or [
            name for name in free if self.parameters.fit_parameter(name).sizes
        ]
        if not (sized := {name: "lw" for name in sizable if name in free}):
            raise self.request.locations.error(
                ("bins",), "the last stage has nothing to bin; add `size_terms`"
            )
        terms = [term for term in last.objective or [] if term.quantity == self._main]
        changes = {"free": free, "size_terms": sized, "objective": terms or last.objective}
        select = last.select.model_copy(update={"curves": ["iv"]})
        return last.model_copy(
            update=changes | {"method": "local", "select": select, "mismatch": False}
        )

    @property
    def _main(self) -> str:
        return self.coverage.points.quantities[0]

    @property
    def _shared(self) -> Keys:
        recipe = self.request.recipe
        budgets = {
            key: value for key, value in recipe.stopping.stated().items() if key != "wall_time"
        }
        if budgets.keys() & {"generations", "patience"}:
            # A strategy's early stop would undo the budget that the user asks for.
            budgets = {"agreement": None} | budgets
        return {"search": recipe.search.stated(), "stopping": budgets}

    def _built_in(self) -> list[Stage]:
        chosen, listed = self._chosen(), self._listed_as_free()
        stages = self.strategy.stages(self.coverage, chosen) if chosen else []
        if unplaced := [name for name in listed if not any(name in s["free"] for s in stages)]:
            cause = f"the data have no {chosen[unplaced[0]].group} curves to fit {unplaced[0]} to"
            raise self.request.locations.error(("free",), f"{cause}; add some, or leave it out")
        if not stages:
            raise self.request.locations.error(
                ("free",), "nothing is left to fit; name parameters to free"
            )
        if self.request.recipe.objective:
            stages = [self._with_user_objective(stage, chosen) for stage in stages]
        return [Stage.model_validate(merged(stage, self._shared)) for stage in stages]

    def _chosen(self) -> dict[str, FitParameter]:
        parameters = self.parameters
        if self.request.recipe.free is not None:
            return {
                name: replace(parameters.fit_parameter(name), sizes="", is_optional=False)
                for name in self._listed_as_free()
            }
        identifiable = [
            name for name, each in parameters.fit_parameters.items() if each.identifiable
        ]
        return {
            name: replace(
                each,
                sizes="" if parameters.user_size_term(name) else each.sizes,
                is_optional=each.is_optional and name not in parameters.bounds,
            )
            for name in (*identifiable, *parameters.bounds)
            if name not in parameters.fixed
            for each in [parameters.fit_parameter(name)]
        }

    def _with_user_objective(self, stage: Keys, fit_parameters: dict[str, FitParameter]) -> Keys:
        """Use the recipe's objective in a stage on the main quantity, and freeze other groups."""
        quantities = [term["quantity"] for term in stage.get("objective") or []]
        own = (MAIN, TEMPERATURE, SELF_HEATING)
        free = [name for name in stage["free"] if fit_parameters[name].group in own]
        if quantities and self._main not in (quantities if free else quantities[:1]):
            return stage
        free = free or stage["free"]
        sized = {name: axes for name, axes in stage.get("size_terms", {}).items() if name in free}
        return stage | {"objective": None, "free": free, "size_terms": sized}

    def _from_recipe(self) -> list[Stage]:
        stages: list[Stage] = []
        parameters, locations = self.parameters, self.request.locations
        for number, stage in enumerate(self.request.recipe.stages):
            key = ("stages", number)
            sized = {
                parameters.checked_sized(n, (*key, "size_terms")): s
                for n, s in stage.size_terms.items()
            }
            named = [parameters.checked_free(name, (*key, "free")) for name in stage.free]
            choose = self._candidates(stage, (*key, "choose"))
            if not (named or sized or choose or stage.reopen):
                named = self._listed_as_free()
            earlier = stages if stage.reopen else []
            free = dict.fromkeys([*(n for each in earlier for n in each.free), *named, *sized])
            sized = {n: axes for each in earlier for n, axes in each.size_terms.items()} | sized
            choose = [*(name for each in earlier for name in each.choose), *choose]
            if fixed := [name for name in free if name in parameters.fixed]:
                self.notices.append(
                    f"{locations.of(key)}: fixed, and so not fitted: {', '.join(fixed)}"
                )
            keys = stage.stated() | {
                "free": [name for name in free if name not in fixed],
                "size_terms": {name: axes for name, axes in sized.items() if name not in fixed},
            }
            taken = {*free, *parameters.fixed}
            keys["choose"] = [name for name in dict.fromkeys(choose) if name not in taken]
            if not (keys["free"] or keys["choose"]):
                raise locations.error(key, "frees nothing; add `free: [...]`")
            stages.append(Stage.model_validate(merged(self._shared, keys)))
        return stages

    def _candidates(self, stage: Stage, key: Key) -> list[str]:
        parameters = self.parameters
        if stage.choose != [_ALL]:
            return [parameters.checked_free(name, key) for name in stage.choose]
        identifiable = (n for n, each in parameters.fit_parameters.items() if each.identifiable)
        return [*identifiable, *parameters.bounds]

    def _listed_as_free(self) -> list[str]:
        names = [
            self.parameters.checked_free(name, ("free",)) for name in self.request.recipe.free or []
        ]
        if both := [name for name in names if name in self.parameters.fixed]:
            raise self.request.locations.error(
                ("free",), f"{both[0]} is fixed too; fix it or free it"
            )
        return names

    def _completed(self, stage: Stage, number: int, default_terms: list[Term]) -> Stage:
        terms = [
            term.model_copy(update={"quantity": term.quantity or self._main})
            for term in stage.objective or self.request.recipe.objective or default_terms
        ]
        return stage.model_copy(
            update={"name": stage.name or f"stage {number}", "objective": terms}
        )
