"""BSIMSOI's self-heating: when the data can show it, and its stage.

Heat acts only through the temperature coefficients. At one temperature, RTH0 is therefore a mere
factor on them, and cannot be found unless the card brings them.
"""

import numpy as np

from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.strategies.applicability import with_points
from islandga.strategies.mosfet_terms import BODY, GATE_CV, SLOPES, objective
from islandga.strategies.strategy import (
    MAIN,
    SELF_HEATING,
    TEMPERATURE,
    FitParameter,
    Keys,
    grouped,
    guess,
)

_TYPICAL_RTH0 = 0.05
"""In K m/W, for a film and a buried oxide of a few hundred nanometres."""
_LEAST_RISE = 3.0
"""Kelvin. It moves a current by about a percent."""
_HOTTEST_POINTS = 20
_FITTED_WITH_HEAT = {MAIN, TEMPERATURE, SELF_HEATING, GATE_CV, BODY}


def switches(coverage: DataCoverage) -> dict[str, float]:
    return {"shmod": 1.0} if coverage.has_temperatures() and _heats(coverage) else {}


def self_heating(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    has_law = coverage.has_temperatures() or "ute" in card.given
    fit_parameters = {
        "rth0": guess(0.0, 6 * _TYPICAL_RTH0, 0.0, knee=_TYPICAL_RTH0),
        "wth0": guess(0.0, 5e-6, 0.0, knee=1e-6, when=coverage.widths >= 2),
    }
    is_shown = card.values().shmod == 1 and has_law and _heats(coverage)
    return grouped(SELF_HEATING, fit_parameters, when=is_shown)


def with_stage(
    plan: list[Keys], coverage: DataCoverage, fit_parameters: dict[str, FitParameter]
) -> list[Keys]:
    """The plan with temperature and heat before the size terms, which would absorb them.

    The first card takes the heat's effect for saturation, so all is fitted again with it. That
    stage stands for "mismatch", and the size terms must then gain on the same terms.
    """
    groups = {each.group for each in fit_parameters.values()} & _FITTED_WITH_HEAT
    if SELF_HEATING not in groups or not coverage.has_currents:
        return plan
    together: Keys = {
        "free": [name for name, each in fit_parameters.items() if each.group in groups],
        "objective": objective(coverage, groups) + with_points(coverage, SLOPES),
        "select": {},
        "method": "local",
        "mismatch": True,
    }
    searches = [stage for stage in plan if stage.get("method") != "local"]
    heating = together | {"name": SELF_HEATING, "points": 3000}
    with_sizes = [stage | together for stage in plan if stage["name"] == "size terms"]
    return [*searches, heating, *with_sizes, plan[-1]]


def _heats(coverage: DataCoverage) -> bool:
    points = coverage.points
    widths = points.per_device([each.area / each.length for each in points.devices])
    watts = np.abs(points.reading("id") * points.drive("d"))
    rise = (_TYPICAL_RTH0 * watts / widths)[coverage.currents]
    return bool((rise >= _LEAST_RISE).sum() >= _HOTTEST_POINTS)
