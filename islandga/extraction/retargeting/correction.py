"""The correction of a library, and the changes that it makes to each bin.

A correction is held as a parameter set, whose values are changes: each with its L, W and P terms,
in the size factors of the first bin. The change of a gain is relative. Its mean over the devices
multiplies each bin's value, so that bins which trade it against another parameter still meet. The
rest of it, and any other change, is added.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from islandga.arrays import Array
from islandga.cards.library_text import LibraryText
from islandga.cards.model_card import ModelCard
from islandga.cards.parameter_sets import LibrarySets, Selected
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet, instance_values
from islandga.models.parameters import SIZE_TERMS
from islandga.points.points import Points
from islandga.quantities import Kind
from islandga.recipe.strategy import recorded_strategy
from islandga.runs.outputs import CARD
from islandga.spice.library.editing import Change, edited

_MOST_REACH = 20.0
"""A bin's limit at a larger size factor than this many times the data's stands for "no limit"."""


@dataclass(frozen=True)
class Correction:
    library: LibraryText
    model: Model
    points: Points

    @cached_property
    def original(self) -> ModelCard:
        return self.library.card(self.model)

    @cached_property
    def devices(self) -> dict[int, Selected]:
        """Those whose currents are measured, by their numbers."""
        numbers = np.unique(self.points.device[self.points.of_kind(Kind.IV)]).tolist()
        return {n: self.original.select(self.points.devices[n].instance) for n in numbers}

    @cached_property
    def measured_factors(self) -> Array:
        """[device, 2]"""
        return np.array([self.factors(instance) for _, instance in self.devices.values()])

    @cached_property
    def smallest(self) -> dict[str, float]:
        """The length and finger width down to which the correction is bounded."""
        lines = [instance for _, instance in self.devices.values()]
        found = {
            "l": min(each["l"] for each in lines),
            "w": min(each["w"] / (each.get("nf") or 1.0) for each in lines),
        }
        for n, axis in enumerate("lw"):
            limit = min(each.given.get(f"{axis}min", 0.0) for each in self.original.sets.all)
            most = _MOST_REACH * self.measured_factors[:, n].max()
            if limit > 0 and 0 < self.factors(found | {axis: limit})[n] < most:
                found[axis] = limit
        return found

    def factors(self, instance: Mapping[str, float]) -> Array:
        """What the correction's L and W terms are multiplied by."""
        return _factors(self.original.sets.first, instance)

    @cached_property
    def references(self) -> dict[str, float]:
        """For the parameters whose changes are relative, the value that they are a share of."""
        values = {
            name: [sized_value(each, name) for each in self.devices.values()]
            for name in recorded_strategy(self.model).roles.gain
            if name in self.model.parameters.records
        }
        return {name: float(np.median(each)) for name, each in values.items() if min(each) > 0}

    def applied(self, changes: ParameterSet) -> ModelCard:
        """The moved library, read back from its text."""
        sets = self.original.sets
        assert isinstance(sets, LibrarySets)
        by_line = {
            statement.line: self._of_bin(each, changes)
            for statement, each in zip(sets.library.cards, sets.all, strict=True)
        }
        text = edited(self.library.text, CARD, by_line, self.model.parameters.canonical)
        return replace(self.library, text=text).card(self.model)

    def change_at(self, changes: ParameterSet, name: str, factors: Array) -> float:
        return float([1.0, factors[0]] @ _terms(changes, name) @ [1.0, factors[1]])

    def _of_bin(self, card: ParameterSet, changes: ParameterSet) -> dict[str, Change]:
        along_length, along_width = (self._line(card, axis) for axis in "lw")
        middle, found = self.measured_factors.mean(axis=0), {}
        for name in changed_names(changes):
            terms, factor = _terms(changes, name), 1.0
            if reference := self.references.get(name):
                mean = self.change_at(changes, name, middle)
                terms, factor = reference * (terms - np.diag([mean, 0.0])), 1.0 + mean
            offsets = (along_length.T @ terms @ along_width).T.ravel().tolist()
            prefixes = ("", *SIZE_TERMS) if name in self.model.parameters.scaled else ("",)
            for prefix, offset in zip(prefixes, offsets, strict=False):
                found[prefix + name] = Change(factor, offset, defaults_to_zero=bool(prefix))
        return found

    def _line(self, card: ParameterSet, axis: str) -> Array:
        """Takes (1, a bin's size factor) to (1, the correction's), exactly at the bin's two edges.

        Bins may differ in their offsets of length and width, and in the unit of their size terms.
        """
        n, least = "lw".index(axis), self.smallest[axis]
        high = card.given.get(f"{axis}max", 2 * least)
        low = max(card.given.get(f"{axis}min", 0.0), least)
        edges = [self.smallest | {axis: size} for size in (low, high if high > low else 2 * low)]
        own, wanted = np.array(
            [(_factors(card, each)[n], self.factors(each)[n]) for each in edges]
        ).T
        if (own == wanted).all():
            return np.eye(2)
        slope = (wanted[1] - wanted[0]) / (own[1] - own[0])
        return np.array([[1.0, 0.0], [wanted[0] - slope * own[0], slope]])


def changed_names(changes: ParameterSet) -> list[str]:
    """Without their size terms."""
    scaled = changes.model.parameters.scaled
    terms = {prefix + name for name in changes.given if name in scaled for prefix in SIZE_TERMS}
    return [name for name in changes.given if name not in terms]


def sized_value(device: Selected, name: str) -> float:
    """A parameter's value for one device, with its size terms."""
    return float(device[0].values().at_size(*_factors(*device))[name])


def _terms(changes: ParameterSet, name: str) -> Array:
    """[power of the length's factor, power of the width's]"""
    per_length, per_width, per_area = (changes.given.get(p + name, 0.0) for p in SIZE_TERMS)
    return np.array([[changes.given[name], per_width], [per_length, per_area]])


@np.errstate(divide="ignore")
def _factors(card: ParameterSet, instance: Mapping[str, float]) -> Array:
    found = card.model.size_factors(card.values(), instance_values(card.model, instance))
    return np.array(found, dtype=float)
