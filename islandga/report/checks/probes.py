"""A card's currents on the sweeps of the grid, computed once for all checks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from islandga.extraction.off_grid import LEAKAGE_SHARE, OffGrid
from islandga.extraction.points import Array, Mask, Specimen
from islandga.models.parameter_set import ParameterSet
from islandga.report.subject import Subject
from islandga.report.wording import drives


@dataclass(frozen=True)
class Sweeps:
    """Currents are [device, curve, step]."""

    devices: list[Specimen]
    terminals: list[str]
    bias: Array
    """[curve, step, terminal]"""
    current: Array
    """Into the drain, signed as for an NMOS."""
    leakage: Array
    """The sizes of the gate and the body current together."""

    def is_channel(self, floor: float) -> Mask:
        size = np.abs(self.current)
        found: Mask = (size >= floor) & (self.leakage <= LEAKAGE_SHARE * size)
        return found

    def named(self, device: Specimen, curve: np.intp, step: np.intp) -> dict[str, float]:
        return drives(device, self.terminals, self.bias[curve, step])


@dataclass(frozen=True)
class Probes:
    subject: Subject
    grid: OffGrid

    @cached_property
    def served(self) -> list[tuple[ParameterSet, Specimen]]:
        return [(self.subject.predictor.card_for(each)[0], each) for each in self.grid.devices]

    @cached_property
    def transfers(self) -> Sweeps:
        return self.sweep(self.served, self.grid.transfers)

    @cached_property
    def outputs(self) -> Sweeps:
        return self.sweep(self.served, self.grid.outputs)

    def sweep(self, served: list[tuple[ParameterSet, Specimen]], bias: Array) -> Sweeps:
        evaluator, points = self.subject.evaluator, self.subject.points
        volts = dict(zip(points.terminals, bias.reshape(-1, bias.shape[-1]).T, strict=True))
        leaks = [name for name in ("ig", "ib") if name in evaluator.quantities]
        current, leakage = np.zeros((2, len(served), len(volts["d"])))
        for number, (card, device) in enumerate(served):
            found = evaluator.readings(card, device.instance, volts, ["id", *leaks])
            current[number] = points.polarity * found["id"]
            leakage[number] = sum(np.abs(found[name]) for name in leaks)
        shaped = (each.reshape(len(served), *bias.shape[:2]) for each in (current, leakage))
        return Sweeps([device for _, device in served], points.terminals, bias, *shaped)
