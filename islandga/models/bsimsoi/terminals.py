"""BSIMSOI's terminal currents and charges.

The unknowns are the body's rise, the drops across the drain and source resistances, and the
temperature's rise.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from islandga.models.bsim.bias import normalise_bias, swap_if_reverse
from islandga.models.bsim.series_resistance import Extension, external_resistance
from islandga.models.bsimsoi import body_node, full_depletion, gate_current, heating
from islandga.models.bsimsoi.bias import Bias
from islandga.models.bsimsoi.charges import terminal_charges
from islandga.models.bsimsoi.device import FULLY_DEPLETED, Device
from islandga.models.bsimsoi.drain_current import channel_current, front_surface, gate_voltage
from islandga.models.bsimsoi.ionisation import ionisation_current
from islandga.models.bsimsoi.junctions import JunctionCurrent, junction_currents
from islandga.models.bsimsoi.leakage import gate_induced_leakage
from islandga.models.model import Response
from islandga.models.parameters import Value


def pins(instance: Mapping[str, float]) -> tuple[str, ...]:
    return ("d", "g", "s", "e") if instance.get("floating_b") else ("d", "g", "s", "e", "b")


def intrinsic_bias(device: Device, volts: Mapping[str, Value], unknowns: Sequence[Value]) -> Bias:
    rise, drain_drop, source_drop, kelvin = unknowns
    device = heating.heated(device, kelvin)
    channel = (device.p.polarity, volts["d"] - drain_drop, volts["g"], volts["s"] - source_drop)
    forward, contact, vds, vgs = normalise_bias(*channel, volts["b"])
    vbs = body_node.body_source_voltage(device, contact, normalise_bias(*channel, 0.0).vbs, rise)
    # Computed here, so that a partially depleted body's terms stay cached through a gate sweep.
    ves = normalise_bias(*channel, volts["e"]).vbs
    drive = full_depletion.Drive(ves, vbs, vds, gate_voltage(device, vgs))
    return Bias(kelvin, forward, vbs, *full_depletion.body_bias(device, drive), vds, vgs, ves)


def evaluate(device: Device, bias: Bias, unknowns: Sequence[Value]) -> Response:
    p, instance, rise = device.p, device.instance, unknowns[0]
    device = heating.heated(device, bias.heating)
    surface = front_surface(device, bias)
    channel = channel_current(device, surface, bias.vds)
    junctions = junction_currents(device, bias)
    ionised = ionisation_current(device, bias, surface, channel, junctions.collector)
    gidl, gisl = gate_induced_leakage(device, bias)
    gate_to_drain, gate_to_source = gate_current.to_drain_and_source(device, bias, surface)

    has_body = device.mode != FULLY_DEPLETED
    has_contact = has_body & ~body_node.floats(device)
    through = channel + np.where(has_body, junctions.collector, 0.0)
    drain_to_body = np.where(has_body, ionised + gidl - junctions.drain.net, 0.0)
    source_to_body = np.where(has_body, gisl - junctions.source.net, 0.0)
    gate_to_body = np.where(has_body, gate_current.to_body(device, surface), 0.0)
    gate_to_contact = gate_current.to_contact(device, bias.vgs - bias.vbs + rise)
    gate_to_contact = np.where(has_contact, gate_to_contact / instance.nf, 0.0)
    drain, source = swap_if_reverse(
        bias.forward,
        through + drain_to_body - gate_to_drain,
        source_to_body - through - gate_to_source,
    )
    contact = drain_to_body + source_to_body + gate_to_body + gate_to_contact
    scale = p.polarity * instance.m * instance.nf
    quantities = {
        "id": scale * drain,
        "ig": scale * (gate_to_drain + gate_to_source + gate_to_body + gate_to_contact),
        "is": scale * source,
        "ib": np.where(has_contact, -scale * contact, 0.0),
        "ie": 0.0,
        **terminal_charges(device, bias, surface),
    }

    both = JunctionCurrent(*map(np.add, junctions.drain, junctions.source))
    body = body_node.residual(device, rise, both, ionised + gidl + gisl + gate_to_body)
    drain_ohms, source_ohms = _series_resistances(device, bias)
    drain_drop, source_drop = (
        np.where(p.rsh > 0, p.polarity * instance.nf * ohms * current, 0.0)
        for ohms, current in ((drain_ohms, drain), (source_ohms, source))
    )
    heat = heating.residual(device, unknowns[3], channel * bias.vds)
    return Response(quantities, (body, unknowns[1] - drain_drop, unknowns[2] - source_drop, heat))


def _series_resistances(device: Device, bias: Bias) -> tuple[Value, Value]:
    """The resistances of the drain and source terminals, unswapped."""
    p, instance = device.p, device.instance
    vgd, vgs = swap_if_reverse(bias.forward, bias.vgs - bias.vds, bias.vgs)
    vbd, vbs = swap_if_reverse(bias.forward, bias.vbs - bias.vds, bias.vbs)
    return (
        _series_resistance(device, instance.nrd, Extension(p.rdwmin, p.rdw), vgd, vbd),
        _series_resistance(device, instance.nrs, Extension(p.rswmin, p.rsw), vgs, vbs),
    )


def _series_resistance(
    device: Device, squares: Value, per_width: Extension, gate: Value, body: Value
) -> Value:
    """One side's resistance. ngspice adds the node only with RSH, so rdsMod 1 needs that too."""
    p = device.p
    width = (device.weff * 1e6) ** p.wr * device.instance.nf
    ohms = Extension(
        *(np.maximum(r + p.prt * device.temp_ratio_m1, 0.0) / width for r in per_width)
    )
    extension = external_resistance(p, ohms, gate - device.overlap_flat_band, body)
    total = p.rsh * squares + np.where(p.rdsmod == 1, extension, 0.0)
    return np.where(squares > 0, total, 0.0)
