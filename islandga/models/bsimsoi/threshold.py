"""BSIMSOI's threshold voltage and subthreshold swing."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim import halo
from islandga.models.bsim.inversion import swing_factor
from islandga.models.bsim.smoothing import smooth_maximum, smooth_minimum
from islandga.models.bsim.threshold import (
    characteristic_length,
    dibl_coefficient,
    lt_body_factor,
    theta,
)
from islandga.models.bsimsoi import heating
from islandga.models.bsimsoi.device import Device
from islandga.models.parameters import Value


class Depletion(NamedTuple):
    """The depletion layer under body bias."""

    vbsh: Value
    """The body bias, clamped between -5 V and 1.5 V."""
    vbseff: Value
    """Vbsh, clamped below the surface potential."""
    sqrt_phis: Value
    """sqrt(phi - Vbseff)."""
    xdep: Value
    """The depletion width."""


def limited_depletion(device: Device, vbs: Value) -> Depletion:
    vbsh = smooth_minimum(smooth_maximum(vbs, -5.0, delta=1e-3), 1.5, delta=2e-3)
    return depletion(device, vbsh, smooth_minimum(vbsh, 0.95 * device.phi, delta=2e-3))


def depletion(device: Device, vbsh: Value, vbseff: Value) -> Depletion:
    root = np.sqrt(device.phi - vbseff)
    return Depletion(vbsh, vbseff, root, device.xdep0 * root / np.sqrt(device.phi))


def swing(device: Device, body: Depletion, vds: Value) -> Value:
    """n, the subthreshold swing factor."""
    theta_th = _biased_theta(device, body, device.p.dvt1, device.p.dvt2)
    return swing_factor(device.p, device.cox, body.xdep, theta_th, body.vbseff, vds)


def threshold_voltage(device: Device, body: Depletion, vds: Value) -> Value:
    p, leff, vbseff = device.p, device.leff, body.vbseff
    narrow = (p.k3 + p.k3b * vbseff) * p.tox * device.phi / (device.weff + p.w0)
    by_temperature = (p.kt1 + p.kt1l / leff + p.kt2 * vbseff) * device.temp_ratio_m1
    dibl = dibl_coefficient(p, vbseff) * theta_drain(device, p.dsub) * vds
    pockets = halo.pocket_shift(p, leff, vds, swing(device, body, vds) * device.vt)
    shifts = _body_effect(device, body) + narrow - _roll_off(device, body) + by_temperature
    by_drain = pockets - dibl - halo.saturating_shift(p, leff, vds)
    return device.vth0 + _lateral_doping(device) + shifts + by_drain


def unbiased_threshold(device: Device, tox: Value) -> Value:
    """Vth at zero bias, without the DITS shift. `tox` is the oxide of the narrow-width term."""
    p, body = device.p, Depletion(0.0, 0.0, np.sqrt(device.phi), device.xdep0)
    narrow = p.k3 * tox * device.phi / (device.weff + p.w0)
    by_temperature = (p.kt1 + p.kt1l / device.leff) * device.temp_ratio_m1
    return device.vth0 + _lateral_doping(device) + narrow - _roll_off(device, body) + by_temperature


def theta_drain(device: Device, coefficient: Value) -> Value:
    """The short-channel factor at zero body bias, for `coefficient` DSUB or DROUT."""
    return heating.bias_independent(device, lambda at: theta(coefficient * at.leff / at.lt0))


def pocket_body_factor(device: Device) -> Value:
    """sqrt(1 + LPEB / Leff): the pockets' factor on the body effect."""
    return np.sqrt(1 + device.p.lpeb / device.leff)


def _lateral_doping(device: Device) -> Value:
    return device.k1ox * (np.sqrt(1 + device.p.lpe0 / device.leff) - 1) * np.sqrt(device.phi)


def _body_effect(device: Device, body: Depletion) -> Value:
    """The body effect on Vth, extrapolated linearly where Vbseff is clamped."""
    sqrt_phi = np.sqrt(device.phi)
    root = body.sqrt_phis - 2.2361 / sqrt_phi * (body.vbsh - body.vbseff)
    first_order = (device.k1ox * root - device.k1 * sqrt_phi) * pocket_body_factor(device)
    return first_order - device.k2ox * body.vbseff


def _roll_off(device: Device, body: Depletion) -> Value:
    p = device.p
    short = p.dvt0 * _biased_theta(device, body, p.dvt1, p.dvt2)
    small = p.dvt0w * _biased_theta(device, body, p.dvt1w * device.weff, p.dvt2w)
    return (short + np.where(p.dvt0w == 0, 0.0, small)) * (device.vbi - device.phi)


def _biased_theta(device: Device, body: Depletion, rate: Value, body_coefficient: Value) -> Value:
    lt = characteristic_length(device.p.tox, body.xdep)
    body_factor = lt_body_factor(body_coefficient, body.vbseff)
    return theta(rate * device.leff / (lt * body_factor))
