"""The defaults that follow from the oxide and the doping, where a card gives those."""

import numpy as np

from islandga.models.diode.temperature import Temperature
from islandga.models.parameters import Value, Values
from islandga.models.physics import PER_CM3, band_gap

INTRINSIC_DENSITY = 1.45e10
"""Per cubic centimetre."""
_VACUUM_PERMITTIVITY = 8.854214871e-12
OXIDE_PERMITTIVITY = 3.9 * _VACUUM_PERMITTIVITY
_SILICON_PERMITTIVITY = 11.7 * _VACUUM_PERMITTIVITY
_CHARGE = 1.6021766208e-19
_PER_CM2 = 1e4
_AFFINITY, _ALUMINIUM = 3.25, 3.2
"""Volts, from the oxide's conduction band: silicon's conduction band, and a metal gate."""


def oxide_capacitance(p: Values) -> Value:
    """Per area; zero without TOX."""
    return np.where(p.tox == 0, 0.0, _nonzero_oxide_capacitance(p))


def is_doped(p: Values) -> Value:
    return (p.tox != 0) & p.given("nsub")


def kp(p: Values) -> Value:
    return np.where(p.tox == 0, 2e-5, p.u0 / _PER_CM2 * oxide_capacitance(p))


def phi(p: Values) -> Value:
    excess = np.maximum(p.nsub / INTRINSIC_DENSITY, 1.0)
    return np.where(is_doped(p), np.maximum(2 * _nominal(p).vt * np.log(excess), 0.1), 0.6)


def gamma(p: Values) -> Value:
    charge = np.sqrt(2 * _SILICON_PERMITTIVITY * _CHARGE * PER_CM3 * abs(p.nsub))
    return np.where(is_doped(p), charge / _nonzero_oxide_capacitance(p), 0.0)


def vto(p: Values) -> Value:
    half_gap = band_gap(_nominal(p).kelvin) / 2
    gate = np.where(p.tpg == 0, _ALUMINIUM, _AFFINITY + half_gap * (1 - p.polarity * p.tpg))
    body = _AFFINITY + half_gap + p.polarity * p.phi / 2
    flat_band = gate - body - _CHARGE * _PER_CM2 * p.nss / _nonzero_oxide_capacitance(p)
    bending = p.phi + p.gamma * np.sqrt(abs(p.phi))
    return np.where(is_doped(p), flat_band + p.polarity * bending, 0.0)


def _nonzero_oxide_capacitance(p: Values) -> Value:
    return OXIDE_PERMITTIVITY / np.where(p.tox == 0, 1.0, p.tox)


def _nominal(p: Values) -> Temperature:
    return Temperature.from_celsius(p.tnom, p.tnom)
