"""What every rank must know of all islands. Its size does not depend on their number."""

from dataclasses import dataclass, field
from functools import partial

from islandga.search import migration
from islandga.search.annealing import Annealer
from islandga.search.context import Context
from islandga.search.history import MAX_ISLANDS
from islandga.search.island import Island, iterations_per_epoch
from islandga.search.migration import Elite
from islandga.search.placement import Placement
from islandga.search.population import Population


@dataclass(frozen=True)
class Summary:
    """The defaults are those of no island. The last three fields hold only after a whole epoch."""

    annealer: Annealer | None = None
    evaluations: int = 0
    is_complete: bool = True
    """Whether every island has finished the epoch."""
    fittest: Population | None = None
    costs: list[float] = field(default_factory=list)
    """The lowest of each of the first islands."""
    leaders: list[Elite] = field(default_factory=list)


def summarise(
    islands: list[Island], annealer: Annealer, context: Context, placement: Placement
) -> Summary:
    """Of all groups, from this group's islands. The first group's annealer counts. Collective."""
    own = Summary()
    if placement.group.is_master:
        iterations = iterations_per_epoch(context)
        finished = [island for island in islands if island.iterations >= iterations]
        fittest = [island.fittest for island in finished]
        own = Summary(
            annealer if placement.number == 0 else None,
            sum(island.evaluations for island in islands),
            len(finished) == len(islands),
            min(fittest, key=_cost, default=None),
            [_cost(each) for each in fittest[: max(MAX_ISLANDS - islands[0].number, 0)]],
            migration.leaders(migration.elites_of(finished, context), context),
        )
    return placement.everyone.reduce(own, partial(_combined, context))


def _combined(context: Context, first: Summary, second: Summary) -> Summary:
    return Summary(
        first.annealer,
        first.evaluations + second.evaluations,
        first.is_complete and second.is_complete,
        min(filter(None, (first.fittest, second.fittest)), key=_cost, default=None),
        first.costs + second.costs,
        migration.leaders(first.leaders + second.leaders, context),
    )


def _cost(individual: Population) -> float:
    return float(individual.costs[0])
