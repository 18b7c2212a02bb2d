"""A MOSFET's oxide thickness, from its gate capacitance."""

import numpy as np

from islandga.models.physics import OXIDE_PERMITTIVITY
from islandga.points.points import Points
from islandga.quantities import CAPACITANCE, Kind

_OXIDE_SHARE = 0.85
"""Oxide thickness over capacitance-equivalent thickness; the rest is the charges' depth."""
_PLATEAU = 0.97
"""The quantile of a device's capacitances that stands for their highest, despite spikes."""


def estimate_oxide(points: Points) -> float:
    return _OXIDE_SHARE * OXIDE_PERMITTIVITY / max(_plate_capacitance(points), 1e-6)


def _plate_capacitance(points: Points) -> float:
    """Per area: the median over the longer devices, to which the overlaps add least."""
    is_read = points.of_kind(Kind.CV) & np.isfinite(points.reading(CAPACITANCE))
    numbers = np.unique(points.device[is_read])
    lengths = np.array([points.devices[n].length for n in numbers])
    highest = [
        np.quantile(points.reading(CAPACITANCE)[is_read & (points.device == n)], _PLATEAU)
        / points.devices[n].area
        for n in numbers[lengths >= np.median(lengths)]
    ]
    return float(np.median(highest))
