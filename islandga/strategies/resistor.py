"""The resistor's built-in strategy."""

import numpy as np

from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.points.points import peaks
from islandga.strategies import passives
from islandga.strategies.applicability import with_points
from islandga.strategies.strategy import FitParameter, Keys, Strategy, grouped, vary

_LEAST_SHARE_OF_PEAK = 0.1
"""Nearer to zero bias, the instrument's offsets spoil V / I."""
_LEAST_SHARE_OF_ENDS = 0.05
"""Smaller ends show no temperature coefficient of their own."""
_ENDS = "end resistance"
_SCATTER = 0.02
"""Beyond this error a device counts less, so that the card is that of the typical one."""


@np.errstate(all="ignore")
def _readings(coverage: DataCoverage) -> passives.Readings:
    points = coverage.points
    volts, count = points.drive("p"), [each.instance.get("m", 1.0) for each in points.devices]
    is_clear = np.abs(volts) >= _LEAST_SHARE_OF_PEAK * peaks(volts, points.curve)
    ohms = volts / points.reading("ip") * points.per_device(count)
    return passives.Readings.of(coverage, ohms, coverage.currents & is_clear)


def _fit_parameters(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    readings = _readings(coverage)
    if not len(readings.values):
        return {"rsh": vary(1e-3, 1e7)}
    levels, volts = readings.levels(), readings.volts
    ohms, width, squares = levels.values, levels.width, levels.length / levels.width
    terms = {"rsh": squares, "rend": 1 / width, "dw": squares / width, "rcon": np.ones(len(ohms))}
    # Relative to the squares, so that the choice follows from the sizes alone.
    known = passives.distinct_terms({name: each / squares for name, each in terms.items()})
    parts = passives.shares(ohms, {name: terms[name] for name in known})
    of_ends = sum((parts[name] for name in ("rend", "rcon") if name in known), np.zeros(len(ohms)))
    # Diffusion under the mask can shorten the body by more than the ends add.
    is_shortened = bool(of_ends.sum() < 0)
    sheet = float(np.median((ohms / squares)[levels.length >= levels.length.max() / 2]))
    most_end, most_contact = float(np.min(ohms * width)), float(ohms.min())
    ends = {
        "rend": vary(0.0, most_end, 0.0, knee=most_end / 100, when="rend" in known),
        "rcon": vary(0.0, most_contact, 0.0, knee=most_contact / 100, when="rcon" in known),
    }
    shortening = passives.offset(levels.length, when="rend" in known and is_shortened)
    shapes = {"vc1": volts, "vc2": volts**2, "ec2": (volts / readings.length) ** 2}
    warming = {"tc1end": of_ends * (of_ends.max() > _LEAST_SHARE_OF_ENDS)}
    return (
        {"rsh": vary(sheet / 10, 3 * sheet, sheet, limits=(sheet / 1e3, 10 * sheet))}
        | grouped(_ENDS, ends, when=not is_shortened)
        | grouped(_ENDS, {"dl": shortening})
        | grouped("width offset", {"dw": passives.offset(width, when="dw" in known)})
        | passives.voltage_coefficients(readings, shapes)
        | passives.temperature_coefficients(levels, float(card.values()["tnom"]), **warming)
    )


def _objective(coverage: DataCoverage, _groups: set[str]) -> list[Keys]:
    return with_points(coverage, [{"quantity": "ip", "error": "scaled", "robust": _SCATTER}])


STRATEGY = Strategy(
    _fit_parameters, _objective, passives.stages, first_order=("rsh", "dw"), is_default=True
)
