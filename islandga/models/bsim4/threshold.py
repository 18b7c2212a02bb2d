"""BSIM4's threshold voltage and effective overdrive."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim import halo, inversion
from islandga.models.bsim.silicon import SILICON_PERMITTIVITY
from islandga.models.bsim.smoothing import (
    EXPONENT_LIMIT,
    LARGEST_EXP,
    bounded_exp,
    smooth_maximum,
    smooth_minimum,
    soft_ramp,
)
from islandga.models.bsim.threshold import body_stretch, dibl_coefficient
from islandga.models.bsim4.device import Device
from islandga.models.bsim4.temperature import fitted_vt
from islandga.models.parameters import Value

_SIMULATOR_CHARGE = 1.6021766208e-19
"""Gate depletion alone uses ngspice's value, not BSIM's."""


class Depletion(NamedTuple):
    """The body under bias."""

    vbseff: Value
    root_potential: Value
    """The square root of the surface potential, phi - Vbseff."""
    width: Value


def depletion(device: Device, vbs: Value) -> Depletion:
    above_deepest = smooth_maximum(vbs, device.deepest_vbs, delta=1e-3)
    vbseff = smooth_minimum(above_deepest, 0.95 * device.phi, delta=1e-3)
    root = np.sqrt(device.phi - vbseff)
    return Depletion(vbseff, root, device.xdep0 * root / np.sqrt(device.phi))


def unbiased_body(device: Device) -> Depletion:
    return Depletion(0.0, np.sqrt(device.phi), device.xdep0)


def drain_coupling(device: Device, coefficient: Value) -> Value:
    """The coupling at zero body bias that DSUB or DROUT scales."""
    return _coupling(coefficient * device.leff / _characteristic_length(device, device.xdep0))


def pocket_body_factor(device: Device) -> Value:
    """By how much the pockets strengthen the body effect."""
    return np.sqrt(1 + device.p.lpeb / device.leff)


def narrow_width_scale(device: Device) -> Value:
    """What K3 + K3B Vbseff multiplies."""
    return device.p.toxe * device.phi / (device.weff + device.p.w0)


def swing_factor(device: Device, body: Depletion, vds: Value) -> Value:
    coupling = _short_channel_coupling(device, body)
    return inversion.swing_factor(device.p, device.cox, body.width, coupling, body.vbseff, vds)


def threshold_voltage(device: Device, body: Depletion, vds: Value, n: Value) -> Value:
    p, vbseff, leff = device.p, body.vbseff, device.leff
    depleted = device.k1ox * body.root_potential - device.k1 * np.sqrt(device.phi)
    body_effect = depleted * pocket_body_factor(device) - device.k2ox * vbseff
    temperature = (p.kt1 + p.kt1l / leff + p.kt2 * vbseff) * device.heat.warming
    at_rest = device.vth0 + _size_shift(device, body) + body_effect + temperature
    dibl = dibl_coefficient(p, vbseff) * drain_coupling(device, p.dsub) * vds
    pockets = halo.pocket_shift(p, leff, vds, n * fitted_vt(p, device.heat))
    return at_rest - dibl + pockets - halo.saturating_shift(p, leff, vds)


def zero_bias_flat_band(device: Device) -> Value:
    """Vfbzb: the flat-band voltage that the threshold at zero bias implies."""
    p = device.p
    slope = np.where(p.tempmod < 2, p.kt1 + p.kt1l / device.leff, -p.kt1)
    vth = device.vth0 + _size_shift(device, unbiased_body(device)) + slope * device.heat.warming
    return vth - device.phi - device.k1 * np.sqrt(device.phi)


def gate_voltage(device: Device, volts: Value) -> Value:
    """A gate voltage less the drop across the depleted gate."""
    onset, ngate = device.vfb + device.phi, device.p.ngate
    return inversion.depleted_gate_voltage(volts, onset, ngate, device.cox, _SIMULATOR_CHARGE)


def effective_overdrive(device: Device, overdrive: Value, n: Value) -> Value:
    """Vgsteff: Vgs - Vth in strong inversion, and exponential in it below threshold."""
    p = device.p
    return smoothed_overdrive(device, overdrive, n, p.voff + p.voffl / device.leff, p.minv)


def smoothed_overdrive(
    device: Device, overdrive: Value, n: Value, voff: Value, minv: Value
) -> Value:
    swing, share = n * device.heat.vt, inversion.moderate_inversion_share(minv)
    weakness = bounded_exp((voff - (1 - share) * overdrive) / swing)
    return soft_ramp(share * overdrive, swing) / (share + n * device.cox / device.cdep0 * weakness)


def _size_shift(device: Device, body: Depletion) -> Value:
    """What a short or narrow channel adds to the threshold at zero Vds."""
    p = device.p
    lateral_doping = device.k1ox * (np.sqrt(1 + p.lpe0 / device.leff) - 1) * np.sqrt(device.phi)
    narrow = (p.k3 + p.k3b * body.vbseff) * narrow_width_scale(device)
    reach = _characteristic_length(device, body.width) * body_stretch(p.dvt2w, body.vbseff)
    small = p.dvt0w * _coupling(p.dvt1w * device.weff * device.leff / reach)
    short = p.dvt0 * _short_channel_coupling(device, body) + np.where(p.dvt0w == 0, 0.0, small)
    return lateral_doping + narrow - short * (device.vbi - device.phi)


def _short_channel_coupling(device: Device, body: Depletion) -> Value:
    p = device.p
    reach = _characteristic_length(device, body.width) * body_stretch(p.dvt2, body.vbseff)
    return _coupling(p.dvt1 * device.leff / reach)


def _characteristic_length(device: Device, xdep: Value) -> Value:
    return np.sqrt(SILICON_PERMITTIVITY / device.cox * xdep)


def _coupling(lengths: Value) -> Value:
    """0.5 / (cosh(lengths) - 1), kept finite at both ends."""
    growth = np.exp(np.minimum(lengths, EXPONENT_LIMIT))
    return growth / ((growth - 1) ** 2 + 2 * growth / LARGEST_EXP)
