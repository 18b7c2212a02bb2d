"""Levenberg-Marquardt (LM) with box constraints: the unit cube.

A batch costs no more to evaluate than one point, so each step tries several dampings and step
lengths at once. All variables get the same damping, so one without effect on the cost stays put.

In a curved valley a long step raises the cost, though the next would more than repair that. So a
run may try one, and returns to its best point unless it soon gets below it: the watchdog technique
(Chamberlain, Powell, Lemaréchal and Pedersen, 1982).
"""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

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
_RELAXED_INCREASE = 0.5
_RELAXED_ADVANTAGE = 2.0
_LEAST_RELAXED_DECREASE = 3e-4
"""A relaxed step may raise the cost by the first of these shares. The decrease that it promises
must exceed that of the best step by the second factor, and be at least the third share."""
_WATCHDOG_STEPS = 2


@dataclass(frozen=True)
class Watchdog:
    """Where a relaxed step has led."""

    point: Array
    cost: float
    damping: float
    relaxed_damping: float
    steps_left: int = _WATCHDOG_STEPS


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
    watchdog: Watchdog | None = None
    """The next step starts there. `point` remains the best so far."""

    @property
    def has_converged(self) -> bool:
        has_stalled = self.stalled_steps >= _MAX_STALLED_STEPS and not self.watchdog
        return has_stalled or not 0 < self.cost < np.inf

    def ended(self) -> "LMState":
        """This state marked as converged, to terminate the run early."""
        return replace(self, stalled_steps=_MAX_STALLED_STEPS, watchdog=None)


def begin_lm(point: Array, cost: float) -> LMState:
    return LMState(point, cost, np.zeros_like(point), np.zeros_like(point))


def evaluations_per_step(size: int) -> int:
    return size + 1 + BATCH


def lm_step(lm: LMState, objective: Objective, tolerance: float, pool: WorkerPool) -> LMState:
    """One LM step. It counts as stalled if the relative cost decrease is below `tolerance`."""
    if lm.watchdog:
        return _watched_step(lm, lm.watchdog, objective, tolerance, pool)
    stepped, trials = _descend(lm, objective, tolerance, pool)
    return replace(stepped, watchdog=_relaxed_step(lm, stepped, trials))


class _Trials(NamedTuple):
    model: Linearisation
    dampings: Array
    most_damped_step: Array
    points: Array
    costs: Array


def _descend(
    lm: LMState, objective: Objective, tolerance: float, pool: WorkerPool
) -> tuple[LMState, _Trials]:
    """Also returns the first trials, which are the longest."""
    model, cost = objective.linearise(lm.point, pool), lm.cost
    first = _trials(lm, model, objective, pool)
    lm = _best_of(first, lm, objective, tolerance, pool)
    # The point has not moved, so its Jacobian still holds.
    while lm.cost == cost and lm.stalled_steps and not (lm.has_converged or lm.frozen_for.any()):
        lm = _best_of(_trials(lm, model, objective, pool), lm, objective, tolerance, pool)
    return lm, first


@np.errstate(invalid="ignore", over="ignore")
def _relaxed_step(before: LMState, after: LMState, trials: _Trials) -> Watchdog | None:
    moves, model = trials.points - before.point, trials.model
    promised = -((2 * model.gradient + moves @ model.jtj) * moves).sum(axis=1)
    promised = np.where(trials.costs <= (1 + _RELAXED_INCREASE) * before.cost, promised, 0.0)
    best = int(np.argmax(promised))
    needed = _RELAXED_ADVANTAGE * (before.cost - after.cost)
    if not promised[best] > max(needed, _LEAST_RELAXED_DECREASE * before.cost):
        return None
    damping = float(trials.dampings[best // _TRIALS_PER_DAMPING])
    return Watchdog(trials.points[best], float(trials.costs[best]), after.damping, damping)


def _watched_step(
    lm: LMState, watchdog: Watchdog, objective: Objective, tolerance: float, pool: WorkerPool
) -> LMState:
    start = replace(
        begin_lm(watchdog.point, watchdog.cost),
        damping=watchdog.damping,
        frozen_for=lm.frozen_for,
        steps=lm.steps,
    )
    end, _ = _descend(start, objective, tolerance, pool)
    recent_decrease = (lm.recent_decrease + max(lm.cost - end.cost, 0.0)) / 2
    if end.cost < lm.cost:
        return replace(
            end,
            damping=min(end.damping, watchdog.relaxed_damping / _DAMPINGS[1]),
            stalled_steps=0 if improves(end.cost, lm.cost, tolerance) else lm.stalled_steps,
            recent_decrease=recent_decrease,
        )
    left = watchdog.steps_left - 1
    going_on = Watchdog(end.point, end.cost, end.damping, watchdog.relaxed_damping, left)
    return replace(lm, steps=end.steps, watchdog=going_on if left else None)


def _trials(lm: LMState, model: Linearisation, objective: Objective, pool: WorkerPool) -> _Trials:
    model, dampings = _freeze(model, lm.frozen_for > 0), lm.damping * _DAMPINGS
    solve = partial(bounded_step, model.jtj, model.gradient, lm.point)
    steps = pool.map(lambda n, _: solve(dampings[n] * lm.cost), len(dampings))
    moves = [m for s in steps for m in (s, s / 2, 2 * s, s + lm.last_move)]
    points = np.clip(lm.point + np.array(moves), 0.0, 1.0)
    return _Trials(model, dampings, steps[-1], points, objective.costs(points, pool))


def _best_of(
    tried: _Trials, lm: LMState, objective: Objective, tolerance: float, pool: WorkerPool
) -> LMState:
    _, dampings, shortest, trials, costs = tried
    point, best = lm.point, int(np.argmin(costs))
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
            and (infeasible := _infeasible_variables(point, shortest, objective, pool)).any()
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


def warm_start(
    lm: LMState, objective: Objective, subsampled: Objective, pool: WorkerPool, most: float = np.inf
) -> tuple[LMState, int]:
    """Take the first steps on a subsample of the data. Returns the state and their number.

    While the misfit is far above the noise, a subsample gives as good a direction as all points.
    The steps are kept only if they lower the full cost.
    """
    coarse = begin_lm(lm.point, float(subsampled.costs(lm.point[None], pool)[0]))
    while not coarse.has_converged and coarse.steps < min(most, _MAX_WARM_START_STEPS):
        before, coarse = coarse.cost, lm_step(coarse, subsampled, 0.0, pool)
        if not improves(coarse.cost, before, _WARM_START_DECREASE):
            break
    if (cost := float(objective.costs(coarse.point[None], pool)[0])) < lm.cost:
        lm = replace(lm, point=coarse.point, cost=cost, damping=coarse.damping)
    return lm, coarse.steps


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
