"""The junctions of the body with the source and the drain, and the bipolar transistor they form."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim.smoothing import bounded_exp, limexp
from islandga.models.bsimsoi import heating
from islandga.models.bsimsoi.bias import Bias, other_side, swap_fields_if_reverse
from islandga.models.bsimsoi.device import EXPONENT_LIMIT, Device
from islandga.models.bsimsoi.parameters import DRAIN_JUNCTION
from islandga.models.parameters import Value, Values

_BAND_GAP = 1.115
_FIXED_THERMAL_VOLTAGE = 0.026
"""Recombination and tunnelling use this at every temperature."""
_NEGLIGIBLE_EXPONENT = -40.0
"""Below this, an exponential is negligible beside one."""


class JunctionCurrent(NamedTuple):
    """A junction's current as two opposite parts, which are equal at zero bias."""

    out_of_body: Value
    into_body: Value

    @property
    def net(self) -> Value:
        return self.out_of_body - self.into_body


class Junctions(NamedTuple):
    drain: JunctionCurrent
    source: JunctionCurrent
    collector: Value


class _Junction(NamedTuple):
    """One side at the device temperature. Currents are saturation currents; slopes are N kT/q."""

    slope: Value
    diffusion: Value
    injection: Value
    """Injection into the neutral body, which is the bipolar transistor's base."""
    high_injection: Value
    recombination: Value
    forward_slope: Value
    reverse_slope: Value
    recombination_volts: Value
    tunnelling: Value
    tunnelling_slope: Value
    tunnelling_volts: Value


def junction_currents(device: Device, bias: Bias) -> Junctions:
    """The junction currents at the effective drain and source, and the collector current."""
    drain, source = _sides(device, bias)
    return Junctions(
        _current(device, drain, bias.vbs - bias.vds),
        _current(device, source, bias.vbs),
        _collector_current(device, drain, source, bias),
    )


def diffusion_charges(device: Device, bias: Bias) -> tuple[Value, Value]:
    """The minority charge in one finger's body, from the effective drain and source."""
    p, ratio = device.p, _base_ratio(device)
    transit = p.tt * (1 + p.ldif0 * ratio**p.ndif) / ratio**p.nbjt
    drain, source = (
        transit
        * side.injection
        * (_forward_exp(volts / side.slope) - 1)
        / np.where(_has_high_injection(p), np.sqrt(1 + _injection_level(side, volts)), 1.0)
        for side, volts in zip(_sides(device, bias), (bias.vbs - bias.vds, bias.vbs), strict=True)
    )
    return drain, source


def _sides(device: Device, bias: Bias) -> tuple[_Junction, _Junction]:
    """The effective drain and source."""
    p, instance = device.p, device.instance
    drain_side = other_side(p, DRAIN_JUNCTION)
    return swap_fields_if_reverse(
        bias.forward,
        heating.bias_independent(device, lambda at: _junction(at, drain_side, instance.pdbcp)),
        heating.bias_independent(device, lambda at: _junction(at, p, instance.psbcp)),
    )


def _base_ratio(device: Device) -> Value:
    return device.p.lbjt0 * (1 / device.leff + 1 / _diffusion_length(device.p))


def _junction(device: Device, p: Values, contact_perimeter: Value) -> _Junction:
    width, temp_ratio_m1 = device.weff / device.instance.nseg, device.temp_ratio_m1
    area = (width + contact_perimeter) * p.tsi
    activation = _BAND_GAP / device.vt * temp_ratio_m1
    bipolar_growth = _limexp(p.xbjt * activation / p.ndiode)
    base_factor = _base_ratio(device) ** p.nbjt
    return _Junction(
        slope=p.ndiode * device.vt,
        diffusion=area * p.isdif * _limexp(p.xdif * activation / p.ndiode),
        injection=width * p.tsi * p.isbjt * bipolar_growth * base_factor,
        high_injection=p.ahli * bipolar_growth,
        recombination=area * p.isrec * _limexp(p.xrec * activation / p.nrecf0),
        forward_slope=_FIXED_THERMAL_VOLTAGE * p.nrecf0 * (1 + p.ntrecf * temp_ratio_m1),
        reverse_slope=_FIXED_THERMAL_VOLTAGE * p.nrecr0 * (1 + p.ntrecr * temp_ratio_m1),
        recombination_volts=p.vrec0,
        tunnelling=np.where(p.vtun0 == 0, 0.0, area * p.istun * _limexp(p.xtun * temp_ratio_m1)),
        tunnelling_slope=_FIXED_THERMAL_VOLTAGE * p.ntun,
        tunnelling_volts=p.vtun0,
    )


