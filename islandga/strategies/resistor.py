"""The resistor's built-in strategy."""

import numpy as np

from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.points.points import peaks
from islandga.strategies import passives
from islandga.strategies.applicability import with_points
from islandga.strategies.strategy import TEMPERATURE, FitParameter, Keys, Strategy, grouped, vary

_LEAST_SHARE_OF_PEAK = 0.1
"""Nearer to zero bias, the instrument's offsets spoil V / I."""
_SCATTER = 0.02
"""Beyond this error a device counts less, so that the card is that of the typical one."""


@np.errstate(all="ignore")
def _readings(coverage: DataCoverage) -> passives.Readings:
    points = coverage.points
    volts, count = points.drive("p"), [each.instance.get("m", 1.0) for each in points.devices]
    is_clear = np.abs(volts) >= _LEAST_SHARE_OF_PEAK * peaks(volts, points.curve)
    ohms = volts / points.reading("ip") * points.per_device(count)
    return passives.Readings.of(coverage, ohms, coverage.currents & is_clear)


def _fit_parameters(coverage: DataCoverage, _card: ParameterSet) -> dict[str, FitParameter]:
    readings = _readings(coverage)
    if not len(readings.values):
        return {"rsh": vary(1e-3, 1e7)}
    levels, volts = readings.levels(), readings.volts
    ohms, width, squares = levels.values, levels.width, levels.length / levels.width
    # Relative to the squares, so that the choice follows from the sizes alone.
    terms = {"rsh": squares, "rend": 1 / width, "dw": squares / width, "rcon": np.ones(len(ohms))}
    known = passives.distinct_terms({name: each / squares for name, each in terms.items()})
    sheet = float(np.median((ohms / squares)[levels.length >= levels.length.max() / 2]))
    narrowest = float(width.min())
    most_end, most_contact = float(np.min(ohms * width)), float(ohms.min())
    ends = {
        "rend": vary(0.0, most_end, 0.0, knee=most_end / 100, when="rend" in known),
        "rcon": vary(0.0, most_contact, 0.0, knee=most_contact / 100, when="rcon" in known),
    }
    offset = vary(-0.5 * narrowest, narrowest, 0.0, limits=(-0.9 * narrowest, 4 * narrowest))
    shapes = {"vc1": volts, "vc2": volts**2, "ec2": (volts / readings.length) ** 2}
    at_ends = vary(-5e-3, 5e-3, 0.0, when=_shows_the_ends_warming(coverage, levels))
    return (
        {"rsh": vary(sheet / 10, 3 * sheet, sheet, limits=(sheet / 1e3, 10 * sheet))}
        | grouped("end resistance", ends)
        | grouped("width offset", {"dw": offset}, when="dw" in known)
        | passives.voltage_coefficients(readings, shapes)
        | passives.temperature_coefficients(levels.celsius)
        | grouped(TEMPERATURE, {"tc1end": at_ends})
    )


def _shows_the_ends_warming(coverage: DataCoverage, levels: passives.Readings) -> bool:
    """That takes short and long resistors, both at two temperatures."""
    is_short = levels.length < np.sqrt(levels.length.min() * levels.length.max())
    return coverage.lengths >= 2 and all(
        passives.has_temperatures(levels.celsius[each]) for each in (is_short, ~is_short)
    )


def _objective(coverage: DataCoverage, _groups: set[str]) -> list[Keys]:
    return with_points(coverage, [{"quantity": "ip", "error": "scaled", "robust": _SCATTER}])


STRATEGY = Strategy(
    _fit_parameters, _objective, passives.stages, first_order=("rsh", "dw"), is_default=True
)
