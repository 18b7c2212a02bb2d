"""A MOSFET's groups of parameters, and the terms of the objective for each."""

from islandga.points.coverage import DataCoverage
from islandga.quantities import Kind
from islandga.strategies.applicability import is_measurable, with_points
from islandga.strategies.current_terms import current_terms
from islandga.strategies.strategy import Keys

BODY, GATE = "body current", "gate current"
GATE_CV, JUNCTION_CV, JUNCTION_IV = "gate capacitance", "junction capacitance", "junction current"

_LEAKAGE_WEIGHT = 2e-3
"""Small, so that leakage does not distort the fit of the drain current."""
LEAKAGE_STAGE_WEIGHT = 0.05
"""Beside the drain current, in a stage of its own."""
_WEIGHTS = {GATE_CV: 0.5, JUNCTION_CV: 1.0}
_LONG = 10.0
"""Times the shortest length."""

DRAIN_CURRENT = [
    term | {"robust": 0.1 if term["error"] == "scaled" else 0.25} for term in current_terms("id")
]
"""A curve or a reading that no card can follow must not bend the others."""
SLOPES: list[Keys] = [
    {"quantity": "gds_chord", "error": "scaled", "weight": 0.11, "robust": 0.07},
    {"quantity": "gm_chord", "error": "scaled", "weight": 0.03, "robust": 0.1},
]


def weight_of(group: str, *, is_first: bool = False) -> float:
    """Of a group's terms beside the drain current's. `is_first`: in the group's own stage."""
    return _WEIGHTS.get(group, LEAKAGE_STAGE_WEIGHT if is_first else _LEAKAGE_WEIGHT)


def objective(coverage: DataCoverage, groups: set[str]) -> list[Keys]:
    terms = list(DRAIN_CURRENT) if coverage.has_currents else []
    for group, own in secondary_terms(coverage).items():
        if group in groups:
            terms += [term | {"weight": weight_of(group)} for term in own]
    return terms


def secondary_terms(coverage: DataCoverage) -> dict[str, list[Keys]]:
    """For each group of parameters beside the drain current's, the terms that the data allow."""

    def leakage(name: str, kind: Kind) -> list[Keys]:
        term = {"error": "logarithmic", "robust": 0.3, "select": {"curves": kind.name.lower()}}
        return [term | {"quantity": name}] if is_measurable(coverage, name, kind) else []

    def capacitance(kind: Kind, **where: object) -> list[Keys]:
        term = {"quantity": "c", "error": "relative", "robust": 0.2}
        select = {"curves": kind.name.lower(), **where}
        return with_points(coverage, [term | {"select": select}]) if coverage.has(kind) else []

    return {
        BODY: leakage("ib", Kind.IV),
        GATE: leakage("ig", Kind.IV),
        JUNCTION_IV: leakage("ib", Kind.JUNCTION_IV),
        # Long devices show the channel's own capacitance, so they count once more.
        GATE_CV: capacitance(Kind.CV) + capacitance(Kind.CV, l=[_LONG * coverage.shortest, None]),
        JUNCTION_CV: capacitance(Kind.JUNCTION_CV),
    }
