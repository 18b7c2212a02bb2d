"""The VDMOS's built-in strategy."""

import numpy as np

from islandga.arrays import Mask
from islandga.models.diode.temperature import Temperature
from islandga.models.parameter_set import ParameterSet
from islandga.models.ranges import SATURATION_EXPONENT
from islandga.points.coverage import DataCoverage
from islandga.strategies.applicability import with_points
from islandga.strategies.breakdown import breakdown_onset
from islandga.strategies.cv_readings import readings_across, vary_capacitance
from islandga.strategies.junctions import (
    CAPACITANCE_GROUP,
    CAPACITANCE_TERM,
    depletion,
    estimate_junction,
    split_by,
    vary_activation_energy,
    vary_current,
    vary_emission,
    vary_resistance,
)
from islandga.strategies.square_law import ON_STATE, SLOPES, SquareLaw
from islandga.strategies.strategy import (
    BRIEF,
    MAIN,
    TEMPERATURE,
    FitParameter,
    Keys,
    Strategy,
    grouped,
    guess,
    in_group,
    vary,
)

_DIODE, _BREAKDOWN = "body diode", "breakdown"
_QUASI_SATURATION, _HEATING = "quasi-saturation", "self-heating"
_DRAIN_CURRENT: list[Keys] = [
    ON_STATE,
    {"quantity": "id", "error": "logarithmic", "weight": 0.05, "robust": 0.25},
    {"quantity": "id", "error": "below_floor", "weight": 0.025, "robust": 0.25},
]
"""KSUBTHRES also shapes the onset of the square law, which matters more in a switch."""
_SEARCH: Keys = {"points": 1000, "stopping": {"generations": 24, "patience": 6}}
_LARGEST_EXPONENT = 600.0
"""Of the overdrive over KSUBTHRES. ngspice's exponential overflows a little above it."""
_FORWARD_VOLTS = 0.2
_OFF_VOLTS = 0.5
"""Below the threshold."""
_DRIFT_VOLTS = 1.0
"""From this drop across the on-resistance on, the drift region's carriers may saturate."""
_RATED_AMPERES = 250e-6
"""Data sheets state the breakdown voltage at this current."""
_BREAKDOWN_RISE = 10.0
"""Measurements stop near that current, not far above the noise of a power device's tester."""
_HEAT_SINK = 1e-3
"""In K/W: the case is at the stated temperature."""


