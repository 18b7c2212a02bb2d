"""Self-heating (shMod 1): the channel's power flows through a thermal resistance.

The unknown is the temperature's rise. Each term that it changes is chosen by the card between a hot
and an ambient form, so that without self-heating the term stays in the kernel's set-up.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from islandga.models.bsimsoi.device import Device, at_temperature
from islandga.models.parameters import Value
from islandga.models.physics import ZERO_CELSIUS

Terms = TypeVar("Terms")


def is_heated(device: Device) -> Value:
    return (device.p.shmod == 1) & (_rth0(device) != 0)


def residual(device: Device, rise: Value, watts: Value) -> Value:
    """In kelvin. `watts` is the power of one finger's channel."""
    resistance = _rth0(device) * device.instance.nseg / (device.weff + device.p.wth0)
    return rise - np.where(is_heated(device), resistance * watts, 0.0)


def heated(device: Device, rise: Value) -> Device:
    """The device, `rise` kelvin above the ambient if it heats itself."""
    # The floor keeps the solver's trials above absolute zero.
    kelvin = device.kelvin + np.maximum(rise, -0.5 * device.kelvin)
    hot = at_temperature(device.p, device.doping, device.weff, kelvin)
    # Only when it heats does ngspice take EPSROX into this length.
    hot["lt0"] = hot["lt0"] * np.sqrt(3.9 / device.p.epsrox)
    switch = is_heated(device)
    return device._replace(**{n: _chosen(switch, v, getattr(device, n)) for n, v in hot.items()})


def ambient(device: Device) -> Device:
    """The device without its self-heating."""
    kelvin = device.instance.temp + ZERO_CELSIUS
    return device._replace(**at_temperature(device.p, device.doping, device.weff, kelvin))


def bias_independent(device: Device, terms: Callable[[Device], Terms]) -> Terms:
    """Terms that depend on the bias through the temperature alone."""
    chosen: Terms = _chosen(is_heated(device), terms(device), terms(ambient(device)))
    return chosen


def _chosen(switch: Value, hot: Value, cold: Value) -> Value:
    """np.where, also on named tuples."""
    if isinstance(hot, tuple):
        return type(hot)(*(np.where(switch, *pair) for pair in zip(hot, cold, strict=True)))
    return np.where(switch, hot, cold)


def _rth0(device: Device) -> Value:
    return np.where(device.instance.given("rth0"), device.instance.rth0, device.p.rth0)
