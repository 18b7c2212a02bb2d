"""The instrument's noise, from the zigzag of the smallest currents in each file."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from islandga.measurements.curve import Array, Curve

_FEWEST_ZIGZAGS = 6
# The median second difference of white noise at a zigzag, in standard deviations.
_ZIGZAG_PER_SIGMA = 2.55
# A zigzag on a current this many times as large is gain noise, not the floor.
_LARGEST_PEDESTAL = 8.0
# A zigzag above this share of the file's peak is a fault of the contact.
_LARGEST_SHARE_OF_PEAK = 1e-2


def with_noise(curves: Sequence[Curve]) -> list[Curve]:
    """Set each file's noise. A file that never nears the floor takes the median of the others."""
    by_file = defaultdict(list)
    for curve in curves:
        if (current := main_current(curve)) is not None:
            by_file[curve.file].append(current)
    shown = {file: noise for file, currents in by_file.items() if (noise := _noise(currents))}
    typical = float(np.median(list(shown.values()))) if shown else 0.0
    return [
        replace(curve, noise=shown.get(curve.file, typical)) if curve.file in by_file else curve
        for curve in curves
    ]


def main_current(curve: Curve) -> Array | None:
    """The drain or collector current, or else that of the swept terminal, or else any."""
    names = ["id", "ic", f"i{curve.swept}", *sorted(curve.measured)]
    return next((curve.measured[n] for n in names if n[0] == "i" and n in curve.measured), None)


def _noise(currents: Sequence[Array]) -> float:
    gap = np.array([np.nan])
    current = np.concatenate([part for curve in currents for part in (curve, gap)])
    step = np.diff(current)
    turns = step[:-1] * step[1:] < 0
    # A smooth curve may turn, but never twice in a row.
    zigzag = np.zeros_like(turns)
    zigzag[1:] = turns[1:] & turns[:-1]
    bend = np.abs(np.diff(step))[zigzag]
    level = np.abs(current[1:-1])[zigzag]
    peak = np.max(np.abs(current), initial=0.0, where=np.isfinite(current))
    floor = bend[(level < _LARGEST_PEDESTAL * bend) & (bend < _LARGEST_SHARE_OF_PEAK * peak)]
    return float(np.median(floor)) / _ZIGZAG_PER_SIGMA if len(floor) >= _FEWEST_ZIGZAGS else 0.0
