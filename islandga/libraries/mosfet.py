"""A library's MOSFET: a subcircuit with its corners, its mismatch and default junctions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from islandga.libraries import mosfet_findings
from islandga.libraries.corners import SOLVED, CornerShifts
from islandga.libraries.device import Corner, Probe
from islandga.libraries.expressions import Term, linear, pelgrom, text, total, values
from islandga.libraries.monte_carlo import Loadings, draw_name
from islandga.libraries.process import Process
from islandga.libraries.spread import Pelgrom, pelgrom_of
from islandga.libraries.transistor import LINEAR_VDS, Transistor
from islandga.points.points import FIN_WIDTH
from islandga.report.verdict.finding import Finding
from islandga.result_types import CheckResult
from islandga.spice.netlist import Draw, Element, Item, Parameters, Subcircuit

KEYS = ("card", "recipe", "vdd", "spread", "diffusion", "mismatch.avt", "mismatch.abeta")
_LONGEST_DIFFUSION = 1e-6
_DIFFUSION_PER_LENGTH = 2.0
_MISMATCH_DRAWS = ("local_vth", "local_beta")


@dataclass(frozen=True, eq=False)
class Mosfet:
    transistor: Transistor
    process: Process
    loadings: Loadings
    corners: Mapping[Corner, CornerShifts]
    checks: Mapping[str, list[CheckResult]]

    @property
    def name(self) -> str:
        return self.transistor.request.name

    @property
    def kind(self) -> str:
        return self.transistor.typical.card.type

    @property
    def ngspice(self) -> int:
        return self.transistor.card.sets.first.ngspice

    @cached_property
    def pelgrom(self) -> Pelgrom:
        return pelgrom_of(self.transistor.request, self.transistor.typical)

    @cached_property
    def diffusion(self) -> float:
        """The length of the source and of the drain."""
        shortest = min(length for _, length in self.transistor.all_sizes)
        usual = min(float(f"{_DIFFUSION_PER_LENGTH * shortest:.2g}"), _LONGEST_DIFFUSION)
        return self.transistor.request.entry.diffusion or usual

    def at_corner(self, corner: Corner, has_mismatch: bool) -> list[Item]:
        found = self.corners[corner]
        return [self._subcircuit(found.process, found.solved.T.tolist(), has_mismatch)]

    def monte_carlo(self) -> list[Item]:
        """It uses the draws of the MOSFETs before it, too."""
        draws, count = self.loadings.draws, len(self.transistor.spread.sizes)
        names = [[f"shift_{self.name}_{each}_{n}" for n in range(count)] for each in SOLVED]
        solved = {
            names[row % 2][row // 2]: linear(dict(zip(draws, each, strict=True)))
            for row, each in enumerate(self.loadings.solved)
        }
        sigmas = self.process.sigmas
        shifts = {name: linear({draw_name(name, self.name): each}) for name, each in sigmas.items()}
        return [
            *map(Draw, draws),
            Parameters(values(solved)),
            self._subcircuit(shifts, names, True),
        ]

    def probes(self, corner: Corner) -> list[Probe]:
        """At the threshold and at the drive current of each size of the spread."""
        transistor, found = self.transistor, []
        vdd, pins = transistor.spread.vdd, transistor.card.sets.first.model.pins({})
        for size in transistor.spread.sizes:
            shifts = self.corners[corner].at(size)
            gates = np.array([transistor.figures(size, shifts)[0], vdd])
            drains = np.array([LINEAR_VDS, vdd])
            currents = transistor.current(transistor.select(size, shifts), gates, drains)
            for gate, drain, amperes in transistor.polarity * np.c_[gates, drains, currents]:
                volts = [{"g": gate, "d": drain}.get(pin, 0.0) for pin in pins]
                found.append(Probe(transistor.stated(size), volts, amperes, pins.index("d")))
        return found

    def findings(self) -> Iterator[Finding]:
        transistor = self.transistor
        yield from transistor.typical.findings()
        yield from mosfet_findings.spread(transistor)
        yield mosfet_findings.order(transistor, self.corners)
        yield from mosfet_findings.checks(transistor, self.checks)
        yield mosfet_findings.mismatch(transistor.request, self.pelgrom)
        yield from mosfet_findings.unmoved(transistor, self.process)
        has_junctions = "ad" in transistor.card.sets.first.model.instance.names
        if has_junctions and transistor.request.entry.diffusion is None:
            detail = f"Source and drain are taken to be {self.diffusion * 1e6:g} um long"
            yield Finding("Junctions", "note", detail, "Give their length as `diffusion`")

    def _subcircuit(
        self, process: Mapping[str, Term], solved: Sequence[Sequence[Term]], has_mismatch: bool
    ) -> Subcircuit:
        """Fingers are parallel devices, so that every model and simulator treats them alike."""
        interpolation, card = self.transistor.interpolation, self.transistor.card
        coefficients = [(each or 0.0) * has_mismatch for each in self.pelgrom]
        local = dict(zip(_MISMATCH_DRAWS, coefficients, strict=True))
        shifts = dict(process) | {
            name: total([interpolation.expression(each), pelgrom(local[draw], draw)])
            for name, each, draw in zip(SOLVED, solved, local, strict=True)
        }
        area, edge = (
            f"(nf+1)/2*w/nf*{text(self.diffusion)}",
            f"(nf+1)*(w/nf+{text(self.diffusion)})",
        )
        model, inner = card.sets.first.model, f"{self.name}_card"
        junctions = {"ad": area, "as": area, "pd": edge, "ps": edge}
        junctions = {k: v for k, v in junctions.items() if k in model.instance.names}
        has_fins, own = self.transistor.has_fins, self.transistor.typical.own_parameters
        line = {
            **({"nfin": "nfin"} if has_fins else {"w": total(["w/nf", shifts["width"]])}),
            "l": total(["l", shifts["length"]]),
            "m": "m*nf",
            **{name: f"{name}/nf" for name in junctions},
            **{name: name for name in own},
        }
        body: list[Item] = [
            *[Parameters(values({"w": f"{FIN_WIDTH!r}*nfin*nf"}))] * has_fins,
            *(Draw(name, is_mismatch=True) for name, each in local.items() if each),
            Parameters(values(interpolation.parameters() if any(map(any, solved)) else {})),
            *card.items(inner, shifts),
            Element(f"{model.letter}1", model.pins({}), inner, values(line)),
        ]
        size = {"nfin": 1.0, "l": 1e-6} if has_fins else {"w": 1e-6, "l": 1e-6}
        defaults = values({**size, "nf": 1.0, "m": 1.0, **junctions, **own})
        return Subcircuit(self.name, model.pins({}), defaults, body)
