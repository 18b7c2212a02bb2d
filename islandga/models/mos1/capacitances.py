"""Meyer's gate capacitances, and the junctions'. Meyer's are not the derivatives of any charge."""

from typing import NamedTuple

import numpy as np

from islandga.models.diode.junction import Depletion
from islandga.models.mos1.device import Device, Side
from islandga.models.parameters import Value

_LEAST_VDSAT = 0.025


class Meyer(NamedTuple):
    """From the gate to the effective drain, the effective source and the body."""

    drain: Value
    source: Value
    body: Value


def meyer(device: Device, overdrive: Value, vds: Value) -> Meyer:
    """Below threshold, the channel's share fades over PHI / 2 and the body's grows over PHI."""
    depth = np.maximum(-overdrive / device.phi, 0.0)
    channel = 2 / 3 * device.oxide * np.maximum(1 - 2 * depth, 0.0)
    vdsat = np.maximum(overdrive, _LEAST_VDSAT)
    drain_end = np.maximum(vdsat - vds, 0.0)
    return Meyer(
        channel * (1 - (vdsat / (vdsat + drain_end)) ** 2),
        channel * (1 - (drain_end / (vdsat + drain_end)) ** 2),
        device.oxide * np.minimum(depth, 1.0),
    )


def junction_capacitance(side: Side, volts: Value) -> Value:
    return _depletion_capacitance(side.bottom, volts) + _depletion_capacitance(side.sidewall, volts)


def _depletion_capacitance(layer: Depletion, volts: Value) -> Value:
    capacitance, potential, grading, fc = layer
    ratio = volts / potential
    tangent = 1 + grading / (1 - fc) * np.maximum(ratio - fc, 0.0)
    value = capacitance * (1 - np.minimum(ratio, fc)) ** -grading * tangent
    return np.where(capacitance == 0, 0.0, value)
