"""The current and the depletion charge of a pn junction, in diodes and bipolar transistors."""

from typing import NamedTuple

import numpy as np

from islandga.models.parameters import Value

REVERSE_ONSET = -3.0
"""In units of N kT/q: below it, SPICE replaces the exponential by a cubic."""
_LARGEST_EXPONENT = 120.0
"""Beyond any real current. It keeps a trial far from the solution finite."""


class Depletion(NamedTuple):
    """A depletion layer."""

    capacitance: Value
    """At zero bias."""
    potential: Value
    grading: Value
    linear_from: Value
    """The share of the potential above which the capacitance goes on as a straight line."""


def finite_exp(exponent: Value) -> Value:
    """exp, continued as a straight line where it would soon overflow."""
    excess = np.maximum(exponent - _LARGEST_EXPONENT, 0.0)
    return np.exp(np.minimum(exponent, _LARGEST_EXPONENT)) * (1 + excess)


def ideal_current(volts: Value, saturation: Value, slope: Value) -> Value:
    """Shockley's law. `slope` is N kT/q."""
    exponent = volts / slope
    tail = (REVERSE_ONSET / (np.e * np.minimum(exponent, REVERSE_ONSET))) ** 3
    return saturation * (np.where(exponent < REVERSE_ONSET, tail, finite_exp(exponent)) - 1)


def ideal_volts(amperes: Value, saturation: Value, slope: Value) -> Value:
    """The voltage at which Shockley's law gives a forward current; zero for a reverse one."""
    return slope * np.log(1 + np.maximum(amperes, 0.0) / saturation)


def depletion_charge(volts: Value, layer: Depletion) -> Value:
    """The integral of the depletion capacitance from zero bias."""
    capacitance, potential, grading, linear_from = layer
    share = volts / potential
    remaining = 1 - np.minimum(share, linear_from)
    growth = remaining**-grading
    curved = (1 - remaining * growth) / (1 - grading)
    excess = np.maximum(share - linear_from, 0.0)
    straight = growth * excess * (1 + 0.5 * grading / (1 - linear_from) * excess)
    return np.where(capacitance == 0, 0.0, capacitance * potential * (curved + straight))
