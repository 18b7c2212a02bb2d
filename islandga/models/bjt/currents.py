"""The Gummel-Poon currents of an NPN transistor, at the voltages across its junctions."""

from typing import NamedTuple

import numpy as np

from islandga.models.bjt.device import Device, Junction
from islandga.models.diode.junction import ideal_current
from islandga.models.parameters import Value

_CROWDING_GROWTH = 14.59025
"""SPICE's 144 / pi^2."""
_CROWDING_SCALE = 2.4317
"""SPICE's 24 / pi^2."""
_LEAST_CROWDING = 1e-9
_TANGENT_DEPTH = 10


class Injection(NamedTuple):
    """What one junction contributes."""

    ideal: Value
    """Its transport current, before the base charge divides it."""
    base: Value
    transport: Value


class Currents(NamedTuple):
    emitter: Injection
    collector: Injection
    per_base_charge: Value
    """The base's majority charge at zero bias over the present one."""

    @property
    def ib(self) -> Value:
        return self.emitter.base + self.collector.base

    @property
    def ic(self) -> Value:
        return self.emitter.transport - self.collector.transport - self.collector.base

    @property
    def ie(self) -> Value:
        return self.collector.transport - self.emitter.transport - self.emitter.base


def currents(device: Device, vbe: Value, vbc: Value) -> Currents:
    emitter, collector = device.emitter, device.collector
    forward = ideal_current(vbe, emitter.saturation, emitter.slope)
    reverse = ideal_current(vbc, collector.saturation, collector.slope)
    early = 1 - emitter.per_early * vbe - collector.per_early * vbc
    knee = emitter.per_knee * forward + collector.per_knee * reverse
    per_base_charge = early / _high_injection(device, knee)
    return Currents(
        Injection(forward, _base_current(emitter, vbe, forward), forward * per_base_charge),
        Injection(reverse, _base_current(collector, vbc, reverse), reverse * per_base_charge),
        per_base_charge,
    )


def base_resistance(device: Device, flow: Currents) -> Value:
    """From RB down to RBM: by current crowding if IRB is stated, and else by the base charge."""
    p = device.p
    share = np.where(p.irb == 0, flow.per_base_charge, _crowding(flow.ib / p.irb))
    return np.where(p.rb == 0, 0.0, p.rbm + (p.rb - p.rbm) * share)


def _base_current(junction: Junction, volts: Value, ideal: Value) -> Value:
    leakage = ideal_current(volts, junction.leakage_saturation, junction.leakage_slope)
    return ideal / junction.beta + np.where(junction.leakage_saturation == 0, 0.0, leakage)


def _high_injection(device: Device, current_over_knee: Value) -> Value:
    p, argument = device.p, 1 + 4 * current_over_knee
    argument = np.where(argument > 0, argument, 1.0)
    root = np.where(p.given("nkf"), argument ** np.minimum(p.nkf, 1.0), np.sqrt(argument))
    return (1 + root) / 2


def _crowding(current_over_irb: Value) -> Value:
    """3 (tan z - z) / (z tan^2 z), for the angle z that Hauser's crowded base has."""
    ratio = np.maximum(current_over_irb, _LEAST_CROWDING)
    root = np.sqrt(1 + _CROWDING_GROWTH * ratio)
    z_squared = ratio * (_CROWDING_GROWTH / _CROWDING_SCALE / (1 + root)) ** 2
    # Lambert's continued fraction: z / tan z = 1 - z^2 / rest. Nothing cancels as z goes to zero.
    rest = 2 * _TANGENT_DEPTH + 1.0
    for odd in range(2 * _TANGENT_DEPTH - 1, 1, -2):
        rest = odd - z_squared / rest
    return 3 * (1 - z_squared / rest) / rest
