"""Turning a recipe and the data into a plan."""

from dataclasses import dataclass, replace
from typing import Any

from islandga.errors import InputError, quote
from islandga.extraction.cards import known_name
from islandga.extraction.plan import Plan
from islandga.extraction.recipe.keys import Stage, Term
from islandga.extraction.recipe.request import Request
from islandga.extraction.recipe.yaml_text import Key
from islandga.extraction.stage_checks import check_binnable, check_stage
from islandga.extraction.starting_card import fixed_values
from islandga.extraction.strategies.mosfet import TEMPERATURE
from islandga.extraction.strategies.strategy import MAIN, Keys, Knob, Strategy
from islandga.extraction.survey import Survey
from islandga.kernel.evaluator import Evaluator
from islandga.models.parameter_set import ParameterSet
from islandga.search.ranges import Range, between
from islandga.settings import merged
from islandga.spice.writer import check_model_name


@dataclass
class Planner:
    request: Request
    evaluator: Evaluator
    strategy: Strategy
    survey: Survey
    card: ParameterSet
    notices: list[str]

    def __post_init__(self) -> None:
        self.recipe, self.places = self.request.recipe, self.request.places
        self.model = self.card.model
        self.fixed = fixed_values(self.request, self.model)
        self.knobs = self.strategy.knobs(self.survey, self.card)
        self.bounds = {
            self._name(name, ("bounds", name)): between(*bounds)
            for name, bounds in self.recipe.bounds.items()
        }

    def plan(self, default_name: str) -> Plan:
        stages = self._own_stages() if self.recipe.stages else self._built_in_stages()
        free = list(dict.fromkeys(name for stage in stages for name in stage.free))
        self._check_needs(free)
        stages = [self._completed(stage, free, n) for n, stage in enumerate(stages)]
        if idle := [name for name in self.bounds if name not in free]:
            self.notices.append(f"the bounds of {', '.join(idle)} are unused: no stage frees them")
        starts = {name: self._start(name) for name in free}
        brought = [each for name in free for each in self._knob(name).brings if each in self.knobs]
        starts |= {name: self._start(name) for name in brought}
        taken = {*free, *self.fixed}
        twins = {name: [t for t in self._knob(name).twins if t not in taken] for name in free}
        twins = (
            {} if self.recipe.free or self.recipe.stages else {n: t for n, t in twins.items() if t}
        )
        fitted = {self.knobs[name].group for name in free if name in self.knobs}
        return Plan(
            name=self._model_name(default_name),
            polarity=self.card.polarity,
            version=self.card.version.prefix,
            stated=self._switched_off()
            | dict(self.card.stated)
            | starts
            | {twin: starts[name] for name, own in twins.items() for twin in own},
            ranges={name: self._range(name, starts[name]) for name in free},
            twins=twins,
            stage_keys=[stage.model_dump(mode="json") for stage in stages],
            weight_keys=[each.model_dump(mode="json") for each in self.recipe.weights],
            unfitted=sorted({each.group for each in self.knobs.values()} - fitted),
            is_built_in=not (self.recipe.stages or self.recipe.targets),
            bins=self.recipe.bins,
            bin_stage_keys=self._bin_stage(stages),
            cross_validate=self.recipe.cross_validate,
            seed=self.recipe.seed,
        )

    def _built_in_stages(self) -> list[Stage]:
        if self.recipe.free is None:
            seen = [name for name, each in self.knobs.items() if each.is_seen]
            names = dict.fromkeys([*seen, *self.bounds])
            chosen = {name: self._knob(name) for name in names if name not in self.fixed}
        else:
            names = dict.fromkeys(self._listed_as_free())
            chosen = {name: replace(self._knob(name), sizes="") for name in names}
        if not chosen:
            raise self.places.error(("free",), "nothing is left to fit; name parameters to free")
        stages = self.strategy.stages(self.survey, chosen)
        if self.recipe.objective:
            stages = [self._with_own_objective(stage, chosen) for stage in stages]
        shared = {"search": self.recipe.search.stated(), "stopping": self._budgets()}
        return [Stage.model_validate(merged(stage, shared)) for stage in stages]

    def _with_own_objective(self, stage: Keys, knobs: dict[str, Knob]) -> Keys:
        """It replaces that of a stage on the main quantity, whose other parameters then rest."""
        quantities = [term["quantity"] for term in stage.get("objective") or []]
        if quantities and self.survey.points.quantities[0] not in quantities:
            return stage
        free = [name for name in stage["free"] if knobs[name].group in (MAIN, TEMPERATURE)]
        free = free or stage["free"]
        sized = {n: axes for n, axes in stage.get("size_terms", {}).items() if n in free}
        return stage | {"objective": None, "free": free, "size_terms": sized}

    def _own_stages(self) -> list[Stage]:
        stages: list[Stage] = []
        shared = {"search": self.recipe.search.stated(), "stopping": self._budgets()}
        for number, stage in enumerate(self.recipe.stages):
            key = ("stages", number)
            sized = {self._sized(n, (*key, "size_terms")): s for n, s in stage.size_terms.items()}
            named = [self._freed(name, (*key, "free")) for name in stage.free]
            if not (named or sized or stage.reopen):
                named = self._listed_as_free()
            earlier = stages if stage.reopen else []
            free = dict.fromkeys([*(n for each in earlier for n in each.free), *named, *sized])
            sized = {n: axes for each in earlier for n, axes in each.size_terms.items()} | sized
            if held := [name for name in free if name in self.fixed]:
                self.notices.append(f"{self.places.of(key)}: {', '.join(held)} stay fixed")
            own = stage.stated() | {
                "free": [name for name in free if name not in held],
                "size_terms": {name: axes for name, axes in sized.items() if name not in held},
            }
            if not own["free"]:
                raise self.places.error(key, "frees nothing; add `free: [...]`")
            stages.append(Stage.model_validate(merged(shared, own)))
        return stages

    def _completed(self, stage: Stage, free: list[str], number: int) -> Stage:
        groups = {self._knob(name).group for name in free}
        usual = [Term.model_validate(keys) for keys in self.strategy.objective(self.survey, groups)]
        main = usual[0].quantity if usual else None
        terms = [
            term.model_copy(update={"quantity": term.quantity or main})
            for term in stage.objective or self.recipe.objective or usual
        ]
        name = stage.name or f"stage {number + 1}"
        stage = stage.model_copy(update={"name": name, "objective": terms})
        key: Key = ("stages", number) if self.recipe.stages else ("data",)
        check_stage(stage, self.request, self.survey.points, self.evaluator, key)
        return stage

    def _bin_stage(self, stages: list[Stage]) -> dict[str, Any] | None:
        """The last stage, with those of its parameters that may vary with size."""
        if self.recipe.bins == "none":
            return None
        check_binnable(self.card, self.survey, self.places)
        last = stages[-1]
        sizable = {name: "lw" for name in last.free if self._knob(name).sizes}
        sized = {n: "lw" for n in last.size_terms or sizable if self._knob(n).group == MAIN}
        if not sized:
            raise self.places.error(
                ("bins",), "the last stage has nothing to bin; add `size_terms`"
            )
        select = last.select.model_copy(update={"curves": ["iv"]})
        changes = {"method": "local", "size_terms": sized, "select": select}
        main = self.survey.points.quantities[0]
        changes["objective"] = [
            t for t in last.objective or [] if t.quantity == main
        ] or last.objective
        changes["free"] = [name for name in last.free if self._knob(name).group == MAIN]
        return last.model_copy(update=changes).model_dump(mode="json")

    def _budgets(self) -> dict[str, Any]:
        return {k: v for k, v in self.recipe.stopping.stated().items() if k != "wall_time"}

    def _listed_as_free(self) -> list[str]:
        names = [self._freed(name, ("free",)) for name in self.recipe.free or []]
        if both := [name for name in names if name in self.fixed]:
            raise self.places.error(("free",), f"{both[0]} is fixed too; fix it or free it")
        return names

    def _name(self, name: str, key: Key) -> str:
        name = known_name(name, self.model, self.places.of(key))
        if name in self.model.parameters.switches:
            raise self.places.error(key, f"{name} is a switch, and cannot be fitted; fix it")
        if not self.evaluator.reads(name) or name in self.card.version.ignored:
            raise self.places.error(key, f"{name} has no effect on what is fitted; fix it")
        return name

    def _freed(self, name: str, key: Key) -> str:
        name = self._name(name, key)
        if name not in self.knobs and name not in self.bounds:
            cure = f"give them in a recipe, as in `bounds: {{{name}: [low, high]}}`"
            raise self.places.error(key, f"{name} has no built-in bounds; {cure}")
        return name

    def _sized(self, name: str, key: Key) -> str:
        name = self._freed(name, key)
        if name not in self.model.parameters.scaled:
            raise self.places.error(key, f"{name} has no L, W and P terms; list it under `free`")
        return name

    def _knob(self, name: str) -> Knob:
        return self.knobs.get(name) or Knob(self.bounds[name], None, is_seen=True, sizes="")

    def _start(self, name: str) -> float:
        usual = None if name in self.card.stated else self._knob(name).usual
        value = float(self.card.values()[name]) if usual is None else usual
        bounds = self.bounds.get(name)
        if bounds and not bounds.low <= value <= bounds.high:
            return bounds.middle
        return value

    def _range(self, name: str, start: float) -> Range:
        return self.bounds.get(name) or self.knobs[name].range.holding(start)

    def _switched_off(self) -> dict[str, float]:
        """A new card does without the default size effects that nothing measured supports."""
        if (
            self.recipe.card
            or self.recipe.stages
            or self.recipe.free is not None
            or not self.survey.has_currents
        ):
            return {}
        main = {name: each.usual for name, each in self.knobs.items() if each.group == MAIN}
        return {name: usual for name, usual in main.items() if usual is not None}

    def _check_needs(self, free: list[str]) -> None:
        for name, need in self.strategy.needs.items():
            if name not in self.card.stated and name not in free:
                raise InputError(
                    f"{self.model.name} needs {need.meaning}, which I-V curves do not tell; "
                    f"give it, as in --fix {need.example}"
                )

    def _model_name(self, default: str) -> str:
        try:
            return check_model_name(self.recipe.name or default)
        except InputError as error:
            if self.recipe.name is None:
                raise InputError(f"{quote(default)} cannot name the model; give --name") from None
            raise self.places.error(("name",), str(error)) from None
