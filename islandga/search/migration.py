"""What happens to the islands between epochs: migration and reseeding."""

from dataclasses import replace

import numpy as np

from islandga.search.context import Context, Purpose
from islandga.search.island import Island
from islandga.search.objective import is_gain
from islandga.search.operators import REPLACEMENTS, TOPOLOGIES
from islandga.search.population import Population, individuals

PROGRESS = 1e-3
"""The least gain, as a share of the cost, that counts against patience and reseeding."""


def migrated(islands: list[Island], epoch: int, context: Context) -> list[Island]:
    """Each island takes in the `count` fittest of its neighbours' elites."""
    settings = context.settings.migration
    elites = [island.population[: settings.count] for island in islands if island.population]
    rng = context.stream(Purpose.MIGRATION, epoch)
    result = []
    for island in islands:
        assert island.population is not None
        sources = sorted(TOPOLOGIES[settings.topology](island.number, len(islands)))
        if sources and settings.count and epoch >= island.sheltered_until:
            migrants = individuals(
                np.vstack([elites[source].points for source in sources]),
                np.concatenate([elites[source].costs for source in sources]),
            )[: min(settings.count, len(island.population) - 1)]
            population = REPLACEMENTS[settings.replace](island.population, migrants, rng)
            island = replace(island, population=population)
        result.append(island)
    return result


def with_annealed(islands: list[Island], annealed: Population, epoch: int) -> list[Island]:
    """Send the annealer's result back to the islands."""
    return [
        replace(island, population=island.population.joined(annealed))
        if island.population and epoch >= island.sheltered_until
        else island
        for island in islands
    ]


def reseeded(islands: list[Island], epoch: int, context: Context) -> list[Island]:
    """Islands that have stalled begin again, all but the one that leads."""
    costs = [float(island.fittest.costs[0]) for island in islands]
    after, interval = context.settings.reseed_after, context.settings.migration.interval
    result = []
    for island, cost in zip(islands, costs, strict=True):
        stalled = epoch - island.record_epoch
        if is_gain(cost, island.record, PROGRESS):
            island = replace(island, record=cost, record_epoch=epoch)
        elif after and stalled * interval >= after and island.number != np.argmin(costs):
            island = Island(
                island.number, evaluations=island.evaluations, sheltered_until=epoch + 1 + stalled
            )
        result.append(island)
    return result
