"""The body potential of a depleted film (soiMod 1 and 2), and its coupling to the back gate."""

from typing import NamedTuple

import numpy as np

from islandga.models import physics
from islandga.models.bsim.smoothing import limexp
from islandga.models.bsim.threshold import theta
from islandga.models.bsimsoi import threshold
from islandga.models.bsimsoi.device import (
    EXPONENT_LIMIT,
    FULLY_DEPLETED,
    PARTIALLY_DEPLETED,
    Device,
    film_voltage,
)
from islandga.models.parameters import Value

_INTERFACE_OFFSET = 0.02


class Drive(NamedTuple):
    """Voltages relative to the effective source."""

    ves: Value
    vbs: Value
    vds: Value
    vgs: Value
    """Vgs_eff, after polysilicon depletion."""


class _BuiltIn(NamedTuple):
    """The body potential at which the film is just depleted."""

    vbs0t: Value
    """Vbs0 for an infinitely thick buried oxide."""
    vbs0: Value


def body_bias(device: Device, bias: Drive) -> tuple[Value, Value]:
    """The film potential, and Vbsmos, the effective body bias of the front channel."""
    built_in = _built_in(device, bias, _surface_potential(device, bias))
    minimum = built_in.vbs0 + _INTERFACE_OFFSET
    clamped = minimum + _smooth_positive(bias.vbs - minimum - 0.01, 1e-4)
    vbsitf = np.where(device.mode == FULLY_DEPLETED, minimum, clamped)
    vbsmos = _vbsmos(device, built_in, vbsitf)
    return (
        np.where(device.mode == FULLY_DEPLETED, minimum, bias.vbs),
        np.where(device.mode == PARTIALLY_DEPLETED, bias.vbs, vbsmos),
    )


def _surface_potential(device: Device, bias: Drive) -> Value:
    """The front surface potential: it follows the gate below threshold, and rises slowly above."""
    p, vt, phi = device.p, device.vt, device.phi
    overdrive = bias.vgs - _depleted_threshold(device, bias)
    width = p.nofffd * vt
    above, below = (
        width * np.log(1 + limexp((volts - p.vofffd) / width, EXPONENT_LIMIT))
        for volts in (overdrive, -overdrive)
    )
    inversion = above * (above + 2 * device.k1 * np.sqrt(phi)) / (p.moinfd * device.k1ox * vt**2)
    film, buried = _capacitances(device)
    gate_share = device.cox / (device.cox + film * buried / (film + buried))
    return phi + vt * np.log(1 + inversion) - gate_share * below


def _depleted_threshold(device: Device, bias: Drive) -> Value:
    built_in = _built_in(device, bias, device.phi)
    ceiling = device.phi - 0.02
    vbsmos = _vbsmos(device, built_in, built_in.vbs0)
    vbs = ceiling - _smooth_positive(ceiling - vbsmos - 0.005, 0.02)
    return threshold.threshold_voltage(device, threshold.depletion(device, vbs, vbs), bias.vds)


def _built_in(device: Device, bias: Drive, surface_potential: Value) -> _BuiltIn:
    """Vbs0t and Vbs0, from the capacitive divider of the gates and, in fdMod 1, the drain."""
    p, l_over_litl = device.p, device.leff / device.litl
    film, buried = _capacitances(device)
    depleted = surface_potential - 0.5 * _film_voltage(device) + p.vbsa
    short_channel = p.dvbd0 * theta(p.dvbd1 * l_over_litl)
    back_gate = buried * (bias.ves - device.back_flat_band)

    front = depleted + short_channel * (device.vbi - device.phi)
    back_strength = p.k1b - p.k2b * theta(p.dk2b * l_over_litl)
    fdmod0 = _BuiltIn(front, (film * front + back_strength * back_gate) / (film + buried))

    total = film + buried + p.cdsbs
    with_drain = (film * depleted + p.cdsbs * short_channel * (bias.vds + p.vsce)) / total
    fdmod1 = _BuiltIn(with_drain, with_drain + back_gate / total)
    return _BuiltIn(*(np.where(p.fdmod == 0, *pair) for pair in zip(fdmod0, fdmod1, strict=True)))


def _vbsmos(device: Device, built_in: _BuiltIn, vbsitf: Value) -> Value:
    """Vbsmos. Below Vbs0t the film has no charge left, so the back potential acts more strongly."""
    beyond = _smooth_positive(built_in.vbs0t - vbsitf - 0.005, 2.5e-5)
    return vbsitf - 0.5 * beyond**2 / _film_voltage(device)


def _film_voltage(device: Device) -> Value:
    return film_voltage(device.card, device.p.lpe0 / device.leff)


def _capacitances(device: Device) -> tuple[Value, Value]:
    """The capacitances per area of the film and of the buried oxide."""
    p = device.p
    return physics.SILICON_PERMITTIVITY / p.tsi, physics.OXIDE_PERMITTIVITY / p.tbox


def _smooth_positive(value: Value, smoothing: float) -> Value:
    """A smooth max(value, 0)."""
    return 0.5 * (value + np.sqrt(value**2 + smoothing))
