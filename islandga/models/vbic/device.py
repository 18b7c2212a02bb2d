"""A VBIC transistor of one size at the ambient temperature, and the same when it has heated up."""

from typing import NamedTuple

import numpy as np

from islandga.models.parameters import Value, Values
from islandga.models.physics import ZERO_CELSIUS
from islandga.models.vbic.parameters import LEAST_OHMS, RESISTANCES, REVISED
from islandga.models.vbic.temperature import BOLTZMANN_PER_CHARGE, at_temperature

_MOST_COOLING = 0.8
"""As a share of the temperature. It keeps an iterate far from the solution finite."""


class Device(NamedTuple):
    """A transistor of unit area. The instance is `scale` of these in parallel."""

    p: Values
    """At the ambient temperature. Conditions read these, since heating switches nothing."""
    instance: Values
    ambient: Value
    kelvin: Value
    """The temperature that kT/q follows, before self-heating."""
    scale: Value
    rth: Value
    """With what is on the thermal pin. Zero without self-heating."""


class Heated(NamedTuple):
    p: Values
    vt: Value
    inverse_vt: Value


def build_device(card: Values, instance: Values) -> Device:
    stated = {
        name: np.where(card.given(name), np.maximum(card[name], LEAST_OHMS), card[name])
        for name in RESISTANCES
    }
    nominal, ambient = card.tnom + ZERO_CELSIUS, instance.temp + card.dtemp + ZERO_CELSIUS
    p = at_temperature(card.replaced(**stated), nominal, ambient - nominal)
    scale = instance.area * instance.m
    outside = instance.thermal_resistance * scale
    return Device(
        p,
        instance,
        ambient,
        kelvin=np.where(p.ngspice < REVISED, nominal, ambient),
        scale=scale,
        rth=np.where(has_self_heating(p), p.rth * outside / (p.rth + outside), 0.0),
    )


def has_self_heating(p: Values) -> Value:
    return (p.rth > 0) & (p.selft == 1)


def heated(device: Device, rise: Value) -> Heated:
    rise = np.maximum(rise, -_MOST_COOLING * device.kelvin)
    vt = BOLTZMANN_PER_CHARGE * (device.kelvin + rise)
    return Heated(at_temperature(device.p, device.kelvin, rise), vt, 1 / vt)
