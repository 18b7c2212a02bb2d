"""What the solver remembers, and the arithmetic that its parts share."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from islandga.models.parameters import Value

Vector: TypeAlias = Sequence[Value]
"""One value for each node."""


class Solution(NamedTuple):
    """What a solved point hands on to later ones."""

    unknowns: Vector
    inverse_slopes: Vector
    """The estimate of the inverse Jacobian, row after row."""


class Search(NamedTuple):
    """The state at one point. It begins with the fields of a `Solution`."""

    unknowns: Vector
    inverse_slopes: Vector
    start: Vector
    last: Vector
    """Where each node was before it last moved."""
    last_imbalance: Vector
    low: Vector
    high: Vector
    """Each node's bracket."""
    joint_steps: Value
    """How often the nodes have moved together; negative once that is given up."""
    leniency: Value
    """The factor on all tolerances."""


def longest_step(unknown: Value) -> Value:
    """Short enough not to leap over a stable state; it grows so that a far one is soon reached."""
    return 0.2 + 0.25 * abs(unknown)


def identity(count: int) -> Vector:
    return [float(i == j) for i in range(count) for j in range(count)]


def diagonal(count: int) -> slice:
    return slice(None, None, count + 1)


def any_of(conditions: Iterable[Value]) -> Value:
    each = list(conditions)
    return reduce(np.logical_or, each) if each else np.False_


def choose(condition: Value, if_true: Search, if_false: Search) -> Search:
    def field(first: Value, second: Value) -> Value:
        if not isinstance(first, Sequence):
            return np.where(condition, first, second)
        return [np.where(condition, a, b) for a, b in zip(first, second, strict=True)]

    return Search(*map(field, if_true, if_false))
