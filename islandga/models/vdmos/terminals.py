"""The VDMOS's terminal currents and charges.

The channel lies between RD and RS. They carry one current, so their joint drop is one unknown. The
body diode with RB, and RDS, lie between the terminals themselves.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from islandga.models.diode.junction import depletion_charge
from islandga.models.diode.residual import log_residual
from islandga.models.model import Response
from islandga.models.parameters import Value
from islandga.models.vdmos.body_diode import depletion, diode_current
from islandga.models.vdmos.channel import channel_current, drain_resistance
from islandga.models.vdmos.charges import gate_drain_charge
from islandga.models.vdmos.device import Device, at_junction


class Bias(NamedTuple):
    """At the terminals, signed as for an NMOS."""

    vds: Value
    vgs: Value


def terminal_bias(device: Device, volts: Mapping[str, Value], _nodes: Sequence[Value]) -> Bias:
    sign = device.p.polarity
    return Bias(sign * (volts["d"] - volts["s"]), sign * (volts["g"] - volts["s"]))


def evaluate(device: Device, bias: Bias, nodes: Sequence[Value]) -> Response:
    p, (series_drop, diode_drop, rise) = device.p, nodes
    heated, diode = at_junction(device, rise)
    has_series = (p.rd > 0) | (p.rs > 0)
    series = drain_resistance(p, heated, bias.vds) + heated.rs
    source_drop = np.where(p.rs > 0, series_drop * heated.rs / series, 0.0)
    vgs, vds = bias.vgs - source_drop, bias.vds - series_drop
    channel = channel_current(p, heated, vgs, vds)
    junction = -bias.vds - diode_drop
    forward = diode_current(p, diode, junction)
    drain = p.polarity * (channel - forward + device.shunt * bias.vds)

    # Before version 46, ngspice does not multiply the gate's capacitances by M.
    scale = p.polarity * np.where(p.ngspice >= 46, device.instance.m, 1.0)
    qgs = scale * p.cgs * vgs
    qgd = scale * gate_drain_charge(p, vgs - vds)
    qsd = p.polarity * (p.tt * forward + depletion_charge(junction, depletion(p, diode)))
    quantities = {
        "id": drain,
        "ig": 0.0,
        "is": -drain,
        "qg": qgs + qgd,
        "qd": -qgd - qsd,
        "qs": qsd - qgs,
        "qds": -qgs - qgd,
    }
    # The power in RDS is left out, and before ngspice 46 that in RS.
    power = (channel - forward) * bias.vds - np.where(p.ngspice < 46, channel * source_drop, 0.0)
    across_rb = log_residual(diode_drop, diode.resistance * forward, diode.vt, diode.vt)
    residual = (
        np.where(has_series, series_drop - series * channel, series_drop),
        np.where(p.rb > 0, across_rb, diode_drop),
        np.where(device.heats, rise - device.thermal_resistance * power, rise),
    )
    return Response(quantities, residual)
