"""Damped Newton's method on arrays of points, with source stepping where it fails.

The kernels run the same method, from ext/newton.pxi, with the Jacobian from the graph. Here it
comes from finite differences, so that each checks the other.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from islandga.arrays import Array
from islandga.models.nodes import limits
from islandga.models.nodes.limits import Limits
from islandga.models.parameters import Value

_Mask: TypeAlias = NDArray[np.bool_]


class _Attempt(NamedTuple):
    unknowns: Array
    converged: _Mask
    sign: Array
    """That of the Jacobian's determinant at the solution."""


@dataclass(frozen=True)
class Newton:
    """A solver for one set of equations. Arrays of unknowns are [..., node]."""

    residual: Callable[[Array, Value], Array]
    """(unknowns, the fraction of the bias that is applied) -> residuals of the same shape."""
    nodes: Sequence[Limits]
    stable_sign: float = 0.0
    """The sign of the determinant at a stable solution, or 0 if that is not known."""

    def solve(self, guess: Array) -> Array:
        """The solution at the full bias; NaN where there is none."""
        found = self._attempt(guess, 1.0, np.ones(guess.shape[:-1], dtype=bool), self.stable_sign)
        if found.converged.all():
            return found.unknowns
        stepped = self._step_sources(np.zeros(guess.shape), ~found.converged)
        return np.where(found.converged[..., None], found.unknowns, stepped)

    def _step_sources(self, zeros: Array, pending: _Mask) -> Array:
        """Raise the bias from zero, in steps that double on success and halve on failure."""
        unknowns, _, sign = self._attempt(zeros, 0.0, pending, self.stable_sign)
        reached, stride = np.zeros(pending.shape), np.full(pending.shape, 0.25)
        while pending.any():
            target = np.minimum(reached + stride, 1.0)
            at_fold = stride <= limits.SHORTEST_SOURCE_STEP
            found = self._attempt(
                unknowns, target, pending, np.where(at_fold, sign, self.stable_sign)
            )
            moved = found.converged
            unknowns, sign = found.unknowns, np.where(moved, found.sign, sign)
            reached, stride = np.where(moved, target, reached), stride * np.where(moved, 2.0, 0.5)
            pending = pending & (reached < 1) & (moved | ~at_fold)
        return np.where((reached == 1)[..., None], unknowns, np.nan)

    def _attempt(self, start: Array, fraction: Value, lanes: _Mask, stable: Value) -> _Attempt:
        """Iterate the points in `lanes`. Those that do not converge return to `start`."""
        node = Limits(*np.transpose(self.nodes))
        unknowns, last, radius = start, np.zeros(start.shape), np.full(lanes.shape, 1 / 1.5)
        pending, converged, sign = lanes, np.zeros_like(lanes), np.zeros(lanes.shape)
        short_steps = np.zeros(lanes.shape, dtype=int)
        for iteration in range(limits.MAX_ITERATIONS):
            step, signs = self._newton_step(unknowns, fraction, node)
            size = ((abs(step) - node.abstol) / node.resolution(unknowns)).max(axis=-1)
            short_steps += size <= limits.LOOSE_TOLERANCE
            done = pending & ((size <= limits.TOLERANCE) | (short_steps == 3))
            unknowns = np.where(done[..., None], unknowns + step, unknowns)
            converged, sign = converged | done, np.where(done, signs, sign)
            lost = np.asarray(~np.isfinite(step).all(axis=-1))
            pending = pending & ~done & ~(lost & (iteration == 0))
            if not pending.any():
                break
            # Branin's method: against the Newton step, the iterates pass a fold.
            step = np.where((signs * stable < 0)[..., None], -step, step)
            step, next_radius = _damped(
                step, last, radius, node.max_step(unknowns), may_grow=not self.stable_sign
            )
            step = np.where(lost[..., None], -0.5 * last, step)
            last = np.where(lost[..., None], -step, step)
            radius = np.where(lost, 0.5 * radius, next_radius)
            unknowns = np.where(pending[..., None], unknowns + step, unknowns)
        return _Attempt(np.where(converged[..., None], unknowns, start), converged, sign)

    def _newton_step(self, unknowns: Array, fraction: Value, node: Limits) -> tuple[Array, Array]:
        """The undamped step, and the sign of the determinant."""
        count = unknowns.shape[-1]
        shifts = limits.DIFFERENCE_STEP * (node.scale + abs(unknowns))
        directions = np.eye(count + 1, count).reshape(count + 1, *[1] * (unknowns.ndim - 1), count)
        residuals = self.residual(unknowns + directions * shifts, fraction)
        jacobian = np.moveaxis(residuals[:-1] - residuals[-1], 0, -1) / shifts[..., None, :]
        scales = 1 / np.maximum(abs(jacobian).max(axis=-1, keepdims=True), 1e-150)
        jacobian, residual = jacobian * scales, residuals[-1][..., None] * scales
        lost = ~np.isfinite(jacobian).all(axis=(-2, -1), keepdims=True)
        jacobian = np.where(lost, np.eye(count), jacobian)
        signs = np.linalg.slogdet(jacobian).sign
        # As for a node that nothing is connected to at this bias.
        singular = (signs == 0)[..., None, None]
        jacobian = jacobian + singular * np.eye(count) * np.finfo(float).eps ** 0.5
        step: Array = np.where(lost, np.nan, -np.linalg.solve(jacobian, residual))[..., 0]
        return step, signs


def _damped(
    step: Array, last: Array, radius: Array, limit: Array, may_grow: bool
) -> tuple[Array, Array]:
    """The step, shortened to a trust radius that halves while the steps oscillate."""
    new, old = step / limit, last / limit
    size, last_size = abs(new).max(axis=-1), abs(old).max(axis=-1)
    oscillates = ((new * old).sum(axis=-1) < 0) & (size > 0.5 * last_size)
    # Longer steps than `limit` could skip a stable solution of a bistable model.
    largest = np.maximum(size, 1.0) if may_grow else 1.0
    radius = np.where(oscillates, 0.5 * last_size, np.minimum(1.5 * radius, largest))
    return step * np.minimum(radius / size, 1.0)[..., None], radius
