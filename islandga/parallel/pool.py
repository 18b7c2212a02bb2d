"""A pool of worker threads in one process. `MpiPool` extends it across ranks."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from queue import SimpleQueue
from threading import Event
from typing import TypeAlias, TypeVar

from islandga.serialisation import Tree

Job: TypeAlias = Callable[[int, "WorkerPool"], Tree]
"""(job number, the subpool of workers assigned to it) -> result."""
PreemptibleJob: TypeAlias = Callable[[int, "WorkerPool", Callable[[], bool]], Tree]
"""A job with a third argument, `should_yield`, which is true once another job has finished."""
T = TypeVar("T")


class WorkerPool:
    """Workers that run numbered jobs. Results never depend on how many workers there are."""

    is_master = True
    rank, ranks = 0, 1

    def __init__(self, threads: int = 1, executor: ThreadPoolExecutor | None = None) -> None:
        self.threads = threads
        self._executor = executor or ThreadPoolExecutor(threads)

    @property
    def workers(self) -> int:
        return self.threads

    def map(self, job: Job, count: int) -> list[Tree]:
        """Run `count` jobs and return their results in order. Spare workers share a job."""
        return self._run_locally(job, range(count))

    def run_until_first_done(self, preemptible: PreemptibleJob) -> list[Tree]:
        """Run one job on each worker, and ask all to return once the first has.

        This is the first phase of work stealing: the caller then redistributes the unfinished work.
        """
        idle = self.new_event()

        def job(number: int, subpool: WorkerPool) -> Tree:
            try:
                return preemptible(number, subpool, idle.is_set)
            finally:
                idle.set()

        return self.map(job, self.workers)

    def gather(self, value: Tree) -> list[Tree]:
        """All-gather: every rank's value, in rank order."""
        return [value]

    def any(self, flag: bool) -> bool:
        """Whether the flag is true on any rank."""
        return flag

    def reduce(self, value: T, combine: Callable[[T, T], T]) -> T:
        """All-reduce of a dataclass or a tree. `combine` is associative, and gets them in order."""
        return value

    def exchange(self, outgoing: Mapping[int, Tree], sources: Sequence[int]) -> list[Tree]:
        """Send to other ranks, and receive from others. It must directly follow a collective."""
        return []

    def split(self, count: int) -> tuple[int, "WorkerPool"]:
        """Divide the ranks as `split_evenly` does. Returns this rank's group and its pool."""
        return 0, self

    def new_event(self) -> Event:
        """An event that all workers see. It lasts until the pool's next collective."""
        return Event()

    def from_master(self, task: Callable[[], T]) -> T:
        """Run a task on the master and broadcast its result, a tree. Errors reach all ranks."""
        return task()

    def propagating_errors(self) -> AbstractContextManager[None]:
        """Raise an error of one rank on all, or abort the job if they do not respond."""
        return nullcontext()

    def close(self) -> None:
        self._executor.shutdown(cancel_futures=True)

    def _run_locally(self, job: Job, numbers: Sequence[int]) -> list[Tree]:
        subpools = min(self.threads, len(numbers))
        if subpools <= 1:
            subpool = self if type(self) is WorkerPool else WorkerPool(self.threads, self._executor)
            return [job(number, subpool) for number in numbers]
        waiting: SimpleQueue[int | None] = SimpleQueue()
        for entry in [*numbers, *[None] * subpools]:
            waiting.put(entry)
        results: dict[int, Tree] = {}
        failed = Event()

        def work(threads: int) -> None:
            subpool = WorkerPool(threads, self._executor)
            try:
                while not failed.is_set() and (number := waiting.get()) is not None:
                    results[number] = job(number, subpool)
            except BaseException:
                failed.set()
                raise

        own, *others = split_evenly(self.threads, subpools)
        helpers = [self._executor.submit(work, threads) for threads in others]
        work(own)
        for helper in helpers:
            helper.result()
        return [results[number] for number in numbers]


def split_evenly(total: int, parts: int) -> list[int]:
    """Split `total` into near-equal integers, the smaller ones first."""
    return [(total + part) // parts for part in range(parts)]


def binomial_tree(rank: int, ranks: int) -> tuple[int, list[int]]:
    """A rank's parent and children. It and their subtrees cover consecutive ranks, in order."""
    span = rank & -rank or ranks
    children = [rank + 2**level for level in range((span - 1).bit_length())]
    return rank & (rank - 1), [child for child in children if child < ranks]
