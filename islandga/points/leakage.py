"""A leakage floor: a drain current below threshold that the gate does not control.

It comes from the probe card, a protection diode or a neighbour, so the card must not follow it.
"""

from dataclasses import replace

import numpy as np

from islandga.arrays import Array
from islandga.points.channel import has_channel
from islandga.points.points import Points
from islandga.quantities import Kind

_FLOOR_PER_LEAKAGE = 20.0
"""At the floor, the leakage is 5 % of a reading."""
_FEWEST_POINTS = 4
_FLAT_RATIO = 1.5
_LEAST_SPAN = 0.15
"""Volts. Over this, a channel's current would change by well over a decade."""
_LEAST_ON_RATIO = 100.0
_CLEAR_OF_NOISE = 0.15
"""As a share of the noise floor, which is 30 standard deviations."""


def with_leakage_floors(points: Points) -> Points:
    """Each device's floor is raised clear of its leakage, curve by curve."""
    if not has_channel(points) or "id" not in points.measured:
        return points
    curves, signed = points.curves, points.with_polarity(1)
    along_gate = (curves.swept == points.terminals.index("g")) & (curves.kind == Kind.IV)
    current, gate = np.abs(points.measured["id"]), signed.drive("g")
    others = sum(np.nan_to_num(np.abs(points.reading(name))) for name in ("ib", "ig"))
    # What the gate or the body feeds is the device's own, and the fit knows it by those currents.
    unexplained = np.where(others < 0.5 * current, current, np.nan)
    plateaus = np.zeros(len(curves.kind))
    # A floating body's own leakage cannot be told from the set-up's.
    floats = np.array([bool(each.instance.get("floating_b")) for each in points.devices])
    for curve in np.flatnonzero(along_gate & ~floats[curves.device]):
        at = np.arange(*points.starts[curve : curve + 2])
        at = at[points.usable[at]]
        at = at[np.argsort(gate[at])]
        plateaus[curve] = _plateau(
            gate[at], current[at], unexplained[at], curves.floors["id"][curve]
        )
    if not plateaus.any():
        return points
    largest = np.zeros(len(points.devices))
    np.maximum.at(largest, curves.device, plateaus)
    # A curve without a plateau may not reach down to it, so it takes its device's largest.
    leakage = np.where(plateaus > 0, plateaus, largest[curves.device] * (curves.kind == Kind.IV))
    floors = curves.floors | {"id": np.maximum(curves.floors["id"], _FLOOR_PER_LEAKAGE * leakage)}
    return replace(points, curves=replace(curves, floors=floors, leakage=leakage))


def _plateau(gate: Array, current: Array, unexplained: Array, floor: float) -> float:
    """The level at the curve's minimum, if it is flat there and above the noise; else 0."""
    if len(gate) < 2 * _FEWEST_POINTS:
        return 0.0
    least = np.sort(current)[:_FEWEST_POINTS]
    if least[-1] <= _CLEAR_OF_NOISE * floor:
        return 0.0
    level = float(np.median(least))
    flat = (unexplained < _FLAT_RATIO * level) & (unexplained > level / _FLAT_RATIO)
    is_plateau = (
        flat.sum() >= _FEWEST_POINTS
        and np.ptp(gate[flat]) >= _LEAST_SPAN
        and level > _CLEAR_OF_NOISE * floor
        and current[-1] > _LEAST_ON_RATIO * level
    )
    return float(np.median(current[flat])) if is_plateau else 0.0
