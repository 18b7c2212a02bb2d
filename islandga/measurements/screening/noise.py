"""Noise floor estimation, from second differences of the smallest currents in each file.

Only zigzags count: points where the slope changes sign twice in a row. Sweeps that are too coarse
for that still show their noise in readings that flow against the bias.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from islandga.arrays import Array
from islandga.measurements.curve import Drive
from islandga.measurements.screening.sweep_group import SweepGroup

if TYPE_CHECKING:
    from islandga.parallel.delegation import Delegate

_MIN_ZIGZAGS = 6
# The median second difference of white noise at a zigzag, in standard deviations.
_ZIGZAG_PER_SIGMA = 2.55
# A zigzag on a current this many times as large is gain noise, not the floor.
_MAX_LEVEL_PER_ZIGZAG = 8.0
_LEVEL_SPAN, _MIN_FLOOR_SHARE = 2.0, 0.3
# A zigzag above this share of the file's peak, and above any instrument's floor, is a fault.
_MAX_SHARE_OF_PEAK = 1e-2
_MAX_FLOOR_AMPERES = 1e-7
_MAX_REVERSED_SHARE, _MIN_BIAS = 1e-4, 0.01
_WITHIN_ONE_SIGMA = 0.68


def estimate_noise(
    groups: Sequence[SweepGroup], stated: float | None, delegate: "Delegate | None" = None
) -> None:
    """Set each group's `noises`. A file that never nears the floor takes the others' median."""
    by_current = defaultdict(list)
    for group in groups:
        for name in group.measured:
            if name[0] == "i":
                by_current[name, group.file].append(group)
    currents = (
        np.concatenate([_separated(group, name) for group in in_file])
        for (name, _), in_file in by_current.items()
    )
    found = delegate.map(noises_of, float, list(currents)) if delegate else map(_noise, currents)
    estimates = dict(zip(by_current, found, strict=True))
    typical = {
        name: float(np.median([v for (n, _), v in estimates.items() if n == name and v] or 0.0))
        or _from_reversed_readings(groups, name)
        for name in {name for name, _ in estimates}
    }
    for (name, file), in_file in by_current.items():
        for group in in_file:
            group.noises[name] = (
                (estimates[name, file] or typical[name]) if stated is None else stated
            )


def noises_of(_common: None, currents: Sequence[Array]) -> list[float]:
    """What the ranks are given."""
    with np.errstate(all="ignore"):
        return list(map(_noise, currents))


def _noise(current: Array) -> float:
    step = np.diff(current)
    turns = step[:-1] * step[1:] < 0
    # A smooth curve may turn, but never twice in a row.
    zigzag = np.zeros_like(turns)
    zigzag[1:] = turns[1:] & turns[:-1]
    curvature = np.abs(np.diff(step))[zigzag]
    level = np.abs(current[1:-1])[zigzag]
    peak = np.max(np.abs(current), initial=0.0, where=np.isfinite(current))
    largest = max(_MAX_SHARE_OF_PEAK * peak, _MAX_FLOOR_AMPERES)
    is_floor = (level < _MAX_LEVEL_PER_ZIGZAG * curvature) & (curvature < largest)
    while is_floor.sum() >= _MIN_ZIGZAGS:
        # At the floor most zigzags pass that test. Of gain noise, only the rare large ones do.
        typical = np.median(level[is_floor])
        near = (level <= typical * _LEVEL_SPAN) & (level >= typical / _LEVEL_SPAN)
        if is_floor[near].sum() > _MIN_FLOOR_SHARE * near.sum():
            return float(np.median(curvature[is_floor])) / _ZIGZAG_PER_SIGMA
        is_floor &= level < typical
    return 0.0


def _from_reversed_readings(groups: Sequence[SweepGroup], name: str) -> float:
    """A main current that a transfer curve or a diode shows against its bias can only be noise."""
    found = []
    for group in groups:
        family, terminal = group.family, name[1:]
        is_driven = all(
            each in group.drives and group.curves[0].terminals[each].drive is Drive.VOLTAGE
            for each in (terminal, family.reference)
        )
        is_output = group.swept == terminal and family.control not in ("", terminal)
        if name == family.main_current and name in group.measured and is_driven and not is_output:
            volts, amperes = group.voltage(terminal), group.measured[name]
            is_small = np.abs(amperes) < min(_MAX_REVERSED_SHARE * group.peak, _MAX_FLOOR_AMPERES)
            is_biased = group.usable & (np.abs(volts) >= _MIN_BIAS)
            found += np.abs(amperes[is_biased & is_small & (volts * amperes < 0)]).tolist()
    return float(np.quantile(found, _WITHIN_ONE_SIGMA)) if found else 0.0


def _separated(group: SweepGroup, name: str) -> Array:
    """The usable readings, with NaN after each curve."""
    numbers = group.curve_numbers[group.usable]
    spaced = np.full(len(numbers) + len(group.curves), np.nan)
    spaced[np.arange(len(numbers)) + numbers] = group.measured[name][group.usable]
    return spaced
