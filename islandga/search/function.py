"""A user's vectorised function as an objective."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from islandga.arrays import Array
from islandga.errors import InputError
from islandga.parallel.pool import WorkerPool
from islandga.search.objective import DIFFERENCE_STEP, Linearisation
from islandga.search.ranges import Scales

_ROWS_PER_CALL = 32
"""Fixed, so that the function sees the same batches on any number of ranks."""


class FunctionObjective:
    subsampled = None
    work = 1.0

    def __init__(self, function: Callable[[Array], ArrayLike], scales: Scales, size: int) -> None:
        if not callable(function):
            raise InputError("cost: not callable; pass the function itself, not its value")
        self._function, self._scales, self.size = function, scales, size
        self._row_shape: tuple[int, ...] | None = None
        self.has_residuals = self._call(np.full((2, size), 0.5)).ndim == 2

    def costs(self, points: Array, pool: WorkerPool) -> Array:
        found = self._map_batches(lambda part: self._to_costs(self._call(part)), points, pool)
        return np.where(np.isfinite(found), found, np.inf)

    @np.errstate(invalid="ignore", over="ignore")
    def linearise(self, point: Array, pool: WorkerPool) -> Linearisation:
        steps = np.where(point < 0.5, DIFFERENCE_STEP, -DIFFERENCE_STEP)
        found = self._map_batches(self._call, np.vstack([point, point + np.diag(steps)]), pool)
        residuals, jacobian_t = found[0], (found[1:] - found[0]) / steps[:, None]
        return Linearisation(
            float(residuals @ residuals), jacobian_t @ residuals, jacobian_t @ jacobian_t.T
        )

    def _map_batches(
        self, task: Callable[[Array], Array], points: Array, pool: WorkerPool
    ) -> Array:
        parts = np.split(points, range(_ROWS_PER_CALL, len(points), _ROWS_PER_CALL))
        return np.concatenate(pool.map(lambda number, _: task(parts[number]), len(parts)))

    def _call(self, points: Array) -> Array:
        found = _as_array(self._function(self._scales.values(points)))
        # The first call fixes the shape of a row.
        self._row_shape = found.shape[1:] if self._row_shape is None else self._row_shape
        is_real = found.dtype.kind in "fiub" and found.ndim <= 2 and found.size > 0
        if not is_real or found.shape != (len(points), *self._row_shape):
            raise InputError(
                f"cost: returned {found.dtype} of shape {found.shape} for {len(points)} rows; "
                "return a real number, or the same count of residuals, for each row"
            )
        return found.astype(float)

    @staticmethod
    @np.errstate(over="ignore")
    def _to_costs(found: Array) -> Array:
        total: Array = np.square(found).sum(axis=1) if found.ndim == 2 else found
        return total


def _as_array(returned: ArrayLike) -> NDArray[np.generic]:
    try:
        return np.asarray(returned)
    except ValueError:
        raise InputError("cost: returned rows of unequal length; make them equal") from None
