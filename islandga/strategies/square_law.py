"""Bounds for a square-law channel between two resistors, from the data alone.

The parts range from a small-signal transistor to a power module, so nothing here has a fixed scale.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from islandga.arrays import Array, Mask
from islandga.points.channel import is_channel_current
from islandga.points.coverage import DataCoverage
from islandga.strategies.strategy import FitParameter, Keys, vary

_CONDUCTING = 1e-3
"""As a share of the largest current."""
_LEAST_POINTS = 3

ON_STATE: Keys = {"quantity": "id", "error": "scaled"}
SLOPES: list[Keys] = [
    {"quantity": "gds_chord", "error": "scaled", "weight": 0.01, "robust": 0.2},
    {"quantity": "gm_chord", "error": "scaled", "weight": 0.03, "robust": 0.1},
]
"""One Early voltage serves all gate voltages. Without gds, it would grow to round the knees."""


@dataclass(frozen=True)
class SquareLaw:
    """Voltages and currents are signed as for an NMOS. Gain and resistance are those of M = 1."""

    coverage: DataCoverage

    @cached_property
    def vgs(self) -> Array:
        return self.coverage.points.drive("g")

    @cached_property
    def vds(self) -> Array:
        return self.coverage.points.drive("d")

    @cached_property
    def current(self) -> Array:
        points = self.coverage.points
        counts = points.per_device([each.instance.get("m", 1.0) for each in points.devices])
        found: Array = points.polarity * points.reading("id") / counts
        return found

    @cached_property
    def on(self) -> Mask:
        """The points at which the channel conducts forwards."""
        points = self.coverage.points
        clear = self.coverage.currents & is_channel_current(points, points.floor("id"))
        clear &= self.vds > 0
        found: Mask = clear & (self.current >= _CONDUCTING * self.current[clear].max(initial=0.0))
        return found

    @cached_property
    def threshold(self) -> float:
        if estimate := self.coverage.threshold_estimate:
            return estimate.threshold
        return float(self.vgs[self.on].min()) - 1.0 if self.on.any() else 1.0

    @cached_property
    def span(self) -> float:
        """The largest overdrive."""
        return max(float(self.vgs[self.on].max(initial=-np.inf)) - self.threshold, 0.5)

    @cached_property
    def on_resistance(self) -> float:
        """The least Vds / Id, which no series resistance can exceed."""
        return float(np.min(self.vds[self.on] / self.current[self.on])) if self.on.any() else 1.0

    @cached_property
    def is_saturated(self) -> Mask:
        found: Mask = self.on & (self.vds > self.vgs - self.threshold)
        return found

    @property
    def has_triode(self) -> bool:
        is_linear = self.on & (self.vds < (self.vgs - self.threshold) / 2)
        return bool(is_linear.sum() >= _LEAST_POINTS)

    @property
    def has_saturation(self) -> bool:
        return bool(self.is_saturated.sum() >= _LEAST_POINTS)

    def vary_threshold(self) -> FitParameter:
        """With the card's sign."""
        sign, reach = self.coverage.points.polarity, max(1.0, 0.3 * self.span)
        centre = sign * self.threshold
        limits = (centre - 10 * reach, centre + 10 * reach)
        return vary(centre - reach, centre + reach, centre, limits=limits)

    def vary_gain(self, squares: Array | float = 1.0) -> FitParameter:
        """Series resistance hides some of it, so it may lie far above what the currents imply."""
        overdrive = np.maximum(self.vgs - self.threshold, 0.1 * self.span)
        across = np.minimum(self.vds, overdrive)
        shape = (squares * across * (overdrive - across / 2))[self.on]
        gain = float(np.quantile(self.current[self.on] / shape, 0.9)) if self.on.any() else 1.0
        return vary(gain / 10, gain * 50, gain, limits=(gain / 1e3, gain * 1e4))

    def vary_modulation(self) -> FitParameter:
        """It takes two drain voltages in saturation."""
        drains = self.vds[self.is_saturated] if self.has_saturation else np.ones(1)
        most, is_shown = 1 / float(drains.max()), np.ptp(drains) > 0.1 * drains.max()
        return vary(0.0, most, 0.0, knee=most / 100, when=is_shown, limits=(0.0, 20 * most))

    def vary_resistance(self, share: float, when: bool = True) -> FitParameter:
        """It starts from a share of the on-resistance, or from zero if it is not fitted."""
        ohms = self.on_resistance
        initial = share * ohms * when
        return vary(0.0, ohms, initial, knee=ohms / 10, when=when, limits=(0.0, 3 * ohms))
