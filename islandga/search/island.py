"""One island's work in an epoch: GA generations, then Levenberg-Marquardt (LM) steps.

The population finds basins, and an LM run descends one of them. A converged run adds its result to
the population, and the next run starts from a random perturbation of the island's incumbent (basin
hopping).

Given an initial guess, the first island takes its LM steps first, from that one point, since that
is the quickest way from a good guess to a good result.
"""

from collections import deque
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.random import Generator

from islandga.arrays import Array
from islandga.parallel.pool import WorkerPool
from islandga.search import balance
from islandga.search.context import Context, Stream
from islandga.search.genetic import initial_population, next_generation
from islandga.search.levenberg_marquardt import (
    LMState,
    begin_lm,
    evaluations_per_step,
    lm_step,
    warm_start,
)
from islandga.search.objective import BATCH, improves
from islandga.search.population import Population, individual, individuals
from islandga.serialisation import stored_as

_LM_TOLERANCE = 1e-3
"""Tight enough to compare basins. The final refinement converges fully."""
_PERTURBED_FRACTION = (0.1, 0.5)
_INCUMBENT_MARGIN = 0.01
"""Without this relative margin, all islands would move to one basin that is barely better."""
_MIN_LM_STEPS = 3
_MAX_STEPS_BEHIND = 12
"""An LM run is abandoned if it would need more steps than this to reach the island's fittest."""


@dataclass(frozen=True)
class Island:
    number: int
    population: Population | None = None
    lm: LMState | None = field(default=None, metadata=stored_as("descent"))
    incumbent: Population | None = field(default=None, metadata=stored_as("home"))
    """The best result of its own LM runs, or its fittest individual if that is clearly better."""
    lm_runs: int = field(default=0, metadata=stored_as("descents"))
    """LM runs begun since the population was initialised."""
    iterations: int = field(default=0, metadata=stored_as("moves"))
    """Generations and LM steps done in this epoch."""
    evaluations: int = 0
    best_cost: float = field(default=np.inf, metadata=stored_as("record"))
    """The cost at the last significant improvement, made in `best_epoch`. Used for reseeding."""
    best_epoch: int = field(default=0, metadata=stored_as("record_epoch"))
    isolated_until: int = field(default=0, metadata=stored_as("sheltered_until"))
    """A reseeded island takes no migrants before this epoch, since they would take it over."""

    @property
    def fittest(self) -> Population:
        """The best individual of the population, or the current LM point if that is better."""
        assert self.population is not None
        if self.lm and self.lm.cost < self.population.costs[0]:
            return individual(self.lm.point, self.lm.cost)
        return self.population[:1]


def iterations_per_epoch(context: Context) -> int:
    settings = context.settings
    steps = settings.least_squares.island_steps if context.objective.has_residuals else 0
    return settings.migration.interval + steps


def advance(islands: list[Island], epoch: int, context: Context, pool: WorkerPool) -> list[Island]:
    """Iterate the islands round-robin, until the epoch ends or a pause is requested."""
    islands, iterations = list(islands), iterations_per_epoch(context)
    queue = deque(n for n, island in enumerate(islands) if island.iterations < iterations)
    while queue:
        index = queue.popleft()
        islands[index] = _iterate(islands[index], epoch, context, pool)
        if islands[index].iterations < iterations:
            queue.append(index)
        if pool.any(context.should_pause()):
            break
    return islands


def _iterate(island: Island, epoch: int, context: Context, pool: WorkerPool) -> Island:
    generations, first_generation = context.settings.migration.interval, 0
    if context.start is not None and island.number == epoch == 0:
        first_generation = iterations_per_epoch(context) - generations
        if island.population is None:
            start = _evaluated(context.start[None], context, pool)
            island = replace(island, population=start, evaluations=1)
    rng = context.rng(Stream.ISLAND, island.number, epoch, island.iterations)
    if 0 <= island.iterations - first_generation < generations:
        return replace(_ga_iteration(island, context, rng, pool), iterations=island.iterations + 1)
    end = first_generation or iterations_per_epoch(context)
    last = end - balance.steps_of_annealing(context) * (island.number == 0 < epoch)
    if island.lm is None:
        island = _begin_lm_run(island, last - island.iterations, context, rng, pool)
    island = _lm_iteration(island, context, pool)
    return replace(island, iterations=end) if island.iterations >= last else island


