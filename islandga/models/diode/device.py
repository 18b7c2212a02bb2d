"""A diode of one size at one temperature: all that does not depend on bias."""

from typing import NamedTuple

import numpy as np

from islandga.models.diode.junction import Depletion
from islandga.models.diode.temperature import ROOM_KELVIN, Temperature, warmed
from islandga.models.parameters import Value, Values

_EPSMIN = 1e-28
"""ngspice's least saturation or knee current."""
_STEEPEST_GRADING = 0.9
_BREAKDOWN_ITERATIONS = 25


class Device(NamedTuple):
    """Currents, capacitances and the resistance are those of all M diodes together."""

    p: Values
    instance: Values
    vt: Value
    bottom_saturation: Value
    sidewall_saturation: Value
    recombination_saturation: Value
    tunnelling_saturation: Value
    per_forward_knee: Value
    per_reverse_knee: Value
    breakdown_onset: Value
    """The reverse volts from which the current grows exponentially."""
    resistance: Value
    transit_time: Value
    bottom: Depletion
    sidewall: Depletion
    limited: dict[str, Value]
    """Whether ngspice has had to limit each of some parameters."""


def build_device(p: Values, instance: Values) -> Device:
    temperature = Temperature.from_celsius(instance.temp, p.tnom)
    area = instance.m * np.where(instance.given("area"), instance.area, p.area)
    perimeter = instance.m * np.where(instance.given("pj"), instance.pj, p.pj)

    def growth(emission: Value) -> Value:
        return temperature.saturation_growth(p.eg, p.xti, emission)

    saturation = area * np.maximum(p["is"], _EPSMIN) * growth(p.n)
    tunnelling_growth = temperature.saturation_growth(p.keg * p.eg, p.xtitun, p.ntun)
    grading = p.m * temperature.drift(p.tm1, p.tm2)
    bottom = Depletion(area * p.cjo, p.vj, np.minimum(grading, _STEEPEST_GRADING), p.fc)
    sidewall = Depletion(perimeter * p.cjp, p.php, p.mjsw, p.fcs)
    # These coefficients count from 27 C, whatever TNOM is.
    rise = temperature.kelvin - ROOM_KELVIN
    bottom = warmed(bottom, temperature, p.tlevc, p.cta * rise, p.tpb * rise)
    sidewall = warmed(sidewall, temperature, p.tlevc, p.ctp * rise, p.tphp * rise)
    return Device(
        p,
        instance,
        temperature.vt,
        bottom_saturation=saturation,
        # Without NS the sidewall conducts with N, but warms as if its emission were 1.
        sidewall_saturation=perimeter * p.jsw * growth(np.where(p.given("ns"), p.ns, 1.0)),
        recombination_saturation=area * p.isr * growth(p.nr),
        tunnelling_saturation=(area * p.jtun + perimeter * p.jtunsw) * tunnelling_growth,
        per_forward_knee=_per_knee(p.ikf) / area,
        per_reverse_knee=_per_knee(p.ikr) / area,
        breakdown_onset=_breakdown_onset(p, temperature, instance.m * p.ibv / saturation),
        resistance=p.rs * temperature.drift(p.trs, p.trs2) / area,
        transit_time=p.tt * temperature.drift(p.ttt1, p.ttt2),
        bottom=_straight_by_one_volt(bottom),
        sidewall=_straight_by_one_volt(sidewall),
        limited={
            "m": grading > _STEEPEST_GRADING,
            "vj": _straight_too_late(bottom),
            "php": _straight_too_late(sidewall),
            **{name: p.given(name) & (p[name] < _EPSMIN) for name in ("ikf", "ikr")},
        },
    )


def _per_knee(knee: Value) -> Value:
    return np.where(knee < _EPSMIN, 0.0, 1 / np.maximum(knee, _EPSMIN))


def _breakdown_onset(p: Values, temperature: Temperature, ibv_over_is: Value) -> Value:
    """Set so that IBV flows at BV, unless the saturation current is too large for that."""
    vt = temperature.vt
    bv = p.bv - p.tcv * temperature.rise * np.where(p.tlev == 0, 1.0, p.bv)
    reachable = p.given("bv") & (ibv_over_is >= bv / vt)
    onset = 0.0
    for _ in range(_BREAKDOWN_ITERATIONS):
        onset = bv - p.nbv * vt * np.log(np.maximum(ibv_over_is + 1 - onset / vt, 1.0))
    return np.where(reachable, onset, bv)


def _straight_too_late(layer: Depletion) -> Value:
    return layer.linear_from * layer.potential > 1


def _straight_by_one_volt(layer: Depletion) -> Depletion:
    potential = np.where(_straight_too_late(layer), 1 / layer.linear_from, layer.potential)
    return layer._replace(potential=potential)
