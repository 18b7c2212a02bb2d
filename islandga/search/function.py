"""A user's vectorised function as an objective."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from islandga.errors import InputError
from islandga.parallel.team import Team
from islandga.search.objective import DIFFERENCE_STEP, Array, Linearisation
from islandga.search.ranges import Scales

_ROWS_PER_CALL = 32
"""Fixed, so that the function sees the same batches however many ranks share them."""


class FunctionObjective:
    def __init__(self, function: Callable[[Array], ArrayLike], scales: Scales, size: int) -> None:
        self._function, self._scales, self.size = function, scales, size
        self.has_residuals = self._call(np.full((2, size), 0.5)).ndim == 2

    def costs(self, points: Array, team: Team) -> Array:
        found = self._shared(lambda part: self._reduced(self._call(part)), points, team)
        return np.where(np.isfinite(found), found, np.inf)

    @np.errstate(invalid="ignore", over="ignore")
    def linearise(self, point: Array, team: Team) -> Linearisation:
        steps = np.where(point < 0.5, DIFFERENCE_STEP, -DIFFERENCE_STEP)
        found = self._shared(self._call, np.vstack([point, point + np.diag(steps)]), team)
        residuals, slopes = found[0], (found[1:] - found[0]) / steps[:, None]
        return Linearisation(float(residuals @ residuals), slopes @ residuals, slopes @ slopes.T)

    def _shared(self, task: Callable[[Array], Array], points: Array, team: Team) -> Array:
        parts = np.split(points, range(_ROWS_PER_CALL, len(points), _ROWS_PER_CALL))
        return np.concatenate(team.map(lambda number, _: task(parts[number]), len(parts)))

    def _call(self, points: Array) -> Array:
        found = np.asarray(self._function(self._scales.values(points)))
        if found.dtype.kind not in "fiub" or found.ndim not in (1, 2) or len(found) != len(points):
            raise InputError(
                f"cost: returned {found.dtype} of shape {found.shape} for {len(points)} rows; "
                "return a real number, or a row of residuals, for each row"
            )
        return found.astype(float)

    @staticmethod
    @np.errstate(over="ignore")
    def _reduced(found: Array) -> Array:
        total: Array = np.square(found).sum(axis=1) if found.ndim == 2 else found
        return total
