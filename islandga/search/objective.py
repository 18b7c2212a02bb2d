"""The interface between the search and a problem."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from islandga.arrays import Array
from islandga.parallel.pool import WorkerPool

BATCH = 16
"""Trial points evaluated together, to fill the kernel's SIMD lanes."""
DIFFERENCE_STEP = 1e-6
"""The finite-difference step of a Jacobian, in the unit cube."""
COARSE_DIFFERENCE_STEP = 1e-3
"""That for an approximate cost, whose error a smaller step would magnify."""


@dataclass(frozen=True)
class Linearisation:
    """Gauss-Newton model: the cost after a step s is about cost + 2 gradient·s + s·jtj·s.

    With residuals r and their Jacobian J, `gradient` is J'r and `jtj` is J'J.
    """

    cost: float
    gradient: Array
    jtj: Array


class Objective(Protocol):
    """A cost on the unit cube. Calls are collective: all ranks of `pool` make them together."""

    @property
    def size(self) -> int: ...

    @property
    def work(self) -> float:
        """Of one evaluation, in a unit that the subsample shares."""

    @property
    def has_residuals(self) -> bool:
        """Whether the cost is a sum of squares, so that `linearise` is available."""

    @property
    def subsampled(self) -> "Objective | None":
        """The same cost on a subsample of the data; None if there are too few points."""

    def costs(self, points: Array, pool: WorkerPool) -> Array:
        """The cost of each row of `points`: infinite for an invalid point, and never NaN."""

    def linearise(self, point: Array, pool: WorkerPool) -> Linearisation: ...


def error_of(cost: float) -> float:
    """The signed square root of a cost, which thresholds and targets are compared with."""
    return float(np.copysign(np.sqrt(abs(cost)), cost))


def improves(new: float, old: float, tolerance: float) -> bool:
    """Whether the cost `new` is below `old` by more than the relative `tolerance`."""
    return new < old and (old == np.inf or old - new > tolerance * abs(old))


def reflected(points: Array) -> Array:
    """Points reflected back into the unit cube at its faces."""
    return np.abs(points - 2 * np.round(points / 2))
