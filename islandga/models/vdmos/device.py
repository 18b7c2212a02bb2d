"""A VDMOS at one ambient temperature, and its values at the temperature of its junction."""

from typing import NamedTuple

import numpy as np

from islandga.models.diode.temperature import Temperature
from islandga.models.parameters import Value, Values
from islandga.models.vdmos.body_diode import BodyDiode, body_diode

_LEAST_SHUNT = 1e-15
"""Siemens, without RDS."""
_KELVIN_LIMITS = (1.0, 3000.0)
"""They keep an iterate far from the solution finite."""


class Heated(NamedTuple):
    """What depends on the junction's temperature, for all M devices together."""

    threshold: Value
    """Signed as for an NMOS."""
    gain: Value
    ksubthres: Value
    rd: Value
    rq: Value
    rs: Value


class Device(NamedTuple):
    p: Values
    instance: Values
    heats: Value
    """Whether self-heating is on."""
    ambient: Temperature
    idle_kelvin: Value
    """The junction's temperature at zero power."""
    thermal_resistance: Value
    shunt: Value
    channel: Heated
    diode: BodyDiode
    """These two are at the ambient temperature."""


def build_device(p: Values, instance: Values) -> Device:
    ambient, total = Temperature.from_celsius(instance.temp, p.tnom), p.rthjc + p.rthca
    # Before version 46, ngspice adds the ambient's Celsius value to the ambient, and ignores M.
    is_old = p.ngspice < 46
    return Device(
        p,
        instance,
        heats=(instance.thermal > 0) & p.given("rthjc"),
        ambient=ambient,
        idle_kelvin=ambient.kelvin + np.where(is_old, instance.temp * total / p.rthca, 0.0),
        thermal_resistance=total / np.where(is_old, 1.0, instance.m),
        shunt=np.where(p.rds > 0, instance.m / np.where(p.rds > 0, p.rds, 1.0), _LEAST_SHUNT),
        channel=_heated(p, instance.m, ambient, 1.0),
        diode=body_diode(p, instance.m, ambient),
    )


def at_junction(device: Device, rise: Value) -> tuple[Heated, BodyDiode]:
    """`rise` is that of the junction's temperature, in kelvin."""
    p, count, (coldest, hottest) = device.p, device.instance.m, _KELVIN_LIMITS
    kelvin = np.minimum(np.maximum(device.idle_kelvin + rise, coldest), hottest)
    junction = device.ambient._replace(kelvin=kelvin)
    # Before version 46, ngspice applies the power laws to the self-heating a second time.
    again = np.where(p.ngspice < 46, kelvin / device.ambient.kelvin, 1.0)

    def chosen(hot: tuple[Value, ...], cold: tuple[Value, ...]) -> list[Value]:
        return [np.where(device.heats, *pair) for pair in zip(hot, cold, strict=True)]

    return (
        Heated(*chosen(_heated(p, count, junction, again), device.channel)),
        BodyDiode(*chosen(body_diode(p, count, junction), device.diode)),
    )


def _heated(p: Values, count: Value, temperature: Temperature, again: Value) -> Heated:
    ratio = temperature.kelvin / temperature.nominal
    drift = np.where(p.ngspice >= 46, p.polarity, -1.0) * p.tcvth * temperature.rise
    rd_factor = np.where(p.given("texp0"), ratio**p.texp0, temperature.tc_factor(p.trd1, p.trd2))
    # Without RD, ngspice has no inner drain node for RQ to end on.
    has_rq = p.given("vq") & (p.rd > 0)
    return Heated(
        threshold=p.polarity * p.vto + drift,
        gain=count * p.kp * (ratio * again) ** p.mu,
        ksubthres=p.ksubthres * temperature.tc_factor(p.tksubthres1, p.tksubthres2),
        rd=np.maximum(p.rd, 0.0) / count * rd_factor * again**p.texp0,
        rq=np.where(has_rq, p.rq / count * (ratio * again) ** p.texp1, 0.0),
        rs=np.maximum(p.rs, 0.0) / count * temperature.tc_factor(p.trs1, p.trs2),
    )
