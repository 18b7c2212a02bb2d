"""The bipolar transistor as seen from its terminals, through its resistances.

The two internal unknowns are how far Vbe and Vbc lie below a first guess. Between voltage-driven
terminals, the guess leaves out the resistances; for a forced current, it is an ideal junction's.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from islandga.models.bjt.charges import Potentials, terminal_charges
from islandga.models.bjt.currents import Currents, base_resistance, currents
from islandga.models.bjt.device import Device, Junction
from islandga.models.diode.balance import logarithmic_imbalance
from islandga.models.diode.junction import ideal_volts
from islandga.models.model import Response
from islandga.models.parameters import Value


class Bias(NamedTuple):
    """With the signs of an NPN transistor."""

    substrate: Value
    collector: Value
    emitter: Value
    base: Value
    """Each terminal's volts, or its amperes if it is current-driven."""
    vbe: Value
    vbc: Value
    """Across the junctions."""


def junction_bias(device: Device, volts: Mapping[str, Value], drops: Sequence[Value]) -> Bias:
    substrate, collector, emitter, base = (device.p.polarity * volts[t] for t in "sceb")
    by_base, by_emitter = _drives(device)
    m, vce = device.instance.m, collector - emitter
    for_base = np.minimum(
        _volts_for(device.emitter, base / m), _volts_for(device.collector, base / m) + vce
    )
    for_emitter = ideal_volts(-emitter / m, device.emitter.saturation, device.emitter.slope)
    vbe = np.where(by_base, for_base, np.where(by_emitter, for_emitter, base - emitter)) - drops[0]
    vbc = np.where(by_base, vbe - vce, base - collector) - drops[1]
    return Bias(substrate, collector, emitter, base, vbe, vbc)


def respond(device: Device, bias: Bias, drops: Sequence[Value]) -> Response:
    p, (by_base, by_emitter) = device.p, _drives(device)
    flow = currents(device, bias.vbe, bias.vbc)
    base_drop = base_resistance(device, flow) * flow.ib
    inner_collector = bias.collector - p.rc * flow.ic
    potentials = Potentials(
        bias.vbe, bias.vbc, bias.vbc + base_drop, vsc=bias.substrate - inner_collector
    )
    flowing = {"ic": flow.ic, "ib": flow.ib, "ie": flow.ie}
    stored = terminal_charges(device, potentials, flow)
    scale = p.polarity * device.instance.m
    quantities = {name: scale * value for name, value in (flowing | stored).items()}

    vbe = base_drop + bias.vbe - p.re * flow.ie
    quantities |= {
        "is": 0.0,
        "vb": p.polarity * np.where(by_base, bias.emitter + vbe, bias.base),
        "ve": p.polarity * np.where(by_emitter, bias.base - vbe, bias.emitter),
    }
    imbalance = (
        _emitter_imbalance(device, bias, flow, base_drop, drops[0]),
        _collector_imbalance(device, flow, base_drop, drops[1]),
    )
    return Response(quantities, imbalance)


def _emitter_imbalance(
    device: Device, bias: Bias, flow: Currents, base_drop: Value, drop: Value
) -> Value:
    """Of the forced current, or else of the volts around the loop from base to emitter.

    Here and below, each side holds terms of one sign, so that none cancels in a logarithm.
    """
    re, m, vt = device.p.re, device.instance.m, device.vt
    by_base, by_emitter = _drives(device)
    outward, inward = flow.emitter.transport + flow.emitter.base, flow.collector.transport

    def by_drive(base: Value, emitter: Value, voltage: Value) -> Value:
        return np.where(by_base, base, np.where(by_emitter, emitter, voltage))

    saturation = device.emitter.saturation
    return logarithmic_imbalance(
        offered=by_drive(bias.base / m, inward - bias.emitter / m, drop + re * inward),
        taken=by_drive(flow.ib, outward, base_drop + re * outward),
        unit=by_drive(saturation / device.emitter.beta, saturation, vt),
        vt=vt,
    )


def _collector_imbalance(device: Device, flow: Currents, base_drop: Value, drop: Value) -> Value:
    """Of the loop from the base to the collector; from the emitter, if the base is forced."""
    p, (by_base, _) = device.p, _drives(device)
    forward, reverse = flow.emitter.transport, flow.collector.transport
    offered = p.rc * forward + np.where(by_base, p.re * (forward + flow.emitter.base), 0.0)
    taken = p.rc * (reverse + flow.collector.base) + np.where(by_base, p.re * reverse, base_drop)
    return logarithmic_imbalance(drop + offered, taken, device.vt, device.vt)


def _drives(device: Device) -> tuple[Value, Value]:
    return device.instance.forced_b == 1, device.instance.forced_e == 1


def _volts_for(junction: Junction, base_current: Value) -> Value:
    return ideal_volts(base_current * junction.beta, junction.saturation, junction.slope)
