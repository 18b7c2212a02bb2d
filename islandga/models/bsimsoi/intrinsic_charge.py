"""The charges under BSIMSOI's front gate, in capMod 2 and 3."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim import charge_thickness as thickness
from islandga.models.bsim import intrinsic_charge as shared
from islandga.models.bsim.intrinsic_charge import Charges, GateStack
from islandga.models.bsim.inversion import moderate_inversion_share
from islandga.models.bsim.smoothing import softplus
from islandga.models.bsimsoi import body_node, heating, threshold
from islandga.models.bsimsoi.bias import Bias
from islandga.models.bsimsoi.device import EXPONENT_LIMIT, FULLY_DEPLETED, Device, capacitive_size
from islandga.models.bsimsoi.drain_current import Surface, bulk_charge_factor, effective_overdrive
from islandga.models.parameters import Value
from islandga.models.physics import BOLTZMANN_PER_CHARGE, OXIDE_PERMITTIVITY, ZERO_CELSIUS

_BAND_GAP = 1.12


class _Gate(NamedTuple):
    """A part of the gate with one work function."""

    area: Value
    body_area: Value
    volts: Value
    shift: float
    """Of its flat band and its threshold."""
    rounding: float
    """The factor on the width of the transition to accumulation."""


def intrinsic_charges(device: Device, bias: Bias, surface: Surface) -> Charges:
    """For all fingers, and for the effective drain and source."""
    p, instance = device.p, device.instance
    length, _ = capacitive_size(device)
    area, body_area = (total_width(device) * l + instance.agbcp for l in (length, length - p.dlcb))
    main = _Gate(area, p.fbody * body_area, surface.vgs, 0.0, 1.0)
    # Over the body contact, the gate may be doped like the body. That part does not deplete.
    over_contact = _Gate(instance.agbcp2, p.fbody * instance.agbcp2, bias.vgs, _BAND_GAP, 25.0)
    has_both = (device.mode != FULLY_DEPLETED) & ~body_node.floats(device) & (instance.agbcp2 > 0)
    more = _under(device, over_contact, surface, bias.vds)
    return _under(device, main, surface, bias.vds).plus(
        Charges(*(np.where(has_both, charge, 0.0) for charge in more))
    )


def total_width(device: Device) -> Value:
    return capacitive_size(device)[1] / device.instance.nseg * device.instance.nf


def _under(device: Device, gate: _Gate, surface: Surface, vds: Value) -> Charges:
    p, has_body, is_thin = device.p, device.mode != FULLY_DEPLETED, device.p.capmod != 3
    flat_band = _flat_band(device, surface) + gate.shift
    abulk = bulk_charge_factor(device, surface.body, vgsteff=0.0)
    state = shared.Surface(
        flat_band=flat_band,
        above_flat_band=gate.volts - surface.body.vbseff - flat_band,
        vgsteff=_overdrive(device, surface, gate.shift),
        abulk=abulk * shared.short_channel_factor(p, device.leff),
        k1ox=device.k1ox,
        vds=vds,
    )
    thick = _ctm_stack(device, state, surface.vth + gate.shift)
    thin = GateStack(device.cox, device.cox, state.vgsteff)
    stack = GateStack(*(np.where(is_thin, *pair) for pair in zip(thin, thick, strict=True)))

    accumulated = shared.accumulation_volts(
        state.above_flat_band, gate.rounding * flat_band, np.where(is_thin, 0.08, 0.02)
    )
    depleting = state.above_flat_band + accumulated - state.vgsteff
    at_zero_vds = stack.to_body * (accumulated - shared.depletion_volts(depleting, device.k1ox))
    channel = shared.channel_charge(p, state, stack)
    body_area = np.where(has_body, gate.body_area, 0.0)
    body = np.where(has_body, body_area * (at_zero_vds - channel.bulk_by_vds), 0.0)
    # capMod 2 balances the bulk charge that Vds adds on the drain; with XPART 0.5, on both sides.
    displaced = np.where(is_thin, body_area * channel.bulk_by_vds, 0.0)
    inversion = gate.area * channel.inversion
    source = -0.5 * inversion - gate.area * channel.source_excess
    source = source + np.where(p.xpart == 0.5, 0.5 * displaced, 0.0)
    return Charges(displaced - inversion - source, inversion - body - displaced, source, body)


def _overdrive(device: Device, surface: Surface, shift: float) -> Value:
    """Vgsteff for C-V, by vgstcvMod."""
    p, above = device.p, surface.vgs - surface.vth
    n, share = surface.n * p.noff, moderate_inversion_share(p.minv)
    steepness = np.where(p.vgstcvmod == 0, 2 * share * p.noff, 1.0)
    rounded = softplus(steepness * above - p.delvt - shift, n * device.vt, EXPONENT_LIMIT)
    # Far above threshold, vgstcvMod 0 falls back on the overdrive of the current.
    is_beyond = (p.vgstcvmod == 0) & (share * above > EXPONENT_LIMIT * surface.n * device.vt)
    rounded = np.where(is_beyond, 0.0 if shift else above, rounded)
    own = p.replaced(minv=p.minvcv, voff=p.voffcv)
    as_in_dc = effective_overdrive(device, own, above - p.delvt - shift, n)
    return np.where(p.vgstcvmod == 2, as_in_dc, rounded)


def _flat_band(device: Device, surface: Surface) -> Value:
    """The flat-band voltage that Vth implies: at this bias in capMod 2, and else at zero bias."""
    p, cold = device.p, heating.ambient(device)

    def implied(at: Device, tox: Value, k1: Value) -> Value:
        return threshold.unbiased_threshold(at, tox) - at.phi - k1 * np.sqrt(at.phi)

    # Unless it heats, ngspice takes the oxide for C-V here, and K1 without its width dependence.
    plain_k1 = device.k1 / (1 + p.k1w1 / np.maximum(device.weff + p.k1w2, 1e-8))
    unbiased = np.where(
        heating.is_heated(device),
        implied(device, p.tox, device.k1),
        implied(cold, p.tox - p.dtoxcv, plain_k1),
    )
    biased = surface.vth - device.phi - device.k1 * surface.body.sqrt_phis
    with_body = np.where(p.capmod == 3, unbiased, biased) + p.delvt
    return np.where(device.mode == FULLY_DEPLETED, 0.0, with_body)


def _ctm_stack(device: Device, state: shared.Surface, vth: Value) -> GateStack:
    """Per area, in the charge-thickness model of capMod 3."""
    p, tox = device.p, device.p.tox - device.p.dtoxcv
    nominal_vt = BOLTZMANN_PER_CHARGE * (p.tnom + ZERO_CELSIUS)
    # ACDE scales with NCH, even where GAMMA1 sets the doping.
    decay = p.replaced(acde=p.acde * (device.doping / p.nch) ** 0.25)
    drop = vth - state.flat_band - device.phi
    depths = (
        thickness.accumulation_depth(decay, device.doping, nominal_vt, tox, state.above_flat_band),
        thickness.inversion_depth(tox, state.vgsteff, (drop + np.sqrt(drop**2 + 6.25e-6)) / 2),
    )
    to_body, to_channel = (
        1 / thickness.inverse_capacitance(OXIDE_PERMITTIVITY / tox, depth) for depth in depths
    )
    phi = heating.ambient(device).phi
    rise = thickness.surface_potential_rise(p, state.vgsteff, device.k1ox, phi, device.vt)
    return GateStack(to_body, to_channel, state.vgsteff - rise)
