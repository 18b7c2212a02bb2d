"""The stages and the objective of the BSIM models."""

from islandga.extraction.points import Kind
from islandga.extraction.strategies.strategy import BRIEF, MAIN, Keys, Knob, in_group
from islandga.extraction.survey import Survey

TEMPERATURE = "temperature dependence"
BODY, GATE = "body current", "gate current"
GATE_CV, JUNCTION_CV, JUNCTION_IV = "gate capacitance", "junction capacitance", "junction current"

_LOG_WEIGHT = 0.2
"""A tenth of a decade below threshold then counts as much as 4.5 % above it."""
_LEAKAGE_WEIGHT = 2e-3
"""Leakage must not bend the drain current."""
_FOR_THE_BASIN: Keys = {"points": 1500, "stopping": {"generations": 60, "patience": 16}}
_FOR_SIZE_TERMS = 10_000

DRAIN_CURRENT: list[Keys] = [
    {"quantity": "id", "error": "scaled"},
    {"quantity": "id", "error": "logarithmic", "weight": _LOG_WEIGHT},
]


def objective(survey: Survey, groups: set[str]) -> list[Keys]:
    terms = list(DRAIN_CURRENT) if survey.has_currents else []
    for group, own in _side_terms(survey).items():
        if group in groups:
            weight = 1.0 if group in (GATE_CV, JUNCTION_CV) else _LEAKAGE_WEIGHT
            terms += [term | {"weight": weight} for term in own]
    return terms


def stages(survey: Survey, knobs: dict[str, Knob]) -> list[Keys]:
    """Find the basin on few points with few unknowns, then add detail, then polish all at once."""
    main, side = in_group(knobs, MAIN), _side_terms(survey)
    sized = _size_terms(survey, knobs)
    main_sized = {name: axes for name, axes in sized.items() if name in main}
    nominal: Keys = {"select": {"temp": survey.nominal}} if survey.has_temperatures() else {}
    drain: Keys = {"objective": DRAIN_CURRENT, **nominal}

    def of_group(group: str, name: str = "", also: tuple[str, ...] = ()) -> Keys:
        free = in_group(knobs, group) if side.get(group) else []
        free += [each for each in also if free and each in knobs]
        return {"name": name or group, "free": free, "objective": side.get(group)} | BRIEF

    oxide = of_group(GATE_CV, "oxide", also=("vth0", "k1", "ndep", "nch"))
    along_cv = [
        n for n in knobs if "l" in knobs[n].sizes and survey.spread(capacitive=True)[0] >= 3
    ]
    plan = [
        # The drain current tells only the product of the oxide's capacitance and the mobility.
        oxide | _FOR_THE_BASIN | {"size_terms": {n: "l" for n in oxide["free"] if n in along_cv}},
        {"name": "drain current", "free": main, **_FOR_THE_BASIN, **drain},
        {"name": "size terms", "free": main if main_sized else [], "size_terms": main_sized}
        | {"method": "local", "points": _FOR_SIZE_TERMS, **drain},
        {"name": "temperature", "free": in_group(knobs, TEMPERATURE), "objective": DRAIN_CURRENT}
        | BRIEF,
        of_group(JUNCTION_CV),
        of_group(JUNCTION_IV),
        of_group(BODY),
        of_group(GATE),
        {"name": "polish", "free": list(knobs), "size_terms": sized, "method": "local"}
        | {"search": {"least_squares": {"tolerance": 1e-3}}},
    ]
    return [stage for stage in plan if stage["free"]]


def _side_terms(survey: Survey) -> dict[str, list[Keys]]:
    """For each group of parameters beside the drain current's, the terms that the data allow."""

    def leakage(names: list[str], kind: Kind) -> list[Keys]:
        term = {"error": "logarithmic", "robust": 0.3, "select": {"curves": kind.name.lower()}}
        return [term | {"quantity": name} for name in names if survey.resolves(name, kind)]

    def capacitance(kind: Kind) -> list[Keys]:
        term = {"quantity": "c", "error": "relative", "select": {"curves": kind.name.lower()}}
        return [term] if survey.has(kind) else []

    return {
        BODY: leakage(["ib"], Kind.IV),
        GATE: leakage(["ig"], Kind.IV),
        JUNCTION_IV: leakage(["ib", "id", "is"], Kind.JUNCTION_IV),
        GATE_CV: capacitance(Kind.CV),
        JUNCTION_CV: capacitance(Kind.JUNCTION_CV),
    }


def _size_terms(survey: Survey, knobs: dict[str, Knob]) -> dict[str, str]:
    """Two sizes would let a term explain anything, so an axis needs three."""
    terms = {}
    for name, each in knobs.items():
        lengths, widths = survey.spread(each.group == TEMPERATURE, each.group == GATE_CV)
        spanned = "l" * (lengths >= 3) + "w" * (widths >= 3)
        terms[name] = "".join(axis for axis in each.sizes if axis in spanned)
    return {name: axes for name, axes in terms.items() if axes}
