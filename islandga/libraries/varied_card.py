"""A typical card whose parameters follow physical quantities, as numbers and as a netlist."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from islandga.cards.parameter_sets import PlainSets
from islandga.cards.text import netlist_model
from islandga.libraries.expressions import Term, value
from islandga.models.parameter_set import ParameterSet
from islandga.models.parameters import SIZE_TERMS
from islandga.spice.netlist import Expression, Item, Parameters, Value
from islandga.strategies.variations.variation import Variation

THRESHOLD = "threshold"
Shifts = Mapping[str, float]
"""By physical quantity: volts of |Vth| for the threshold, and else the logarithm of a factor."""


@dataclass(frozen=True)
class VariedCard:
    sets: PlainSets
    variation: Variation

    def moved(self, typical: ParameterSet, shifts: Shifts) -> ParameterSet:
        """One of `sets`, shifted."""
        changes = {
            name: (base + sign * shifts.get(THRESHOLD, 0.0))
            * math.exp(sum(power * shifts.get(each, 0.0) for each, power in powers.items()))
            for name, (base, sign, powers) in self._laws[id(typical)].items()
        }
        return typical.updated(changes)

    def items(self, name: str, shifts: Mapping[str, Term]) -> list[Item]:
        """The model statement, after the parameters that it uses."""
        model = netlist_model(self.sets.all, name)
        acting = {k: v for k, v in shifts.items() if v and k in (THRESHOLD, *self.variation.powers)}
        if not acting:
            return [model]
        factors = {f"k_{k}": _factor(v) for k, v in acting.items() if k != THRESHOLD}
        offset = {"d_vth": value(acting[THRESHOLD])} if THRESHOLD in acting else {}
        first, *_ = changed = [
            {**given, **dict(self._expressions(typical, acting))}
            for typical, given in zip(self.sets.all, model.bins or [model.values], strict=True)
        ]
        model = replace(model, bins=changed) if model.bins else replace(model, values=first)
        return [Parameters(factors | offset), model]

    def _expressions(
        self, typical: ParameterSet, acting: Mapping[str, Term]
    ) -> Iterator[tuple[str, Value]]:
        for name, (base, sign, powers) in self._laws[id(typical)].items():
            tail = "".join(
                f"{'*' if power > 0 else '/'}k_{each}"
                for each, power in powers.items()
                if each in acting
            )
            if sign and THRESHOLD in acting:
                tail += f"{'+' if sign > 0 else '-'}d_vth"
            yield name, Expression(f"{base!r}{tail}") if tail else base

    @cached_property
    def _laws(self) -> dict[int, dict[str, tuple[float, int, dict[str, float]]]]:
        """For each set and parameter: its value, its sign in the threshold, and its powers."""
        return {id(each): self._laws_of(each) for each in self.sets.all}

    def _laws_of(self, typical: ParameterSet) -> dict[str, tuple[float, int, dict[str, float]]]:
        table, variation = typical.model.parameters, self.variation
        pinned = [name for name in variation.pinned if name not in typical.ignored]
        known = {name: each for name, each in table.defaults.items() if not callable(each)}
        known |= {name: typical.values()[name] for name in pinned}
        known = {k: v for k, v in known.items() if k not in typical.ignored}
        known |= typical.given
        laws: dict[str, tuple[float, int, dict[str, float]]] = {
            name: (float(known[name]), 0, {}) for name in pinned
        }
        for quantity, powers in variation.powers.items():
            for stem, power in powers.items():
                terms = [prefix + stem for prefix in SIZE_TERMS] * (stem in table.scaled)
                for name in filter(known.get, (stem, *terms)):
                    laws.setdefault(name, (float(known[name]), 0, {}))[2][quantity] = power
        for name, is_signed in (variation.threshold or {}).items():
            if name in typical.given:
                laws[name] = float(typical.given[name]), typical.polarity if is_signed else 1, {}
        return laws


def _factor(logarithm: Term) -> Value:
    return Expression(f"exp({logarithm})") if isinstance(logarithm, str) else math.exp(logarithm)
