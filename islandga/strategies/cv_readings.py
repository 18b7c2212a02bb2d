"""Bounds for a capacitor between two terminals, from the C-V curves that include it."""

import numpy as np

from islandga.arrays import Array, Mask
from islandga.points.coverage import DataCoverage
from islandga.quantities import CAPACITANCE
from islandga.strategies.junctions import per_area
from islandga.strategies.strategy import FitParameter, vary


def readings_across(coverage: DataCoverage, pair: str) -> Mask:
    """The readings that have one of two terminals on each side of the meter."""
    points = coverage.points
    high, low = points.curves.high, points.curves.low
    one, other = map(points.terminals.index, pair)
    across = (high[:, one] & low[:, other]) | (high[:, other] & low[:, one])
    found: Mask = points.usable & across[points.curve] & (points.reading(CAPACITANCE) > 0)
    return found


def vary_capacitance(
    coverage: DataCoverage, chosen: Mask, share: float, per: Array | float = 1.0
) -> FitParameter:
    """It starts from a share of the largest reading, which is divided by M and by `per`."""
    readings = per_area(coverage, coverage.points.reading(CAPACITANCE) / per)[chosen]
    least, most = (float(readings.min()), float(readings.max())) if chosen.any() else (1e-12, 1e-12)
    initial = share * most if chosen.any() else None
    return vary(
        0.0, 5 * most, initial, knee=least / 5, when=bool(np.any(chosen)), limits=(0.0, 100 * most)
    )
