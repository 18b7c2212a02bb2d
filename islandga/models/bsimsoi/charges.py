"""BSIMSOI's terminal charges: those under the gate, the overlaps, junctions and buried oxide."""

import numpy as np

from islandga.models.bsim import parasitic_charge
from islandga.models.bsim.bias import swap_if_reverse
from islandga.models.bsim.intrinsic_charge import Charges
from islandga.models.bsim.parasitic_charge import SideCharges
from islandga.models.bsimsoi import buried_oxide
from islandga.models.bsimsoi.bias import Bias, other_side
from islandga.models.bsimsoi.device import FULLY_DEPLETED, Device, capacitive_size
from islandga.models.bsimsoi.drain_current import Surface
from islandga.models.bsimsoi.intrinsic_charge import intrinsic_charges, total_width
from islandga.models.bsimsoi.junctions import diffusion_charges
from islandga.models.bsimsoi.parameters import DRAIN_SIDEWALL
from islandga.models.parameters import Value, Values
from islandga.models.physics import OXIDE_PERMITTIVITY, ZERO_CELSIUS

_REFERENCE_FILM = 1e-7
"""The film thickness for which CJSWG is stated."""


def terminal_charges(device: Device, bias: Bias, surface: Surface) -> dict[str, Value]:
    """`qb` is the charge of the body, whether it has a contact or floats."""
    p, instance = device.p, device.instance
    vgd, vgs = swap_if_reverse(bias.forward, bias.vgs - bias.vds, bias.vgs)
    vbd, vbs = swap_if_reverse(bias.forward, bias.vbs - bias.vds, bias.vbs)
    vde, vse = swap_if_reverse(bias.forward, bias.vds - bias.ves, -bias.ves)
    stored_drain, stored_source = swap_if_reverse(bias.forward, *diffusion_charges(device, bias))
    sides = parasitic_charge.parasitic_charges(
        drain=_side(device, "d", vgd, vbd, stored_drain),
        source=_side(device, "s", vgs, vbs, stored_source),
        gate_body_overlap=0.0,
    )
    length, _ = capacitive_size(device)
    over_substrate = Charges(
        drain=buried_oxide.diffusion_charge(device, "d", vde),
        gate=_overlap(p, "cgeo") * length * instance.nf * (bias.vgs - bias.ves),
        source=buried_oxide.diffusion_charge(device, "s", vse),
        body=_body_over_substrate(device, bias),
    )
    under_gate = Charges(
        *(np.where(p.xpart < 0, 0.0, each) for each in intrinsic_charges(device, bias, surface))
    )
    total = under_gate.to_terminals(bias.forward).plus(sides).plus(over_substrate)
    scale = p.polarity * instance.m
    return total.quantities(scale) | {"qe": -scale * sum(over_substrate)}


def _body_over_substrate(device: Device, bias: Bias) -> Value:
    p = device.p
    length = capacitive_size(device)[0] - p.dlcb + 2 * p.dlbg
    area = total_width(device) * length + device.instance.aebcp
    capacitance = p.kb1 * p.fbody * OXIDE_PERMITTIVITY / p.tbox * area
    charge = capacitance * (bias.vbs - bias.ves + device.back_flat_band)
    return np.where((device.mode == FULLY_DEPLETED) | (p.xpart < 0), 0.0, charge)


def _side(device: Device, side: str, gate: Value, body: Value, stored: Value) -> SideCharges:
    """`gate` and `body` are voltages over this side. `stored` is a finger's diffusion charge."""
    p, instance = device.p, device.instance
    width = total_width(device) + instance.nf * instance[f"p{side}bcp"]
    fixed = _overlap(p, f"cg{side}o") + p.cf
    overlap = parasitic_charge.overlap_charge(fixed, p[f"cg{side}l"], p.ckappa, gate)
    own = other_side(p, DRAIN_SIDEWALL) if side == "d" else p
    depletion = _depletion_charge(own, device.kelvin - (p.tnom + ZERO_CELSIUS), body)
    junction = width * p.tsi / _REFERENCE_FILM * depletion + instance.nf * stored
    return SideCharges(width * overlap, np.where(device.mode == FULLY_DEPLETED, 0.0, junction))


def _overlap(p: Values, name: str) -> Value:
    """With paramChk on, ngspice clamps a negative overlap capacitance to zero."""
    return np.where(p.paramchk == 1, np.maximum(p[name], 0.0), p[name])


def _depletion_charge(p: Values, above_nominal: Value, volts: Value) -> Value:
    """Per width. The capacitance is constant from nine tenths of the built-in potential on."""
    potential = np.maximum(p.pbswg, 0.1) - p.tpbswg * above_nominal
    limited = np.minimum(volts, 0.9 * potential)
    remaining = 1 - limited / potential
    slope = remaining**-p.mjswg
    integral = potential * (1 - remaining * slope) / (1 - p.mjswg) + slope * (volts - limited)
    return p.cjswg * (1 + p.tcjswg * above_nominal) * integral
