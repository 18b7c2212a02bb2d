"""BSIM4's charges in capMod 1 and 2, for all fingers."""

import numpy as np

from islandga.models.bsim import charge_thickness as thickness
from islandga.models.bsim import intrinsic_charge, parasitic_charge
from islandga.models.bsim.intrinsic_charge import Charges, Stack, Surface
from islandga.models.bsim.parasitic_charge import Side
from islandga.models.bsim.smoothing import soft_ramp
from islandga.models.bsim4 import drain_current, junction, threshold
from islandga.models.bsim4.device import Device, capacitive_size
from islandga.models.bsim4.drain_current import Inversion
from islandga.models.parameters import Value


def under_gate(device: Device, inversion: Inversion, vds: Value) -> Charges:
    """For the acting drain and source."""
    p, body = device.p, inversion.body
    length, width = capacitive_size(device)
    flat_band = threshold.zero_bias_flat_band(device)
    abulk = drain_current.bulk_charge_factor(device, body, vgsteff=0.0)
    surface = Surface(
        flat_band=flat_band,
        above_flat_band=inversion.vgs - body.vbseff - flat_band,
        vgsteff=_overdrive(device, inversion),
        abulk=abulk * intrinsic_charge.short_channel_factor(p, length),
        k1ox=device.k1ox,
        vds=vds,
    )
    area = length * width * device.instance.nf
    thin = Stack(area * device.cox, area * device.cox, surface.vgsteff)
    pairs = zip(_thick_stack(device, surface, area), thin, strict=True)
    stack = Stack(*(np.where(p.capmod == 1, without, thick) for thick, without in pairs))
    return intrinsic_charge.intrinsic_charges(p, surface, stack)


def facing(device: Device, side: str, gate_volts: Value, body_volts: Value) -> Side:
    """The overlap and the junction of one side, from the voltages over that side."""
    p, width = device.p, capacitive_size(device)[1] * device.instance.nf
    fixed, ckappa = p[f"cg{side}o"] + p.cf, np.maximum(p["ckappa" + side], 0.02)
    extents = junction.extents(device, side)
    return Side(
        on_gate=width * parasitic_charge.overlap_charge(fixed, p[f"cg{side}l"], ckappa, gate_volts),
        on_body=parasitic_charge.junction_charge(p, side, extents, device.heat.rise, body_volts),
    )


def gate_over_body(device: Device, volts: Value) -> Value:
    """On the gate where it runs past the channel's edges."""
    return device.p.cgbo * capacitive_size(device)[0] * device.instance.nf * volts


def _overdrive(device: Device, inversion: Inversion) -> Value:
    """VgsteffCV: cvchargeMod 1 gives it the form of the current's, with parameters of its own."""
    p, overdrive, n = device.p, inversion.vgs - inversion.vth, inversion.n
    simple = soft_ramp(overdrive - p.voffcv, p.noff * n * device.heat.vt)
    offset = p.voffcv + p.voffcvl / device.leff
    as_in_dc = threshold.smoothed_overdrive(device, overdrive, n, offset, p.minvcv)
    return np.where(p.cvchargemod == 0, simple, as_in_dc)


def _thick_stack(device: Device, surface: Surface, area: Value) -> Stack:
    p, heat = device.p, device.heat
    depth = thickness.accumulation_depth(
        p, device.ndep, heat.nominal_vt, p.toxp, surface.above_flat_band
    )
    rise = thickness.surface_potential_rise(p, surface.vgsteff, device.k1ox, device.phi, heat.vt)
    return Stack(
        to_body=area / thickness.inverse_capacitance(device.coxp, depth),
        to_channel=area / drain_current.inverse_coxeff(device, surface.vgsteff),
        drive=thickness.inversion_drive(surface.vgsteff, rise),
    )
