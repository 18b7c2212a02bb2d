"""The island model: one epoch of all islands and the annealer.

Each group of ranks keeps its own islands (see `placement`), and each island is a job for the
group's pool. The annealer is part of the first group's job 0, which runs on the master.

Cores differ in speed and islands in cost, so the load is balanced by work stealing. With more
islands than workers, each worker first advances its own islands round-robin. As soon as one worker
is done, its group pauses and the unfinished islands are redistributed.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from islandga.parallel.pool import WorkerPool
from islandga.search import migration
from islandga.search.annealing import Annealer, anneal, begin_annealing
from islandga.search.context import Context
from islandga.search.island import Island, advance
from islandga.search.objective import error_of, improves
from islandga.search.placement import Placement, place
from islandga.search.population import Population
from islandga.search.summary import Summary, summarise
from islandga.serialisation import Tree, stored_as, structure, unstructure


@dataclass(frozen=True)
class Archipelago:
    islands: list[Island]
    annealer: Annealer = field(default_factory=Annealer)
    epoch: int = 0
    """The number of finished epochs."""
    best: Population | None = None
    best_cost: float = field(default=np.inf, metadata=stored_as("record"))
    """The cost at the last significant improvement, made in `best_epoch`. Patience counts from it.
    """
    best_epoch: int = field(default=0, metadata=stored_as("record_epoch"))
    last_costs: list[float] = field(default_factory=list)
    """The first islands' lowest costs at the end of the last epoch, before migration."""
    last_annealed: float | None = None
    """The cost that the last epoch's annealing reached, if it was an improvement."""

    @property
    def evaluations(self) -> int:
        return sum(island.evaluations for island in self.islands) + self.annealer.evaluations


@dataclass(frozen=True)
class Part(Archipelago):
    """An archipelago with only the islands of this rank's group. It is never stored."""

    total: int = 0
    island_evaluations: int = 0
    """Of all groups' islands."""

    @property
    def evaluations(self) -> int:
        return self.island_evaluations + self.annealer.evaluations


def new_archipelago(count: int) -> Archipelago:
    return Archipelago([Island(number) for number in range(count)])


def evolve(state: Archipelago, context: Context, pool: WorkerPool) -> Archipelago:
    """Advance until the epoch ends or a pause is requested. The result may be a `Part`."""
    placement = place(state.total if isinstance(state, Part) else len(state.islands), pool)
    state, summary = _advanced(_own_part(state, placement), context, placement)
    if not summary.is_complete:
        return state
    if context.settings.annealing.lag == 0 and state.annealer.run is None:
        state = _begin_annealing(_with_best(state, summary), context)
        state, summary = _advanced(state, context, placement)
    if state.annealer.run and not state.annealer.run.is_over:
        return state
    state = _end_epoch(state, summary, context, placement)
    return _begin_annealing(state, context) if context.settings.annealing.lag else state


def gathered(state: Archipelago, pool: WorkerPool) -> Archipelago:
    """With all islands, as a checkpoint needs it. Collective."""
    if not isinstance(state, Part):
        return state
    own = unstructure(state.islands) if place(state.total, pool).group.is_master else []
    islands = [structure(Island, each) for part in pool.gather(own) for each in part]
    return Archipelago(islands, **_shared_fields(state))


def _own_part(state: Archipelago, placement: Placement) -> Archipelago:
    if isinstance(state, Part) or not placement.is_divided:
        return state
    return Part(state.islands[placement.islands], total=placement.total, **_shared_fields(state))


def _shared_fields(state: Archipelago) -> dict[str, Any]:
    return {f.name: getattr(state, f.name) for f in fields(Archipelago) if f.name != "islands"}


def _advanced(
    state: Archipelago, context: Context, placement: Placement
) -> tuple[Archipelago, Summary]:
    group, iterations = placement.group, [island.iterations for island in state.islands]
    steals_work = 1 < group.workers < len(iterations) and not any(iterations)
    with group.propagating_errors():
        state = _run_jobs(state, context, placement, steals_work)
        if steals_work and not group.any(context.should_pause()):
            state = _run_jobs(state, context, placement, steals_work=False)
    summary = summarise(state.islands, state.annealer, context, placement)
    assert summary.annealer is not None
    if isinstance(state, Part):
        state = replace(state, island_evaluations=summary.evaluations)
    return replace(state, annealer=summary.annealer), summary


def _run_jobs(
    state: Archipelago, context: Context, placement: Placement, steals_work: bool
) -> Archipelago:
    pending, pool = sorted(state.islands, key=lambda each: each.iterations), placement.group
    jobs = pool.workers if steals_work else len(pending)

    def job(number: int, subpool: WorkerPool, context: Context = context) -> Tree:
        annealer = state.annealer if number == 0 else None
        if annealer and placement.number == 0:
            annealer = anneal(annealer, state.epoch, context, subpool)
        return unstructure(
            [advance(pending[number::jobs], state.epoch, context, subpool), annealer]
        )

    def preemptible(number: int, subpool: WorkerPool, should_yield: Callable[[], bool]) -> Tree:
        return job(number, subpool, context.also_pausing_if(should_yield))

    results = pool.run_until_first_done(preemptible) if steals_work else pool.map(job, jobs)
    islands = [structure(Island, island) for assigned, _ in results for island in assigned]
    islands.sort(key=lambda each: each.number)
    return replace(state, islands=islands, annealer=structure(Annealer, results[0][1]))


def _with_best(state: Archipelago, summary: Summary) -> Archipelago:
    candidates = filter(None, (state.best, summary.fittest))
    return replace(state, best=min(candidates, key=lambda each: each.costs[0]))


def _begin_annealing(state: Archipelago, context: Context) -> Archipelago:
    assert state.best is not None
    settings, cost = context.settings.annealing, float(state.best.costs[0])
    held_off = settings.threshold is not None and error_of(cost) > settings.threshold
    if settings.schedule == "off" or held_off or cost == np.inf:
        return state
    return replace(state, annealer=begin_annealing(state.annealer, state.best, settings))


def _end_epoch(
    state: Archipelago, summary: Summary, context: Context, placement: Placement
) -> Archipelago:
    run, before = state.annealer.run, state.best
    annealed = run.best if run and before and run.best.costs[0] < before.costs[0] else None
    state = _with_best(replace(state, best=annealed or before), summary)
    assert state.best is not None
    elites = summary.leaders + migration.neighbours_elites(state.islands, context, placement)
    islands = migration.migrated(state.islands, elites, placement.total, state.epoch, context)
    if annealed and annealed.costs[0] <= state.best.costs[0]:
        islands = migration.with_annealed(islands, annealed, state.epoch)
    islands = migration.reseeded(islands, state.epoch, context, placement.everyone)
    cost = float(state.best.costs[0])
    if improves(cost, state.best_cost, migration.MIN_IMPROVEMENT):
        state = replace(state, best_cost=cost, best_epoch=state.epoch + 1)
    return replace(
        state,
        islands=[replace(island, iterations=0) for island in islands],
        annealer=replace(state.annealer, run=None),
        epoch=state.epoch + 1,
        last_costs=summary.costs,
        last_annealed=float(annealed.costs[0]) if annealed else None,
    )
