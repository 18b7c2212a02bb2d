"""A projection to many ranks, each with one island, from costs that one machine can measure.

An epoch lasts as long as its slowest island, the messages, and the serial part: the ranks reduce a
summary of their islands, and migrate. The islands' CPU times are drawn from those of a real search.
The serial part and the checkpoint are run at full size, on copies of that search's islands.
Messages take the latency and the rate of two ranks on this host, so a real network will be slower.
"""

import os
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from math import inf
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

import islandga
from islandga.parallel.pool import Job, WorkerPool, binomial_tree
from islandga.runs.checkpoint import Checkpoints
from islandga.runs.supervisor import SAVE_SECONDS, Supervisor
from islandga.search.balance import MANY_ISLANDS
from islandga.search.engine import Engine, Progress, is_evolving, storable
from islandga.search.island import Island
from islandga.serialisation import Tree, from_bytes, structure, to_bytes, unstructure

RANKS = (16, 64, 256)
GENERATIONS = 24


@dataclass
class Observed:
    """The epochs of a fit's first search."""

    engine: Engine | None = None
    progress: Progress | None = None
    results: list[Tree] = field(default_factory=list)
    seconds: list[list[float]] = field(default_factory=list)
    """[epoch, island]; the first island's time includes the annealer's."""

    @property
    def mean(self) -> float:
        return float(np.mean(np.array(self.seconds)[:, 1:]))


class TimingPool(WorkerPool):
    def __init__(self, observed: Observed) -> None:
        super().__init__()
        self.observed = observed

    def map(self, job: Job, count: int) -> list[Tree]:
        results, seconds = [], []
        for number in range(count):
            start = time.process_time()
            results.append(job(number, WorkerPool()))
            seconds.append(time.process_time() - start)
        self.observed.results = results
        self.observed.seconds.append(seconds)
        return results


class _ContributionError(Exception):
    """Carries a rank's value out of a reduction."""


class ReplayGroup(WorkerPool):
    """A rank's own pool. It runs no job, and returns the result that one had."""

    def __init__(self, result: Tree) -> None:
        super().__init__()
        self.result = result

    def map(self, job: Job, count: int) -> list[Tree]:
        return [self.result]


class ReplayPool(WorkerPool):
    """One rank of many, each with the recorded result of one island.

    The first rank does all the packing and unpacking that lies on the critical path of `MpiPool`,
    and counts the messages on that path. The others only contribute to the reduction.
    """

    def __init__(self, results: list[Tree], rank: int = 0) -> None:
        super().__init__()
        self.results, self.rank, self.ranks = results, rank, len(results)
        self.levels = (self.ranks - 1).bit_length()
        self.contributions: list[Any] = []
        self.subtrees: dict[int, Any] = {}
        self.hops = self.bytes = 0

    @property
    def workers(self) -> int:
        return self.ranks

    def split(self, count: int) -> tuple[int, WorkerPool]:
        return self.rank, ReplayGroup(self.results[self.rank])

    def any(self, flag: bool) -> bool:
        self.hops += self.levels
        return flag

    def reduce(self, value: Any, combine: Callable[[Any, Any], Any]) -> Any:
        if self.rank:
            raise _ContributionError(value)
        self.any(False)
        for child in binomial_tree(0, self.ranks)[1]:
            if child not in self.subtrees:
                self.subtrees[child] = reduce(combine, self.contributions[child : 2 * child])
            value = combine(value, structure(type(value), self._sent(self.subtrees[child])))
        return structure(type(value), self._sent(value, self.levels))

    def exchange(self, outgoing: Mapping[int, Tree], sources: Sequence[int]) -> list[Tree]:
        """In a ring. The elite that leaves stands in for the one that arrives."""
        [[elite]], [source] = outgoing.values(), sources
        return [self._sent([elite | {"island": source}])]

    def gather(self, value: Tree) -> list[Tree]:
        self.hops += 3 * self.levels
        self.bytes += sum(map(len, self._islands))
        return [from_bytes(memoryview(each)) for each in self._islands]

    @cached_property
    def _islands(self) -> list[bytes]:
        return [to_bytes(islands) for islands, _ in self.results]

    def _sent(self, value: object, hops: int = 1) -> Tree:
        message = to_bytes(unstructure(value))
        self.hops, self.bytes = self.hops + hops, self.bytes + hops * len(message)
        return from_bytes(memoryview(message))


@dataclass(frozen=True)
class Link:
    """A message takes the whole latency of a gather, which is at least two messages."""

    latency: float
    bytes_per_second: float


@dataclass(frozen=True)
class Step:
    """What a rank does besides its island."""

    seconds: float
    hops: int
    bytes: int

    def messages(self, link: Link) -> float:
        return self.hops * link.latency + self.bytes / link.bytes_per_second


