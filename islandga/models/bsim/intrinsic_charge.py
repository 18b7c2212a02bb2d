"""The intrinsic charges of BSIM3's capMod 2 and 3, and of BSIM4's capMod 1 and 2."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim.bias import swap_if_reverse
from islandga.models.bsim.smoothing import precise_minimum
from islandga.models.parameters import Value, Values

_SMOOTHING_VOLTS = 0.02


class Charges(NamedTuple):
    """The charge on each terminal, with the signs of an NMOS."""

    drain: Value
    gate: Value
    source: Value
    body: Value

    def plus(self, other: "Charges") -> "Charges":
        return Charges(*(mine + more for mine, more in zip(self, other, strict=True)))

    def to_terminals(self, forward: Value) -> "Charges":
        """Map the effective drain and source back to the device's own terminals."""
        drain, source = swap_if_reverse(forward, self.drain, self.source)
        return self._replace(drain=drain, source=source)

    def quantities(self, scale: Value) -> dict[str, Value]:
        own = {"q" + name: scale * charge for name, charge in zip("dgsb", self, strict=True)}
        return own | {"qds": own["qd"] + own["qs"]}


class Surface(NamedTuple):
    """The inputs of the charge model at one bias."""

    flat_band: Value
    above_flat_band: Value
    """Vgb - Vfb, after gate depletion."""
    vgsteff: Value
    abulk: Value
    k1ox: Value
    vds: Value


class GateStack(NamedTuple):
    """The effective gate capacitances."""

    to_body: Value
    """Farads from the gate to the accumulation and depletion charges."""
    to_channel: Value
    """Farads from the gate to the inversion charge."""
    drive: Value
    """The voltage across `to_channel` at the source end."""


class ChannelCharge(NamedTuple):
    inversion: Value
    """Its magnitude."""
    source_excess: Value
    """What the source holds beyond half of it."""
    bulk_by_vds: Value
    """The depletion charge that the drain voltage adds."""


def intrinsic_charges(p: Values, surface: Surface, stack: GateStack) -> Charges:
    """The charges for the effective drain and source. A negative XPART turns them off."""
    accumulated = accumulation_volts(surface.above_flat_band, surface.flat_band)
    depleting = surface.above_flat_band + accumulated - surface.vgsteff
    depleted = depletion_volts(depleting, surface.k1ox)
    inversion, source_excess, bulk_by_vds = channel_charge(p, surface, stack)
    body = stack.to_body * (accumulated - depleted) - bulk_by_vds
    charges = Charges(
        drain=-0.5 * inversion + source_excess,
        gate=inversion - body,
        source=-0.5 * inversion - source_excess,
        body=body,
    )
    return Charges(*(np.where(p.xpart < 0, 0.0, charge) for charge in charges))


def channel_charge(p: Values, surface: Surface, stack: GateStack) -> ChannelCharge:
    vdseff = precise_minimum(surface.vds, stack.drive / surface.abulk, _SMOOTHING_VOLTS)
    half_drop = 0.5 * surface.abulk * vdseff
    middle = stack.drive - half_drop + 1e-20
    # The inversion charge at the ends is that at the mid potential, times 1 +- asymmetry.
    asymmetry = half_drop / middle
    return ChannelCharge(
        stack.to_channel * middle * (1 + asymmetry**2 / 3),
        stack.to_channel * middle * _partition(p.xpart, asymmetry),
        stack.to_channel * (surface.abulk - 1) * 0.5 * vdseff * (1 - asymmetry / 3),
    )


def accumulation_volts(
    above_flat_band: Value, flat_band: Value, delta: Value = _SMOOTHING_VOLTS
) -> Value:
    """Vfb - Vfbeff: how far the gate lies below flat band, and smoothly zero above it."""
    gap = -above_flat_band - delta
    return 0.5 * (gap + np.sqrt(gap**2 + 4 * delta * abs(flat_band)))


def depletion_volts(depleting: Value, k1ox: Value) -> Value:
    """The oxide voltage that supports the depletion charge."""
    depleted = k1ox * (np.sqrt(0.25 * k1ox**2 + np.maximum(depleting, 0.0)) - 0.5 * k1ox)
    return np.where(k1ox == 0, 0.0, np.where(depleting < 0, depleting, depleted))


def short_channel_factor(p: Values, length: Value) -> Value:
    """The CLC and CLE factor on Abulk, which makes a short channel's charge saturate earlier."""
    return 1 + np.where(p.clc > 0, (p.clc / length) ** p.cle, np.where(p.cle == 0, 1.0, 0.0))


def _partition(xpart: Value, asymmetry: Value) -> Value:
    """The source's excess over half the inversion charge, for 0/100, 40/60 or 50/50 partition."""
    all_to_source, ward_dutton = asymmetry - asymmetry**2 / 3, asymmetry / 6 - asymmetry**3 / 30
    return np.where(xpart > 0.5, all_to_source, np.where(xpart < 0.5, ward_dutton, 0.0))
