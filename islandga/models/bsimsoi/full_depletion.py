"""The body of a film that the gate can deplete (soiMod 1 and 2), and the back gate's hold on it."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim import silicon
from islandga.models.bsim.smoothing import straightened_exp
from islandga.models.bsim.threshold import junction_coupling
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
    """Volts from the acting source."""

    ves: Value
    vbs: Value
    vds: Value
    vgs: Value
    """Past the gate's depletion."""


class _BuiltIn(NamedTuple):
    """The body potential at which the film is just depleted."""

    front_only: Value
    """Vbs0t: as if the buried oxide were endless."""
    vbs0: Value


def body_bias(device: Device, bias: Drive) -> tuple[Value, Value]:
    """The film's potential, and what the front channel feels of it."""
    built_in = _built_in(device, bias, _surface_potential(device, bias))
    least = built_in.vbs0 + _INTERFACE_OFFSET
    held_up = least + _ramp(bias.vbs - least - 0.01, 1e-4)
    interface = np.where(device.mode == FULLY_DEPLETED, least, held_up)
    felt = _felt_at_the_front(device, built_in, interface)
    return (
        np.where(device.mode == FULLY_DEPLETED, least, bias.vbs),
        np.where(device.mode == PARTIALLY_DEPLETED, bias.vbs, felt),
    )


def _surface_potential(device: Device, bias: Drive) -> Value:
    """It follows the gate below threshold, and creeps up from phi above it."""
    p, vt, phi = device.p, device.vt, device.phi
    overdrive = bias.vgs - _depleted_threshold(device, bias)
    width = p.nofffd * vt
    above, below = (
        width * np.log(1 + straightened_exp((volts - p.vofffd) / width, EXPONENT_LIMIT))
        for volts in (overdrive, -overdrive)
    )
    inversion = above * (above + 2 * device.k1 * np.sqrt(phi)) / (p.moinfd * device.k1ox * vt**2)
    film, buried = _capacitances(device)
    gate_share = device.cox / (device.cox + film * buried / (film + buried))
    return phi + vt * np.log(1 + inversion) - gate_share * below


def _depleted_threshold(device: Device, bias: Drive) -> Value:
    built_in = _built_in(device, bias, device.phi)
    ceiling = device.phi - 0.02
    felt = _felt_at_the_front(device, built_in, built_in.vbs0)
    vbs = ceiling - _ramp(ceiling - felt - 0.005, 0.02)
    return threshold.threshold_voltage(device, threshold.depletion(device, vbs, vbs), bias.vds)


def _built_in(device: Device, bias: Drive, surface_potential: Value) -> _BuiltIn:
    """A capacitive divider between the gates, which in fdMod 1 takes in the drain as well."""
    p, lengths = device.p, device.leff / device.litl
    film, buried = _capacitances(device)
    depleted = surface_potential - 0.5 * _film_voltage(device) + p.vbsa
    short_channel = p.dvbd0 * junction_coupling(p.dvbd1 * lengths)
    back_gate = buried * (bias.ves - _back_flat_band(device))

    front = depleted + short_channel * (device.vbi - device.phi)
    back_strength = p.k1b - p.k2b * junction_coupling(p.dk2b * lengths)
    two_way = _BuiltIn(front, (film * front + back_strength * back_gate) / (film + buried))

    total = film + buried + p.cdsbs
    with_drain = (film * depleted + p.cdsbs * short_channel * (bias.vds + p.vsce)) / total
    three_way = _BuiltIn(with_drain, with_drain + back_gate / total)
    return _BuiltIn(
        *(np.where(p.fdmod == 0, *pair) for pair in zip(two_way, three_way, strict=True))
    )


def _felt_at_the_front(device: Device, built_in: _BuiltIn, back_potential: Value) -> Value:
    """A back surface below Vbs0t bends the bands further once the film has no charge left."""
    beyond = _ramp(built_in.front_only - back_potential - 0.005, 2.5e-5)
    return back_potential - 0.5 * beyond**2 / _film_voltage(device)


def _back_flat_band(device: Device) -> Value:
    p, intrinsic = device.p, silicon.intrinsic_density(device.kelvin)
    like_carriers = np.where(p.nsub > 0, p.nsub, intrinsic**2 / -p.nsub)
    return -p.polarity * device.vt * np.log(device.doping / like_carriers)


def _film_voltage(device: Device) -> Value:
    return film_voltage(device.card, device.p.lpe0 / device.leff)


def _capacitances(device: Device) -> tuple[Value, Value]:
    """Of the film and of the buried oxide."""
    p = device.p
    return silicon.SILICON_PERMITTIVITY / p.tsi, silicon.OXIDE_PERMITTIVITY / p.tbox


def _ramp(value: Value, rounding: float) -> Value:
    """The larger of `value` and zero, with a rounded corner."""
    return 0.5 * (value + np.sqrt(value**2 + rounding))
