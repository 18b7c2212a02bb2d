"""Capacitance as a meter reads it: -dQ(low side) / dV(high side), by central difference."""

from itertools import compress

import numpy as np

from islandga.arrays import Array, Indices, Mask
from islandga.objectives.observed import Observed
from islandga.points.points import Points
from islandga.quantities import CAPACITANCE, capacitance_between

STEP = 1e-4
"""Volts. Small against kT/q, and large enough for the charges' rounding."""


def observe(points: Points, chosen: Mask) -> list[Observed]:
    reading = points.reading(CAPACITANCE)
    chosen = chosen & np.isfinite(reading)
    sides = np.hstack([points.curves.high, points.curves.low])
    setups, setup_of_curve = np.unique(sides, axis=0, return_inverse=True)
    found = []
    for number, setup in enumerate(setups):
        at = np.flatnonzero(chosen & (setup_of_curve.ravel()[points.curve] == number))
        if len(at) and points.has_capacitors:
            name = capacitance_between(*(compress(points.terminals, s) for s in np.split(setup, 2)))
            positive = reading[at] > 0
            found.append(Observed(name, at, reading[at], points.bias[at], positive, positive))
        elif len(at):
            name, moved = _meter_connection(points.terminals, *np.split(setup, 2))
            half_step = moved * STEP / 2
            bias = points.bias[at] + _kink_offset(points, at, moved) * half_step
            positive, spans = reading[at] > 0, np.full(len(at), -STEP)
            found.append(
                Observed(
                    name,
                    at,
                    reading[at],
                    bias + half_step,
                    above_noise=positive,
                    on_state=positive,
                    partners=bias - half_step,
                    spans=spans,
                )
            )
    return found


def _meter_connection(terminals: list[str], high: Mask, low: Mask) -> tuple[str, Mask]:
    """The charge that is read, and the terminals that move."""
    collected, applied = ("".join(sorted(np.compress(side, terminals))) for side in (low, high))
    if len(collected) == 1 or collected == "ds":
        return f"q{collected}", high
    # The meter's sides swap. That is exact where they hold all terminals, since charge is
    # conserved, and otherwise as far as the device is reciprocal, which it is with no current.
    return f"q{applied}", low


def _kink_offset(points: Points, at: Indices, moved: Mask) -> Array | float:
    """A MOSFET's charges have a kink at Vds = 0. Take the forward side, as ngspice does."""
    if not (pair := points.family.interchangeable):
        return 0.0
    drain, source = (int(moved[points.terminals.index(name)]) for name in pair)
    at_kink = np.abs(points.drive(pair[0])[at] - points.drive(pair[1])[at]) < STEP / 2
    return (points.polarity * (drain - source) * at_kink)[:, None].astype(float)
