"""Which parameters may be fitted, within what bounds, and from what values."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from islandga.cards.convert import known_name
from islandga.extraction.choice.record import NO_EFFECT
from islandga.extraction.planning.simulator import lacking
from islandga.extraction.planning.starting_card import fixed_values
from islandga.kernel.evaluator import Evaluator
from islandga.models.parameter_set import ParameterSet
from islandga.models.parameters import SIZE_TERMS
from islandga.recipe.request import Request
from islandga.recipe.yaml_text import Key
from islandga.search.ranges import Range, between
from islandga.spice.dialects import dialect_named
from islandga.spice.dialects.translating import lack_of
from islandga.strategies.eligibility import SWITCH
from islandga.strategies.strategy import MAIN, FitParameter


class Parameters:
    """The strategy's fit parameters, overridden by the user's bounds and fixed values."""

    def __init__(
        self,
        request: Request,
        evaluator: Evaluator,
        card: ParameterSet,
        fit_parameters: dict[str, FitParameter],
    ) -> None:
        self._locations, self._evaluator, self._card = request.locations, evaluator, card
        self._dialect, self.lacking = request.recipe.dialect, lacking(request, card)
        self.fit_parameters = {
            name: self._physical(name, each)
            for name, each in fit_parameters.items()
            if self._has_effect(name)
        }
        self.kept_out = [
            name
            for name, each in self.fit_parameters.items()
            if name in self.lacking and each.identifiable
        ]
        # They stay in the table, so that their groups are reported as not fitted.
        self.fit_parameters |= {
            name: replace(each, identifiable=False, initial=None)
            for name, each in self.fit_parameters.items()
            if name in self.lacking
        }
        self.fixed = fixed_values(request, card.model)
        self.bounds = {
            self._variable(name, ("bounds", name)): between(*bounds)
            for name, bounds in request.recipe.bounds.items()
        }

    def fit_parameter(self, name: str) -> FitParameter:
        return self.fit_parameters.get(name) or FitParameter(
            self.bounds[name], None, identifiable=True, sizes=""
        )

    def is_unbounded(self, name: str) -> bool:
        return name not in self.bounds and not self.fit_parameters[name].is_bounded

    def left_out(self, fittable: Collection[str]) -> dict[str, str]:
        """Why each of the model's other parameters will not be fitted."""
        table, taken = self._card.model.parameters, set(fittable)

        def reason(name: str) -> str:
            if name in self.fixed:
                return "is fixed in the recipe"
            if name in table.switches:
                return SWITCH
            if not self._has_effect(name):
                return NO_EFFECT
            each = self.fit_parameters.get(name)
            return (each and each.left_out) or "is not named by the strategy or the stages"

        return {name: reason(name) for name in table.records if name not in taken}

    def checked_free(self, name: str, key: Key) -> str:
        """The canonical name of a parameter that the recipe frees under `key`."""
        name = self._variable(name, key)
        if name not in self.fit_parameters and name not in self.bounds:
            hint = f"give them in a recipe, as in `bounds: {{{name}: [low, high]}}`"
            raise self._locations.error(key, f"{name} has no built-in bounds; {hint}")
        return name

    def checked_sized(self, name: str, key: Key) -> str:
        name = self.checked_free(name, key)
        if name not in self._card.model.parameters.scaled:
            raise self._locations.error(
                key, f"{name} has no L, W and P terms; list it under `free`"
            )
        if term := self.user_size_term(name):
            raise self._locations.error(
                key, f"{term} is listed under `fix` or `bounds`; remove it there"
            )
        return name

    def user_size_term(self, name: str) -> str | None:
        """A size term of this parameter that the user fixed or bounded, if any."""
        terms = (
            prefix + name for prefix in SIZE_TERMS if name in self._card.model.parameters.scaled
        )
        return next((each for each in terms if each in self.fixed or each in self.bounds), None)

    def start(self, name: str) -> float:
        initial = None if name in self._card.given else self.fit_parameter(name).initial
        value = float(self._card.values()[name]) if initial is None else initial
        bounds = self.bounds.get(name)
        return bounds.middle if bounds and not bounds.low <= value <= bounds.high else value

    def range(self, name: str) -> Range:
        return self.bounds.get(name) or self.fit_parameters[name].range.holding(self.start(name))

    def limits(self, free: list[str]) -> dict[str, Range]:
        """The user's bounds are never widened."""
        guessed = {
            name: self.fit_parameter(name).limits for name in free if name not in self.bounds
        }
        return {
            name: replace(each, low=min(each.low, own.low), high=max(each.high, own.high))
            for name, each in guessed.items()
            if each and (own := self.range(name))
        }

    def starts(self, free: list[str]) -> dict[str, float]:
        """Initial values of the free parameters, and of those that they require."""
        required = [
            each
            for name in free
            for each in self.fit_parameter(name).requires
            if each in self.fit_parameters and each not in self.lacking
        ]
        return {name: self.start(name) for name in (*free, *required)}

    def tied(self, free: Iterable[str]) -> dict[str, list[str]]:
        """For each free parameter, the tied ones that have no value of their own."""
        given, taken = self._card.given, {*free, *self.fixed}

        def follows(other: str, name: str) -> bool:
            return other not in taken and given.get(other) in (None, given.get(name))

        found = {
            name: [t for t in self.fit_parameter(name).tied if follows(t, name)] for name in free
        }
        return {name: own for name, own in found.items() if own}

    def switched_off(self) -> dict[str, float]:
        """Initial values that turn off a new card's default second-order effects."""
        initial = {
            name: each.initial for name, each in self.fit_parameters.items() if each.group == MAIN
        }
        return {name: value for name, value in initial.items() if value is not None}

    def _physical(self, name: str, each: FitParameter) -> FitParameter:
        """Within the range that the model states for it."""
        record = self._card.model.parameters.records.get(name)
        if record is None:
            return each
        limits = each.limits and each.limits.within(*record.range)
        return replace(each, range=each.range.within(*record.range), limits=limits)

    def lacks_current(self, name: str) -> bool:
        """Whether it is a second current of the family, such as Ib, that the model leaves out."""
        others = self._card.model.family.currents[1:]
        return name in others and name not in self._evaluator.quantities

    def _has_effect(self, name: str) -> bool:
        is_known = name not in self._card.ignored and name not in self._card.version.unsupported
        return is_known and self._evaluator.reads(name)

    def _variable(self, name: str, key: Key) -> str:
        name = known_name(name, self._card.model, self._locations.of(key))
        if name in self._card.model.parameters.switches:
            raise self._locations.error(
                key, f"{name} is a switch, and cannot be fitted; set it under `fix`"
            )
        if name in self.lacking:
            cause = lack_of(name, dialect_named(self._dialect).title, self._card.model)
            raise self._locations.error(key, f"{cause}; leave it out, or choose another dialect")
        if not self._has_effect(name):
            raise self._locations.error(
                key, f"{name} has no effect on what is fitted; set it under `fix`"
            )
        return name
