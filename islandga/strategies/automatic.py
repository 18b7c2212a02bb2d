"""The strategy for a model of which nothing is known: its stages choose their own parameters."""

from dataclasses import replace

from islandga.models.parameter_set import ParameterSet
from islandga.points.channel import has_channel
from islandga.points.coverage import DataCoverage
from islandga.quantities import CAPACITANCE
from islandga.strategies.applicability import with_points
from islandga.strategies.current_terms import current_terms
from islandga.strategies.eligibility import nominal_temperatures, why_left_out
from islandga.strategies.mosfet_terms import DRAIN_CURRENT
from islandga.strategies.node_parameters import node_parameters
from islandga.strategies.strategy import FitParameter, Keys, Strategy, unbounded

NAME = "automatic"
_SMALL_MODEL = 200
"""Parameters. A larger one is too slow to compile again for each parasitic resistance."""
_SEARCH: Keys = {"points": 3000, "stopping": {"generations": 24, "patience": 8}}
_POLISH: Keys = {"method": "local", "search": {"least_squares": {"tolerance": 3e-4}}}
_CAPACITANCE: Keys = {
    "quantity": CAPACITANCE,
    "error": "relative",
    "robust": 0.2,
    "weight": 0.5,
}


def _fit_parameters(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    model, has_capacitances = card.model, CAPACITANCE in coverage.points.measured
    records = model.parameters.records
    reasons = {n: why_left_out(n, model, has_capacitances=has_capacitances) for n in records}
    if len(records) > _SMALL_MODEL:
        for name in node_parameters(card, [coverage.points.devices[0].instance]):
            reasons[name] = reasons[name] or "would add an internal node"
    return {
        name: replace(unbounded(records[name].range), identifiable=not reason, left_out=reason)
        for name, reason in reasons.items()
    }


def current_objective(coverage: DataCoverage) -> list[Keys]:
    """The currents that the family is judged on, and the voltages of current-driven terminals."""
    points = coverage.points
    if has_channel(points):
        return with_points(coverage, DRAIN_CURRENT)
    judged = points.family.currents or points.quantities[:1]
    currents = [name for name in judged if name in points.measured and name != CAPACITANCE]
    terms = [term | {"robust": 0.25} for name in currents for term in current_terms(name)]
    volts = [name for name in points.quantities if name.startswith("v")]
    return with_points(coverage, terms + [{"quantity": v, "error": "absolute"} for v in volts])


def _objective(coverage: DataCoverage, _groups: set[str]) -> list[Keys]:
    return current_objective(coverage) + with_points(coverage, [_CAPACITANCE])


def _stages(coverage: DataCoverage, fit_parameters: dict[str, FitParameter]) -> list[Keys]:
    """Currents come first, since default capacitances that are far off would mislead."""
    names: Keys = {
        "free": [name for name, each in fit_parameters.items() if not each.is_optional],
        "choose": [name for name, each in fit_parameters.items() if each.is_optional],
    }
    currents, everything = current_objective(coverage), _objective(coverage, set())
    first = (
        {"name": "currents" if currents else "capacitance", "objective": currents or everything}
        | names
        | _SEARCH
    )
    both = {"name": "capacitance", "method": "local"} | names | _SEARCH
    return [
        first,
        *[both] * (first["objective"] != everything),
        {"name": "polish"} | names | _POLISH,
    ]


def _assumed(coverage: DataCoverage, card: ParameterSet) -> dict[str, float]:
    """Else temperature coefficients would act on data of one temperature, and might be chosen."""
    return dict.fromkeys(nominal_temperatures(card.model), coverage.nominal)


STRATEGY = Strategy(_fit_parameters, _objective, _stages, assumed=_assumed, source={"name": NAME})