def observe(recipe: dict[str, Any], islands: int) -> Observed:
    """The recipe's own few islands, which count their steps as that many would."""
    observed, step = Observed(), Engine.step

    def watched(engine: Engine, progress: Progress, pool: WorkerPool) -> Progress:
        is_first = observed.engine is None or observed.engine.seed == engine.seed
        if not is_first or not is_evolving(progress, engine.settings, engine.stopping):
            return step(engine, progress, pool)
        observed.engine, observed.progress = replace(engine, should_pause=bool), progress
        return step(observed.engine, progress, TimingPool(observed))

    with (
        mock.patch.object(Engine, "step", watched),
        mock.patch("islandga.search.balance.MANY_ISLANDS", 1 if islands >= MANY_ISLANDS else inf),
        mock.patch.dict(os.environ, ISLANDGA_THREADS="1"),
    ):
        islandga.fit(**recipe, stopping={"generations": GENERATIONS, "patience": None})
    return observed


def replayed(task: Callable[[], object], pool: ReplayPool, clock: Callable[[], float]) -> Step:
    seconds = []
    for _ in range(5):
        pool.hops = pool.bytes = 0
        start = clock()
        task()
        seconds.append(clock() - start)
    return Step(min(seconds), pool.hops, pool.bytes)


def slowest_rank(observed: Observed, ranks: int, islands_each: int = 1) -> float:
    times, rng = np.array(observed.seconds), np.random.default_rng(0)
    drawn = rng.choice(times[:, 1:].ravel(), (1000, ranks, islands_each))
    drawn[:, 0, 0] = rng.choice(times[:, 0], 1000)
    return float(drawn.sum(axis=2).max(axis=1).mean())


def at_full_size(observed: Observed, count: int, folder: Path) -> tuple[Step, Step]:
    """For `count` islands on as many ranks: the serial part of an epoch, and a checkpoint."""
    engine, (first, *others) = observed.engine, observed.results
    copies = [first, *(others[number % len(others)] for number in range(1, count))]
    results = [
        [[island | {"number": number}], first[1]] for number, ([island], _) in enumerate(copies)
    ]
    engine = replace(engine, settings=engine.settings.model_copy(update={"islands": count}))
    islands = [structure(Island, island) for [island], _ in results]
    before = observed.progress
    before = replace(before, archipelago=replace(before.archipelago, islands=islands))
    pool = ReplayPool(results)
    pool.contributions = [None]
    for rank in range(1, count):
        try:
            engine.step(before, ReplayPool(results, rank))
        except _ContributionError as contribution:
            pool.contributions += contribution.args
    progress, supervisor = engine.step(before, pool), Supervisor(pool)

    def epoch() -> None:
        engine.step(before, pool)
        supervisor.after_step(dict)

    def save() -> None:
        Checkpoints(folder).save(unstructure(storable(progress, pool)))

    # A checkpoint waits for the disk too.
    return replayed(epoch, pool, time.process_time), replayed(save, pool, time.perf_counter)


def checkpoint_share(saving: Step, link: Link) -> float:
    seconds = saving.seconds + saving.messages(link)
    return seconds / (seconds + SAVE_SECONDS)


def speed_up(observed: Observed, count: int, step: Step, saving: Step, link: Link) -> float:
    epoch = slowest_rank(observed, count) + step.seconds + step.messages(link)
    return (count * observed.mean + step.seconds) / epoch * (1 - checkpoint_share(saving, link))


def report(runs: list[Observed], link: Link, folder: Path) -> None:
    """The table is from the first run. Its spread of times includes this machine's noise."""
    observed, mean = runs[0], runs[0].mean
    print(
        f"Measured: an island's epoch on the sample takes {mean * 1e3:.0f} ms; a gather between "
        f"two ranks {link.latency * 1e6:.0f} us, and moves {link.bytes_per_second / 1e6:.0f} MB/s"
    )
    print("PROJECTION, not a measurement: one island a rank, against the same islands on one core")
    print("  ranks  slowest island  serial part  messages   kB  checkpoints  speed-up  efficiency")
    for count in RANKS:
        step, saving = at_full_size(observed, count, folder)
        serial, messages = step.seconds, step.messages(link)
        slowest, share = slowest_rank(observed, count), checkpoint_share(saving, link)
        gain = speed_up(observed, count, step, saving, link)
        print(
            f"  {count:5}  {slowest * 1e3:11.0f} ms  {serial * 1e3:8.1f} ms"
            f"  {messages * 1e3:5.1f} ms  {step.bytes / 1e3:3.0f}  {share:11.2%}  {gain:8.0f}"
            f"  {gain / count:10.0%}"
        )
    least = replace(observed, seconds=np.min([each.seconds for each in runs], axis=0).tolist())
    print(
        f"  With each island's epoch at the least of {len(runs)} runs, which do the same work: "
        f"{speed_up(least, count, step, saving, link) / count:.0%} at {count} ranks"
    )
