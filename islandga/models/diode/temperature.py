"""How temperature moves a junction, with the constants that ngspice uses."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim.silicon import ZERO_CELSIUS, band_gap
from islandga.models.diode.junction import Depletion
from islandga.models.parameters import Value

_BOLTZMANN_PER_CHARGE = 1.38064852e-23 / 1.6021766208e-19
ROOM_KELVIN = 300.15
_ROOM_BAND_GAP = 1.1150877
_PERMITTIVITY_DRIFT = 4e-4
"""Per kelvin."""


class Temperature(NamedTuple):
    """The device's temperature, and the one at which its card holds."""

    kelvin: Value
    nominal: Value

    @classmethod
    def from_celsius(cls, temp: Value, tnom: Value) -> "Temperature":
        return cls(temp + ZERO_CELSIUS, tnom + ZERO_CELSIUS)

    @property
    def vt(self) -> Value:
        return _BOLTZMANN_PER_CHARGE * self.kelvin

    @property
    def rise(self) -> Value:
        return self.kelvin - self.nominal

    def drift(self, linear: Value, quadratic: Value) -> Value:
        """The factor that a pair of temperature coefficients gives."""
        return 1 + self.rise * (linear + quadratic * self.rise)

    def saturation_growth(self, eg: Value, xti: Value, emission: Value) -> Value:
        """A saturation current over its nominal value."""
        ratio = self.kelvin / self.nominal
        return np.exp(((ratio - 1) * eg / self.vt + xti * np.log(ratio)) / emission)


def _following_band_gap(layer: Depletion, temperature: Temperature) -> Depletion:
    """TLEVC = 0: the built-in potential follows the intrinsic density of silicon."""
    kelvin, nominal = temperature
    at_room = (layer.potential - _potential_shift(nominal)) * ROOM_KELVIN / nominal
    potential = at_room * kelvin / ROOM_KELVIN + _potential_shift(kelvin)

    def over_room(kelvin: Value, potential: Value) -> Value:
        drift = _PERMITTIVITY_DRIFT * (kelvin - ROOM_KELVIN)
        return 1 + layer.grading * (drift - (potential - at_room) / at_room)

    growth = over_room(kelvin, potential) / over_room(nominal, layer.potential)
    return layer._replace(capacitance=layer.capacitance * growth, potential=potential)


def warmed(
    layer: Depletion,
    temperature: Temperature,
    tlevc: Value,
    relative_gain: Value,
    potential_loss: Value,
) -> Depletion:
    """The layer at the device's temperature. The last two arguments count if TLEVC = 1."""
    physical, linear = _following_band_gap(layer, temperature), tlevc == 1
    return layer._replace(
        capacitance=np.where(linear, layer.capacitance * (1 + relative_gain), physical.capacitance),
        potential=np.where(linear, layer.potential - potential_loss, physical.potential),
    )


def _potential_shift(kelvin: Value) -> Value:
    ratio = kelvin / ROOM_KELVIN
    vt = _BOLTZMANN_PER_CHARGE * kelvin
    return band_gap(kelvin) - _ROOM_BAND_GAP * ratio - 3 * vt * np.log(ratio)
