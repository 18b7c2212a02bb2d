"""Where measured reverse currents break down."""

import numpy as np

from islandga.arrays import Array, Mask
from islandga.points.points import Points
from islandga.strategies.junctions import split_by


def breakdown_onset(
    points: Points, reverse: Mask, volts: Array, amperes: Array, rise: float
) -> float | None:
    """The median over the curves that show one. Volts and amperes are positive in reverse.

    A current of `rise` times that at half the voltage is breaking down.
    """
    onsets, floor = [], points.floor(points.family.main_current)
    for unsorted in split_by(points.curve, reverse & np.isfinite(amperes)):
        at = unsorted[np.argsort(volts[unsorted])]
        so_far = np.maximum.accumulate(np.maximum(np.abs(amperes[at]), floor[at]))
        at_half = so_far[np.searchsorted(volts[at], volts[at] / 2)]
        onsets += list(volts[at][(amperes[at] > rise * at_half) & (at_half > 0)][:1])
    return float(np.median(onsets)) if onsets else None
