"""Continuation: the order of a block's points, and the predictor for their internal nodes.

Every terminal is swept away from the potential of the first. So a bistable node stays in its lower
state until that vanishes, as in a measured upward sweep, for either polarity.
"""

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


def sweep_order(table: Array) -> tuple[Array, Indices]:
    """The distinct rows of a [point, terminal] table in sweep order, and each row's index there."""
    order = np.lexsort((table * _directions(table)).T[::-1])
    ordered = table[order]
    is_new = np.ones(len(table), dtype=bool)
    is_new[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    indices = np.empty(len(table), dtype=np.intp)
    indices[order] = np.cumsum(is_new) - 1
    return np.ascontiguousarray(ordered[is_new], dtype=float), indices


def changed_terminals(points: Array) -> NDArray[np.uint8]:
    """For each point, a bit mask of the terminals that differ from the previous point."""
    changed = points != np.roll(points, 1, axis=0)
    return np.packbits(changed, axis=1, bitorder="little").ravel()


def predecessors(points: Array) -> tuple[Indices, Array]:
    """For each point in sweep order, three predecessors (nearest first) and two weights.

    The predictor is x1 + w1 (x1 - x2) + w2 (x2 - x3), which is quadratic where a sweep has enough
    points.
    """
    chains = np.array([_chain(previous) for previous in _sweeps(points)])
    here = np.broadcast_to(np.arange(len(points)), chains[:, :1].shape)
    path = points[np.concatenate([here, chains], axis=1)]
    steps = np.where(chains == NO_POINT, np.inf, abs(np.diff(path, axis=1)).max(axis=-1))
    span = points.max(initial=0) - points.min(initial=0)
    steps[steps > max(_MAX_STEP, _MAX_SHARE_OF_SPAN * span)] = np.inf
    # Prefer a direction with three predecessors to a nearer point without them.
    best = np.argmin(steps[:, 0] * np.where(np.isfinite(steps).all(axis=1), 1, 4), axis=0)
    chain, step = (each[best, :, np.arange(len(points))] for each in (chains, steps))
    chain[np.isinf(step)] = NO_POINT
    return np.ascontiguousarray(chain), _weights(*step.T)


def _directions(table: Array) -> Array:
    """For each terminal, the sign of its largest excursion from the first terminal."""
    excursions = table - table[:, :1]
    longest_down, longest_up = -excursions.min(axis=0, initial=0), excursions.max(axis=0, initial=0)
    return np.where(longest_down > longest_up, -1.0, 1.0)


def _sweeps(points: Array) -> list[Indices]:
    """Each point's predecessor along each terminal; then in block order, for tied terminals."""
    found = []
    for terminal in range(points.shape[1]):
        others = np.delete(points, terminal, axis=1)
        order = np.lexsort((np.arange(len(points)), *others.T))
        continues = (others[order[1:]] == others[order[:-1]]).all(axis=1)
        found.append(np.full(len(points), NO_POINT))
        found[-1][order[1:][continues]] = order[:-1][continues]
    alone = np.equal(found, NO_POINT).all(axis=0)
    return [*found, np.where(alone, np.arange(len(points)) - 1, NO_POINT)]


def _chain(previous: Indices) -> list[Indices]:
    links = [previous]
    while len(links) < 3:
        links.append(np.where(links[-1] == NO_POINT, NO_POINT, previous[links[-1]]))
    return links


@np.errstate(invalid="ignore")
def _weights(ahead: Array, near: Array, far: Array) -> Array:
    linear = np.isfinite(near) & (ahead <= _MAX_EXTRAPOLATION * near)
    quadratic = linear & np.isfinite(far) & (ahead <= _MAX_EXTRAPOLATION * far)
    curvature = ahead * (ahead + near) / (near + far)
    first = np.where(linear, ahead / near, 0.0) + np.where(quadratic, curvature / near, 0.0)
    return np.column_stack([first, np.where(quadratic, -curvature / far, 0.0)])
