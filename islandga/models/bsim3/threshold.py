"""BSIM3's threshold voltage."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim.smoothing import smooth_maximum
from islandga.models.bsim.threshold import (
    body_stretch,
    characteristic_length,
    dibl_coefficient,
    junction_coupling,
)
from islandga.models.bsim3.device import Device
from islandga.models.parameters import Value


class Depletion(NamedTuple):
    """The body under bias."""

    vbseff: Value
    root_potential: Value
    """The square root of the surface potential, phi - Vbseff."""
    width: Value


def depletion(device: Device, vbs: Value) -> Depletion:
    vbseff = np.maximum(smooth_maximum(vbs, device.deepest_vbs, delta=1e-3), vbs)
    phi = device.phi
    # Forward bias would take phi - Vbseff through zero; this form only approaches it.
    forward = phi**1.5 / (phi + 0.5 * np.maximum(vbseff, 0.0))
    root = np.where(vbseff > 0, forward, np.sqrt(phi - np.minimum(vbseff, 0.0)))
    return Depletion(vbseff, root, device.xdep0 * root / np.sqrt(phi))


def short_channel_coupling(device: Device, body: Depletion) -> Value:
    p = device.p
    reach = characteristic_length(p.tox, body.width) * body_stretch(p.dvt2, body.vbseff)
    return junction_coupling(p.dvt1 * device.leff / reach)


def drain_coupling(device: Device, coefficient: Value) -> Value:
    """The coupling at zero body bias that DSUB or DROUT scales."""
    reach = characteristic_length(device.p.tox, device.xdep0)
    half = np.exp(-0.5 * coefficient * device.leff / reach)
    return half * (1 + 2 * half)


def threshold_voltage(device: Device, body: Depletion, vds: Value) -> Value:
    p, vbseff = device.p, body.vbseff
    root_phi = np.sqrt(device.phi)
    k1ox, k2ox = device.k1ox, device.k2 * p.tox / p.toxm
    body_effect = k1ox * body.root_potential - device.k1 * root_phi - k2ox * vbseff
    lateral_doping = k1ox * (np.sqrt(1 + p.nlx / device.leff) - 1) * root_phi
    narrow = (p.k3 + p.k3b * vbseff) * p.tox * device.phi / (device.weff + p.w0)
    short = p.dvt0 * short_channel_coupling(device, body) + p.dvt0w * _small_coupling(device, body)
    roll_off = short * (device.vbi - device.phi)
    temperature = (p.kt1 + p.kt1l / device.leff + p.kt2 * vbseff) * device.warming
    dibl = dibl_coefficient(p, vbseff) * drain_coupling(device, p.dsub) * vds
    return device.vth0 + lateral_doping + body_effect + narrow - roll_off + temperature - dibl


def _small_coupling(device: Device, body: Depletion) -> Value:
    """The coupling in a device that is both short and narrow."""
    p = device.p
    reach = characteristic_length(p.tox, body.width) * body_stretch(p.dvt2w, body.vbseff)
    return junction_coupling(p.dvt1w * device.weff * device.leff / reach)
