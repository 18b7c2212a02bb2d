"""BSIM4 as seen from its terminals: its currents and charges, and the resistors in their way."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from islandga.models.bsim.bias import exchange, orient
from islandga.models.bsim.intrinsic_charge import Charges
from islandga.models.bsim.parasitic_charge import parasitic_charges
from islandga.models.bsim4 import charges, leakage, resistors, threshold
from islandga.models.bsim4.device import Device
from islandga.models.bsim4.drain_current import Flow, Inversion, flow, invert
from islandga.models.bsim4.junction import junction_current
from islandga.models.bsim4.resistors import BodyNodes
from islandga.models.model import Response
from islandga.models.parameters import Value


class Drops(NamedTuple):
    """The internal unknowns: how far each node lies below its terminal."""

    drain: Value
    source: Value
    gate: Value
    body: Value
    drain_body: Value
    source_body: Value


class Bias(NamedTuple):
    """As for an NMOS: from the acting source, and then across the two junctions as drawn."""

    forward: Value
    vbs: Value
    vds: Value
    vgs: Value
    drain_junction: Value
    source_junction: Value

    def over_sides(self, volts: Value) -> tuple[Value, Value]:
        """A voltage over the acting source, as it stands over the drawn drain and source."""
        return exchange(self.forward, volts - self.vds, volts)


class Currents(NamedTuple):
    """Into the intrinsic transistor's nodes, as for an NMOS."""

    drain: Value
    source: Value
    gate: Value
    body: Value


def intrinsic_bias(device: Device, volts: Mapping[str, Value], unknowns: Sequence[Value]) -> Bias:
    polarity, drops = device.p.polarity, Drops(*unknowns)
    drain, source = volts["d"] - drops.drain, volts["s"] - drops.source
    return Bias(
        *orient(polarity, drain, volts["g"] - drops.gate, source, volts["b"] - drops.body),
        drain_junction=polarity * (volts["b"] - drops.drain_body - drain),
        source_junction=polarity * (volts["b"] - drops.source_body - source),
    )


def respond(device: Device, bias: Bias, unknowns: Sequence[Value]) -> Response:
    p, fingers = device.p, device.instance.nf
    surface = invert(device, bias.vgs, bias.vds, bias.vbs)
    channel = flow(device, surface, bias.vds)
    finger = _channel_currents(bias, channel)
    finger = _added(finger, (p.agidl > 0) | (p.agisl > 0), _induced_leakage(device, bias, surface))
    finger = _added(finger, p.igcmod > 0, _channel_tunnelling(device, bias, surface, channel))
    finger = _added(finger, p.igbmod > 0, _body_tunnelling(device, surface))

    body = BodyNodes(
        channel=fingers * finger.body,
        drain=junction_current(device, "d", bias.drain_junction),
        source=junction_current(device, "s", bias.source_junction),
    )
    total = Currents(
        drain=fingers * finger.drain - body.drain,
        source=fingers * finger.source - body.source,
        gate=fingers * finger.gate,
        body=body.channel + (body.drain + body.source),
    )
    scale = p.polarity * device.instance.m
    quantities = {"id": total.drain, "ig": total.gate, "is": total.source, "ib": total.body}
    expected = _ohmic_drops(device, bias, channel, total, body)
    return Response(
        {name: scale * current for name, current in quantities.items()}
        | _charges(device, bias, surface).quantities(scale),
        [unknown - p.polarity * drop for unknown, drop in zip(unknowns, expected, strict=True)],
    )


def _charges(device: Device, bias: Bias, surface: Inversion) -> Charges:
    vgd, vgs = bias.over_sides(bias.vgs)
    outside = parasitic_charges(
        drain=charges.facing(device, "d", vgd, bias.drain_junction),
        source=charges.facing(device, "s", vgs, bias.source_junction),
        gate_over_body=charges.gate_over_body(device, bias.vgs - bias.vbs),
    )
    return charges.under_gate(device, surface, bias.vds).as_drawn(bias.forward).plus(outside)


def _added(currents: Currents, present: Value, more: Currents) -> Currents:
    return Currents(*(np.where(present, a + b, a) for a, b in zip(currents, more, strict=True)))


def _channel_currents(bias: Bias, channel: Flow) -> Currents:
    current, substrate = channel.current, channel.substrate_current
    return Currents(*exchange(bias.forward, current + substrate, -current), 0.0, -substrate)


def _induced_leakage(device: Device, bias: Bias, surface: Inversion) -> Currents:
    vgd = threshold.gate_voltage(device, bias.vgs - bias.vds)
    vgd, vgs = exchange(bias.forward, vgd, surface.vgs)
    vbd, vbs = bias.over_sides(bias.vbs)
    vds, vsd = exchange(bias.forward, bias.vds, -bias.vds)
    drain = leakage.induced_leakage(device, "d", vds, vgs, vbd)
    source = leakage.induced_leakage(device, "s", vsd, vgd, vbs)
    return Currents(drain, source, 0.0, -(drain + source))


def _channel_tunnelling(device: Device, bias: Bias, surface: Inversion, channel: Flow) -> Currents:
    drain, source = exchange(
        bias.forward, *leakage.gate_to_channel(device, surface, channel.vdseff)
    )
    vgd, vgs = bias.over_sides(bias.vgs)
    drain = drain + leakage.gate_to_diffusion(device, "d", vgd)
    source = source + leakage.gate_to_diffusion(device, "s", vgs)
    return Currents(-drain, -source, drain + source, 0.0)


def _body_tunnelling(device: Device, surface: Inversion) -> Currents:
    current = leakage.gate_to_body(device, surface)
    return Currents(0.0, 0.0, current, -current)


def _ohmic_drops(
    device: Device, bias: Bias, channel: Flow, total: Currents, body: BodyNodes
) -> Drops:
    """What the currents drop across each resistor that the device has."""
    p = device.p
    sides = zip("ds", total, bias.over_sides(bias.vgs), bias.over_sides(bias.vbs), strict=False)
    series = (
        np.where(
            resistors.has_series_node(device, side),
            current * resistors.series_resistance(device, side, gate_volts, body_volts),
            0.0,
        )
        for side, current, gate_volts, body_volts in sides
    )
    gate = total.gate * resistors.gate_resistance(device, channel.conductance, channel.gain)
    network = (np.where(p.rbodymod > 0, drop, 0.0) for drop in resistors.body_drops(device, body))
    return Drops._make((*series, np.where(p.rgatemod > 0, gate, 0.0), *network))
