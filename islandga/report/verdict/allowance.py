"""The allowance for mismatch: how much of a device's shift and gain may be its own.

The rest is the card's error: what all devices have in common, what those of one size have in
common, and what lies beyond Chauvenet's criterion for the mismatch that the size should have.
Among several dies, a device's distance from the mean of its size is its die's, if that is ordinary.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from islandga.analysis.comparison import Comparison
from islandga.analysis.errors import summarise
from islandga.analysis.statistics.dies import ORDINARY_GAIN, die_part, ordinary_shift
from islandga.arrays import Array
from islandga.points.coverage import DataCoverage
from islandga.points.points import Points
from islandga.quantities import Kind
from islandga.result_types import AlignedDevice, ErrorSummary

LEAST_SIGMAS = 2.0
MEDIAN_PER_MEAN = 1.25
"""The ratio of the standard errors of a median and a mean."""
_IMPLAUSIBLE = 3.0
"""In standard deviations."""


def errors_beyond_mismatch(
    comparison: Comparison, aligned: Sequence[AlignedDevice]
) -> ErrorSummary:
    """Of the drain current. Points below a curve's own floor do not count in the log error."""
    points = _without_mismatch(comparison.points, aligned)
    main = replace(comparison, points=points).by_quantity[0]
    is_clear = np.abs(main.measured) >= points.floor(main.quantity)[main.at]
    return summarise(points, [replace(main, log=np.where(is_clear, main.log, np.nan))])


def _without_mismatch(points: Points, aligned: Sequence[AlignedDevice]) -> Points:
    """Each device's gate voltages and drain currents are corrected by what may be its own."""
    numbers = {device.label: number for number, device in enumerate(points.devices)}
    by_temperature = defaultdict(list)
    for each in aligned:
        by_temperature[each["instance"]["temp"]].append(each)
    shifts, gains = np.zeros((2, len(points.devices)))
    supply = DataCoverage(points).supply
    for entries in by_temperature.values():
        own = [numbers[each["device"]] for each in entries]
        sizes = [points.devices[number].size for number in own]
        shift, shift_sigma, gain, gain_sigma = np.nan_to_num(
            np.array(
                [[e["shift"], e["shift_sigma"], e["gain"], e["gain_sigma"]] for e in entries], float
            )
        ).T
        for found, values, sigmas, ordinary in (
            (shifts, shift, shift_sigma, ordinary_shift(supply)),
            (gains, np.log(np.maximum(1 + gain / 100, 1e-30)), gain_sigma / 100, ORDINARY_GAIN),
        ):
            of_die = die_part(values, [points.devices[number] for number in own], ordinary)
            found[own] = of_die + own_part(values - of_die, sigmas, sizes)
    bias, is_current = points.bias.copy(), points.kind == Kind.IV
    gate = points.terminals.index(points.family.control)
    bias[:, gate] -= points.polarity * shifts[points.device] * is_current
    return replace(
        points,
        bias=bias,
        measured={"id": points.measured["id"] / np.exp(gains[points.device])},
        usable=points.usable & is_current,
    )


def own_part(values: Array, sigmas: Array, sizes: Sequence[Hashable]) -> Array:
    """Of deviations from the card, each with the standard deviation that it should have."""
    weights = sigmas**-2.0
    reach = max(LEAST_SIGMAS, NormalDist().inv_cdf(1 - 1 / (4 * len(values))))
    common = np.quantile(values, 0.5, weights=weights, method="inverted_cdf")
    common_sigma = MEDIAN_PER_MEAN / np.sqrt(weights.sum())
    rest = values - common + _by_chance(common, common_sigma, LEAST_SIGMAS)
    for size in set(sizes):
        alike = np.array([each == size for each in sizes])
        mean = np.average(rest[alike], weights=weights[alike])
        rest[alike] += _by_chance(mean, weights[alike].sum() ** -0.5, reach) - mean
    return _by_chance(rest, sigmas, reach)


def _by_chance(values: ArrayLike, sigmas: ArrayLike, reach: float) -> Array:
    """Up to `reach` standard deviations. A value that chance cannot explain keeps just one."""
    most = np.where(np.abs(values) > np.multiply(_IMPLAUSIBLE, sigmas), 1.0, reach) * sigmas
    found: Array = np.clip(values, -most, most)
    return found
