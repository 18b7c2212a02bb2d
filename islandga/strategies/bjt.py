"""The bipolar transistor's built-in strategy."""

from dataclasses import replace
from math import sqrt

from islandga.models.parameter_set import ParameterSet
from islandga.models.ranges import SATURATION_EXPONENT
from islandga.points.coverage import DataCoverage
from islandga.strategies.applicability import with_points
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

_MOST_LEAKAGE = 9e-5
"""Past 1e-4, ngspice reads ISE and ISC as multiples of IS."""
_EARLY_LIMITS = (0.5, 1e4)
_GAIN_LIMITS = (1e-5, 1e6)


def _fit_parameters(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    """Each effect is a group, so that one which the curves do not show is named and not written."""
    tnom = float(card.values()["tnom"])
    forward = estimate_operation(coverage, "e", "c", tnom)
    reverse = estimate_operation(coverage, "c", "e", tnom)
    transport = forward.transport if forward.transport.laws else reverse.transport
    ideal, n = transport.saturation or 1e-16, transport.median("emission") or 1.0
    has_law, saturates = bool(transport.laws), forward.saturates or reverse.saturates
    main = {
        "is": vary_current(ideal, 4),
        # Reciprocity: with unequal coefficients, a current flows at zero Vce.
        "nf": replace(vary_emission(n, 0.9, 1.5), tied=("nr",)),
    }
    backward = {
        "br": vary(1e-3, 1e3, reverse.gain or 1.0, limits=_GAIN_LIMITS),
        "nr": vary_emission(n, 0.9, 1.5),
    }
    gain = forward.gain or 100.0
    beta = {"bf": vary(gain / 5, gain * 100, gain, limits=_GAIN_LIMITS)}
    temperature = {
        "xtb": vary(-3.0, 4.0, when=forward.gain + reverse.gain > 0, limits=(-10.0, 10.0)),
        "eg": replace(vary_activation_energy(transport.activation_energy), identifiable=has_law),
        "xti": vary(0.0, 8.0, when=has_law, limits=SATURATION_EXPONENT),
    }
    charges = (
        depletion(coverage, across(coverage, "e"), ("cje", "vje", "mje"))
        | depletion(coverage, across(coverage, "c") & ~across(coverage, "s"), ("cjc", "vjc", "mjc"))
        | depletion(coverage, across(coverage, "s"), ("cjs", "vjs", "mjs"))
    )
    return (
        grouped(MAIN if has_law else "saturation current", main, when=has_law)
        | grouped("forward gain", beta, when=forward.gain > 0)
        | grouped("reverse gain", backward, when=saturates or reverse.gain > 0)
        | _second_order(forward, reverse, "", ("ise", "ne", "ikf", "vaf"), ideal, n)
        | grouped(HIGH_INJECTION, {"nkf": vary(0.2, 1.0)}, when=forward.has_high_injection)
        | _second_order(reverse, forward, "reverse ", ("isc", "nc", "ikr", "var"), ideal, n)
        | _resistances(forward, reverse)
        | grouped(TEMPERATURE, temperature, when=coverage.has_temperatures())
        | grouped(CAPACITANCE_GROUP, charges)
    )


def _second_order(
    found: Operation,
    other: Operation,
    prefix: str,
    names: tuple[str, str, str, str],
    ideal: float,
    n: float,
) -> dict[str, FitParameter]:
    """Of one direction of operation. Some of its terms also show in the other."""
    leakage, emission, knee, early = names
    # With twice the emission coefficient, this equals the base current at its lowest.
    estimate = sqrt(ideal * found.least_current) / (found.gain or 100.0)
    estimate = max(estimate, other.transport.recombination)
    recombination = {
        leakage: vary_current(estimate, 6, most=_MOST_LEAKAGE),
        emission: vary_emission(2 * n, 1.0, 4.0),
    }
    high_injection = {knee: vary_current(found.most_current, 4)}
    early_effect = {early: vary(2.0, 3e3, 100.0, limits=_EARLY_LIMITS)}
    leaks = found.has_recombination or other.collector_leaks
    has_early_effect = found.has_early_effect or other.has_reverse_early_effect
    return (
        grouped(prefix + RECOMBINATION, recombination, when=leaks)
        | grouped(prefix + HIGH_INJECTION, high_injection, when=found.has_high_injection)
        | grouped(prefix + "Early voltage", early_effect, when=has_early_effect)
    )


def _resistances(forward: Operation, reverse: Operation) -> dict[str, FitParameter]:
    """The drop in a Gummel plot is shared between the base and the emitting terminal."""
    saturates = forward.saturates or reverse.saturates
    main = forward if forward.transport.laws or not reverse.transport.laws else reverse
    gain, most = main.gain or 100.0, main.most_ohms
    base = {
        "rb": vary_resistance(main.resistance * gain / 10, main.most_base_ohms),
        "rbm": vary(0.0, main.most_base_ohms, knee=main.most_base_ohms / 1e3, when=False),
        "irb": replace(vary_current(main.most_current / gain, 3), identifiable=False),
    }
    emitter = {"re": vary_resistance(forward.resistance / 2, most)}
    collector = {"rc": vary_resistance(reverse.resistance / 2, main.most_output_ohms)}
    # In saturation the base current grows until its own drop shows.
    has_base_drop = (
        main.gain > 0 and bool(main.transport.laws) and (main.resistance > 0 or saturates)
    )
    return (
        grouped("emitter resistance", emitter, when=forward.resistance > 0 or saturates)
        | grouped("base resistance", base, when=has_base_drop)
        | grouped("collector resistance", collector, when=saturates or reverse.resistance > 0)
    )


def _objective(coverage: DataCoverage, groups: set[str]) -> list[Keys]:
    """Gummel-Poon is at its best in the forward active region, so that comes first."""
    terms: list[Keys] = []
    regions = (([ACTIVE_VCE, None], 1.0), ([None, ACTIVE_VCE], 0.01))
    for span, weight in regions if groups - {CAPACITANCE_GROUP} else ():
        log = {
            "error": "logarithmic",
            "robust": 0.02,
            "weight": weight,
            "select": {"bias": {"vc": span}},
        }
        terms += [log | {"quantity": name} for name in ("ic", "ib", "vb")]
        terms.append(log | {"quantity": "ie", "weight": weight / 10})
    if CAPACITANCE_GROUP in groups:
        terms.append(CAPACITANCE_TERM)
    return with_points(coverage, terms)


STRATEGY = Strategy(
    _fit_parameters,
    _objective,
    currents_together(_objective),
    first_order=("is", "bf"),
    is_default=True,
)
