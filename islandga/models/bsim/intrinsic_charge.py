"""The charges under the gate, shared by BSIM3's capMod 2 and 3 and BSIM4's capMod 1 and 2."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim.bias import exchange
from islandga.models.bsim.smoothing import precise_minimum
from islandga.models.parameters import Value, Values

_ROUNDING_VOLTS = 0.02


class Charges(NamedTuple):
    """Coulombs on each terminal, as for an NMOS."""

    drain: Value
    gate: Value
    source: Value
    body: Value

    def plus(self, other: "Charges") -> "Charges":
        return Charges(*(mine + more for mine, more in zip(self, other, strict=True)))

    def as_drawn(self, forward: Value) -> "Charges":
        """From the acting drain and source to the drawn ones."""
        drain, source = exchange(forward, self.drain, self.source)
        return self._replace(drain=drain, source=source)

    def quantities(self, scale: Value) -> dict[str, Value]:
        own = {"q" + name: scale * charge for name, charge in zip("dgsb", self, strict=True)}
        return own | {"qds": own["qd"] + own["qs"]}


class Surface(NamedTuple):
    """The silicon under the gate, as the charge model sees it."""

    flat_band: Value
    above_flat_band: Value
    """Vgb - Vfb, after gate depletion."""
    vgsteff: Value
    abulk: Value
    k1ox: Value
    vds: Value


class Stack(NamedTuple):
    """What lies between the gate and the silicon's charges."""

    to_body: Value
    """Farads from the gate to the accumulation and depletion charges."""
    to_channel: Value
    """Farads from the gate to the inversion charge."""
    drive: Value
    """The volts across `to_channel` at the source."""


def intrinsic_charges(p: Values, surface: Surface, stack: Stack) -> Charges:
    """For the acting drain and source. A negative XPART turns them off."""
    accumulated = accumulation_volts(surface.above_flat_band, surface.flat_band)
    depleting = surface.above_flat_band + accumulated - surface.vgsteff
    depleted = depletion_volts(depleting, surface.k1ox)

    vdseff = precise_minimum(surface.vds, stack.drive / surface.abulk, _ROUNDING_VOLTS)
    half_fall = 0.5 * surface.abulk * vdseff
    middle = stack.drive - half_fall + 1e-20
    # The inversion charge at the ends is that in the middle of the voltage range, times 1 +- tilt.
    tilt = half_fall / middle
    inversion = stack.to_channel * middle * (1 + tilt**2 / 3)
    more_at_source = stack.to_channel * middle * _partition(p.xpart, tilt)
    deepening = stack.to_channel * (surface.abulk - 1) * 0.5 * vdseff * (1 - tilt / 3)

    body = stack.to_body * (accumulated - depleted) - deepening
    charges = Charges(
        drain=-0.5 * inversion + more_at_source,
        gate=inversion - body,
        source=-0.5 * inversion - more_at_source,
        body=body,
    )
    return Charges(*(np.where(p.xpart < 0, 0.0, charge) for charge in charges))


def accumulation_volts(above_flat_band: Value, flat_band: Value) -> Value:
    """Vfb - Vfbeff: how far the gate lies below flat band, and smoothly zero above it."""
    gap = -above_flat_band - _ROUNDING_VOLTS
    return 0.5 * (gap + np.sqrt(gap**2 + 4 * _ROUNDING_VOLTS * abs(flat_band)))


def depletion_volts(depleting: Value, k1ox: Value) -> Value:
    """The oxide's part of the gate voltage that goes into depleting the body."""
    depleted = k1ox * (np.sqrt(0.25 * k1ox**2 + np.maximum(depleting, 0.0)) - 0.5 * k1ox)
    return np.where(k1ox == 0, 0.0, np.where(depleting < 0, depleting, depleted))


def short_channel_factor(p: Values, length: Value) -> Value:
    """What CLC and CLE make of Abulk, so that a short channel's charge saturates early."""
    return 1 + np.where(p.clc > 0, (p.clc / length) ** p.cle, np.where(p.cle == 0, 1.0, 0.0))


def _partition(xpart: Value, tilt: Value) -> Value:
    """What the source has beyond half of the inversion charge: 0/100, 40/60 or 50/50."""
    all_to_source, by_position = tilt - tilt**2 / 3, tilt / 6 - tilt**3 / 30
    return np.where(xpart > 0.5, all_to_source, np.where(xpart < 0.5, by_position, 0.0))
