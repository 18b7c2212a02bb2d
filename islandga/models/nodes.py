"""The solver for internal nodes: Broyden's method inside a trust region.

It needs no derivatives, so a model's equations appear once in its kernel. Like them, it is
written once and runs on arrays and on symbols. Each lane goes its own way and stops when it is
solved, so no result depends on the other lanes.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from islandga.models.parameters import Value

MOST_ITERATIONS = 200
_RELATIVE_TOLERANCE = 1e-10
_VOLTS_TOLERANCE = 1e-13
_FIRST_RADIUS = 0.5

Vector = Sequence[Value]


class Search(NamedTuple):
    """The solver's state. The unknowns come first when it is laid out flat."""

    unknowns: Vector
    best: Vector
    best_imbalance: Vector
    inverse_slopes: Vector
    """The estimate of the inverse Jacobian, row after row."""
    radius: Vector
    """One value: the longest step allowed."""


def first_search(count: int) -> Search:
    """The state before any point is solved."""
    zeros = [0.0] * count
    return Search(zeros, zeros, zeros, _identity(count), [_FIRST_RADIUS])


def unsolved(unknowns: Vector, imbalance: Vector) -> Value:
    """Whether any node is off balance. A NaN counts as solved: it shows in the currents."""
    each = (
        abs(error) > _RELATIVE_TOLERANCE * abs(unknown) + _VOLTS_TOLERANCE
        for unknown, error in zip(unknowns, imbalance, strict=True)
    )
    return reduce(np.logical_or, each, np.False_)


def improve(search: Search, imbalance: Vector, first: Value) -> Search:
    """The state after `imbalance` was found at the unknowns. `first` marks a new bias point."""
    step = _difference(search.unknowns, search.best)
    change = _difference(imbalance, search.best_imbalance)
    updated = _secant_update(search.inverse_slopes, step, change)
    inverse_slopes = _choose(first, _identity(len(step)), updated)

    better = first | (_dot(imbalance, imbalance) < _dot(*[search.best_imbalance] * 2))
    best = _choose(better, search.unknowns, search.best)
    best_imbalance = _choose(better, imbalance, search.best_imbalance)
    length = np.sqrt(_dot(step, step))
    radius = np.where(better, np.maximum(search.radius[0], 2 * length), length / 2)
    radius = np.where(first, _FIRST_RADIUS, radius)

    newton = _product(inverse_slopes, best_imbalance)
    shrink = np.minimum(radius / np.sqrt(_dot(newton, newton)), 1.0)
    moved = _difference(best, [shrink * part for part in newton])
    unknowns = _choose(unsolved(search.unknowns, imbalance), moved, search.unknowns)
    return Search(unknowns, best, best_imbalance, inverse_slopes, [radius])


def _secant_update(inverse: Vector, step: Vector, change: Vector) -> Vector:
    """The least change to the slopes that explains the last step."""
    count = len(step)
    predicted = _product(inverse, change)
    alignment = _dot(step, predicted)
    miss = [part / alignment for part in _difference(step, predicted)]
    row = [_dot(step, inverse[column::count]) for column in range(count)]
    updated = [
        inverse[i * count + j] + miss[i] * row[j] for i in range(count) for j in range(count)
    ]
    return _choose(abs(alignment) > 0, updated, _identity(count))


def _identity(count: int) -> Vector:
    return [float(i == j) for i in range(count) for j in range(count)]


def _dot(left: Vector, right: Vector) -> Value:
    return reduce(np.add, (a * b for a, b in zip(left, right, strict=True)))


def _product(matrix: Vector, vector: Vector) -> Vector:
    count = len(vector)
    return [_dot(matrix[row * count : (row + 1) * count], vector) for row in range(count)]


def _difference(left: Vector, right: Vector) -> Vector:
    return [a - b for a, b in zip(left, right, strict=True)]


def _choose(condition: Value, if_true: Vector, if_false: Vector) -> Vector:
    return [np.where(condition, a, b) for a, b in zip(if_true, if_false, strict=True)]