def _current(device: Device, junction: _Junction, volts: Value) -> JunctionCurrent:
    """Diffusion, recombination in the neutral body and in the depleted layer, and tunnelling."""
    in_base = (1 - _transport_factor(device)) * junction.injection
    high_level = in_base / np.sqrt(1 + _injection_level(junction, volts))
    ideal = junction.diffusion + np.where(_has_high_injection(device.p), high_level, in_base)
    recombining = junction.recombination * _forward_exp(volts / junction.forward_slope)
    generated = _trap_assisted(volts, junction.reverse_slope, junction.recombination_volts)
    tunnelled = _trap_assisted(volts, junction.tunnelling_slope, junction.tunnelling_volts)
    tunnels = (device.p.istun != 0) | (device.p.idtun != 0)
    tunnelled = np.where(tunnels, junction.tunnelling * tunnelled, 0.0)
    return JunctionCurrent(
        ideal * _forward_exp(volts / junction.slope) + recombining + junction.tunnelling,
        ideal + junction.recombination * generated + tunnelled,
    )


def _collector_current(device: Device, drain: _Junction, source: _Junction, bias: Bias) -> Value:
    p, vbs, vbd = device.p, bias.vbs, bias.vbs - bias.vds
    early = 1 + (vbs + vbd) / np.maximum(p.vabjt + p.aely * device.leff, 1.0)
    level = _injection_level(source, vbs) + _injection_level(drain, vbd)
    high_level = 0.5 * (early + np.sqrt(early**2 + 4 * level))
    base_charge = np.maximum(np.where(_has_high_injection(p), high_level, early), 0.1)
    drive = _forward_exp(vbs / source.slope) - _forward_exp(vbd / drain.slope)
    current = _transport_factor(device) * drain.injection * drive / base_charge
    return np.where((device.instance.bjtoff == 1) | (bias.vds == 0), 0.0, current)


def _has_high_injection(p: Values) -> Value:
    return (p.ahli != 0) | (p.ahlid != 0)


def _injection_level(junction: _Junction, volts: Value) -> Value:
    level = junction.high_injection * (_forward_exp(volts / junction.slope) - 1)
    return np.where(level < 1e-5, 0.0, level)


def _transport_factor(device: Device) -> Value:
    """The base transport factor: the fraction of the injected carriers that crosses the body."""
    return _limexp(-0.5 * (device.leff / _diffusion_length(device.p)) ** 2)


def _diffusion_length(p: Values) -> Value:
    return np.maximum(p.ln, 1e-15)


def _trap_assisted(volts: Value, slope: Value, scale: Value) -> Value:
    """The growth of a current with reverse bias, which levels off past `scale` volts."""
    exponent = -scale / slope * volts / np.maximum(scale - volts, 1e-3)
    return np.where(scale == 0, 1.0, bounded_exp(exponent, EXPONENT_LIMIT))


def _forward_exp(exponent: Value) -> Value:
    beyond = np.where(exponent > EXPONENT_LIMIT, _limexp(exponent), np.exp(exponent))
    return np.where(exponent < _NEGLIGIBLE_EXPONENT, 0.0, beyond)


def _limexp(exponent: Value) -> Value:
    return limexp(exponent, EXPONENT_LIMIT)
