"""The level 1 MOSFET's terminal currents and capacitances.

The unknowns are the voltage drops across the drain and source resistances.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from islandga.models.diode.junction import REVERSE_ONSET, limexp
from islandga.models.meter_readings import meter_readings
from islandga.models.model import Response
from islandga.models.mos1.capacitances import junction_capacitance, meyer
from islandga.models.mos1.device import Device, Side
from islandga.models.parameters import Value


class Bias(NamedTuple):
    """Inside the series resistances, signed as for an NMOS."""

    vbs: Value
    vds: Value
    vgs: Value


def intrinsic_bias(device: Device, volts: Mapping[str, Value], drops: Sequence[Value]) -> Bias:
    source = volts["s"] - drops[1]
    others = volts["b"], volts["d"] - drops[0], volts["g"]
    return Bias(*(device.p.polarity * (each - source) for each in others))


def evaluate(device: Device, bias: Bias, drops: Sequence[Value]) -> Response:
    p, forward, vds = device.p, bias.vds >= 0, abs(bias.vds)
    lower_end = np.where(forward, 0.0, bias.vds)
    overdrive = bias.vgs - lower_end - _threshold(device, bias.vbs - lower_end)
    vdsat = np.maximum(overdrive, 0.0)
    across = np.minimum(vds, vdsat)
    channel = device.gain * (1 + p["lambda"] * vds) * across * (vdsat - across / 2)
    channel = np.where(forward, channel, -channel)
    vbd = bias.vbs - bias.vds
    ibd = _junction_current(device, device.drain, vbd)
    ibs = _junction_current(device, device.source, bias.vbs)
    drain, source = p.polarity * (channel - ibd), p.polarity * (-channel - ibs)

    gate = meyer(device, overdrive, vds)
    capacitors = {
        "gd": device.drain.overlap + np.where(forward, gate.drain, gate.source),
        "gs": device.source.overlap + np.where(forward, gate.source, gate.drain),
        "gb": device.body_overlap + gate.body,
        "bd": junction_capacitance(device.drain, vbd),
        "bs": junction_capacitance(device.source, bias.vbs),
    }
    currents = {"id": drain, "ig": 0.0, "is": source, "ib": p.polarity * (ibd + ibs)}
    residual = (
        drops[0] - device.drain.resistance * drain,
        drops[1] - device.source.resistance * source,
    )
    return Response(currents | meter_readings(capacitors), residual)


def _threshold(device: Device, vbs: Value) -> Value:
    """In forward bias, the square root goes on along its tangent until it reaches zero."""
    root = np.sqrt(device.phi - np.minimum(vbs, 0.0))
    root = np.maximum(root - np.maximum(vbs, 0.0) / (2 * np.sqrt(device.phi)), 0.0)
    return device.built_in + device.p.gamma * root


def _junction_current(device: Device, side: Side, volts: Value) -> Value:
    exponent = volts / device.vt
    return side.saturation * (np.where(exponent <= REVERSE_ONSET, 0.0, limexp(exponent)) - 1)
