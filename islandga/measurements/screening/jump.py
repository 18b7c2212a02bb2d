"""Discontinuities in a curve: a few outliers, or a step.

Oscillation, a range change and snap-back all cause them, and no compact model describes them.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from islandga.arrays import Array, Indices, Mask
from islandga.formatting import counted
from islandga.measurements.curve import Drive
from islandga.measurements.screening.sweep_group import MIN_SIGNAL_TO_NOISE, Anomaly, SweepGroup

_MIN_RATIO = 1.5
_SLOPE_FACTOR = 5
_MAX_OUTLIER_RUN = 3
_PLACES_NAMED = 4
_VOLTS_PER_KELVIN = 8.617e-5
# Below this, offsets and the settling of the instrument's lowest ranges make steps of their own.
_MIN_CURRENT = 1e-9


def find(groups: Sequence[SweepGroup]) -> Iterator[Anomaly]:
    for group in groups:
        # A floating body can switch a healthy transistor on at once.
        if (
            group.primary[0] == "i"
            and not group.has_floating_terminal
            and np.count_nonzero(group.usable) > 4
        ):
            yield from _discontinuities(group)


def _discontinuities(group: SweepGroup) -> Iterator[Anomaly]:
    """One anomaly, whose text accounts for all of its points."""
    bias = group.drives[group.swept]
    unit = "A" if group.curves[0].terminals[group.swept].drive is Drive.CURRENT else "V"
    outliers = np.zeros(len(group.usable), dtype=bool)
    rows = np.flatnonzero(group.usable)
    step, slope = _log_steps(group, rows)
    for width in range(1, _MAX_OUTLIER_RUN + 1):
        if len(starts := _spikes(step, slope, width)):
            outliers[rows[starts[:, None] + np.arange(width)]] = True
            rows = np.flatnonzero(group.usable & ~outliers)
            step, slope = _log_steps(group, rows)
    current, numbers = group.values[rows], group.curve_numbers[rows]
    points, details = outliers.copy(), []
    for k in np.flatnonzero(_steps(step, slope, group.device.temperature)) + 1:
        # Exclude the side with the stronger drive, which the sweep reaches last.
        members = np.flatnonzero(numbers == numbers[k])
        rises = abs(current[members[-1]]) > abs(current[members[0]])
        points[rows[members[(members > k) == rises]]] = True
        where, factor = bias[rows[k + 1 if rises else k]], np.exp(abs(step[k]))
        details.append(f"{group.primary} jumps by a factor of {factor:.2g} at {where:g} {unit}")
    if len(details) > 1:
        details = [f"{details[0]}, and in {counted(len(details) - 1, 'more place')}"]
    if count := np.count_nonzero(outliers):
        places = ", ".join(f"{value:g}" for value in bias[outliers][:_PLACES_NAMED])
        subject = (
            "one reading of {} is an outlier"
            if count == 1
            else f"{count} readings of {{}} are outliers"
        )
        more = " and elsewhere" if count > _PLACES_NAMED else ""
        details.append(f"{subject.format(group.primary)}, at {places} {unit}{more}")
    if details:
        yield Anomaly(group, "; ".join(details), points)


def _log_steps(group: SweepGroup, rows: Indices) -> tuple[Array, Array]:
    """The change in the current's logarithm from each of these rows to the next, and its slope."""
    current, spacing = group.values[rows], np.diff(group.drives[group.swept][rows])
    above_noise = np.abs(current) > max(MIN_SIGNAL_TO_NOISE * group.noise, _MIN_CURRENT)
    linked = (
        above_noise[1:]
        & above_noise[:-1]
        & (current[1:] * current[:-1] > 0)
        & (np.diff(group.curve_numbers[rows]) == 0)
    )
    step = np.where(linked & (spacing > 0), np.diff(np.log(np.abs(current))), np.nan)
    return step, step / spacing


def _spikes(step: Array, slope: Array, width: int) -> Indices:
    """Where runs of `width` outliers begin: two steep, opposite steps between two gentle ones."""
    [first] = (step[1 : -width - 1] * step[width + 1 : -1] < 0).nonzero()
    if not len(first):
        return first
    window = first[:, None] + np.arange(width + 3)
    steps, slopes = step[window], np.abs(slope[window])
    outer, inner = slopes[:, [0, -1]].max(axis=1), slopes[:, [1, -2]].min(axis=1)
    is_large = np.abs(steps[:, [1, -2]]).min(axis=1) > np.log(_MIN_RATIO)
    is_one_curve = ~np.isnan(steps).any(axis=1)
    starts: Indices = first[is_large & (inner > 2 * outer) & is_one_curve] + 2
    return starts


def _steps(step: Array, slope: Array, celsius: float | None) -> Mask:
    before, own, after = slope[:-2], slope[1:-1], slope[2:]
    is_steep = np.abs(own) > _SLOPE_FACTOR * np.maximum(np.abs(before), np.abs(after))
    # A coarse sweep out of a flat leakage current looks like a jump. But it obeys the thermal
    # limit of a factor e for each kT/q, and is steeper after the step than before.
    thermal = _VOLTS_PER_KELVIN * (273.15 + (27.0 if celsius is None else celsius))
    lower, upper = np.where(own > 0, before, -after), np.where(own > 0, after, -before)
    turns_on = (np.abs(own) * thermal < 1.2) & (upper > 1.5 * np.maximum(lower, 0))
    return np.asarray(is_steep & (np.abs(step[1:-1]) > np.log(_MIN_RATIO)) & ~turns_on)
