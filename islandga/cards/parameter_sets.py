"""A card's parameter sets, one for each bin, and the choice among them for a device."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from islandga.cards.convert import parameter_set, scale_factors
from islandga.cards.modules import has_implicit_polarity
from islandga.errors import InputError, quote
from islandga.measurements.instance import implausibility
from islandga.models.parameter_set import ParameterSet
from islandga.spice.library import LibraryModel
from islandga.spice.library.bins import LIMITS, choose_bin
from islandga.spice.model_statement import ModelStatement
from islandga.spice.modules import MULTIPLIER

Selected = tuple[ParameterSet, Mapping[str, float]]
"""The parameters that serve a device, and the instance as it reaches them."""


@dataclass(frozen=True)
class PlainSets:
    """Numbers alone: what a fit finds. Bins are chosen by finger width."""

    all: tuple[ParameterSet, ...]

    @property
    def first(self) -> ParameterSet:
        return self.all[0]

    def names(self, stem: str) -> list[str]:
        count = len(self.all)
        return [f"{stem}.{number + 1}" for number in range(count)] if count > 1 else [stem]

    def select(self, instance: Mapping[str, float], place: str) -> Selected:
        if len(self.all) == 1:
            return self.first, instance
        number = choose_bin(self._limits, instance, True, place, self.first.ngspice)
        return self.all[number], instance

    def updated(self, values: Mapping[str, float]) -> "PlainSets":
        return PlainSets(tuple(each.updated(values) for each in self.all))

    @cached_property
    def _limits(self) -> list[dict[str, float]]:
        return [{name: each.given[name] for name in LIMITS} for each in self.all]


@dataclass(frozen=True)
class LibrarySets:
    """A model in a SPICE library, whose expressions and wrapper are evaluated for each device."""

    library: LibraryModel
    first: ParameterSet
    changes: Mapping[str, float] = field(default_factory=dict)
    _selected: dict[str, Selected] = field(default_factory=dict, init=False)

    @cached_property
    def all(self) -> tuple[ParameterSet, ...]:
        """At the wrapper's default size."""
        return tuple(map(self._parameter_set, self.library.cards))

    def names(self, _stem: str) -> list[str]:
        return [each.name for each in self.library.cards]

    def select(self, instance: Mapping[str, float], place: str) -> Selected:
        model, key = self.first.model, repr(instance)
        if key not in self._selected:
            conditions = {k: v for k, v in instance.items() if k in model.conditions}
            factors = scale_factors(self.library.cards[0], model, self.library.scale)
            sizes = {k: v / factors.get(k, 1) for k, v in instance.items() if k not in conditions}
            statement, line = self.library.for_instance(sizes, celsius=conditions["temp"])
            inner = {name: value * factors.get(name, 1) for name, value in line.items()}
            chosen = self._parameter_set(statement)
            self._selected[key] = chosen, _instance(inner, conditions, chosen, place)
        return self._selected[key]

    def updated(self, values: Mapping[str, float]) -> "LibrarySets":
        return replace(self, first=self.first.updated(values), changes={**self.changes, **values})

    def _parameter_set(self, statement: ModelStatement) -> ParameterSet:
        found = parameter_set(statement, self.first.model, [], self.library.scale)
        return replace(found, polarity=self._polarity(found)).updated(self.changes)

    def _polarity(self, found: ParameterSet) -> int:
        return self.first.polarity if has_implicit_polarity(found.model) else found.polarity


def _instance(
    line: Mapping[str, float], conditions: Mapping[str, float], card: ParameterSet, place: str
) -> dict[str, float]:
    """The instance that a device's line and the conditions of the measurement make together."""
    table = card.model.instance
    given = {table.canonical("m" if k == MULTIPLIER else k): v for k, v in line.items()}
    # As in ngspice, a device's own temperature overrides its offset from the circuit's.
    offset = given.pop("dtemp", 0.0) if not card.model.verilog_a else 0.0
    if card.model.verilog_a and "dt" not in table.names:
        offset = given.pop("dt", 0.0)
    celsius = given.pop("temp", conditions["temp"] + offset)
    if cause := implausibility({"temp": celsius}):
        raise InputError(f"{place}: on the line of the wrapped device, {cause}")
    for name, value in given.items():
        is_off = name in table.unimplemented and not any(
            card.given.get(each) for each in table.unimplemented[name]
        )
        if name not in table.names and value != 0 and not is_off:
            raise InputError(
                f"{place}: the wrapped device is given {quote(name)} = {value:g}, which "
                f"{card.model.name} does not implement; remove it from the device's line"
            )
    known = {name: value for name, value in given.items() if name in table.names}
    return {**known, **conditions, "temp": celsius}
