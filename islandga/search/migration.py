"""What happens to the islands between epochs: migration and reseeding."""

from dataclasses import dataclass, replace

import numpy as np

from islandga.parallel.pool import WorkerPool
from islandga.search.context import Context, Stream
from islandga.search.island import Island
from islandga.search.objective import improves
from islandga.search.operators import REPLACEMENTS, TOPOLOGIES
from islandga.search.operators.topology import fully_connected
from islandga.search.placement import Placement
from islandga.search.population import Population, individuals
from islandga.serialisation import Tree, structure, unstructure

MIN_IMPROVEMENT = 1e-3
"""The smallest relative cost decrease that resets the counts for patience and reseeding."""


@dataclass(frozen=True)
class Elite:
    """The fittest of an island, which it offers to its neighbours."""

    island: int
    population: Population


def elites_of(islands: list[Island], context: Context) -> list[Elite]:
    count = context.settings.migration.count
    return [Elite(i.number, i.population[:count]) for i in islands if i.population and count]


def leaders(elites: list[Elite], context: Context) -> list[Elite]:
    """If all islands are neighbours, the only ones whose elites can be chosen. Otherwise none."""
    if not _is_fully_connected(context):
        return []
    ranked = sorted(elites, key=lambda each: (each.population.costs[0], each.island))
    # One more, since an island takes no migrants from itself.
    return ranked[: context.settings.migration.count + 1]


def neighbours_elites(islands: list[Island], context: Context, placement: Placement) -> list[Elite]:
    """Of this group's islands, and of those next to them in other groups. Collective."""
    own = elites_of(islands, context)
    if not own or _is_fully_connected(context):
        return []
    if not placement.is_divided:
        return own
    routes, first = placement.routes(context.settings.migration.topology), islands[0].number

    def exchange() -> Tree:
        outgoing = {
            rank: unstructure([own[number - first] for number in numbers])
            for rank, numbers in routes.outgoing.items()
        }
        return placement.everyone.exchange(outgoing, routes.sources)

    received = placement.group.from_master(exchange)
    return own + [structure(Elite, each) for message in received for each in message]


def migrated(
    islands: list[Island], elites: list[Elite], total: int, epoch: int, context: Context
) -> list[Island]:
    """Each island receives the `count` fittest of its neighbours' elites."""
    settings, offered = context.settings.migration, {e.island: e.population for e in elites}
    result = []
    for island in islands:
        assert island.population is not None
        if _is_fully_connected(context):
            sources = offered.keys() - {island.number}
        else:
            sources = offered.keys() & TOPOLOGIES[settings.topology](island.number, total)
        if sources and epoch >= island.isolated_until:
            migrants = individuals(
                np.vstack([offered[source].points for source in sorted(sources)]),
                np.concatenate([offered[source].costs for source in sorted(sources)]),
            )[: min(settings.count, len(island.population) - 1)]
            rng = context.rng(Stream.MIGRATION, epoch, island.number)
            population = REPLACEMENTS[settings.replace](island.population, migrants, rng)
            island = replace(island, population=population)
        result.append(island)
    return result


def with_annealed(islands: list[Island], annealed: Population, epoch: int) -> list[Island]:
    """Add the annealer's result to every island that is not isolated."""
    return [
        replace(island, population=island.population.merged_with(annealed))
        if island.population and epoch >= island.isolated_until
        else island
        for island in islands
    ]


def reseeded(islands: list[Island], epoch: int, context: Context, pool: WorkerPool) -> list[Island]:
    """Reinitialise the islands that have stalled, except the best one of all ranks."""
    costs = [float(island.fittest.costs[0]) for island in islands]
    after, interval = context.settings.reseed_after, context.settings.migration.interval
    best = [min(costs), islands[int(np.argmin(costs))].number]
    if after:
        best = pool.reduce(best, min)
    result = []
    for island, cost in zip(islands, costs, strict=True):
        stalled = epoch - island.best_epoch
        if improves(cost, island.best_cost, MIN_IMPROVEMENT):
            island = replace(island, best_cost=cost, best_epoch=epoch)
        elif after and stalled * interval >= after and island.number != best[1]:
            island = Island(
                island.number, evaluations=island.evaluations, isolated_until=epoch + 1 + stalled
            )
        result.append(island)
    return result


def _is_fully_connected(context: Context) -> bool:
    return TOPOLOGIES[context.settings.migration.topology] is fully_connected
