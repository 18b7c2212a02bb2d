"""Continuation: the order of a block's points, and the predictor for their internal nodes.

Every terminal is swept away from the potential of the first. So a bistable node stays in its lower
state until that vanishes, as in a measured upward sweep, for either polarity.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from islandga.arrays import Array, Indices

NO_POINT = -1
_MAX_STEP = 0.55
"""Volts. A point farther than this from its predecessor starts from the zero guess."""
_MAX_SHARE_OF_SPAN = 0.1
"""A longer step is allowed in a power device's sweep, up to this share of its span."""
_MAX_EXTRAPOLATION = 3.0
"""The longest extrapolation, as a multiple of the step that it is based on."""
_MOST_CACHED_POINTS = 4096
_BITS = (1 << np.arange(8)).astype(np.uint8)


@dataclass(frozen=True, eq=False)
class Layout:
    """The distinct points of a bias table in sweep order. Blocks share it, so it is read only."""

    points: Array
    changed: NDArray[np.uint8]

    @cached_property
    def predictor(self) -> tuple[Indices, Array]:
        """The driver asks for it only if there are nodes to solve."""
        return predecessors(self.points)


def layout_of(table: Array) -> tuple[Layout, Indices]:
    """Also returns the place of each row of the table in the layout's points.

    Most devices are measured at the same biases, so recent layouts are kept.
    """
    table = np.asarray(table, dtype=float)
    if len(table) > _MOST_CACHED_POINTS:
        return _layout(table)
    return _cached_layout(table.tobytes(), table.shape[1])


@lru_cache(maxsize=160)
def _cached_layout(table: bytes, terminals: int) -> tuple[Layout, Indices]:
    return _layout(np.frombuffer(table).reshape(-1, terminals))


def _layout(table: Array) -> tuple[Layout, Indices]:
    points, indices = sweep_order(table)
    return Layout(points, changed_terminals(points)), indices


def sweep_order(table: Array) -> tuple[Array, Indices]:
    """The distinct rows of a [point, terminal] table in sweep order, and each row's index there."""
    columns = np.ascontiguousarray(table.T, dtype=float)
    order = np.lexsort((columns * _directions(columns))[::-1])
    ordered = columns.take(order, axis=1)
    is_new = np.ones(len(table), dtype=bool)
    is_new[1:] = (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)
    indices = np.empty(len(table), dtype=np.intp)
    indices[order] = np.cumsum(is_new) - 1
    return np.ascontiguousarray(ordered.compress(is_new, axis=1).T), indices


def changed_terminals(points: Array) -> NDArray[np.uint8]:
    """For each point, a bit mask of the terminals that differ from the previous point."""
    changed = points != np.roll(points, 1, axis=0)
    bits: NDArray[np.uint8] = changed.view(np.uint8) @ _BITS[: points.shape[1]]
    return bits


def predecessors(points: Array) -> tuple[Indices, Array]:
    """For each point in sweep order, three predecessors (nearest first) and two weights.

    The predictor is x1 + w1 (x1 - x2) + w2 (x2 - x3), which is quadratic where a sweep has enough
    points.
    """
    columns, count = np.ascontiguousarray(points.T), len(points)
    span = points.max(initial=0) - points.min(initial=0)
    longest = max(_MAX_STEP, _MAX_SHARE_OF_SPAN * span)
    chain, step = np.full((3, count), NO_POINT), np.full((3, count), np.inf)
    best = np.full(count, np.inf)
    for number, previous in enumerate(_sweeps(columns)):
        if number and previous.max(initial=NO_POINT) == NO_POINT:
            continue
        links, steps = _chain(columns, previous, longest)
        # Prefer a direction with three predecessors to a nearer point without them.
        distance = np.where(np.isfinite(steps).all(axis=0), steps[0], 4 * steps[0])
        is_better = (distance < best) | (number == 0)
        for kept, new in ((chain, links), (step, steps), (best, distance)):
            np.copyto(kept, new, where=is_better)
    chain[np.isinf(step)] = NO_POINT
    return np.ascontiguousarray(chain.T), _weights(*step)


def _directions(columns: Array) -> Array:
    """For each terminal, the sign of its largest excursion from the first terminal."""
    excursions = columns - columns[0]
    longest_down, longest_up = -excursions.min(axis=1, initial=0), excursions.max(axis=1, initial=0)
    return np.where(longest_down > longest_up, -1.0, 1.0)[:, None]


def _sweeps(columns: Array) -> Indices:
    """Each point's predecessor along each terminal; then in block order, for tied terminals."""
    terminals, count = columns.shape
    found = np.full((terminals + 1, count), NO_POINT)
    moving = np.flatnonzero((columns != columns[:, :1]).any(axis=1))
    for terminal in moving:
        others = columns[moving[moving != terminal]]
        # The points are in order along the last terminal that moves.
        order = np.arange(count) if terminal == moving[-1] else np.lexsort(others)
        ordered = others.take(order, axis=1)
        continues = (ordered[:, 1:] == ordered[:, :-1]).all(axis=0)
        found[terminal, order[1:]] = np.where(continues, order[:-1], NO_POINT)
    alone = np.flatnonzero((found == NO_POINT).all(axis=0))
    found[-1, alone] = alone - 1
    return found


def _chain(columns: Array, previous: Indices, longest: float) -> tuple[Indices, Array]:
    """Three predecessors of each point, and the step to each; infinite if it is too long."""
    step = np.abs(columns - columns.take(previous, axis=1)).max(axis=0)
    step[(previous == NO_POINT) | (step > longest)] = np.inf
    # NO_POINT is the index of the last entry, which leads nowhere.
    links, steps = np.append(previous, NO_POINT), np.append(step, np.inf)
    second = links[previous]
    chain = np.array([previous, second, links[second]])
    return chain, np.array([step, steps[previous], steps[second]])


@np.errstate(invalid="ignore", over="ignore")
def _weights(ahead: Array, near: Array, far: Array) -> Array:
    linear = np.isfinite(near) & (ahead <= _MAX_EXTRAPOLATION * near)
    quadratic = linear & np.isfinite(far) & (ahead <= _MAX_EXTRAPOLATION * far)
    curvature = ahead * (ahead + near) / (near + far)
    first = np.where(linear, ahead / near, 0.0) + np.where(quadratic, curvature / near, 0.0)
    return np.column_stack([first, np.where(quadratic, -curvature / far, 0.0)])
