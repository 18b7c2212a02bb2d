"""The error of a bipolar transistor's currents, which pass through zero where two parts cancel."""

import numpy as np

from islandga.arrays import Array
from islandga.families import BIPOLAR
from islandga.objectives.observed import Misfit, Observed
from islandga.points.points import Points, peaks

_HIGH_GAIN = 0.75
"""A quantile: above the gains of saturation, and below those that avalanche raises."""
_SATURATED = 0.05
"""Volts of Vce, below which the forward and the reverse current nearly cancel."""


def net(observed: Observed, points: Points) -> Misfit:
    """Relative, but no reading counts as smaller than the parts that cancel in it.

    Ib counts as at least Ic over the gain, since avalanche reverses it. Any other current counts as
    at least Ib, and near zero Vce as its output curve's peak, since saturation reverses it.
    """
    size = np.abs(observed.values)
    if points.family is BIPOLAR and observed.quantity[0] == "i":
        size = np.fmax(size, _cancelling_part(observed.quantity, points)[observed.at])
    return Misfit(observed.above_noise, 1 / np.where(size > 0, size, np.inf))


def _cancelling_part(quantity: str, points: Points) -> Array:
    ib, ic = (points.polarity * points.reading(name) for name in ("ib", "ic"))
    if quantity != "ib":
        is_forced = points.per_device([each.instance.get("forced_e", 0) for each in points.devices])
        vce = np.where(is_forced, np.inf, abs(points.drive("c") - points.drive("e")))
        crosses = (vce < _SATURATED) & (peaks(vce, points.curve) > 2 * _SATURATED)
        peak = peaks(np.nan_to_num(points.reading(quantity)), points.curve)
        return np.asarray(np.fmax(np.abs(ib), peak * crosses))
    is_forward = points.usable & (ib > points.floor("ib")) & (ic > points.floor("ic"))
    gains = ic[is_forward] / ib[is_forward]
    return ic / (np.quantile(gains, _HIGH_GAIN) if len(gains) else np.inf)
