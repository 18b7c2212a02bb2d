"""Elementary functions that the kernel lacks, built from those it has. Meant for set-up."""

from collections.abc import Iterable
from functools import reduce

import numpy as np

from islandga.models.parameters import Value


def arctan(value: Value) -> Value:
    """The arctangent, by three angle halvings to below pi / 16 and then a Taylor series."""
    for _ in range(3):
        value = value / (1 + np.sqrt(1 + value**2))
    series = 0.0
    for power in range(21, 0, -2):
        series = 1 / power - value**2 * series
    return 8 * value * series


def any_of(conditions: Iterable[Value]) -> Value:
    each = list(conditions)
    return reduce(np.logical_or, each) if each else np.False_
