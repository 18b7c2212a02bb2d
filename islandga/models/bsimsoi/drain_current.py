"""BSIMSOI's channel current."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim import channel as conduction
from islandga.models.bsim import halo, inversion, mobility
from islandga.models.bsim import output_resistance as output
from islandga.models.bsim.channel import Channel, bias_factor
from islandga.models.bsim.geometry import biased_width
from islandga.models.bsim.smoothing import bounded_exp
from islandga.models.bsimsoi import heating, threshold
from islandga.models.bsimsoi.bias import Bias
from islandga.models.bsimsoi.device import EXPONENT_LIMIT, Device
from islandga.models.bsimsoi.threshold import Depletion
from islandga.models.parameters import Value, Values
from islandga.models.physics import BOLTZMANN_PER_CHARGE, ZERO_CELSIUS

_NEGLIGIBLE_EXPONENT = 30.0
_NEGLIGIBLE_PDITS = 1e-20
"""The default of PDITS."""


class Surface(NamedTuple):
    """The state of the front surface, which the other currents use too."""

    vgs: Value
    """Vgs_eff, after polysilicon depletion."""
    vbs: Value
    body: Depletion
    vth: Value
    n: Value
    vgsteff: Value
    width: Value


def gate_voltage(device: Device, volts: Value) -> Value:
    """Vgs_eff: `volts` minus the polysilicon depletion drop."""
    onset = device.vfb + device.phi
    return inversion.depleted_gate_voltage(volts, onset, device.p.ngate, device.cox)


def front_surface(device: Device, bias: Bias) -> Surface:
    vgs = gate_voltage(device, bias.vgs)
    body = threshold.limited_depletion(device, bias.vbsmos)
    vth = threshold.threshold_voltage(device, body, bias.vds)
    n = threshold.swing(device, body, bias.vds)
    vgsteff = effective_overdrive(device, device.p, vgs - vth, n)
    edges = 2 - device.instance.nbc
    width = biased_width(device.p, device.weff, vgsteff, _body_bias(device, body), edges)
    return Surface(vgs, bias.vbs_film, body, vth, n, vgsteff, width)


def channel_current(device: Device, surface: Surface, vds: Value) -> Value:
    channel = _channel(device, surface)
    vdsat = conduction.saturation_voltage(channel)
    vdseff = conduction.effective_drain_voltage(vds, vdsat, device.p.delta)
    excess = vds - vdseff
    early = output.early_voltage_at_saturation(channel, vdsat)
    early = early + _early_voltage_beyond(device, surface.body, channel, vdsat, vds, excess)
    return conduction.channel_current(channel, vdseff) * (1 + excess / early) / device.instance.nseg


def effective_overdrive(device: Device, p: Values, overdrive: Value, n: Value) -> Value:
    """Vgsteff: Vgs - Vth in strong inversion, and exponential in it below threshold.

    `p` gives MINV and VOFF.
    """
    swing = n * device.vt
    share = inversion.moderate_inversion_share(p.minv)
    rising = share * overdrive / swing
    falling = (p.voff - (1 - share) * overdrive) / swing
    weak = n * device.cox / device.cdep0 * np.exp(np.minimum(falling, 2 * EXPONENT_LIMIT))
    moderate = swing * np.log(1 + np.exp(np.minimum(rising, EXPONENT_LIMIT))) / (share + weak)
    strong_inversion = np.minimum(rising, -falling) > _NEGLIGIBLE_EXPONENT
    return np.where(strong_inversion | (rising > EXPONENT_LIMIT), overdrive, moderate)


def _channel(device: Device, surface: Surface) -> Channel:
    p, carriers, vgsteff = device.p, device.carriers, surface.vgsteff
    degradation = mobility.degradation(_scattering(device, surface))
    resistance = bias_factor(p.prwb * _body_bias(device, surface.body) + p.prwg * vgsteff)
    no_resistance = (p.rdsmod == 1) | (p.rdsw < 0) | (heating.ambient(device).rds0 < 1e-3)
    a1, a2 = conduction.checked_non_saturation(p)
    return Channel(
        vgsteff=vgsteff,
        vgst2vt=vgsteff + 2 * device.vt,
        abulk=bulk_charge_factor(device, surface.body, vgsteff),
        esat_l=2 * carriers.vsat * device.leff / carriers.u0 * degradation,
        w_vsat_cox=surface.width * carriers.vsat * device.cox,
        rds=np.where(no_resistance, 0.0, device.rds0) * resistance,
        inverse_lambda=conduction.inverse_lambda(a1, a2, vgsteff),
    )


def _body_bias(device: Device, body: Depletion) -> Value:
    return body.sqrt_phis - np.sqrt(device.phi)


def bulk_charge_factor(device: Device, body: Depletion, vgsteff: Value) -> Value:
    """Abulk. Its growth as the body nears phi + KETAS is limited to a factor of six."""
    p, barrier = device.p, device.phi + device.p.ketas
    ratio = body.vbsh / (bias_factor(p.keta * body.vbsh) * barrier)
    limited = (6.0169491525 - 6.3559322034 * ratio) / (1 - 1.0593220339 * ratio)
    growth = np.where(ratio < 0.96, 1 / np.sqrt(1 - np.minimum(ratio, 0.96)), limited)
    slope = 0.5 * device.k1ox * threshold.pocket_body_factor(device) / np.sqrt(barrier) * growth
    sizes = (body.xdep, device.leff, device.weff)
    abulk = conduction.bulk_charge_factor(p, slope, *sizes, vgsteff, knee=0.01)
    return np.where(p.a0 == 0, 1.0, abulk)


def _scattering(device: Device, surface: Surface) -> Value:
    p, vgsteff, vbseff = device.p, surface.vgsteff, surface.body.vbseff
    classic = mobility.scattering(p.mobmod, device.carriers, p.tox, vgsteff, surface.vth, vbseff)
    return np.where(p.mobmod == 4, _high_k_scattering(device, vgsteff, vbseff), classic)


def _high_k_scattering(device: Device, vgsteff: Value, vbseff: Value) -> Value:
    """mobMod 4: a power of the field, and Coulomb scattering that the channel screens."""
    p, carriers, ratio = device.p, device.carriers, 1 + device.temp_ratio_m1
    ambient = heating.ambient(device)
    depletion = mobility.depletion_volts(p.polarity, device.vth0 - device.vfb - ambient.phi)
    field = mobility.high_k_field(p.tox, vgsteff, depletion)
    screening = (1 + vgsteff / _overdrive_at_threshold(ambient)) ** (p.ucs * ratio**p.ucste)
    return field**p.eu * (carriers.ua + carriers.uc * vbseff) + p.ud * ratio**p.ud1 / screening


def _overdrive_at_threshold(device: Device) -> Value:
    """Vgsteff at Vgs = Vth and zero bias, with kT/q at TNOM and BSIM4's short-channel factor."""
    p = device.p
    l_over_lt = p.dvt1 * device.leff / device.lt0
    growth = bounded_exp(l_over_lt, EXPONENT_LIMIT)
    theta_th = growth / ((growth - 1) ** 2 + 2 * growth * np.exp(-EXPONENT_LIMIT))
    n = inversion.swing_factor(p, device.cox, device.xdep0, theta_th, 0.0, 0.0)
    swing = n * BOLTZMANN_PER_CHARGE * (p.tnom + ZERO_CELSIUS)
    weak = n * device.cox / device.cdep0 * bounded_exp(p.voff / swing, EXPONENT_LIMIT)
    return swing * np.log(2) / (inversion.moderate_inversion_share(p.minv) + weak)


def _early_voltage_beyond(
    device: Device, body: Depletion, channel: Channel, vdsat: Value, vds: Value, excess: Value
) -> Value:
    """The Early voltages of channel-length modulation, DIBL and DITS, in parallel."""
    p, leff = device.p, device.leff
    field_share = channel.abulk + channel.vgsteff / channel.esat_l
    va_clm = leff * field_share * excess / (p.pclm * device.litl * channel.abulk)
    theta_rout = p.pdiblc1 * threshold.theta_drain(device, p.drout) + p.pdiblc2
    va_dibl = output.early_voltage_of_dibl(p, channel, vdsat, theta_rout, body.vbseff)
    degradation = halo.pocket_degradation(p, leff, channel.vgst2vt)
    inverse_dits = halo.inverse_early_voltage_of_dits(p, leff, vds, degradation)
    by_dits = np.where(p.pdits > _NEGLIGIBLE_PDITS, va_clm * va_dibl * inverse_dits, 0.0)
    return output.gate_dependence(p, channel) * va_clm * va_dibl / (va_clm + va_dibl + by_dits)
