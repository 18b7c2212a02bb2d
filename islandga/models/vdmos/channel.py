"""The channel's current: a square law in an overdrive that is smoothed into weak inversion."""

import numpy as np

from islandga.models.parameters import Value, Values
from islandga.models.vdmos.device import Heated

_LEAST_FACTOR = 1e-3
"""Far in reverse bias, the factors of LAMBDA and THETA would change sign."""
_SERIES_BELOW = 1e-5


def channel_current(p: Values, heated: Heated, vgs: Value, vds: Value) -> Value:
    """From drain to source, at the voltages inside the series resistances."""
    forward = vds >= 0
    above = np.where(forward, vgs, vgs - vds) - heated.threshold
    overdrive = heated.ksubthres * _softplus((above - p.subshift) / heated.ksubthres)
    field = np.where(p.ngspice >= 45, np.maximum(above, 0.0), vgs)
    # LAMBDA takes Vds with its sign, so it lowers the reverse current.
    modulation = np.maximum(1 + p["lambda"] * vds, _LEAST_FACTOR)
    gain = heated.gain * modulation / np.maximum(1 + p.theta * field, _LEAST_FACTOR)
    across = np.minimum(p.mtriode * abs(vds), overdrive)
    current = gain * across * (overdrive - across / 2)
    return np.where(forward, current, -current)


def drain_resistance(p: Values, heated: Heated, vds: Value) -> Value:
    """Quasi-saturation: the drift region's resistance grows with the terminals' Vds."""
    share = vds / np.where(vds > 0, vds + abs(p.vq), 1.0)
    return heated.rd + np.where(vds > 0, heated.rq * share, 0.0)


def _softplus(value: Value) -> Value:
    """ln(1 + exp(value)), with the right slope at zero."""
    tail = np.exp(-abs(value))
    logarithm = np.where(tail < _SERIES_BELOW, tail * (1 - tail / 2), np.log(1 + tail))
    return np.where(value < 0, logarithm, value + logarithm)
