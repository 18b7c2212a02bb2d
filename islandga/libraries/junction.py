"""A library's diode or bipolar transistor."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from islandga.cards.parameter_sets import PlainSets
from islandga.libraries.device import CORNERS, Corner, Probe
from islandga.libraries.expressions import Term, values
from islandga.libraries.scaled import ScaledDevice
from islandga.libraries.typical import Typical
from islandga.libraries.varied_card import VariedCard
from islandga.models.model import THERMAL_PIN_OHMS
from islandga.models.parameter_set import ParameterSet
from islandga.models.reference import broken_rules
from islandga.report.verdict.finding import Finding
from islandga.spice.modules import SIZES
from islandga.spice.netlist import Element, Subcircuit

_FORWARD_VOLTS = 0.7


@dataclass(frozen=True, eq=False)
class JunctionDevice(ScaledDevice):
    typical: Typical

    @property
    def kind(self) -> str:
        family = self._card.sets.first.model.family
        return self.typical.card.type if family.control else family.name

    @property
    def ngspice(self) -> int:
        return self._card.sets.first.ngspice

    @property
    def quantities(self) -> list[str]:
        return list(self._card.variation.powers)

    @property
    def keys(self) -> list[str]:
        return ["card", "recipe", *(f"variation.{each}" for each in self.quantities)]

    def subcircuit(self, shifts: Mapping[str, Term], has_mismatch: bool) -> Subcircuit:
        model, inner = self._card.sets.first.model, f"{self.name}_card"
        line = values({name: name for name in self._defaults})
        thermal = ["thermal"] * model.has_thermal_pin
        element = Element(f"{model.letter}1", [*model.pins({}), *thermal], inner, line)
        body = [*self._card.items(inner, shifts), element]
        body += [Element("rthermal", (node, "0"), THERMAL_PIN_OHMS) for node in thermal]
        return Subcircuit(self.name, model.pins({}), self._defaults, body)

    def probes(self, corner: Corner) -> list[Probe]:
        card = self._moved(corner)
        model, grounded = card.model, (card.model.family.reference, card.model.family.substrate)
        driven = set(model.family.terminals) - set(grounded)
        volts = {t: card.polarity * _FORWARD_VOLTS * (t in driven) for t in model.pins({})}
        drives = {name: np.array([each]) for name, each in volts.items()}
        [amperes] = self.typical.card.evaluator.evaluate(
            card, self._instance, drives, [model.family.main_current]
        ).values()
        pin = list(volts).index(model.family.main_current[1:])
        return [Probe({}, list(volts.values()), float(amperes[0]), pin)]

    def findings(self) -> Iterator[Finding]:
        yield from self.typical.findings()
        yield from super().findings()
        broken = {
            rule.message: (name, rule.fatal)
            for name, corner in reversed(CORNERS.items())
            for rule in broken_rules(self._moved(corner), self._instance).values()
        }
        for message, (name, is_fatal) in broken.items():
            step = "Mend the typical card" if name == "tt" else "State a smaller `variation`"
            yield Finding("Checks", "fail" if is_fatal else "warn", f"In {name}: {message}", step)
        if not broken:
            yield Finding("Checks", "pass", "The model's own rules hold in every corner")

    @cached_property
    def _card(self) -> VariedCard:
        return self.typical.varied(PlainSets(self.typical.card.sets.all))

    @cached_property
    def _defaults(self) -> dict[str, float]:
        """A card may state its instances' sizes, but never their number."""
        card = self._card.sets.first
        return self.typical.own_parameters | {
            name: default if name == "m" else card.given.get(name, default)
            for name, default in card.model.instance.defaults.items()
            if name not in card.model.conditions and not callable(default)
            # A module may ask whether a parameter is given, so it gets no more than it needs.
            if name in SIZES or not card.model.verilog_a
        }

    @property
    def _instance(self) -> dict[str, float]:
        return self._defaults | {"temp": self.request.celsius}

    def _moved(self, corner: Corner) -> ParameterSet:
        return self._card.moved(self._card.sets.first, self.shifts(corner))
