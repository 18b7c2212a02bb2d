"""The junctions of the body with the source and the drain, and the bipolar transistor they form."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim.smoothing import bounded_exp, straightened_exp
from islandga.models.bsimsoi.bias import Bias, exchange_all, other_side
from islandga.models.bsimsoi.device import EXPONENT_LIMIT, Device
from islandga.models.bsimsoi.parameters import DRAIN_JUNCTION
from islandga.models.parameters import Value, Values

_BAND_GAP = 1.115
_FIXED_THERMAL_VOLTAGE = 0.026
"""Recombination and tunnelling use this at every temperature."""
_LOST_IN_ROUNDING = -40.0
"""An exponent that leaves no trace beside one."""


class Flow(NamedTuple):
    """A junction's current as two opposite parts, which are equal at zero bias."""

    out_of_body: Value
    into_body: Value

    @property
    def net(self) -> Value:
        return self.out_of_body - self.into_body


class Junctions(NamedTuple):
    drain: Flow
    source: Flow
    collector: Value


class _Junction(NamedTuple):
    """One side at the device's temperature. Currents are saturation currents, slopes N kT/q."""

    slope: Value
    diffusion: Value
    injection: Value
    """Into the neutral body, which is the bipolar transistor's base."""
    high_injection: Value
    recombination: Value
    forward_slope: Value
    reverse_slope: Value
    recombination_volts: Value
    tunnelling: Value
    tunnelling_slope: Value
    tunnelling_volts: Value


def junction_currents(device: Device, bias: Bias) -> Junctions:
    """At the acting drain and source."""
    p, instance = device.p, device.instance
    drain, source = exchange_all(
        bias.forward,
        _junction(device, other_side(p, DRAIN_JUNCTION), instance.pdbcp),
        _junction(device, p, instance.psbcp),
    )
    return Junctions(
        _flow(device, drain, bias.vbs - bias.vds),
        _flow(device, source, bias.vbs),
        _collector_current(device, drain, source, bias),
    )


def _junction(device: Device, p: Values, contact_perimeter: Value) -> _Junction:
    width, warming = device.weff / device.instance.nseg, device.warming
    area = (width + contact_perimeter) * p.tsi
    activation = _BAND_GAP / device.vt * warming
    bipolar_growth = _growth(p.xbjt * activation / p.ndiode)
    base_factor = (p.lbjt0 * (1 / device.leff + 1 / _diffusion_length(p))) ** p.nbjt
    return _Junction(
        slope=p.ndiode * device.vt,
        diffusion=area * p.isdif * _growth(p.xdif * activation / p.ndiode),
        injection=width * p.tsi * p.isbjt * bipolar_growth * base_factor,
        high_injection=p.ahli * bipolar_growth,
        recombination=area * p.isrec * _growth(p.xrec * activation / p.nrecf0),
        forward_slope=_FIXED_THERMAL_VOLTAGE * p.nrecf0 * (1 + p.ntrecf * warming),
        reverse_slope=_FIXED_THERMAL_VOLTAGE * p.nrecr0 * (1 + p.ntrecr * warming),
        recombination_volts=p.vrec0,
        tunnelling=np.where(p.vtun0 == 0, 0.0, area * p.istun * _growth(p.xtun * warming)),
        tunnelling_slope=_FIXED_THERMAL_VOLTAGE * p.ntun,
        tunnelling_volts=p.vtun0,
    )


def _flow(device: Device, junction: _Junction, volts: Value) -> Flow:
    """Diffusion, recombination in the neutral body and in the depleted layer, and tunnelling."""
    in_base = (1 - _transport_factor(device)) * junction.injection
    crowded = in_base / np.sqrt(1 + _injection_level(junction, volts))
    ideal = junction.diffusion + np.where(_has_high_injection(device.p), crowded, in_base)
    recombining = junction.recombination * _forward_growth(volts / junction.forward_slope)
    generated = _trap_assisted(volts, junction.reverse_slope, junction.recombination_volts)
    tunnelled = _trap_assisted(volts, junction.tunnelling_slope, junction.tunnelling_volts)
    tunnels = (device.p.istun != 0) | (device.p.idtun != 0)
    tunnelled = np.where(tunnels, junction.tunnelling * tunnelled, 0.0)
    return Flow(
        ideal * _forward_growth(volts / junction.slope) + recombining + junction.tunnelling,
        ideal + junction.recombination * generated + tunnelled,
    )


def _collector_current(device: Device, drain: _Junction, source: _Junction, bias: Bias) -> Value:
    p, vbs, vbd = device.p, bias.vbs, bias.vbs - bias.vds
    early = 1 + (vbs + vbd) / np.maximum(p.vabjt + p.aely * device.leff, 1.0)
    level = _injection_level(source, vbs) + _injection_level(drain, vbd)
    crowded = 0.5 * (early + np.sqrt(early**2 + 4 * level))
    base_charge = np.maximum(np.where(_has_high_injection(p), crowded, early), 0.1)
    drive = _forward_growth(vbs / source.slope) - _forward_growth(vbd / drain.slope)
    current = _transport_factor(device) * drain.injection * drive / base_charge
    return np.where((device.instance.bjtoff == 1) | (bias.vds == 0), 0.0, current)


def _has_high_injection(p: Values) -> Value:
    return (p.ahli != 0) | (p.ahlid != 0)


def _injection_level(junction: _Junction, volts: Value) -> Value:
    level = junction.high_injection * (_forward_growth(volts / junction.slope) - 1)
    return np.where(level < 1e-5, 0.0, level)


def _transport_factor(device: Device) -> Value:
    """The share of the injected carriers that crosses the body."""
    return _growth(-0.5 * (device.leff / _diffusion_length(device.p)) ** 2)


def _diffusion_length(p: Values) -> Value:
    return np.maximum(p.ln, 1e-15)


def _trap_assisted(volts: Value, slope: Value, scale: Value) -> Value:
    """The growth of a current with reverse bias, which levels off past `scale` volts."""
    exponent = -scale / slope * volts / np.maximum(scale - volts, 1e-3)
    return np.where(scale == 0, 1.0, bounded_exp(exponent, EXPONENT_LIMIT))


def _forward_growth(exponent: Value) -> Value:
    beyond = np.where(exponent > EXPONENT_LIMIT, _growth(exponent), np.exp(exponent))
    return np.where(exponent < _LOST_IN_ROUNDING, 0.0, beyond)


def _growth(exponent: Value) -> Value:
    return straightened_exp(exponent, EXPONENT_LIMIT)
