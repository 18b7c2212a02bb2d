"""A library's resistors and capacitors, from cards or from values per square, area and edge."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from islandga.libraries import keys
from islandga.libraries.device import Corner, Probe
from islandga.libraries.expressions import Term, pelgrom, text, total, values
from islandga.libraries.scaled import ScaledDevice
from islandga.libraries.typical import Typical
from islandga.report.verdict.finding import Finding
from islandga.spice.macromodel import macromodel_subcircuit
from islandga.spice.netlist import Draw, Element, Expression, Subcircuit

_NODES = ("p", "n")
_QUANTITIES = {"resistor": "resistance", "capacitor": "capacitance"}
_DRAW = "local_value"
_NOMINAL_CELSIUS = 27.0
_PROBED = {"w": 10e-6, "l": 20e-6}


@dataclass(frozen=True, eq=False)
class _Passive(ScaledDevice):
    ngspice: ClassVar[None] = None

    @property
    @abstractmethod
    def kind(self) -> str: ...

    @property
    def quantity(self) -> str:
        return _QUANTITIES[self.kind]

    @property
    def quantities(self) -> list[str]:
        return [self.quantity]

    @property
    def keys(self) -> list[str]:
        return [self.kind, "card", "recipe", f"variation.{self.quantity}", "mismatch.avalue"]

    @abstractmethod
    def scaled(self, factor: str) -> Subcircuit:
        """`factor` is an expression that multiplies its value, or empty."""

    def typical_findings(self) -> list[Finding]:
        return [Finding("Typical value", "note", "As stated, and not compared with measurements")]

    def subcircuit(self, shifts: Mapping[str, Term], has_mismatch: bool) -> Subcircuit:
        local = pelgrom((self.request.entry.mismatch.avalue or 0.0) * has_mismatch, _DRAW)
        shift = total([shifts.get(self.quantity, 0.0), local])
        scaled = self.scaled(f"exp({text(shift)})" if shift else "")
        return replace(scaled, body=[*[Draw(_DRAW, is_mismatch=True)] * bool(local), *scaled.body])

    def around(self, letter: str, value: str, factor: str, **more: Term) -> Subcircuit:
        """The subcircuit of one element."""
        scaled = Expression(f"{value}*{factor}" if factor else value)
        element = Element(f"{letter}1", _NODES, scaled, values({"m": "m", **more}))
        return Subcircuit(self.name, _NODES, {"w": 1e-6, "l": 1e-6, "m": 1.0}, [element])

    def findings(self) -> Iterator[Finding]:
        yield from self.typical_findings()
        yield from super().findings()
        if (avalue := self.request.entry.mismatch.avalue) is None:
            step = "State `mismatch`, such as {avalue: 0.01}"
            yield Finding("Mismatch", "warn", "avalue is unknown, and left out", step)
        else:
            yield Finding(
                "Mismatch", "pass", f"For a pair, avalue is {100 * avalue:g} % um, stated"
            )


@dataclass(frozen=True, eq=False)
class Resistor(_Passive):
    kind = "resistor"
    stated: keys.Resistor

    def scaled(self, factor: str) -> Subcircuit:
        own = self.stated
        ohms = f"({text(own.sheet)}*l+{text(2 * own.end)})/(w+{text(own.dw)})"
        slopes = {name: each for name, each in (("tc1", own.tc1), ("tc2", own.tc2)) if each}
        return self.around("r", ohms, factor, **slopes)

    def probes(self, corner: Corner) -> list[Probe]:
        own, rise = self.stated, self.request.celsius - _NOMINAL_CELSIUS
        ohms = (own.sheet * _PROBED["l"] + 2 * own.end) / (_PROBED["w"] + own.dw)
        ohms *= (1 + own.tc1 * rise + own.tc2 * rise**2) * math.exp(
            sum(self.shifts(corner).values())
        )
        return [Probe(_PROBED, [1.0, 0.0], 1 / ohms)]


@dataclass(frozen=True, eq=False)
class Capacitor(_Passive):
    kind = "capacitor"
    stated: keys.Capacitor

    def scaled(self, factor: str) -> Subcircuit:
        farads = f"({text(self.stated.area)}*w*l+{text(2 * self.stated.perimeter)}*(w+l))"
        return self.around("c", farads, factor)

    def probes(self, corner: Corner) -> list[Probe]:
        return [Probe(_PROBED, [1.0, 0.0], 0.0)]


@dataclass(frozen=True, eq=False)
class FittedPassive(_Passive):
    typical: Typical

    @property
    def kind(self) -> str:
        return self.typical.card.evaluator.model.family.name

    def scaled(self, factor: str) -> Subcircuit:
        return macromodel_subcircuit(self.typical.card.sets.first, self.name, factor)

    def typical_findings(self) -> list[Finding]:
        return self.typical.findings()

    def probes(self, corner: Corner) -> list[Probe]:
        card = self.typical.card
        instance = _PROBED | {"temp": self.request.celsius}
        amperes = float(card.simulate(**instance, vp=1.0).get("ip", np.zeros(())))
        return [Probe(_PROBED, [1.0, 0.0], amperes / math.exp(sum(self.shifts(corner).values())))]
