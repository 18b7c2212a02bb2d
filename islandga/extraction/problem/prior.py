"""Tikhonov regularisation toward plausible values, for what the data leave open.

It multiplies the cost, so it weighs the same against noisy and clean data, and never prevents a
perfect fit. A weight is the relative increase in cost for a move across the whole likely range.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from islandga.arrays import Array
from islandga.extraction.problem.offsets import Offsets
from islandga.extraction.problem.unknowns import Unknowns
from islandga.search.objective import Linearisation
from islandga.search.ranges import Range, Scales


class Weights(NamedTuple):
    value: float
    size: float = 0.0
    """For a node's deviation from its parameter's mean over the sizes."""
    cross_term: float = 0.0
    """For the part of that which is neither an effect of L nor one of W."""


WEAK = Weights(2e-3, 1e-2)
"""For a recipe's own stages, and for searches that nothing refines."""
PHYSICAL = Weights(2e-2, 3e-2, 1e-1)
"""For a strategy's local stages, in which guessed bounds are widened. The searches before them
take it too, or they would choose a basin that it disfavours."""


@dataclass(frozen=True)
class Prior:
    mean: Array
    matrix: Array

    def factors(self, points: Array) -> Array:
        offsets = points - self.mean
        found: Array = 1 + (offsets @ self.matrix * offsets).sum(axis=-1)
        return found

    def applied(self, model: Linearisation, point: Array) -> Linearisation:
        factor, hessian = float(self.factors(point)), model.cost * self.matrix
        return Linearisation(
            factor * model.cost,
            factor * model.gradient + hessian @ (point - self.mean),
            factor * model.jtj + hessian,
        )

    def with_offsets(self, offsets: Offsets) -> "Prior":
        size, count = len(self.mean), len(offsets)
        matrix = offsets.stiffness * np.eye(size + count)
        matrix[:size, :size] = self.matrix
        return Prior(np.concatenate([self.mean, np.full(count, 0.5)]), matrix)


def prior_of(
    unknowns: Unknowns, mean: Array, weights: Weights, likely: Mapping[str, Range]
) -> Prior:
    same_parameter = unknowns.parameter_index[:, None] == unknowns.parameter_index
    average = same_parameter / same_parameter.sum(axis=1)
    own = np.diag(np.diag(average))
    matrix = weights.value * own + weights.size * (own - average @ own)
    for first, grid in zip(unknowns.firsts, unknowns.grids.values(), strict=True):
        if weights.cross_term and len(grid.per_length) == len(grid.per_width) == 2:
            twist = np.array([1.0, -1.0, -1.0, 1.0]) / 2
            matrix[first : first + 4, first : first + 4] += weights.cross_term * np.outer(
                twist, twist
            )
    widening = np.array([_widening(likely[name], each) for name, each in unknowns.ranges.items()])
    return Prior(mean, matrix * widening[unknowns.parameter_index] ** 2)


def _widening(likely: Range, searched: Range) -> float:
    """How many likely ranges the searched one spans."""
    if searched == likely:
        return 1.0
    low, high = Scales([searched] * 2).point(np.array([likely.low, likely.high]))
    return float(1 / (high - low))
