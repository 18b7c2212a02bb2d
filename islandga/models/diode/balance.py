"""The imbalance of a node that a junction feeds."""

import numpy as np

from islandga.models.parameters import Value


def logarithmic_imbalance(offered: Value, taken: Value, unit: Value, vt: Value) -> Value:
    """Zero where the two are equal, and of the sign of `offered - taken`.

    Above `unit` it compares their logarithms. A junction's exponential then becomes a straight
    line with a slope near 1, which the solver follows in a few steps from any distance.
    """
    return vt * (_compressed(offered / unit) - _compressed(taken / unit))


def _compressed(value: Value) -> Value:
    size = np.log(1 + abs(value))
    return np.where(value < 0, -size, size)
