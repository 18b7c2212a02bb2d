"""A figure of merit as a fit target: the current at the bias points that define it."""

import numpy as np

from islandga.arrays import Mask
from islandga.objectives.observed import Observed
from islandga.points import figures_of_merit
from islandga.points.points import Points


def observe(name: str, points: Points, chosen: Mask) -> list[Observed]:
    """The swing and DIBL each have two such points, and both are fitted."""
    found = (figures[name] for figures in figures_of_merit.measured_figures(points).values())
    defining = [p for each in found if each for p in each.operating_points if chosen[p.point]]
    if not defining:
        return []
    bias, currents, gains, at = map(np.array, zip(*defining, strict=True))
    counted = np.ones(len(at), dtype=bool)
    if name in figures_of_merit.CURRENTS:
        # A measured point serves as well, and brings no error of interpolation into the fit.
        return [
            Observed("id", at, points.reading("id")[at], points.device_bias[at], counted, counted)
        ]
    return [Observed("id", at, currents, bias, counted, counted, volts_per_e_fold=np.abs(gains))]
