"""The depletion charge of a junction, per unit of its zero-bias capacitance."""

import numpy as np

from islandga.models.diode.junction import Depletion, depletion_charge
from islandga.models.parameters import Value, Values


def normalised_charge(p: Values, letter: str, volts: Value) -> Value:
    """In volts. `letter` is e, c or s. The collector's depletion layer alone can reach through."""
    layer = Depletion(1.0, p["p" + letter], p["m" + letter], p.fc)
    smoothing = p["aj" + letter]
    piecewise, smooth = depletion_charge(volts, layer), _smooth(volts, layer, smoothing)
    if letter == "c":
        piecewise = np.where(p.vrt > 0, _reaching_through(volts, layer, p.vrt), piecewise)
        both_limits = _smoothly_reaching_through(volts, layer, smoothing, p.vrt, p.art)
        smooth = np.where((p.vrt > 0) & (p.art > 0), both_limits, smooth)
    return np.where(smoothing > 0, smooth, piecewise)


def _capacitance(volts: Value, layer: Depletion) -> Value:
    return (1 - volts / layer.potential) ** -layer.grading


def _between(start: Value, end: Value, layer: Depletion) -> Value:
    """The integral of the power law."""
    at_start, at_end = ((layer.potential - v) * _capacitance(v, layer) for v in (start, end))
    return (at_start - at_end) / (1 - layer.grading)


def _reaching_through(volts: Value, layer: Depletion, vrt: Value) -> Value:
    """The capacitance is constant below -VRT."""
    beyond = np.minimum(volts + vrt, 0.0) * _capacitance(-vrt, layer)
    return depletion_charge(np.maximum(volts, -vrt), layer) + beyond


def _smooth(volts: Value, layer: Depletion, smoothing: Value) -> Value:
    """The capacitance levels off at its value at FC times the potential."""
    top = layer.fc * layer.potential

    def limited(v: Value) -> Value:
        return (v + top - np.sqrt((v - top) ** 2 + 4 * smoothing**2)) / 2

    start, end = limited(0.0), limited(volts)
    return _between(start, end, layer) + (volts - end + start) * (1 - layer.fc) ** -layer.grading


def _smoothly_reaching_through(
    volts: Value, layer: Depletion, smoothing: Value, vrt: Value, art: Value
) -> Value:
    """The capacitance levels off at both ends."""
    top = layer.fc * layer.potential

    def share(v: Value) -> Value:
        """Of the way from -VRT to the top, held smoothly between 0 and 1."""
        centred = 2 * (v + vrt) / (top + vrt) - 1
        to_top = np.sqrt((centred - 1) ** 2 + 4 * smoothing**2)
        return 0.5 + centred / (to_top + np.sqrt((centred + 1) ** 2 + 4 * art**2))

    start, end = (share(v) * (top + vrt) - vrt for v in (0.0, volts))
    least, most = _capacitance(-vrt, layer), (1 - layer.fc) ** -layer.grading
    return _between(start, end, layer) + (volts - end + start) * (
        least + share(volts) * (most - least)
    )
