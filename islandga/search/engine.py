"""A complete search in resumable steps: evolution, restarts, then least-squares refinement."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from islandga.arrays import Array
from islandga.parallel.pool import WorkerPool
from islandga.search.archipelago import Archipelago, evolve, gathered, new_archipelago
from islandga.search.context import Context
from islandga.search.history import HistoryEntry, appended
from islandga.search.levenberg_marquardt import LMState, begin_lm, evaluations_per_step, lm_step
from islandga.search.objective import Objective, error_of
from islandga.search.population import Population
from islandga.search.settings import Search, Stopping

_FEWEST_TO_AGREE = 3


@dataclass(frozen=True)
class Progress:
    """The state of a search. While it evolves, a rank may hold only some islands."""

    archipelago: Archipelago
    restarts: int = 0
    earlier_best: Population | None = None
    """The best individual of the attempts before the last restart."""
    earlier_evaluations: int = 0
    refinement: LMState | None = None
    history: list[HistoryEntry] = field(default_factory=list)

    @property
    def evolved_best(self) -> Population | None:
        found = [best for best in (self.earlier_best, self.archipelago.best) if best]
        return min(found, key=lambda each: each.costs[0], default=None)

    @property
    def point(self) -> Array | None:
        """The best point so far."""
        if self.refinement:
            return self.refinement.point
        return best.points[0] if (best := self.evolved_best) else None

    @property
    def cost(self) -> float:
        if self.refinement:
            return self.refinement.cost
        return float(best.costs[0]) if (best := self.evolved_best) else np.inf

    @property
    def evaluations(self) -> int:
        return self.history[-1].evaluations if self.history else 0


def begin_search(settings: Search) -> Progress:
    return Progress(new_archipelago(settings.islands))


def storable(progress: Progress, pool: WorkerPool) -> Progress:
    """With the islands of all ranks. Collective."""
    return replace(progress, archipelago=gathered(progress.archipelago, pool))


def is_evolving(progress: Progress, settings: Search, stopping: Stopping) -> bool:
    return _has_budget(progress, settings, stopping) or _wants_restart(progress, settings, stopping)


def is_finished(progress: Progress, settings: Search, stopping: Stopping) -> bool:
    """Whether the search is over under `stopping`. A larger budget reopens a finished search."""
    lm = progress.refinement
    if lm is None or is_evolving(progress, settings, stopping):
        return False
    exhausted = lm.steps >= settings.least_squares.final_steps
    return lm.has_converged or exhausted or _is_on_target(lm.cost, stopping)


def generation(progress: Progress, settings: Search) -> int:
    return progress.archipelago.epoch * settings.migration.interval


@dataclass(frozen=True)
class Engine:
    objective: Objective
    fast_objective: Objective
    """For the islands and the annealer: `objective` itself, or a cheaper approximation of it."""
    settings: Search
    stopping: Stopping
    seed: tuple[int, ...]
    start: Array | None = None
    should_pause: Callable[[], bool] = lambda: False

    def step(self, progress: Progress, pool: WorkerPool) -> Progress:
        """Advance by at most one epoch, one restart, or one step of the refinement."""
        if _has_budget(progress, self.settings, self.stopping):
            return self._evolve(progress, pool)
        if _wants_restart(progress, self.settings, self.stopping):
            return self._restart(progress)
        return self._refine(storable(progress, pool), pool)

    def _evolve(self, progress: Progress, pool: WorkerPool) -> Progress:
        seed = (*self.seed, progress.restarts)
        context = Context(self.fast_objective, self.settings, seed, self.start, self.should_pause)
        before, state = progress.archipelago, evolve(progress.archipelago, context, pool)
        history = [entry for entry in progress.history if entry.islands]
        progress = replace(progress, archipelago=state, refinement=None, history=history)
        if state.epoch == before.epoch:
            return progress
        evaluations = progress.earlier_evaluations + state.evaluations
        entry = HistoryEntry(evaluations, progress.cost, state.last_costs, state.last_annealed)
        return replace(progress, history=appended(history, entry))

    def _restart(self, progress: Progress) -> Progress:
        return replace(
            progress,
            archipelago=new_archipelago(self.settings.islands),
            restarts=progress.restarts + 1,
            earlier_best=progress.evolved_best,
            earlier_evaluations=progress.earlier_evaluations + progress.archipelago.evaluations,
        )

    def _refine(self, progress: Progress, pool: WorkerPool) -> Progress:
        if progress.refinement is None:
            lm, evaluations = self._begin_refinement(progress, pool), 1
        else:
            tolerance = self.settings.least_squares.tolerance
            lm = lm_step(progress.refinement, self.objective, tolerance, pool)
            evaluations = evaluations_per_step(self.objective.size)
        entry = HistoryEntry(progress.evaluations + evaluations, lm.cost)
        return replace(progress, refinement=lm, history=appended(progress.history, entry))

    def _begin_refinement(self, progress: Progress, pool: WorkerPool) -> LMState:
        """Start from the evolved best or the initial guess, whichever has the lower exact cost."""
        known = [point for point in (progress.point, self.start) if point is not None]
        points = np.array(known or [np.full(self.objective.size, 0.5)])
        costs = self.objective.costs(points, pool)
        lm = begin_lm(points[np.argmin(costs)], float(costs.min()))
        return lm if self.objective.has_residuals else lm.ended()


def _has_budget(progress: Progress, settings: Search, stopping: Stopping) -> bool:
    state, best = progress.archipelago, progress.evolved_best
    waited = (state.epoch - state.best_epoch) * settings.migration.interval
    return (
        generation(progress, settings) < stopping.generations
        and (stopping.patience is None or waited < stopping.patience)
        and not (best and _is_on_target(float(best.costs[0]), stopping))
        and not _islands_agree(state.last_costs, stopping)
    )


def _islands_agree(costs: list[float], stopping: Stopping) -> bool:
    if stopping.agreement is None or len(costs) < _FEWEST_TO_AGREE:
        return False
    best, median = min(costs), sorted(costs)[max(len(costs) // 2, _FEWEST_TO_AGREE - 1)]
    return median - best <= stopping.agreement * abs(best) < np.inf


def _wants_restart(progress: Progress, settings: Search, stopping: Stopping) -> bool:
    restart, best = settings.restart, progress.evolved_best
    if best is None or restart.above is None or progress.restarts >= restart.times:
        return False
    cost = float(best.costs[0])
    return error_of(cost) > restart.above and not _is_on_target(cost, stopping)


def _is_on_target(cost: float, stopping: Stopping) -> bool:
    return stopping.target is not None and error_of(cost) <= stopping.target
