"""A terminal's current or voltage, as it was measured."""

import numpy as np

from islandga.arrays import Mask
from islandga.objectives.observed import Observed
from islandga.points import channel
from islandga.points.points import Points, cached_by_points
from islandga.quantities import Kind

_CLEAR_OF_FLOOR = 10.0


def observe(quantity: str, points: Points, chosen: Mask) -> list[Observed]:
    reading = points.reading(quantity)
    at = np.flatnonzero(chosen & np.isfinite(reading))
    above_noise, is_large = _levels(points, quantity)
    is_on = np.zeros(len(points.curves.device), dtype=bool)
    curves = points.curve[at]
    is_on[curves[is_large[at]]] = True
    bias, on_state = points.device_bias, is_on[curves]
    return [Observed(quantity, at, reading[at], bias, above_noise[at], on_state, bias_rows=at)]


@cached_by_points
def _levels(points: Points, quantity: str) -> tuple[Mask, Mask]:
    """Which readings are above the noise, and which make their curve count as on."""
    size, floor = np.abs(points.reading(quantity)), points.floor(quantity)
    above_noise = (size >= floor) & (size != 0)
    least_peak = _CLEAR_OF_FLOOR * floor
    if channel.is_drain_current(points, quantity):
        is_channel = points.kind == Kind.IV
        above_noise &= ~is_channel | channel.is_channel_current(points, floor)
        least_peak = np.where(
            is_channel, np.maximum(least_peak, channel.on_current(points)), least_peak
        )
    return above_noise, size > least_peak
