"""The diode's built-in strategy."""

import numpy as np

from islandga.arrays import Array, Indices
from islandga.models.parameter_set import ParameterSet
from islandga.models.ranges import BUILT_IN_POTENTIAL, SATURATION_EXPONENT
from islandga.points.coverage import ROOM_CELSIUS, DataCoverage
from islandga.points.points import peaks
from islandga.quantities import Kind
from islandga.strategies.applicability import with_points
from islandga.strategies.breakdown import breakdown_onset
from islandga.strategies.junctions import (
    CAPACITANCE_GROUP,
    CAPACITANCE_TERM,
    HIGH_INJECTION,
    RECOMBINATION,
    JunctionEstimate,
    currents_together,
    depletion,
    estimate_junction,
    per_area,
    split_by,
    vary_activation_energy,
    vary_current,
    vary_emission,
    vary_resistance,
    volts_and_amperes,
)
from islandga.strategies.strategy import (
    MAIN,
    TEMPERATURE,
    FitParameter,
    Keys,
    Strategy,
    grouped,
    vary,
)

_BREAKDOWN_RISE = 100.0
_LEAST_VOLTS = 0.01
_CLEAR_OF_NOISE = 10.0
_LEAST_SATURATION = 1e-28
"""ngspice raises a smaller IS to this."""


def _noise(coverage: DataCoverage) -> Array:
    """For each point, its curve's largest reading that flows against the bias."""
    volts, amperes = volts_and_amperes(coverage.points, "p")
    against = coverage.currents & (volts * amperes < 0)
    return peaks(np.where(against, amperes, 0.0), coverage.points.curve)


def _forward_curves(coverage: DataCoverage) -> list[Indices]:
    points = coverage.points
    volts, amperes = volts_and_amperes(points, "p")
    forward = split_by(points.curve, coverage.currents & (volts > _LEAST_VOLTS))
    floor = np.maximum(points.floor("ip"), _CLEAR_OF_NOISE * _noise(coverage))
    return [at[amperes[at] > floor[at]] for at in forward]


def _estimate(coverage: DataCoverage, tnom: float) -> JunctionEstimate:
    curves, (volts, amperes) = _forward_curves(coverage), volts_and_amperes(coverage.points, "p")
    return estimate_junction(coverage, curves, volts, amperes, tnom, scales_with_emission=True)


def _switches(coverage: DataCoverage) -> dict[str, float]:
    """A cold diode's IS can be too small for ngspice, and is then stated at room temperature."""
    if coverage.nominal >= ROOM_CELSIUS:
        return {}
    is_too_small = 0 < _estimate(coverage, coverage.nominal).saturation < 100 * _LEAST_SATURATION
    return {"tnom": ROOM_CELSIUS} if is_too_small else {}


