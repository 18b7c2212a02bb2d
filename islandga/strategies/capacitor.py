"""The capacitor's built-in strategy."""

import numpy as np

from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.quantities import CAPACITANCE, Kind
from islandga.strategies import passives
from islandga.strategies.applicability import with_points
from islandga.strategies.strategy import FitParameter, Keys, Strategy, grouped, vary

_SCATTER = 0.005
"""Beyond this error a device counts less, so that the card is that of the typical one."""


def _fit_parameters(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    points = coverage.points
    count = points.per_device([each.instance.get("m", 1.0) for each in points.devices])
    farads = points.reading(CAPACITANCE) / count
    readings = passives.Readings.of(coverage, farads, points.of_kind(Kind.CV))
    if not len(readings.values):
        return {"cj": vary(1e-6, 1e-1)}
    levels, volts = readings.levels(), readings.volts
    area, edge = levels.width * levels.length, 2 * (levels.width + levels.length)
    known = passives.distinct_terms({"cj": np.ones(len(area)), "cjsw": edge / area})
    density, most = float(np.median(levels.values / area)), float(np.min(levels.values / edge))
    # Etching can take away more than the fringe adds.
    is_shrunk = "cjsw" in known and (
        passives.shares(levels.values, {"cj": area, "cjsw": edge})["cjsw"].sum() < 0
    )
    edges = {
        "cjsw": vary(0.0, most, 0.0, knee=most / 100, when=not is_shrunk),
        "dw": passives.offset(
            np.minimum(levels.width, levels.length), when=is_shrunk, tied=("dl",)
        ),
    }
    return (
        {"cj": vary(density / 10, 3 * density, density, limits=(density / 1e3, 10 * density))}
        | grouped("edge", edges, when="cjsw" in known)
        | passives.voltage_coefficients(readings, {"vc1": volts, "vc2": volts**2})
        | passives.temperature_coefficients(levels, float(card.values()["tnom"]))
    )


def _objective(coverage: DataCoverage, _groups: set[str]) -> list[Keys]:
    term = {"quantity": CAPACITANCE, "error": "relative", "robust": _SCATTER}
    return with_points(coverage, [term])


STRATEGY = Strategy(
    _fit_parameters, _objective, passives.stages, first_order=("cj", "cjsw"), is_default=True
)
