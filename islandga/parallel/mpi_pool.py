"""A worker pool of MPI ranks, each with its own threads.

Every collective begins with the same small all-reduce. So a rank that fails can join the next
collective, whichever that is, and send its error in place of a value.
"""

import math
import sys
import time
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from typing import NoReturn, TypeAlias, TypeVar, cast

import numpy as np
from mpi4py import MPI
from numpy.typing import NDArray

from islandga.errors import InputError, RunError, Stopped, exit_status, printable
from islandga.parallel.distributed_event import EVENT_TAG, DistributedEvent
from islandga.parallel.pool import Job, WorkerPool, binomial_tree, split_evenly
from islandga.serialisation import Tree, from_bytes, structure, to_bytes, unstructure

T = TypeVar("T")
_Message: TypeAlias = NDArray[np.int64]
"""In words of 8 bytes, so that MPI's 32-bit counts reach 16 GB."""

_TAG = EVENT_TAG + 1
_LONGEST_PADDED = 512
_ERROR_TIMEOUT = 3.0
"""Seconds that a failed rank waits for the others to receive its error, before it aborts."""
_INTERRUPTED = 130
_SPIN_SECONDS = 2e-4
_SLEEP_FRACTION = 0.05
_MAX_SLEEP = 0.01
_MAX_SLEEP_IN_TRANSFER = 1e-4
"""Short, because a large message progresses only while its ranks poll."""


