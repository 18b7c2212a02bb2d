"""What the data can tell, and rough values read straight off them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from islandga.extraction.objectives import direct
from islandga.extraction.points import CAPACITANCE, Array, Kind, Mask, Points
from islandga.extraction.selection import commonest

_DISTINCT_SIZE = 1.15
_DISTINCT_CELSIUS = 5.0
_DISTINCT_VOLTS = 0.1
_ENOUGH_POINTS = 20


@dataclass(frozen=True)
class Survey:
    points: Points

    @cached_property
    def currents(self) -> Mask:
        return self.points.of_kind(Kind.IV)

    @cached_property
    def main(self) -> Mask:
        """The I-V points, or all if there are none."""
        return self.currents if self.currents.any() else self.points.usable

    @cached_property
    def temperatures(self) -> Array:
        return self.points.per_device([each.instance["temp"] for each in self.points.devices])

    @cached_property
    def nominal(self) -> float:
        return commonest(self.temperatures[self.main])

    def has_temperatures(self, kind: Kind = Kind.IV) -> bool:
        found = self.temperatures[self.points.of_kind(kind)]
        return bool(len(found)) and bool(np.ptp(found) >= _DISTINCT_CELSIUS)

    @cached_property
    def sizes(self) -> Array:
        """[size, (length, finger width)]"""
        measured = np.unique(self.points.device[self.main])
        return np.unique([self.points.devices[number].size for number in measured], axis=0)

    @property
    def shortest(self) -> float:
        return float(self.sizes[:, 0].min())

    @property
    def narrowest(self) -> float:
        return float(self.sizes[:, 1].min())

    @property
    def lengths(self) -> int:
        return _distinct(self.sizes[:, 0])

    @property
    def widths(self) -> int:
        return _distinct(self.sizes[:, 1])

    @cached_property
    def supply(self) -> float:
        """The highest gate or drain voltage."""
        drives = [self.points.drive(terminal)[self.main] for terminal in "gd"]
        return max(float(np.abs(drives).max()), 0.5)

    def varies(self, terminal: str) -> bool:
        if terminal not in self.points.terminals or not self.currents.any():
            return False
        return bool(np.ptp(self.points.drive(terminal)[self.currents]) >= _DISTINCT_VOLTS)

    def reaches(self, terminal: str, share_of_supply: float) -> bool:
        drive = self.points.drive(terminal)[self.currents]
        return bool((np.abs(drive) >= share_of_supply * self.supply).any())

    def resolves(self, quantity: str, kind: Kind = Kind.IV) -> bool:
        """Whether enough readings of it stand clear of the noise."""
        chosen = self.points.of_kind(kind)
        [observed] = direct.observe(quantity, self.points, chosen)
        return bool(observed.resolved.sum() >= _ENOUGH_POINTS)

    def capacitances(self, *, with_gate: bool) -> Mask:
        """The usable C-V points that have, or have not, the gate on one side of the meter."""
        points = self.points
        found = points.usable & np.isfinite(points.reading(CAPACITANCE))
        if "g" not in points.terminals:
            return found & (not with_gate)
        gate = (points.curves.high | points.curves.low)[:, points.terminals.index("g")]
        chosen: Mask = found & (gate[points.curve] == with_gate)
        return chosen

    @cached_property
    def turn_on(self) -> tuple[float, float] | None:
        """The threshold and the gain per square, in A/V^2, of the largest device in its linear
        region, from the steepest tangent. None without such a transfer curve."""
        points = self.points
        vds, current = points.drive("d"), points.polarity * points.reading("id")
        along_gate = points.curves.swept[points.curve] == points.terminals.index("g")
        fit = self.currents & along_gate & np.isfinite(current) & (vds > 0)
        fit &= vds <= self.supply / 4
        if not fit.any():
            return None
        body = np.abs(points.drive("b")) if "b" in points.terminals else np.zeros(len(points))
        area = points.per_device([each.length * each.finger_width for each in points.devices])
        at = np.flatnonzero(fit)
        order = (vds, -area, body, np.abs(self.temperatures - self.nominal))
        best = at[np.lexsort([key[at] for key in order])[0]]
        at = at[points.curve[at] == points.curve[best]]
        if len(at) < 4:
            return None
        gate = points.drive("g")[at]
        slopes = np.diff(current[at]) / np.where(np.diff(gate) == 0, np.inf, np.diff(gate))
        step = int(np.argmax(slopes))
        if slopes[step] <= 0:
            return None
        threshold = gate[step] - current[at[step]] / slopes[step] - vds[best] / 2
        squares = points.devices[points.device[best]].squares
        return float(threshold), float(slopes[step] / vds[best] / squares)


def _distinct(values: Array) -> int:
    count, last = 0, 0.0
    for value in np.unique(values):
        if value > last * _DISTINCT_SIZE:
            count, last = count + 1, value
    return count
