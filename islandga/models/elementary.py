"""Functions that the kernel lacks, written with those it has. For what does not depend on bias."""

import numpy as np

from islandga.models.parameters import Value

_ROUNDER = 1.5 * 2.0**52
"""A sum this large keeps no fraction."""


def arctan(value: Value) -> Value:
    """Three halvings bring any angle under pi / 16, where a short series is exact to rounding."""
    for _ in range(3):
        value = value / (1 + np.sqrt(1 + value**2))
    series = 0.0
    for power in range(21, 0, -2):
        series = 1 / power - value**2 * series
    return 8 * value * series


def floor(value: Value) -> Value:
    nearest = (value + _ROUNDER) - _ROUNDER
    return np.where(nearest > value, nearest - 1, nearest)
