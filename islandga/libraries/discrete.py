"""A library's discrete MOSFET: a part with stated limits, and no process or sizes behind them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from islandga.libraries.device import Corner, Probe, Request
from islandga.libraries.expressions import Term
from islandga.libraries.junction import JunctionDevice
from islandga.libraries.typical import Typical
from islandga.libraries.varied_card import THRESHOLD
from islandga.spice.netlist import Element, Subcircuit

_WHEN_FAST = {"gain": 1, "resistance": -1, "capacitance": -1}
_OVERDRIVES = (0.5, 3.0)
_DRAINS = (2.0, 0.1)
"""The probes are in saturation, where the threshold shows, and on the on-resistance."""


def is_discrete(request: Request, typical: Typical) -> bool:
    """A MOSFET whose size is optional is one of a process if it has a spread by size."""
    model = typical.card.evaluator.model
    has_spread = request.entry.spread or (typical.statistics and typical.statistics["spread"])
    return not model.required_sizes and not (model.sizes and has_spread)


@dataclass(frozen=True, eq=False)
class DiscreteMosfet(JunctionDevice):
    """Parts of the two polarities do not track, so each follows its own letter of a corner."""

    def __post_init__(self) -> None:
        needed = next(iter(self._card.variation.threshold or ()))
        if THRESHOLD in self.limits and needed not in self._card.sets.first.given:
            raise self.request.error(f"a corner moves {needed}, which the card lacks; add it")

    @property
    def quantities(self) -> list[str]:
        return [THRESHOLD, *(each for each in _WHEN_FAST if each in self._card.variation.powers)]

    def shifts(self, corner: Corner) -> dict[str, float]:
        speed = corner.nmos if self._card.sets.first.polarity > 0 else corner.pmos
        return {
            name: -speed * limit
            if name == THRESHOLD
            else math.log1p(speed * _WHEN_FAST[name] * limit)
            for name, limit in self.limits.items()
        }

    def subcircuit(self, shifts: Mapping[str, Term], has_mismatch: bool) -> Subcircuit:
        found = super().subcircuit(shifts, has_mismatch)
        *cards, element = found.body
        assert isinstance(element, Element)
        pins, _, flags = self._card.sets.first.model.element(self._instance)
        return replace(found, body=[*cards, replace(element, nodes=pins, flags=flags)])

    def probes(self, corner: Corner) -> list[Probe]:
        card, typical = self._moved(corner), self._card.sets.first
        threshold = typical.values()[next(iter(self._card.variation.threshold or ()))]
        drives = {
            "g": threshold + card.polarity * np.array(_OVERDRIVES),
            "d": card.polarity * np.array(_DRAINS),
        }
        volts = {pin: drives.get(pin, np.zeros(len(_DRAINS))) for pin in card.model.pins({})}
        amperes = self.typical.card.evaluator.evaluate(card, self._instance, volts, ["id"])["id"]
        rows = np.column_stack(list(volts.values())).tolist()
        drain = list(volts).index("d")
        return [Probe({}, row, float(each), drain) for row, each in zip(rows, amperes, strict=True)]

    @cached_property
    def _defaults(self) -> dict[str, float]:
        flags = self._card.sets.first.model.instance_flags
        return {k: v for k, v in super()._defaults.items() if k not in flags}

    @property
    def _instance(self) -> dict[str, float]:
        """With the flags that its card was fitted with, such as that of self-heating."""
        fitted = self.typical.result["devices"] if self.typical.result else []
        names = self._card.sets.first.model.instance_flags
        flags = {name: 1.0 for name in names if any(each["instance"].get(name) for each in fitted)}
        return super()._instance | flags