def _ga_iteration(island: Island, context: Context, rng: Generator, pool: WorkerPool) -> Island:
    settings, objective = context.island_settings(island.number), context.objective
    if island.population is None or len(island.population) < settings.population:
        points = initial_population(settings.population, objective.size, context.start, rng)
        if island.population:
            points[: len(island.population)] = island.population.points
        population = _evaluated(points, context, pool)
    else:
        population = next_generation(island.population, settings, objective, rng, pool)
    return replace(island, population=population, evaluations=island.evaluations + len(population))


def _lm_iteration(island: Island, context: Context, pool: WorkerPool) -> Island:
    assert island.population is not None
    assert island.lm is not None
    lm, evaluations = island.lm, island.evaluations
    if not lm.has_converged:
        lm = lm_step(lm, context.objective, _LM_TOLERANCE, pool)
        evaluations += evaluations_per_step(context.objective.size)
        behind = lm.cost - island.population.costs[0]
        if lm.steps > _MIN_LM_STEPS and behind > _MAX_STEPS_BEHIND * lm.recent_decrease:
            lm = lm.ended()
    retries = max(lm.steps - island.lm.steps - 1, 0)
    iterations = island.iterations + 1 + balance.steps_of_batches(retries, context)
    stepped = replace(island, lm=lm, iterations=iterations, evaluations=evaluations)
    if not lm.has_converged:
        return stepped
    found, previous = individual(lm.point, lm.cost), island.incumbent
    incumbent = previous if previous and previous.costs[0] <= lm.cost else found
    population = island.population.merged_with(found)
    return replace(stepped, population=population, incumbent=incumbent, lm=None)


def _begin_lm_run(
    island: Island, steps_left: int, context: Context, rng: Generator, pool: WorkerPool
) -> Island:
    """Start from the fittest individual at first, and later from the perturbed incumbent."""
    incumbent, fittest, evaluations = island.incumbent, island.fittest, island.evaluations
    if incumbent is None or improves(fittest.costs[0], incumbent.costs[0], _INCUMBENT_MARGIN):
        incumbent = fittest
    start = incumbent
    if island.lm_runs:
        start = _evaluated(_perturbations(incumbent.points[0], rng), context, pool)
        evaluations += BATCH
    lm = begin_lm(start.points[0], float(start.costs[0]))
    steps = 0
    if subsampled := context.objective.subsampled:
        most = balance.warm_start_steps_within(steps_left, context)
        lm, steps = warm_start(lm, context.objective, subsampled, pool, most)
        evaluations += 2 + steps * evaluations_per_step(subsampled.size)
    island = replace(island, incumbent=incumbent, lm=lm, lm_runs=island.lm_runs + 1)
    iterations = island.iterations + balance.steps_of_restart(steps, context)
    return replace(island, evaluations=evaluations, iterations=iterations)


def _perturbations(point: Array, rng: Generator) -> Array:
    """A batch of basin-hopping moves: in each, a random subset of the genes jumps far."""
    count = int(np.ceil(len(point) * rng.uniform(*_PERTURBED_FRACTION)))
    perturbed = rng.permuted(np.tile(np.arange(len(point)) < count, (BATCH, 1)), axis=1)
    far_away = (point + rng.uniform(0.25, 0.75, perturbed.shape)) % 1
    return np.where(perturbed, far_away, point)


def _evaluated(points: Array, context: Context, pool: WorkerPool) -> Population:
    return individuals(points, context.objective.costs(points, pool))
