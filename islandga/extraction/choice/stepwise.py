"""Forward selection and backward elimination on a Gauss-Newton model with a ridge.

Both use the sweep operator (Goodnight, 1979). Once the free variables are swept out, what is left
of a candidate's column is the part that they cannot imitate. Only elementwise operations are used,
so the choice does not depend on the BLAS library or its threads.
"""

from dataclasses import dataclass, field

import numpy as np

from islandga.arrays import Array, Mask

_INDEPENDENT = 1e-7
"""The least share of a column's square that must be its own."""
_ALIKE, _SAME = 0.999, 0.99995
"""Cosines between two columns. The second allows for the error of finite differences."""


@dataclass
class LinearModel:
    """Variables are in units of their likely ranges."""

    gram: Array
    """Of the residuals, and then of each variable's column of the Jacobian."""
    offsets: Array
    """How far each variable is from its prior mean. The ridge holds it where it is, not there:
    else a twin would seem to gain, just by sharing the distance."""
    room: Array
    """[variable, 2]: how far it may move down (negative) and up."""
    ridge: float
    swept: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._table = self.gram.copy()
        self._table[1:, 1:] += self.ridge * np.eye(len(self.offsets))
        self._own = self.gram[1:, 1:].copy()
        norms = np.sqrt(np.maximum(np.diag(self._own), 1e-300))
        self._cosines = np.abs(self._own) / norms / norms[:, None]

    def free(self, variable: int) -> None:
        self._table = _swept(self._table, variable + 1)
        if self._is_independent()[variable]:
            self._own = _swept(self._own, variable)
        self.swept.append(variable)

    def gains(self) -> Array:
        """What freeing each further variable would take off the cost, within its bounds."""
        slope, curvature = self._table[0, 1:], np.maximum(np.diag(self._table)[1:], self.ridge)
        move = np.clip(-slope / curvature, *self.room.T)
        gains: Array = -(2 * slope + curvature * move) * move * self._is_independent()
        gains[self.swept] = 0.0
        gains[self._cosines[self.swept].max(axis=0, initial=0.0) > _SAME] = 0.0
        return gains

    def sensitivities(self) -> Array:
        """The square of what each further variable does, and the free ones cannot imitate."""
        found: Array = np.diag(self._own) * self._is_independent()
        found[self.swept] = 0.0
        return found

    def loss(self, variable: int) -> float:
        """What a free variable's return to its prior mean adds, if the others make up for it."""
        best = self.offsets[variable] - self._table[0, variable + 1]
        return float(best**2 / -self._table[variable + 1, variable + 1])

    def fix(self, variable: int) -> None:
        """Return a free variable to its prior mean."""
        self._table[0, variable + 1] -= self.offsets[variable]
        self._table[variable + 1, 0] = self._table[0, variable + 1]
        self._table = _swept(self._table, variable + 1)
        self.swept.remove(variable)

    def twin(self, variable: int) -> int | None:
        """The free variable whose column is parallel to this one's, if any."""
        cosines = self._cosines[variable]
        alike = [n for n in self.swept if cosines[n] > _ALIKE]
        return max(alike, key=cosines.__getitem__, default=None)

    def _is_independent(self) -> Mask:
        found: Mask = np.diag(self._own) > _INDEPENDENT * np.diag(self.gram)[1:]
        return found


def _swept(table: Array, pivot: int) -> Array:
    column = table[:, pivot] / table[pivot, pivot]
    swept: Array = table - column[:, None] * table[pivot]
    swept[:, pivot] = swept[pivot] = column
    swept[pivot, pivot] = -1 / table[pivot, pivot]
    return swept
