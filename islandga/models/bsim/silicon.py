"""Material constants, rounded as BSIM rounds them, and their temperature dependence."""

from collections.abc import Callable

import numpy as np

from islandga.models.parameters import Value

CHARGE = 1.60219e-19
BOLTZMANN_PER_CHARGE = 8.617087e-5
SILICON_PERMITTIVITY = 1.03594e-10
OXIDE_PERMITTIVITY = 3.453133e-11
PI = 3.141592654
ZERO_CELSIUS = 273.15
PER_CM3 = 1e6
"""Doping is stated per cubic centimetre."""


def band_gap(kelvin: Value) -> Value:
    return 1.16 - 7.02e-4 * kelvin**2 / (kelvin + 1108.0)


def intrinsic_density(kelvin: Value) -> Value:
    """Carriers per cubic centimetre."""
    exponent = 21.5565981 - band_gap(kelvin) / (2 * BOLTZMANN_PER_CHARGE * kelvin)
    return 1.45e10 * (kelvin / 300.15) ** 1.5 * np.exp(exponent)


def depletion_width(potential: Value, doping: Value) -> Value:
    return np.sqrt(2 * SILICON_PERMITTIVITY * potential / (CHARGE * PER_CM3 * doping))


def per_cm3_unless_above(limit: float) -> Callable[[Value], Value]:
    """The conversion of a doping that is taken to be per cubic metre when it is large."""
    return lambda doping: np.where(doping > limit, doping * 1e-6, doping)