def _fit_parameters(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    return (
        _forward(coverage, _estimate(coverage, float(card.values()["tnom"])))
        | _breakdown(coverage)
        | grouped(CAPACITANCE_GROUP, _charges(coverage))
    )


def _forward(coverage: DataCoverage, found: JunctionEstimate) -> dict[str, FitParameter]:
    """Each effect is a group, so that one which the curves do not show is named and not written."""
    volts, amperes = volts_and_amperes(coverage.points, "p")
    on = coverage.currents & (volts > _LEAST_VOLTS) & (amperes > 0)
    density = per_area(coverage, amperes)[on]
    most_ohms, most = (np.min(volts[on] / density), density.max()) if on.any() else (1.0, 1.0)
    ideal, n = found.saturation or 1e-14, found.median("emission") or 1.0
    ohms, knee, leakage = found.median("resistance"), found.median("knee"), found.recombination
    edge = ideal / _most_edge(coverage)
    main = {"is": vary_current(ideal, 5, _LEAST_SATURATION), "n": vary_emission(n, 0.9, 2.2)}
    recombination = {
        "isr": vary_current(leakage or 100 * ideal, 6),
        "nr": vary_emission(found.median("recombination_emission") or 2 * n, 1.2, 6.0),
    }
    sidewall = {
        "jsw": vary(0.0, edge * 1e4, edge / 10, knee=edge / 1e3, limits=(0.0, edge * 1e10)),
        "ns": vary(0.9, 2.2, when=False),
    }
    temperature = {
        "eg": vary_activation_energy(found.activation_energy),
        "xti": vary(0.0, 8.0, limits=SATURATION_EXPONENT),
        "trs": vary(-3e-3, 1e-2, when=ohms > 0, limits=(-1e-2, 3e-2)),
    }
    has_curves = bool(found.laws)
    return (
        grouped(MAIN if has_curves else "forward current", main, when=has_curves)
        | grouped("series resistance", {"rs": vary_resistance(ohms, most_ohms)}, when=ohms > 0)
        | grouped(HIGH_INJECTION, {"ikf": vary_current(knee or most, 3)}, when=knee > 0)
        | grouped(RECOMBINATION, recombination, when=leakage > 0)
        | grouped("sidewall current", sidewall, when=has_curves and _shapes(coverage, Kind.IV) >= 2)
        | grouped(TEMPERATURE, temperature, when=has_curves and coverage.has_temperatures())
    )


def _charges(coverage: DataCoverage) -> dict[str, FitParameter]:
    charges = depletion(coverage, coverage.points.of_kind(Kind.CV), ("cjo", "vj", "m"))
    sidewall = (charges["cjo"].initial or 0.0) / _most_edge(coverage)
    shaped, has_cv_temperatures = (
        _shapes(coverage, Kind.CV) >= 2,
        coverage.has_temperatures(Kind.CV),
    )
    charges |= {
        "cjp": vary(0.0, 10 * sidewall, sidewall / 10, knee=sidewall / 100, when=shaped),
        "php": vary(0.3, 1.5, 0.75, when=shaped, limits=BUILT_IN_POTENTIAL),
        "mjsw": vary(0.01, 0.85, when=shaped),
        "fc": vary(0.1, 0.95, when=False),
        "tm1": vary(-3e-3, 3e-3, when=has_cv_temperatures),
    }
    return charges


def _breakdown(coverage: DataCoverage) -> dict[str, FitParameter]:
    volts, amperes = (-each for each in volts_and_amperes(coverage.points, "p"))
    reverse = coverage.currents & (volts > _LEAST_VOLTS)
    measured = breakdown_onset(coverage.points, reverse, volts, amperes, _BREAKDOWN_RISE)
    onset = measured or 10.0
    breakdown = {
        "bv": vary(0.7 * onset, 2 * onset, 1.1 * onset, limits=(onset / 2, 10 * onset)),
        "nbv": vary(0.5, 30.0, 1.0, limits=(0.1, 1e3)),
        "ibv": vary(1e-12, 1e9, when=False),
    }
    return grouped("breakdown", breakdown, when=measured is not None)


def _most_edge(coverage: DataCoverage) -> float:
    """The largest perimeter per area; 1 if no device has a perimeter."""
    return max(_edge(each.instance) for each in coverage.points.devices) or 1.0


def _edge(instance: dict[str, float]) -> float:
    return instance.get("pj", 0.0) / instance.get("area", 1.0)


def _shapes(coverage: DataCoverage, kind: Kind) -> int:
    return coverage.shapes(kind, _edge)


def _onset(coverage: DataCoverage) -> float:
    """The forward voltage below which every curve is lost in noise."""
    volts, _ = volts_and_amperes(coverage.points, "p")
    # A floor that screening found already keeps the noise out.
    is_noisy = _noise(coverage) > coverage.points.floor("ip")
    onsets = [
        0.999 * float(volts[at].min()) if is_noisy[at[0]] else _LEAST_VOLTS
        for at in filter(len, _forward_curves(coverage))
    ]
    return min(onsets, default=_LEAST_VOLTS)


def _objective(coverage: DataCoverage, groups: set[str]) -> list[Keys]:
    """Reverse leakage follows no simple law, so it must not distort the forward curve."""
    terms: list[Keys] = []
    log = {"quantity": "ip", "error": "logarithmic"}
    if groups - {CAPACITANCE_GROUP}:
        terms.append(log | {"robust": 0.05, "select": {"bias": {"vp": [_onset(coverage), None]}}})
        terms.append(
            log | {"robust": 0.1, "weight": 1e-3, "select": {"bias": {"vp": [None, -0.01]}}}
        )
        terms.append(log | {"quantity": "vp", "robust": 0.005})
    if CAPACITANCE_GROUP in groups:
        terms.append(CAPACITANCE_TERM)
    return with_points(coverage, terms)


STRATEGY = Strategy(
    _fit_parameters,
    _objective,
    currents_together(_objective),
    _switches,
    first_order=("is", "n"),
    is_default=True,
)
