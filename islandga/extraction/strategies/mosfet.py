"""The stages and the objective of every MOSFET model."""

from islandga.extraction.points import Kind
from islandga.extraction.strategies.strategy import MAIN, Keys, Knob
from islandga.extraction.survey import Survey

_LOG_WEIGHT = 0.25
"""A tenth of a decade below threshold then counts as much as 5 % above it."""
_FOR_A_GLOBAL_SEARCH = 2500
_FOR_SIZE_TERMS = 10_000
_BRIEFLY = {"generations": 24, "patience": 8}

DRAIN_CURRENT: list[Keys] = [
    {"quantity": "id", "error": "scaled"},
    {"quantity": "id", "error": "logarithmic", "weight": _LOG_WEIGHT},
]


def _leakage(quantity: str, weight: float) -> Keys:
    """Leakage is judged by its order of magnitude, and must not bend the drain current."""
    return {"quantity": quantity, "error": "logarithmic", "weight": weight, "robust": 0.3}


def objective(survey: Survey, groups: set[str]) -> list[Keys]:
    terms = list(DRAIN_CURRENT) if survey.currents.any() else []
    terms += [_leakage(q, 2e-3) for q in ("ib", "ig") if q in groups and survey.resolves(q)]
    return terms


def stages(survey: Survey, knobs: dict[str, Knob]) -> list[Keys]:
    """Find the basin on few points with few unknowns, then add detail, then polish all at once."""

    def names(group: str) -> list[str]:
        return [name for name, each in knobs.items() if each.group == group]

    def size_terms(group: str) -> dict[str, str]:
        spanned = "l" * (survey.lengths >= 3) + "w" * (survey.widths >= 3)
        terms = {n: "".join(x for x in knobs[n].sizes if x in spanned) for n in names(group)}
        return {name: axes for name, axes in terms.items() if axes}

    nominal: Keys = {"select": {"temp": survey.nominal}} if survey.has_temperatures() else {}
    brief: Keys = {"points": _FOR_A_GLOBAL_SEARCH, "stopping": _BRIEFLY}
    drain: Keys = {"objective": DRAIN_CURRENT, **nominal}
    sized: Keys = {"method": "local", "points": _FOR_SIZE_TERMS}
    plan = [
        {"name": "drain current", "free": names(MAIN), "points": _FOR_A_GLOBAL_SEARCH, **drain},
        {"name": "size terms", "free": names(MAIN) * bool(size_terms(MAIN))}
        | {"size_terms": size_terms(MAIN), **sized, **drain},
        {"name": "body current", "free": names("ib"), "objective": [_leakage("ib", 1.0)]}
        | brief
        | nominal,
        {"name": "gate current", "free": names("ig"), "objective": [_leakage("ig", 1.0)]}
        | brief
        | nominal,
        {"name": "temperature", "free": names("temperature"), "objective": DRAIN_CURRENT, **brief},
    ]
    polish = {
        "name": "polish",
        "free": list(knobs),
        "size_terms": size_terms(MAIN) | size_terms("temperature"),
        "method": "local",
        "search": {"least_squares": {"tolerance": 1e-3}},
    }
    return [stage for stage in (*plan, polish) if stage["free"]]


def has_junction_currents(survey: Survey) -> bool:
    return survey.resolves("ib", Kind.JUNCTION)
