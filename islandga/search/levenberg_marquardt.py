"""Levenberg-Marquardt (LM) with box constraints: the unit cube.

A batch costs no more to evaluate than one point, so each step tries several dampings and step
lengths at once. All variables get the same damping, so one without effect on the cost stays put.
"""

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from islandga.arrays import Array, Mask
from islandga.parallel.pool import WorkerPool
from islandga.search.bounded_step import bounded_step
from islandga.search.objective import BATCH, Linearisation, Objective, improves
from islandga.serialisation import stored_as

_DAMPINGS = np.array([1 / 25, 1 / 5, 1.0, 8.0])
_TRIALS_PER_DAMPING = BATCH // len(_DAMPINGS)
_DAMPING_RANGE = (1e-9, 1e12)
_DAMPING_INCREASE = 200.0
_MAX_STALLED_STEPS = 3
_FROZEN_STEPS = 12
_WARM_START_DECREASE = 0.4
_MAX_WARM_START_STEPS = 8


@dataclass(frozen=True)
class LMState:
    """The state of one LM run."""

    point: Array
    cost: float
    last_move: Array
    """The last accepted step, tried again as momentum."""
    frozen_for: Array = field(metadata=stored_as("blocked"))
    """For each variable, how many more steps it stays frozen after making a step infeasible."""
    damping: float = 1.0
    """Relative to the cost, so that it means the same in every problem."""
    stalled_steps: int = field(default=0, metadata=stored_as("idle_steps"))
    steps: int = 0
    recent_decrease: float = field(default=0.0, metadata=stored_as("pace"))
    """Moving average of the cost decrease per step."""

    @property
    def has_converged(self) -> bool:
        return self.stalled_steps >= _MAX_STALLED_STEPS or not 0 < self.cost < np.inf

    def ended(self) -> "LMState":
        """This state marked as converged, to terminate the run early."""
        return replace(self, stalled_steps=_MAX_STALLED_STEPS)


def begin_lm(point: Array, cost: float) -> LMState:
    return LMState(point, cost, np.zeros_like(point), np.zeros_like(point))


def evaluations_per_step(size: int) -> int:
    return size + 1 + BATCH


def lm_step(lm: LMState, objective: Objective, tolerance: float, pool: WorkerPool) -> LMState:
    """One LM step. It counts as stalled if the relative cost decrease is below `tolerance`."""
    model, cost = objective.linearise(lm.point, pool), lm.cost
    lm = _try_steps(lm, model, objective, tolerance, pool)
    # The point has not moved, so its Jacobian still holds.
    while lm.cost == cost and lm.stalled_steps and not (lm.has_converged or lm.frozen_for.any()):
        lm = _try_steps(lm, model, objective, tolerance, pool)
    return lm


def _try_steps(
    lm: LMState, model: Linearisation, objective: Objective, tolerance: float, pool: WorkerPool
) -> LMState:
    point, model = lm.point, _freeze(model, lm.frozen_for > 0)
    dampings = lm.damping * _DAMPINGS
    solve = partial(bounded_step, model.jtj, model.gradient, point)
    steps = pool.map(lambda n, _: solve(dampings[n] * lm.cost), len(dampings))
    moves = [m for s in steps for m in (s, s / 2, 2 * s, s + lm.last_move)]
    trials = np.clip(point + np.array(moves), 0.0, 1.0)
    costs = objective.costs(trials, pool)
    best = int(np.argmin(costs))
    frozen_for = np.maximum(lm.frozen_for - 1, 0)
    decrease = max(lm.cost - float(costs[best]), 0.0)
    stepped = replace(
        lm,
        frozen_for=frozen_for,
        stalled_steps=0,
        steps=lm.steps + 1,
        recent_decrease=(lm.recent_decrease * (lm.steps > 1) + decrease) / 2,
    )
    if not improves(costs[best], lm.cost, tolerance):
        mostly_infeasible = np.isinf(costs[::_TRIALS_PER_DAMPING]).sum() > len(dampings) // 2
        if (
            mostly_infeasible
            and (infeasible := _infeasible_variables(point, steps[-1], objective, pool)).any()
        ):
            frozen_for = np.where(infeasible, _FROZEN_STEPS, frozen_for)
            return replace(stepped, frozen_for=frozen_for, stalled_steps=lm.stalled_steps)
        stepped = replace(stepped, stalled_steps=lm.stalled_steps + 1)
    if costs[best] >= lm.cost:
        damping = min(lm.damping * _DAMPING_INCREASE, _DAMPING_RANGE[1])
        return replace(stepped, damping=damping, last_move=np.zeros_like(point))
    return replace(
        stepped,
        point=trials[best],
        cost=float(costs[best]),
        last_move=trials[best] - point,
        damping=float(np.clip(dampings[best // _TRIALS_PER_DAMPING], *_DAMPING_RANGE)),
    )


def warm_start(lm: LMState, objective: Objective, pool: WorkerPool) -> tuple[LMState, int]:
    """Take the first steps on a subsample of the data. Returns the state and the evaluations used.

    While the misfit is far above the noise, a subsample gives as good a direction as all points.
    The steps are kept only if they lower the full cost.
    """
    if (subsampled := objective.subsampled) is None:
        return lm, 0
    coarse = begin_lm(lm.point, float(subsampled.costs(lm.point[None], pool)[0]))
    while not coarse.has_converged and coarse.steps < _MAX_WARM_START_STEPS:
        before, coarse = coarse.cost, lm_step(coarse, subsampled, 0.0, pool)
        if not improves(coarse.cost, before, _WARM_START_DECREASE):
            break
    if (cost := float(objective.costs(coarse.point[None], pool)[0])) < lm.cost:
        lm = replace(lm, point=coarse.point, cost=cost, damping=coarse.damping)
    return lm, 2 + coarse.steps * evaluations_per_step(subsampled.size)


def _infeasible_variables(
    point: Array, step: Array, objective: Objective, pool: WorkerPool
) -> Mask:
    """Mask of the variables whose component of `step` alone gives an invalid point."""
    return np.isinf(objective.costs(np.clip(point + np.diag(step), 0.0, 1.0), pool))


def _freeze(model: Linearisation, frozen: Mask) -> Linearisation:
    """Zero the equations of variables that are frozen or whose derivative is not finite."""
    free = np.isfinite(model.gradient) & np.isfinite(np.diag(model.jtj)) & ~frozen
    if free.all():
        return model
    gradient = np.where(free, model.gradient, 0.0)
    return Linearisation(model.cost, gradient, np.where(np.outer(free, free), model.jtj, 0.0))