class MpiPool(WorkerPool):
    def __init__(self, communicator: MPI.Intracomm) -> None:
        super().__init__()
        self._communicator = communicator
        self.rank, self.ranks = communicator.rank, communicator.size
        self.is_master = self.rank == 0
        self._workers: int = self.ranks
        self._subpools: dict[int, tuple[int, WorkerPool]] = {}
        self._event = DistributedEvent(communicator)
        self._shared_error: Exception | None = None
        """The error that has already been sent to all ranks."""

    @property
    def workers(self) -> int:
        return self._workers

    def use_threads(self, threads: int, executor: ThreadPoolExecutor | None = None) -> None:
        self.threads, self._executor = threads, executor or ThreadPoolExecutor(threads)
        self._workers = self.ranks * min(self.gather(threads))

    def gather_on_this_host(self, value: Tree) -> list[Tree]:
        """The values of the ranks that share this one's host."""
        neighbours = self._communicator.Split_type(MPI.COMM_TYPE_SHARED)
        with closing(MpiPool(cast(MPI.Intracomm, neighbours))) as host:
            return host.gather(value)

    def map(self, job: Job, count: int) -> list[Tree]:
        """Job 0 runs on the master."""
        if not 0 < count < self.ranks:
            by_rank = self.gather(self._run_locally(job, range(self.rank, count, self.ranks)))
            return [by_rank[number % self.ranks][number // self.ranks] for number in range(count)]
        number, subpool = self.split(count)
        with subpool.propagating_errors():
            result = job(number, subpool)
        return [
            each for part in self.gather([result] if subpool.is_master else []) for each in part
        ]

    def gather(self, value: Tree) -> list[Tree]:
        own = _packed(value)
        return self._all_gather(own, self._begin(len(own)))

    def any(self, flag: bool) -> bool:
        return bool(self._begin(flag))

    def from_master(self, task: Callable[[], T]) -> T:
        with self.propagating_errors():
            message = _packed(task()).copy() if self.is_master else np.empty(0, dtype=np.int64)
            size = self._begin(len(message))
            if not self.is_master:
                message = np.empty(size, dtype=np.int64)
            _wait(self._communicator.Ibcast(message).Test, _MAX_SLEEP_IN_TRANSFER)
            return cast(T, _unpacked(message))

    def reduce(self, value: T, combine: Callable[[T, T], T]) -> T:
        """Up a binomial tree and down again, so a rank handles at most log2(ranks) values."""
        self._begin()
        parent, children = binomial_tree(self.rank, self.ranks)
        for child in children:
            value = combine(value, structure(type(value), _unpacked(self._receive(child))))
        message = _packed(unstructure(value))
        if not self.is_master:
            _wait(self._communicator.Isend(message, parent, _TAG).Test, _MAX_SLEEP_IN_TRANSFER)
            message = self._receive(parent)
        sent = [self._communicator.Isend(message, child, _TAG) for child in reversed(children)]
        _wait(lambda: MPI.Request.Testall(sent), _MAX_SLEEP_IN_TRANSFER)
        return value if self.is_master else structure(type(value), _unpacked(message))

    def exchange(self, outgoing: Mapping[int, Tree], sources: Sequence[int]) -> list[Tree]:
        messages = {rank: _packed(value) for rank, value in outgoing.items()}
        sent = [self._communicator.Isend(each, rank, _TAG) for rank, each in messages.items()]
        received = [_unpacked(self._receive(rank)) for rank in sources]
        _wait(lambda: MPI.Request.Testall(sent), _MAX_SLEEP_IN_TRANSFER)
        return received

    def split(self, count: int) -> tuple[int, WorkerPool]:
        if count == 1:
            return 0, self
        if count not in self._subpools:
            sizes = split_evenly(self.ranks, count)
            number = int(np.repeat(np.arange(count), sizes)[self.rank])
            # Synchronise first: Split busy-waits, and would miss another rank's failure.
            self._begin()
            is_alone = sizes[number] == 1
            together = self._communicator.Split(MPI.UNDEFINED if is_alone else number, self.rank)
            self._subpools[count] = number, WorkerPool(self.threads, self._executor)
            if not is_alone:
                subpool = MpiPool(cast(MPI.Intracomm, together))
                subpool.use_threads(self.threads, self._executor)
                self._subpools[count] = number, subpool
        return self._subpools[count]

    def new_event(self) -> DistributedEvent:
        return self._event

    @contextmanager
    def propagating_errors(self) -> Iterator[None]:
        try:
            yield
        except Stopped:
            raise
        except Exception as error:
            if error is not self._shared_error:
                self._broadcast_error(error)
                self._shared_error = error
            raise
        except BaseException as error:
            _abort(error)

    def close(self) -> None:
        for _, subpool in self._subpools.values():
            subpool.close()
        # MPI has only a few thousand communicators, and a script may run more fits than that.
        self._communicator.Free()
        super().close()

    def _broadcast_error(self, error: Exception) -> None:
        is_expected = isinstance(error, InputError | RunError)
        line = str(error) if is_expected else f"rank {MPI.COMM_WORLD.rank} failed: {error!r}"
        try:
            self._synchronise(0, {"is_input": isinstance(error, InputError), "line": line})
        except TimeoutError:
            _abort(error)

    def _begin(self, number: int = 0) -> int:
        """Start a collective. Returns the largest of the ranks' numbers, or raises one's error."""
        largest, failure = self._synchronise(number)
        if failure:
            self._shared_error = (InputError if failure["is_input"] else RunError)(failure["line"])
            raise self._shared_error
        return largest

    def _synchronise(self, number: int, failure: Tree = None) -> tuple[int, Tree]:
        """The largest number, and the first failure. As a rule this is one small all-reduce."""
        own = np.array([number, bool(failure) or self._event.was_sent], dtype=np.int64)
        largest = np.empty_like(own)
        request = self._communicator.Iallreduce(own, largest, MPI.MAX)
        _wait(request.Test, _MAX_SLEEP, _ERROR_TIMEOUT if failure else math.inf)
        reports = self._all_gather(_packed([failure, self._event.was_sent])) if largest[1] else []
        self._event.reset(rank for rank, (_, has_sent) in enumerate(reports) if has_sent)
        return int(largest[0]), next((failed for failed, _ in reports if failed), None)

    def _all_gather(self, own: _Message, longest: float = math.inf) -> list[Tree]:
        """Short messages are padded to the longest, which saves gathering their lengths."""
        if longest <= _LONGEST_PADDED:
            padded = np.empty(1 + int(longest), dtype=np.int64)
            padded[0], padded[1 : 1 + len(own)] = len(own), own
            rows = np.empty((self.ranks, len(padded)), dtype=np.int64)
            _wait(self._communicator.Iallgather(padded, rows).Test, _MAX_SLEEP_IN_TRANSFER)
            return [_unpacked(row[1 : 1 + row[0]]) for row in rows]
        size, sizes = np.array([len(own)], dtype=np.int64), np.empty(self.ranks, dtype=np.int64)
        _wait(self._communicator.Iallgather(size, sizes).Test, _MAX_SLEEP_IN_TRANSFER)
        everyone = np.empty(sizes.sum(), dtype=np.int64)
        transfer = self._communicator.Iallgatherv(own, (everyone, sizes.tolist()))
        _wait(transfer.Test, _MAX_SLEEP_IN_TRANSFER)
        # Copies, so that a value that is kept does not keep all the others in memory.
        return [_unpacked(each.copy()) for each in np.split(everyone, np.cumsum(sizes)[:-1])]

    def _receive(self, rank: int) -> _Message:
        status = MPI.Status()
        _wait(lambda: self._communicator.Iprobe(rank, _TAG, status), _MAX_SLEEP_IN_TRANSFER)
        message = np.empty(status.Get_count(MPI.INT64_T), dtype=np.int64)
        _wait(self._communicator.Irecv(message, rank, _TAG).Test, _MAX_SLEEP_IN_TRANSFER)
        return message


def library_name() -> str:
    """The MPI library's vendor. Works before MPI is initialised."""
    return MPI.get_vendor()[0]


def world_pool() -> MpiPool:
    if not MPI.Is_initialized():
        MPI.Init_thread()
    # A duplicate keeps our messages apart from those of a program that calls us.
    return MpiPool(MPI.COMM_WORLD.Dup())


def _packed(value: Tree) -> _Message:
    return np.frombuffer(to_bytes(value), dtype=np.int64)


def _unpacked(message: _Message) -> Tree:
    return from_bytes(message.view(np.uint8).data)


def _wait(is_done: Callable[[], bool], max_sleep: float, timeout: float = math.inf) -> None:
    """Poll with back-off. A blocking wait would use a whole core and delay signal handlers."""
    start = time.monotonic()
    while not is_done():
        if (waited := time.monotonic() - start) > timeout:
            raise TimeoutError
        if waited > _SPIN_SECONDS:
            time.sleep(min(waited * _SLEEP_FRACTION, max_sleep))


def _abort(error: BaseException) -> NoReturn:
    try:
        if isinstance(error, InputError | RunError):
            print(f"islandga: {printable(str(error))}", file=sys.stderr)
        elif not isinstance(error, KeyboardInterrupt):
            traceback.print_exception(error)
        sys.stderr.flush()
        sys.stdout.flush()
        # A launcher drops the output that it has not read when the job is aborted.
        time.sleep(0.2)
    finally:
        MPI.COMM_WORLD.Abort(
            _INTERRUPTED if isinstance(error, KeyboardInterrupt) else exit_status(error)
        )
