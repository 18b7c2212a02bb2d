"""What a capacitance meter reads: the charge that leaves its low side as its high side rises."""

import numpy as np

from islandga.extraction.objectives.observed import Observed
from islandga.extraction.points import CAPACITANCE, Mask, Points

STEP = 1e-4
"""Volts. Small against kT/q, and large enough for the charges' rounding."""


def observe(points: Points, chosen: Mask) -> list[Observed]:
    reading = points.reading(CAPACITANCE)
    chosen = chosen & np.isfinite(reading)
    sides = np.hstack([points.curves.high, points.curves.low])
    set_ups, set_up_of_curve = np.unique(sides, axis=0, return_inverse=True)
    found = []
    for number, set_up in enumerate(set_ups):
        at = np.flatnonzero(chosen & (set_up_of_curve.ravel()[points.curve] == number))
        if len(at):
            charge, moved, sign = _probe(*np.split(set_up, 2))
            bias, half_step = points.bias[at], moved * STEP / 2
            positive = reading[at] > 0
            name = f"q{points.terminals[charge]}"
            spans = np.full(len(at), sign * STEP)
            found.append(
                Observed(
                    name,
                    at,
                    reading[at],
                    bias + half_step,
                    resolved=positive,
                    substantial=positive,
                    partners=bias - half_step,
                    spans=spans,
                )
            )
    return found


def _probe(high: Mask, low: Mask) -> tuple[int, Mask, int]:
    """The one terminal whose charge is read, the terminals that move, and the sign."""
    if low.sum() == 1:
        return int(np.argmax(low)), high, -1
    # The meter's sides swap. That is exact where they hold all terminals, since charge is
    # conserved, and otherwise as far as the device is reciprocal, which it is with no current.
    return int(np.argmax(high)), low, -1
