"""What a bipolar transistor's curves show beyond Gummel and Poon's model.

Currents and powers are per area, and an effect that the curves do not show is None.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from islandga.arrays import Array, Indices, Mask
from islandga.models.physics import BOLTZMANN_PER_CHARGE, ZERO_CELSIUS
from islandga.points.coverage import DataCoverage
from islandga.strategies.junctions import (
    JunctionEstimate,
    estimate_junction,
    per_area,
    split_by,
    volts_and_amperes,
)

_CLEAR_OF_FLOOR = 10.0
_OFF_VOLTS = 0.05
"""A junction with less forward bias injects nothing."""
_SATURATED_LEAKAGE = 0.3
"""The reverse bias from which a thermal leakage current is constant."""
_LEAST_CHANGE = 0.03
"""Of a current, to count as an effect."""
_SIGMAS = 6.0
_VOLTS_PER_KELVIN = 1.5e-3
"""About the fall of Vbe at a constant current."""
_ENOUGH_POINTS = 4
_BREAKDOWN_RATIO = 100.0


class Avalanche(NamedTuple):
    vcb: float
    multiplication: float
    """M - 1 at that voltage."""


class Heating(NamedTuple):
    kelvin_per_watt: float
    most_watts: float


@dataclass(frozen=True)
class BipolarEffects:
    coverage: DataCoverage

    @cached_property
    def avalanche(self) -> Avalanche | None:
        """Ib / Ic falls ever faster with Vcb, where the Early effect alone would be linear."""
        found = []
        for at in self._output_curves():
            vcb, share = self._vcb[at], self._amperes("b")[at] / self._amperes("c")[at]
            middle = (len(at) - 1) // 2
            slope = min((share[middle] - share[0]) / (vcb[middle] - vcb[0]), 0.0)
            excess = share[middle] + slope * (vcb[-1] - vcb[middle]) - share[-1]
            if excess > max(_LEAST_CHANGE * abs(share[0]), _SIGMAS * _scatter(share)):
                found.append((vcb[-1], excess))
        return Avalanche(*np.median(found, axis=0).tolist()) if found else None

    @cached_property
    def collector_leakage(self) -> float | None:
        """In siemens: of a current from collector to base that grows with Vcb, as by tunnelling."""
        ib, ic = self._amperes("b"), self._amperes("c")
        at = np.flatnonzero(self._is_active & (-ib > ic / 2) & (self._vcb > _SATURATED_LEAKAGE))
        leakage = per_area(self.coverage, np.minimum(-ib, ic))[at]
        if len(at) < _ENOUGH_POINTS or leakage.max() < 2 * leakage.min():
            return None
        return float(np.median(leakage / self._vcb[at]))

    @cached_property
    def heating(self) -> Heating | None:
        """The base conducts better as Vce rises. All other effects make it conduct worse."""
        vbe, ib = self._volts("b") - self._volts("e"), self._amperes("b")
        watts = per_area(self.coverage, self._amperes("c")) * (self._vcb + vbe)
        found = []
        for curve in self._output_curves():
            at = curve[ib[curve] > self._floor("b")[curve]]
            if len(at) < 2:
                continue
            vt = BOLTZMANN_PER_CHARGE * (self.coverage.temperatures[at[0]] + ZERO_CELSIUS)
            gained = vt * np.log(ib[at]) - vbe[at]
            rise = gained - np.minimum.accumulate(gained)
            end = int(np.argmax(rise))
            extra = watts[at[end]] - watts[at[np.argmin(gained[: end + 1])]]
            if extra > 0 and rise[end] > max(_LEAST_CHANGE * vt, _SIGMAS * _scatter(gained)):
                found.append(rise[end] / _VOLTS_PER_KELVIN / extra)
        if not found:
            return None
        return Heating(float(np.median(found)), float(watts[self._is_active].max()))

    @cached_property
    def parasitic_current(self) -> float | None:
        """The most that the substrate collects while the collector's junction injects."""
        others = [self._amperes(terminal) for terminal in "cbe"]
        lost = np.where(np.isfinite(self._amperes("s")), -self._amperes("s"), sum(others))
        noise = _LEAST_CHANGE * np.fmax.reduce(np.abs(others)) * ~np.isfinite(self._amperes("s"))
        floor = np.fmax.reduce([self._floor(terminal) for terminal in "cbes"])
        shown = self.coverage.currents & (lost > np.fmax(noise, floor)) & ~self._substrate_is_on
        shown &= (self._vcb < -_OFF_VOLTS) | (lost > _LEAST_CHANGE * abs(others[1]))
        if shown.sum() < _ENOUGH_POINTS:
            return None
        return float(per_area(self.coverage, lost)[shown].max())

    def substrate_diode(self, tnom: float) -> JunctionEstimate | None:
        """From curves on which it conducts alone."""
        amperes, volts = -self._amperes("c"), self._volts("s") - self._volts("c")
        alone = self._substrate_is_on & (self._vcb > -_OFF_VOLTS) & (amperes > self._floor("c"))
        curves = split_by(self.coverage.points.curve, self.coverage.currents & alone)
        curves = [at for at in curves if len(at) >= _ENOUGH_POINTS and np.ptp(volts[at])]
        return (
            estimate_junction(self.coverage, curves, volts, amperes, tnom, True) if curves else None
        )

    @cached_property
    def emitter_breakdown(self) -> float | None:
        """The Veb at which the reverse base current has grown a hundredfold from half of it."""
        veb, amperes = self._volts("e") - self._volts("b"), -self._amperes("b")
        reverse = self.coverage.currents & (veb > 0) & ~self._substrate_is_on
        for at in split_by(self.coverage.points.curve, reverse):
            end, half = at[np.argmax(veb[at])], at[np.argmin(abs(veb[at] - veb[at].max() / 2))]
            if amperes[end] > _BREAKDOWN_RATIO * max(abs(amperes[half]), self._floor("b")[half]):
                return float(veb[end])
        return None

    def _output_curves(self) -> Iterator[Indices]:
        """Active points with one drive of the base, by rising Vcb, from any sweeps."""
        points = self.coverage.points
        is_forced = points.per_device([d.instance.get("forced_b", 0) for d in points.devices])
        drive = points.drive("b") - np.where(is_forced, 0.0, points.drive("e"))
        keys = np.column_stack([points.device, drive.astype(np.float32)])
        labels = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
        for at in split_by(labels, self._is_active):
            distinct = at[np.unique(self._vcb[at].round(3), return_index=True)[1]]
            if len(distinct) >= _ENOUGH_POINTS - 1:
                yield distinct

    @cached_property
    def _is_active(self) -> Mask:
        conducts = (self._amperes("c") > self._floor("c")) & np.isfinite(self._amperes("b"))
        return self.coverage.currents & conducts & (self._vcb > -_OFF_VOLTS)

    @cached_property
    def _substrate_is_on(self) -> Mask:
        return self._volts("s") - self._volts("c") > _OFF_VOLTS

    @cached_property
    def _vcb(self) -> Array:
        return self._volts("c") - self._volts("b")

    @cached_property
    def _terminals(self) -> dict[str, tuple[Array, Array]]:
        return {each: volts_and_amperes(self.coverage.points, each) for each in "cbes"}

    def _volts(self, terminal: str) -> Array:
        return self._terminals[terminal][0]

    def _amperes(self, terminal: str) -> Array:
        return self._terminals[terminal][1]

    def _floor(self, terminal: str) -> Array:
        return _CLEAR_OF_FLOOR * self.coverage.points.floor(f"i{terminal}")


def _scatter(values: Array) -> float:
    """The median third difference of white noise is three standard deviations."""
    return float(np.median(np.abs(np.diff(values, 3)))) / 3 if len(values) >= 8 else 0.0
