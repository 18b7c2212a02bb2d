"""VBIC's built-in strategy."""

from collections.abc import Sequence
from dataclasses import replace
from math import exp, sqrt

from islandga.models.diode.temperature import ROOM_KELVIN
from islandga.models.parameter_set import ParameterSet
from islandga.models.physics import BOLTZMANN_PER_CHARGE
from islandga.models.ranges import EMISSION, SATURATION_EXPONENT, TUNNELLING_EMISSION
from islandga.models.vbic.parameters import LEAST_OHMS
from islandga.points.coverage import DataCoverage
from islandga.strategies.applicability import with_points
from islandga.strategies.bipolar_effects import BipolarEffects
from islandga.strategies.bjt_estimates import Operation, estimate_operation
from islandga.strategies.junctions import (
    ACTIVE_VCE,
    CAPACITANCE_GROUP,
    CAPACITANCE_TERM,
    HIGH_INJECTION,
    RECOMBINATION,
    across,
    currents_together,
    depletion,
    vary_activation_energy,
    vary_current,
    vary_emission,
    vary_resistance,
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

_Table = dict[str, FitParameter]
_EARLY_LIMITS = (0.5, 1e4)
_USUAL_GAIN = 100.0
_AVALANCHE_EXPONENT = 7.0
"""A typical one, where M - 1 is large enough to measure."""
_LEAKY_EMISSION = 100.0
"""It makes a diode nearly linear over a few volts, which is the nearest VBIC has to tunnelling."""
_SHORT_SEARCH: Keys = {
    "stopping": {"generations": 12, "patience": 4},
    "search": {"least_squares": {"island_steps": 24, "final_steps": 30}},
}
_HOTTEST = 300.0
"""Kelvin of self-heating. A device that got hotter would not have survived its measurement."""


def _operations(coverage: DataCoverage, card: ParameterSet) -> tuple[Operation, Operation]:
    tnom = float(card.values()["tnom"])
    forward = estimate_operation(coverage, "e", "c", tnom)
    return forward, estimate_operation(coverage, "c", "e", tnom)


def _transport(forward: Operation, reverse: Operation) -> tuple[float, float]:
    """The saturation current and its emission coefficient."""
    found = forward.transport if forward.transport.laws else reverse.transport
    return found.saturation or 1e-16, found.median("emission") or 1.0


def _fit_parameters(coverage: DataCoverage, card: ParameterSet) -> _Table:
    """Each effect is a group, so that one which the curves do not show is named and not written."""
    (forward, reverse), effects = _operations(coverage, card), BipolarEffects(coverage)
    ideal, n = _transport(forward, reverse)
    has_law = bool(forward.transport.laws or reverse.transport.laws)
    main = {
        "is": vary_current(ideal, 3),
        # Reciprocity: with unequal coefficients, a current flows at zero Vce.
        "nf": replace(vary_emission(n, 0.9, 1.3), tied=("nr",)),
    }
    currents = (
        grouped(MAIN if has_law else "saturation current", main, when=has_law)
        | _direction(forward, reverse, "", ("ibei", "nei", "iben", "nen", "ikf", "vef"))
        | grouped(HIGH_INJECTION, {"nkf": vary(0.2, 1.0)}, when=forward.has_high_injection)
        | _direction(reverse, forward, "reverse ", ("ibci", "nci", "ibcn", "ncn", "ikr", "ver"))
        | _asymmetry(forward, reverse)
        | _collector_leakage(effects)
        | _resistances(forward, reverse)
        | _avalanche(effects, card)
        | _self_heating(effects, card)
        | _substrate(effects, card, forward)
    )
    heats = currents["rth"].identifiable or card.given.get("rth", 0.0) > 0
    junctions = {
        ("cje", "pe", "me"): across(coverage, "e"),
        ("cjc", "pc", "mc"): across(coverage, "c") & ~across(coverage, "s"),
        ("cjcp", "ps", "ms"): across(coverage, "s"),
    }
    charges = (depletion(coverage, chosen, names) for names, chosen in junctions.items())
    return (
        currents
        | _temperature(coverage, currents, forward.transport.activation_energy, heats)
        | grouped(CAPACITANCE_GROUP, {n: each for table in charges for n, each in table.items()})
    )


def _direction(
    found: Operation, other: Operation, prefix: str, names: tuple[str, str, str, str, str, str]
) -> _Table:
    """The terms of forward or of reverse operation. Some of them also show in the other."""
    base, base_emission, leakage, leakage_emission, knee, early = names
    ideal, n = _transport(found, other)
    gain = found.gain or (1.0 if prefix else _USUAL_GAIN)
    ideal_part = {
        base: vary_current(ideal / gain, 2 if found.gain else 4),
        base_emission: vary_emission(n, 0.9, 1.3),
    }
    # With twice the emission coefficient, this equals the base current at its lowest.
    estimate = max(sqrt(ideal * found.least_current) / gain, other.transport.recombination)
    recombination = {
        leakage: vary_current(estimate, 5),
        leakage_emission: vary(1.2 * n, 4 * n, 2 * n, limits=(n, EMISSION[1])),
    }
    saturates = bool(prefix) and (found.saturates or other.saturates)
    leaks = found.has_recombination or other.collector_leaks or saturates
    has_early_effect = found.has_early_effect or other.has_reverse_early_effect
    high_injection = {knee: vary_current(found.most_current, 3)}
    early_effect = {early: vary(2.0, 3e3, 100.0, limits=_EARLY_LIMITS)}
    return (
        grouped((prefix or "forward ") + "gain", ideal_part, when=found.gain > 0 or saturates)
        | grouped(prefix + RECOMBINATION, recombination, when=leaks)
        | grouped(prefix + HIGH_INJECTION, high_injection, when=found.has_high_injection)
        | grouped(prefix + "Early voltage", early_effect, when=has_early_effect)
    )


def _asymmetry(forward: Operation, reverse: Operation) -> _Table:
    """A heterojunction breaks reciprocity, which shows as an offset of Vce."""
    (ideal, n), is_measured = _transport(reverse, forward), reverse.gain > 0
    table = {
        "isrr": vary(0.2, 5.0, 1.0, limits=(0.05, 20.0)),
        "nr": vary(0.95 * n, 1.1 * n, n, when=is_measured),
        # The junction under the extrinsic base, whose current passes neither RBI nor RCI.
        "ibeip": _only(vary_current(ideal / (reverse.gain or 1.0) / 2, 2), is_measured),
    }
    is_shown = forward.saturates or reverse.saturates or (forward.gain > 0 and is_measured)
    return grouped("reverse gain", table, when=is_shown)


def _collector_leakage(effects: BipolarEffects) -> _Table:
    if (siemens := effects.collector_leakage) is None:
        return {}
    table = {
        "ibcn": vary_current(siemens * _LEAKY_EMISSION * BOLTZMANN_PER_CHARGE * ROOM_KELVIN, 3),
        "ncn": vary(2.0, 3 * _LEAKY_EMISSION, _LEAKY_EMISSION, limits=TUNNELLING_EMISSION),
    }
    return grouped("reverse " + RECOMBINATION, table)


def _resistances(forward: Operation, reverse: Operation) -> _Table:
    saturates = forward.saturates or reverse.saturates
    main = forward if forward.transport.laws or not reverse.transport.laws else reverse
    base_ohms = min(main.resistance * (main.gain or _USUAL_GAIN), main.most_base_ohms) / 20
    base = {
        "rbx": _vary_ohms(base_ohms, main.most_base_ohms),
        # Only the base charge's growth tells it from RBX.
        "rbi": _only(_vary_ohms(base_ohms, main.most_base_ohms), main.has_high_injection),
    }
    emitter = {"re": _vary_ohms(forward.resistance / 2, main.most_ohms)}
    collector_ohms = reverse.resistance / 2 or main.most_output_ohms / 3 * forward.saturates
    collector = {"rcx": _vary_ohms(collector_ohms, main.most_output_ohms)}
    epitaxy = {
        "rci": _vary_ohms(forward.most_output_ohms / 4, 10 * forward.most_output_ohms),
        # From a doping of 1e14 to one of 1e18 per cm^3, in silicon.
        "gamm": vary(1e-15, 1e-7, 1e-12, limits=(1e-24, 1e-4)),
        "vo": vary(0.1, 100.0, 3.0, limits=(0.01, 1e4)),
        "hrcf": vary(0.03, 100.0, 1.0, limits=(1e-3, 1e4)),
    }
    has_base_drop = main.gain > 0 and bool(main.transport.laws) and (main.resistance or saturates)
    has_epitaxy = forward.saturates and forward.has_early_effect and forward.has_high_injection
    return (
        grouped("emitter resistance", emitter, when=forward.resistance > 0 or saturates)
        | grouped("base resistance", base, when=bool(has_base_drop))
        | grouped("collector resistance", collector, when=saturates or reverse.resistance > 0)
        | grouped("quasi-saturation", epitaxy, when=has_epitaxy)
    )


def _vary_ohms(estimate: float, most: float) -> FitParameter:
    """ngspice converges poorly near its least resistance, so only a large device gets that."""
    least = min(max(most / 300, LEAST_OHMS), 10 * LEAST_OHMS)
    found = vary_resistance(max(estimate or most / 100, least), max(most, least))
    limits = found.limits and replace(found.limits, low=least)
    return replace(found, range=replace(found.range, low=least), limits=limits)


def _avalanche(effects: BipolarEffects, card: ParameterSet) -> _Table:
    vcb, multiplication = effects.avalanche or (5.0, 1e-3)
    p = card.values()
    volts = float(p["pc"]) + vcb
    exponent = _AVALANCHE_EXPONENT * volts ** (1 - float(p["mc"]))
    factor = multiplication * exp(_AVALANCHE_EXPONENT) / volts
    table = {
        "avc1": vary_current(factor, 2),
        "avc2": vary(exponent / 2.5, exponent * 2, exponent, limits=(exponent / 20, exponent * 5)),
    }
    return grouped("avalanche", table, when=effects.avalanche is not None)


def _self_heating(effects: BipolarEffects, card: ParameterSet) -> _Table:
    """Not for a PNP, whose self-heating ngspice gets wrong."""
    estimate, most_watts = effects.heating or (1e3, 1e-2)
    most = _HOTTEST / most_watts
    initial = min(estimate, most / 3)
    rth = vary(initial / 10, min(10 * initial, most), initial, limits=(initial / 1e3, most))
    return grouped("self-heating", {"rth": rth}, when=bool(effects.heating) and card.polarity > 0)


def _substrate(effects: BipolarEffects, card: ParameterSet, forward: Operation) -> _Table:
    ideal, n = _transport(forward, forward)
    transistor = {
        "isp": vary_current(ideal, 4),
        "nfp": vary_emission(n, 0.9, 1.3),
        "ikp": vary_current(effects.parasitic_current or 1e-3, 3),
    }
    found = effects.substrate_diode(float(card.values()["tnom"]))
    ohms = (found and found.median("resistance")) or forward.most_ohms
    diode = {
        "ibcip": vary_current((found and found.saturation) or ideal, 3),
        "ncip": vary_emission((found and found.median("emission")) or n, 0.9, 1.3),
        "rs": _vary_ohms(ohms, 10 * ohms),
    }
    volts = effects.emitter_breakdown or 5.0
    breakdown = {"vbbe": vary(volts / 2, 2 * volts, volts), "nbbe": vary_emission(3.0, 0.5, 20.0)}
    return (
        grouped("substrate transistor", transistor, when=effects.parasitic_current is not None)
        | grouped("substrate diode", diode, when=found is not None)
        | grouped("emitter breakdown", breakdown, when=effects.emitter_breakdown is not None)
    )


def _temperature(coverage: DataCoverage, currents: _Table, gap: float, heats: bool) -> _Table:
    """The law of each fitted effect. Self-heating alone shows a few, relative to that of IS."""
    energy = vary_activation_energy(gap)
    exponent = vary(-1.0, 2.5, limits=(-2.0, 3.0))
    energies = {"ea": "is", "eaie": "ibei", "eane": "iben", "eaic": "ibci", "eanc": "ibcn"}
    energies |= {"eap": "isp", "eais": "ibcip"}
    scaled = ("re", "rbx", "rbi", "rcx", "rci", "vo", "ikf")
    laws = {
        **{name: (energy, effect) for name, effect in energies.items()},
        **{"x" + name: (exponent, name) for name in scaled},
        "xis": (vary(0.0, 6.0, limits=SATURATION_EXPONENT, tied=("xii", "xin")), "is"),
        "tavc": (vary(-1e-3, 2e-3, limits=(-3e-3, 3e-3)), "avc2"),
    }
    table = {n: _only(each, currents[effect].identifiable) for n, (each, effect) in laws.items()}
    found = grouped(TEMPERATURE, table, when=coverage.has_temperatures())
    if heats and not coverage.has_temperatures():
        nearby = {"eaie": vary(0.9, 1.35, limits=(0.7, 1.6), when=table["eaie"].identifiable)}
        found |= grouped("self-heating", {n: table[n] for n in ("xre", "xrcx", "tavc")} | nearby)
    return found


def _only(parameter: FitParameter, when: bool) -> FitParameter:
    return replace(parameter, identifiable=when)


def _assumed(coverage: DataCoverage, card: ParameterSet) -> dict[str, float]:
    """The default base currents suit one size of transistor, so they follow IS instead."""
    forward, reverse = _operations(coverage, card)
    ideal, n = _transport(forward, reverse)
    values = {"ibei": ideal / _USUAL_GAIN, "nei": n, "ibci": ideal, "nci": n}
    if min(forward.most_ohms, forward.most_output_ohms) < 1:
        values |= dict.fromkeys(("rci", "rbi"), LEAST_OHMS)
    return values | ({"selft": 1.0} if card.values()["selft"] == 0 else {})


def _objective(coverage: DataCoverage, groups: set[str]) -> list[Keys]:
    """Ic in the forward active region comes first. The linear term shapes the output curves."""

    def term(quantity: str, error: str, vce: Sequence[float | None], weight: float) -> Keys:
        robust = 0.02 if error == "logarithmic" else 0.05
        keys = {"quantity": quantity, "error": error, "robust": robust, "weight": weight}
        return keys | {"select": {"bias": {"vc": vce}}}

    active, rest, forward = [ACTIVE_VCE, None], [None, ACTIVE_VCE], [0.0, None]
    currents = [
        term("ic", "logarithmic", active, 1.0),
        term("ib", "net", active, 0.06),
        *(term(name, "net", active, 0.01) for name in ("ie", "is")),
        *(term(name, "net", rest, 0.01) for name in ("ic", "ib", "ie", "is")),
        term("ie", "logarithmic", [None, -ACTIVE_VCE], 0.02),
        term("ic", "scaled", forward, 0.2),
        *({"quantity": name, "error": "relative", "robust": 0.01} for name in ("vb", "ve")),
    ]
    terms = currents if groups - {CAPACITANCE_GROUP} else []
    return with_points(coverage, terms + [CAPACITANCE_TERM] * (CAPACITANCE_GROUP in groups))


def _stages(coverage: DataCoverage, fit_parameters: _Table) -> list[Keys]:
    """The first estimates are close, so a short search finds the basin."""
    stages = currents_together(_objective)(coverage, fit_parameters)
    return [each | _SHORT_SEARCH if "stopping" in each else each for each in stages]


STRATEGY = Strategy(
    _fit_parameters,
    _objective,
    _stages,
    first_order=("is", "ibei"),
    assumed=_assumed,
)
