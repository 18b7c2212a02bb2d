"""The diode from source to drain, which also sets the breakdown."""

from typing import NamedTuple

import numpy as np

from islandga.models.diode.junction import REVERSE_ONSET, Depletion, ideal_current, limexp
from islandga.models.diode.temperature import Temperature, depletion_at_temperature
from islandga.models.parameters import Value, Values

LEAST_EG, MOST_FC = 0.1, 0.95
"""ngspice's limits."""
_LEAST_SATURATION = 1e-28
_BREAKDOWN_ITERATIONS = 8


class BodyDiode(NamedTuple):
    """Of all M devices together, at one temperature."""

    vt: Value
    saturation: Value
    breakdown_onset: Value
    """The reverse voltage from which the current grows exponentially."""
    resistance: Value
    capacitance: Value
    potential: Value


def body_diode(p: Values, count: Value, temperature: Temperature) -> BodyDiode:
    factor = temperature.saturation_factor(np.maximum(p.eg, LEAST_EG), p.xti, p.n)
    saturation = count * np.maximum(p["is"], _LEAST_SATURATION) * factor
    layer = Depletion(count * p.cjo, p.vj, p.m, p.fc)
    layer = depletion_at_temperature(layer, temperature, 0.0, 0.0, 0.0)
    return BodyDiode(
        temperature.vt,
        saturation,
        _breakdown_onset(p, temperature.vt, p.ibv / saturation),
        np.maximum(p.rb, 0.0) / count * temperature.tc_factor(p.trb1, p.trb2),
        layer.capacitance,
        layer.potential,
    )


def diode_current(p: Values, diode: BodyDiode, volts: Value) -> Value:
    """From source to drain in an NMOS, at the voltage across the junction."""
    nvt, beyond = p.n * diode.vt, -volts - diode.breakdown_onset
    breakdown = -diode.saturation * limexp(beyond / (p.nbv * diode.vt))
    is_broken_down = p.given("bv") & (beyond > 0) & (volts < REVERSE_ONSET * nvt)
    return np.where(is_broken_down, breakdown, ideal_current(volts, diode.saturation, nvt))


def depletion(p: Values, diode: BodyDiode) -> Depletion:
    return Depletion(diode.capacitance, diode.potential, p.m, np.minimum(p.fc, MOST_FC))


def _breakdown_onset(p: Values, vt: Value, ibv_over_is: Value) -> Value:
    """The onset at which IBV flows at BV, unless the saturation current is too large for that."""
    bv = onset = abs(p.bv)
    for _ in range(_BREAKDOWN_ITERATIONS):
        onset = bv - p.nbv * vt * np.log(np.maximum(ibv_over_is + 1 - onset / vt, 1.0))
    return np.where(p.given("bv") & (ibv_over_is >= bv / vt), onset, bv)
