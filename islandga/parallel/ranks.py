"""A team of MPI ranks, each with its own threads."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NoReturn, TypeVar, cast

import numpy as np
from mpi4py import MPI

from islandga.errors import InputError, RunError
from islandga.parallel.team import Job, Team, shares
from islandga.trees import Tree, from_bytes, to_bytes

T = TypeVar("T")

_SHARED_ERRORS = {kind.__name__: kind for kind in (InputError, RunError)}
_BUSY_SECONDS = 2e-4
_LONGEST_NAP = 0.01
_NAP_SHARE = 0.05


class Ranks(Team):
    def __init__(
        self, communicator: MPI.Intracomm, threads: int, pool: ThreadPoolExecutor | None = None
    ) -> None:
        super().__init__(threads, pool)
        self._communicator = communicator
        self._rank, self.ranks = communicator.rank, communicator.size
        self._crews: dict[int, tuple[int, Team]] = {}
        self.is_master = self._rank == 0
        self.shared_error: Exception | None = None
        """The last error that every rank raised."""
        self._workers: int = self.ranks * min(self.gather(threads))

    @property
    def workers(self) -> int:
        return self._workers

    def map(self, job: Job, count: int) -> list[Tree]:
        """Job 0 runs on the master."""
        if count >= self.ranks:
            dealt = self.gather(self._run_here(job, range(self._rank, count, self.ranks)))
            return [dealt[number % self.ranks][number // self.ranks] for number in range(count)]
        number, crew = self._crew(count)
        result = job(number, crew)
        return [each for led in self.gather([result] if crew.is_master else []) for each in led]

    def gather(self, value: Tree) -> list[Tree]:
        own = np.frombuffer(to_bytes(value), dtype=np.int64)
        sizes = np.empty(self.ranks, dtype=np.int64)
        _wait(self._communicator.Iallgather(np.array([len(own)], dtype=np.int64), sizes))
        everyone = np.empty(sizes.sum(), dtype=np.int64)
        _wait(self._communicator.Iallgatherv(own, (everyone, sizes.tolist())))
        parts = np.split(everyone, np.cumsum(sizes)[:-1])
        return [from_bytes(part.view(np.uint8).data) for part in parts]

    def from_master(self, task: Callable[[], T]) -> T:
        outcome: Tree = None
        if self.is_master:
            try:
                outcome = {"value": task()}
            except (InputError, RunError) as error:
                outcome = {"kind": type(error).__name__, "message": str(error)}
        outcome = self.gather(outcome)[0]
        if "kind" in outcome:
            self.shared_error = _SHARED_ERRORS[outcome["kind"]](outcome["message"])
            raise self.shared_error
        return cast(T, outcome["value"])

    def abort(self, status: int) -> NoReturn:
        """End every rank."""
        self._communicator.Abort(status)

    def _crew(self, jobs: int) -> tuple[int, Team]:
        """The job that this rank works on, and the ranks that share it."""
        if jobs not in self._crews:
            number = int(np.repeat(np.arange(jobs), shares(self.ranks, jobs))[self._rank])
            together = cast(MPI.Intracomm, self._communicator.Split(number, self._rank))
            alone = Team(self.threads, self._pool)
            crew = Ranks(together, self.threads, self._pool) if together.size > 1 else alone
            self._crews[jobs] = number, crew
        return self._crews[jobs]


def world_size() -> int:
    return MPI.COMM_WORLD.size


def ranks_on_this_host() -> int:
    return MPI.COMM_WORLD.Split_type(MPI.COMM_TYPE_SHARED).size


def whole_world(threads: int) -> Ranks:
    # A duplicate keeps our messages apart from those of a program that calls us.
    return Ranks(MPI.COMM_WORLD.Dup(), threads)


def _wait(request: MPI.Request) -> None:
    """A blocking call would burn a core and hold off signal handlers, so poll and nap."""
    start = time.monotonic()
    while not request.Test():
        if (waited := time.monotonic() - start) > _BUSY_SECONDS:
            time.sleep(min(waited * _NAP_SHARE, _LONGEST_NAP))