def _fit_parameters(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    law = SquareLaw(coverage)
    conducts = bool(law.on.any())
    return (
        grouped(MAIN, _channel(law), when=conducts)
        | grouped(_QUASI_SATURATION, _quasi_saturation(law), when=conducts)
        | grouped(_HEATING, _heating(law, card), when=conducts and _heats(coverage))
        | grouped(TEMPERATURE, _temperature(law, card), when=conducts)
        | _body_diode(law, card)
        | _breakdown(law)
        | grouped(CAPACITANCE_GROUP, _charges(coverage))
    )


def _channel(law: SquareLaw) -> dict[str, FitParameter]:
    """The current falls by e for each KSUBTHRES / 2, which is at least kT/q."""
    coverage, span = law.coverage, law.span
    vt = float(Temperature.from_celsius(coverage.nominal, coverage.nominal).vt)
    sharpest, has_both = (
        max(2 * vt, 2 * span / _LARGEST_EXPONENT),
        law.has_triode and law.has_saturation,
    )
    return {
        "vto": law.vary_threshold(),
        "kp": law.vary_gain(),
        "ksubthres": vary(sharpest, 0.8, max(0.15, sharpest), limits=(sharpest, 5.0)),
        "mtriode": vary(0.1, 3.0, 1.0, knee=0.5, when=has_both, limits=(0.01, 20.0)),
        "lambda": law.vary_modulation(),
        "rd": law.vary_resistance(0.5, when=law.has_triode),
        "rs": law.vary_resistance(0.1),
        # In saturation it acts as RS does. Only the triode region tells them apart.
        "theta": guess(0.0, 1 / span, 0.0, when=has_both),
        "subshift": vary(-0.5, 0.5, when=False),
        "rds": vary(1e3, 1e13, when=False),
    }


def _quasi_saturation(law: SquareLaw) -> dict[str, FitParameter]:
    ohms, volts = law.on_resistance, float(law.vds[law.on].max(initial=1.0))
    is_shown = law.has_triode and ohms * law.current[law.on].max() > _DRIFT_VOLTS
    return {
        "rq": guess(0.0, 20 * ohms, 0.0, knee=ohms / 3, when=is_shown),
        "vq": guess(volts / 30, 10 * volts, volts, when=is_shown),
    }


def _heats(coverage: DataCoverage) -> bool:
    return any(each.instance.get("thermal") for each in coverage.points.devices)


def _heating(law: SquareLaw, card: ParameterSet) -> dict[str, FitParameter]:
    """The data show only the sum, so one of the two is fitted: RTHCA, if RTHJC is known."""
    per_watt = 1 / float((law.vds * law.current)[law.on].max(initial=1e-9))
    resistance = vary(
        per_watt, 300 * per_watt, 30 * per_watt, limits=(per_watt / 30, 1e3 * per_watt)
    )
    return {"rthca" if "rthjc" in card.given else "rthjc": resistance}


def _temperature(law: SquareLaw, card: ParameterSet) -> dict[str, FitParameter]:
    """Self-heating shows the threshold's drift, but not how the gain falls per kelvin."""
    coverage, heats = law.coverage, _heats(law.coverage)
    several = len(np.unique(coverage.temperatures[law.on])) > 1 and coverage.has_temperatures()
    # A vendor's card may describe RD by its polynomial, which TEXP0 would switch off.
    is_polynomial = "trd1" in card.given and "texp0" not in card.given
    has_rd, has_rq = several and law.has_triode, _quasi_saturation(law)["rq"].identifiable
    return {
        "tcvth": guess(-0.015, 0.015, 0.0, when=several or heats),
        "mu": vary(-3.0, 0.5, when=several, limits=(-6.0, 3.0)),
        "tksubthres1": guess(-2e-3, 6e-3, 0.0, when=several),
        "texp0": vary(0.0, 3.0, when=has_rd and not is_polynomial, limits=(-2.0, 6.0)),
        "trd1": guess(0.0, 1.2e-2, when=has_rd and is_polynomial),
        "trs1": vary(0.0, 6e-3, when=several and not (heats and card.ngspice < 46)),
        "texp1": vary(-1.0, 3.0, when=several and has_rq),
    }


def _is_off(law: SquareLaw) -> Mask:
    found: Mask = law.coverage.currents & (law.vgs <= min(0.0, law.threshold - _OFF_VOLTS))
    return found


def _body_diode(law: SquareLaw, card: ParameterSet) -> dict[str, FitParameter]:
    coverage, points = law.coverage, law.coverage.points
    volts, amperes = -law.vds, -points.polarity * points.reading("id")
    forward = _is_off(law) & (volts > _FORWARD_VOLTS) & (amperes > points.floor("id"))
    curves = [at for at in split_by(points.curve, forward) if np.ptp(volts[at]) > 0]
    tnom = float(card.values()["tnom"])
    found = estimate_junction(coverage, curves, volts, amperes, tnom, scales_with_emission=True)
    most_ohms = float(np.min(law.vds[forward] / law.current[forward])) if curves else 1.0
    several = len(set(found.celsius)) > 1
    diode = {
        "is": vary_current(found.saturation or 1e-14, 5, 1e-28),
        "n": vary_emission(found.median("emission") or 1.0, 0.9, 2.5),
        "rb": vary_resistance(found.median("resistance"), most_ohms),
        "xti": vary(0.0, 8.0, when=False, limits=SATURATION_EXPONENT),
    }
    drift = {"eg": vary_activation_energy(found.activation_energy), "trb1": vary(-3e-3, 1e-2)}
    return grouped(_DIODE, diode, when=bool(curves)) | grouped(_DIODE, drift, when=several)


def _onset(law: SquareLaw) -> float | None:
    points = law.coverage.points
    current = points.polarity * points.reading("id")
    return breakdown_onset(
        points, _is_off(law) & (law.vds > 1.0), law.vds, current, _BREAKDOWN_RISE
    )


def _breakdown(law: SquareLaw) -> dict[str, FitParameter]:
    """A knee is about a percent of the voltage wide, so NBV grows with the rating."""
    onset = _onset(law)
    volts = onset or 100.0
    breakdown = {
        "bv": vary(
            0.8 * volts, 1.2 * volts, volts, requires=("ibv",), limits=(volts / 2, 3 * volts)
        ),
        "nbv": vary(0.5, max(2 * volts, 30.0), max(volts / 10, 1.0), limits=(0.1, 1e4)),
        "ibv": vary(1e-12, 1.0, _RATED_AMPERES, when=False),
    }
    return grouped(_BREAKDOWN, breakdown, when=onset is not None)


def _charges(coverage: DataCoverage) -> dict[str, FitParameter]:
    gate_drain, drain_source = (readings_across(coverage, pair) for pair in ("gd", "ds"))
    junction = depletion(coverage, drain_source, ("cjo", "vj", "m"))
    has_cgd = bool(gate_drain.any())
    return junction | {
        "cjo": vary_capacitance(coverage, drain_source, 1.0),
        "cgs": vary_capacitance(coverage, readings_across(coverage, "gs"), 0.5),
        "cgdmax": vary_capacitance(coverage, gate_drain, 0.5),
        "cgdmin": vary_capacitance(coverage, gate_drain, 0.02),
        "a": vary(0.05, 5.0, when=has_cgd, limits=(1e-3, 100.0)),
    }


def _objective(coverage: DataCoverage, groups: set[str]) -> list[Keys]:
    terms = (_DRAIN_CURRENT + SLOPES) * bool(groups - {CAPACITANCE_GROUP})
    return with_points(coverage, terms + [CAPACITANCE_TERM] * (CAPACITANCE_GROUP in groups))


def _stages(coverage: DataCoverage, fit_parameters: dict[str, FitParameter]) -> list[Keys]:
    """The diode first, since it stands alone; then the channel; then all at every temperature."""
    law, current = SquareLaw(coverage), with_points(coverage, _DRAIN_CURRENT)

    def named(*groups: str) -> list[str]:
        return [name for group in groups for name in in_group(fit_parameters, group)]

    def of_diode(group: str, drains: list[float | None]) -> Keys:
        select = {"bias": {"vd": drains, "vg": [None, 0.0]}}
        term = {"quantity": "id", "error": "logarithmic", "robust": 0.1, "select": select}
        return {"name": group, "free": named(group), "objective": with_points(coverage, [term])}

    is_nominal = law.on & (coverage.temperatures == coverage.nominal)
    nominal = (
        {"select": {"temp": coverage.nominal}} if is_nominal.any() and not _heats(coverage) else {}
    )
    channel = named(MAIN, _QUASI_SATURATION, _HEATING, *[TEMPERATURE] * _heats(coverage))
    dc = [name for name in fit_parameters if name not in named(CAPACITANCE_GROUP)]
    cv = {"free": named(CAPACITANCE_GROUP), "objective": _objective(coverage, {CAPACITANCE_GROUP})}
    plan = [
        of_diode(_DIODE, [None, -_FORWARD_VOLTS]) | BRIEF,
        of_diode(_BREAKDOWN, [0.9 * (_onset(law) or 0.0), None]) | BRIEF,
        {"name": "drain current", "free": channel, "objective": current} | nominal | _SEARCH,
        {"name": "temperature", "free": named(TEMPERATURE), "objective": current} | BRIEF,
        {
            "name": "polish",
            "free": dc,
            "objective": _objective(coverage, {MAIN}),
            "method": "local",
        },
        {"name": CAPACITANCE_GROUP} | cv | _SEARCH,
        {"name": "capacitance polish", "method": "local"} | cv,
    ]
    return [stage for stage in plan if stage["free"] and stage["objective"]]


def _switches(coverage: DataCoverage) -> dict[str, float]:
    return {"rthca": _HEAT_SINK} if _heats(coverage) else {}


def _assumed(_coverage: DataCoverage, _card: ParameterSet) -> dict[str, float]:
    """ngspice would give the part an IRF540's capacitances."""
    return dict.fromkeys(("cgs", "cgdmax", "cgdmin", "cjo"), 0.0)


STRATEGY = Strategy(
    _fit_parameters, _objective, _stages, _switches, first_order=("vto", "kp"), assumed=_assumed
)
