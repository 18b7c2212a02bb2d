"""A card's currents on the sweeps of the grid, computed once for all checks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from islandga.analysis.comparison import Comparison
from islandga.analysis.qa_grid import QaGrid, bin_centres, held_by, is_channel_current
from islandga.arrays import Array, Mask
from islandga.models.parameter_set import ParameterSet
from islandga.points.points import Dut, drives
from islandga.result_types import WorstCurve


@dataclass(frozen=True)
class Sweeps:
    """Currents are [device, curve, step]."""

    devices: list[Dut]
    terminals: list[str]
    bias: Array
    """[curve, step, terminal]"""
    current: Array
    """Into the drain, signed as for an NMOS."""
    leakage: Array
    """|Ig| + |Ib|."""
    beside: Array | None = None
    """At a bin's edge, the current of the adjacent bin."""

    def is_channel(self, floor: float) -> Mask:
        return is_channel_current(self.current, self.leakage, floor)

    def bias_at(self, device: Dut, curve: np.intp, step: np.intp) -> dict[str, float]:
        return drives(device, self.terminals, self.bias[curve, step])

    def worst_curve(self, number: np.intp, curve: np.intp, step: np.intp) -> WorstCurve:
        column = int(np.ptp(self.bias[curve], axis=0).argmax())
        named = (
            {"Id": self.current}
            if self.beside is None
            else {"one bin": self.current, "the next bin": self.beside}
        )
        return {
            "swept": f"v{self.terminals[column]}",
            "volts": self.bias[curve, :, column].tolist(),
            "currents": {name: each[number, curve].tolist() for name, each in named.items()},
            "at": int(step),
        }


@dataclass(frozen=True)
class QaSweeps:
    comparison: Comparison
    grid: QaGrid

    @cached_property
    def instances(self) -> list[tuple[ParameterSet, Dut]]:
        """A moved library is checked in every bin, each device as its wrapper passes it on."""
        card, devices = self.comparison.card, self.grid.devices
        if card.library_text:
            measured = [
                self.grid.points.devices[n]
                for n in np.unique(self.grid.points.device[self.grid.coverage.main])
            ]
            devices = held_by(card, [*devices, *measured]) + bin_centres(
                card, self.grid.temperatures
            )
        selected = (card.select(each.instance) for each in devices)
        return [
            (chosen, Dut(each.label, dict(line)))
            for each, (chosen, line) in zip(devices, selected, strict=True)
        ]

    @cached_property
    def _both(self) -> list[Sweeps]:
        return self.sweep(self.instances, self.grid.transfers, self.grid.outputs)

    @property
    def transfers(self) -> Sweeps:
        return self._both[0]

    @property
    def outputs(self) -> Sweeps:
        return self._both[1]

    @cached_property
    def isothermal_outputs(self) -> Sweeps:
        if not self.grid.isothermal:
            return self.outputs
        cold = [(card, self.grid.without_heating(dut)) for card, dut in self.instances]
        return self.sweep(cold, self.grid.outputs)[0]

    def sweep(self, instances: list[tuple[ParameterSet, Dut]], *biases: Array) -> list[Sweeps]:
        """Several sets of sweeps share one evaluation of each device."""
        evaluator, points = self.comparison.card.evaluator, self.comparison.points
        tables = [bias.reshape(-1, len(points.terminals)) for bias in biases]
        volts = dict(zip(points.terminals, np.vstack(tables).T, strict=True))
        leaks = [name for name in ("ig", "ib") if name in evaluator.quantities]
        both = np.zeros((2, len(instances), len(volts["d"])))
        for number, (card, device) in enumerate(instances):
            found = evaluator.evaluate(card, device.instance, volts, ["id", *leaks])
            both[0, number] = points.polarity * found["id"]
            both[1, number] = sum(np.abs(found[name]) for name in leaks)
        parts = np.split(both, np.cumsum([len(each) for each in tables])[:-1], axis=-1)
        devices = [device for _, device in instances]
        return [
            Sweeps(
                devices, points.terminals, bias, *part.reshape(2, len(instances), *bias.shape[:2])
            )
            for bias, part in zip(biases, parts, strict=True)
        ]
