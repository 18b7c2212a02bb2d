"""The quantities and error measures of an objective. Register a new one here.

A quantity turns points into observations. An error turns observations into residuals.
"""

from collections.abc import Callable
from functools import partial

from islandga.arrays import Mask
from islandga.objectives import (
    capacitance,
    chords,
    direct,
    figures,
    linear_errors,
    logarithmic_errors,
    net_error,
    slopes,
)
from islandga.objectives.observed import Misfit, Observed
from islandga.points import figures_of_merit
from islandga.points.points import Points

Quantity = Callable[[Points, Mask], list[Observed]]

ERRORS: dict[str, Callable[[Observed, Points], Misfit]] = {
    "scaled": linear_errors.scaled,
    "absolute": linear_errors.absolute,
    "relative": linear_errors.relative,
    "net": net_error.net,
    "logarithmic": logarithmic_errors.logarithmic,
    "below_floor": logarithmic_errors.below_floor,
    "voltage": logarithmic_errors.voltage,
}
CEILINGS = {"below_floor"}
"""Errors that may have no points, if other terms do: a sweep need not reach the floor."""

DERIVED_QUANTITIES: dict[str, Quantity] = {
    "c": capacitance.observe,
    "gm": slopes.transconductance,
    "gds": slopes.output_conductance,
    "gm_chord": chords.transconductance,
    "gds_chord": chords.output_conductance,
    **{name: partial(figures.observe, name) for name in figures_of_merit.NAMES},
}


def quantity_named(name: str) -> Quantity:
    """One of the derived quantities, or else a terminal's current or voltage."""
    return DERIVED_QUANTITIES.get(name) or partial(direct.observe, name)
