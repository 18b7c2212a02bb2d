"""Moving all nodes together, by Broyden's method with a limit on the step."""

from functools import reduce

import numpy as np

from islandga.models.nodes.state import Search, Vector, any_of, diagonal, longest_step
from islandga.models.parameters import Value

_MOST_STEPS = 20


def step_together(search: Search, imbalance: Vector) -> tuple[Search, Value]:
    """The next state, and whether the method has failed."""
    first = search.joint_steps == 0
    step = _difference(search.unknowns, search.last)
    updated = _secant_update(
        search.inverse_slopes, step, _difference(imbalance, search.last_imbalance)
    )
    inverse = [np.where(first, *pair) for pair in zip(search.inverse_slopes, updated, strict=True)]

    limit = longest_step(_largest(search.unknowns))
    worse = ~first & (_largest(imbalance) > _largest(search.last_imbalance))
    limit = np.where(worse, np.minimum(limit, 0.8 * _largest(step)), limit)
    newton = _product(inverse, imbalance)
    shrink = np.minimum(limit / _largest(newton), 1.0)
    moved = search._replace(
        unknowns=_difference(search.unknowns, [shrink * part for part in newton]),
        inverse_slopes=inverse,
        last=search.unknowns,
        last_imbalance=imbalance,
        joint_steps=search.joint_steps + 1,
    )
    # A falling slope leads to an unstable state, or to a dip where a stable one has just vanished.
    falling = any_of(~(slope > 0) for slope in inverse[diagonal(len(step))])
    closing_in = _largest(imbalance) < 0.5 * _largest(search.last_imbalance)
    return moved, falling | ((search.joint_steps >= _MOST_STEPS) & ~closing_in)


def _secant_update(inverse: Vector, step: Vector, change: Vector) -> Vector:
    """The least change to the slopes that explains the last step."""
    count = len(step)
    predicted = _product(inverse, change)
    alignment = _dot(step, predicted)
    miss = [part / alignment for part in _difference(step, predicted)]
    row = [_dot(step, inverse[column::count]) for column in range(count)]
    return [inverse[i * count + j] + miss[i] * row[j] for i in range(count) for j in range(count)]


def _largest(vector: Vector) -> Value:
    return reduce(np.maximum, map(abs, vector))


def _dot(left: Vector, right: Vector) -> Value:
    return reduce(np.add, (a * b for a, b in zip(left, right, strict=True)))


def _product(matrix: Vector, vector: Vector) -> Vector:
    count = len(vector)
    return [_dot(matrix[row * count : (row + 1) * count], vector) for row in range(count)]


def _difference(left: Vector, right: Vector) -> Vector:
    return [a - b for a, b in zip(left, right, strict=True)]
