"""Which ranks hold which islands.

The ranks form groups, and each group keeps a run of consecutive islands from epoch to epoch. Only
elites and a summary pass between groups, so a rank's work does not grow with the size of the job.
"""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate

from islandga.parallel.pool import WorkerPool, split_evenly
from islandga.search.operators import TOPOLOGIES

STEALING_RANKS = 8
"""Ranks in a group that has more islands than workers. They steal work from each other."""


@dataclass(frozen=True, eq=False)
class Layout:
    masters: list[int]
    """The first rank of each group."""
    bounds: list[int]
    """The first island of each group, and then the number of islands."""

    def group_of(self, island: int) -> int:
        return bisect_right(self.bounds, island) - 1


@dataclass(frozen=True)
class Routes:
    """One group's part in a migration."""

    outgoing: dict[int, list[int]]
    """For a rank, the islands whose elites it needs."""
    sources: list[int]
    """The ranks that send elites here."""


@dataclass(frozen=True)
class Placement:
    """One rank's view of a layout."""

    layout: Layout
    everyone: WorkerPool
    number: int
    group: WorkerPool

    @property
    def islands(self) -> slice:
        return slice(*self.layout.bounds[self.number : self.number + 2])

    @property
    def total(self) -> int:
        return self.layout.bounds[-1]

    @property
    def is_divided(self) -> bool:
        return len(self.layout.masters) > 1

    def routes(self, topology: str) -> Routes:
        return _routes(self.layout, self.number, topology)


def place(islands: int, pool: WorkerPool) -> Placement:
    layout = _layout(islands, pool.ranks, pool.workers)
    return Placement(layout, pool, *pool.split(len(layout.masters)))


@lru_cache(64)
def _layout(islands: int, ranks: int, workers: int) -> Layout:
    count = min(islands, ranks) if islands <= workers else max(ranks // STEALING_RANKS, 1)
    firsts = list(accumulate(split_evenly(ranks, count), initial=0))
    bounds = range(count + 1) if count == islands else (n * islands // ranks for n in firsts)
    return Layout(firsts[:-1], list(bounds))


@lru_cache(64)
def _routes(layout: Layout, group: int, topology: str) -> Routes:
    outgoing: dict[int, set[int]] = defaultdict(set)
    sources = set()
    for island in range(total := layout.bounds[-1]):
        for source in TOPOLOGIES[topology](island, total):
            sender, receiver = layout.group_of(source), layout.group_of(island)
            if sender == group != receiver:
                outgoing[layout.masters[receiver]].add(source)
            elif receiver == group != sender:
                sources.add(layout.masters[sender])
    return Routes({rank: sorted(each) for rank, each in outgoing.items()}, sorted(sources))
