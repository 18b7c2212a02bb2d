"""Independent jobs at once, each on a group of ranks.

Groups work without waiting for each other, and all meet when one calls: for a checkpoint, a stop
or an error, or because it has run out of jobs. When many ranks are idle, the unfinished jobs are
preempted, and begin again on larger groups. So a job must be able to resume. Jobs may nest.
"""

import math
import time
from collections.abc import Callable
from threading import Event
from typing import TypeAlias

from islandga.errors import Stopped
from islandga.parallel.pool import WorkerPool
from islandga.runs.supervisor import Supervisor
from islandga.serialisation import Tree

GroupJob: TypeAlias = Callable[[int, "Group"], Tree]
"""(job number, the group that runs it) -> result. The group's first rank's result counts."""

IDLE_FRACTION = 1 / 3
IDLE_SECONDS = 1.0
"""Ranks are regrouped once that fraction has been idle this long. Resuming a job costs time too."""


class Preempted(Stopped):
    """The job will resume at once, on other ranks."""


class SharedState:
    """What the jobs add to their supervisor's checkpoint. This one has nothing to share."""

    def snapshot(self) -> Tree:
        """The checkpoint's state."""

    def changes(self) -> Tree:
        """What this group has changed since `mark`."""

    def merge(self, changes: Tree) -> None:
        """Take over another group's changes."""

    def mark(self) -> None:
        """All ranks now have the same state."""


def run_at_once(
    job: GroupJob, count: int, supervisor: Supervisor, shared: SharedState | None = None
) -> list[Tree]:
    """Every rank gets all results, in order. A stop or an error in one job stops the others."""
    results: dict[int, Tree] = {}
    while pending := [number for number in range(count) if number not in results]:
        results |= Group(supervisor, shared or SharedState(), len(pending)).run(job, pending)
    return [results[number] for number in range(count)]


def run_serial_jobs(job: Callable[[int], Tree], count: int, pool: WorkerPool) -> list[Tree]:
    """For jobs that use one thread, and cannot pause."""
    return run_at_once(
        lambda number, group: group.pool.from_master(lambda: job(number)), count, Supervisor(pool)
    )


class Group:
    """The ranks that share a job, until the jobs are done or the ranks are regrouped."""

    def __init__(self, supervisor: Supervisor, shared: SharedState, jobs: int) -> None:
        self._supervisor, self._shared, self._everyone = supervisor, shared, supervisor.pool
        self.count = min(jobs, self._everyone.ranks)
        """Of groups."""
        self._number, self.pool = self._everyone.split(self.count)
        # A lone group has the whole pool, whose event its searches use.
        self._call = self._everyone.new_event() if self.count > 1 else Event()
        self._regroup_at = math.inf
        self._is_over = False
        self._ending: Exception | None = None
        """What all ranks will raise, unless a job has failed."""
        shared.mark()

    def is_called(self) -> bool:
        """Whether a meeting is wanted. Ranks may disagree."""
        is_time = time.monotonic() >= self._regroup_at
        return is_time or self._call.is_set() or self._supervisor.needs_attention()

    def attend(self) -> None:
        """Meet the other groups, in the middle of a job. Raises if the job must end."""
        self._meet(is_working=True)
        if self._is_over:
            if self._ending is None or isinstance(self._ending, Preempted):
                raise Preempted
            raise Stopped(str(self._ending))

    def run(self, job: GroupJob, pending: list[int]) -> dict[int, Tree]:
        """The results of the jobs that all groups have finished."""
        done, error = [], None
        try:
            for number in pending[self._number :: self.count]:
                if self.pool.any(self.is_called()):
                    self.attend()
                with self.pool.propagating_errors():
                    result = job(number, self)
                    self.pool.any(False)  # A rank that has failed waits for this.
                done.append([number, result])
        except Exception as raised:
            error = raised
        is_first = True
        while not self._is_over:
            self._meet(is_working=False, calls=is_first, error=error)
            is_first = False
        return self._close(done, error)

    def _meet(
        self, *, is_working: bool, calls: bool = True, error: Exception | None = None
    ) -> None:
        report = None
        if self.pool.is_master:
            if calls:
                self._call.set()
            report = {
                "idle": 0 if is_working else self.pool.ranks,
                "regroups": time.monotonic() >= self._regroup_at,
                "stop": error and (str(error) if isinstance(error, Stopped) else "stopped"),
                "changes": self._shared.changes(),
            }
        reports = [each for each in self._everyone.gather(report) if each]
        self._call.clear()
        for number, each in enumerate(reports):
            if number != self._number:
                self._shared.merge(each["changes"])
        try:
            if stop := next((each["stop"] for each in reports if each["stop"]), None):
                self._supervisor.save(self._shared.snapshot)
                raise Stopped(stop)
            self._supervisor.after_step(self._shared.snapshot)
        except Exception as ending:
            self._ending = ending
        # Not sooner: that step may have merged changes from an outer meeting.
        self._shared.mark()
        idle = sum(each["idle"] for each in reports) / self._everyone.ranks
        self._is_over = bool(self._ending) or idle == 1 or any(e["regroups"] for e in reports)
        if idle >= IDLE_FRACTION:
            self._regroup_at = min(self._regroup_at, time.monotonic() + IDLE_SECONDS)

    def _close(self, done: list[Tree], error: Exception | None) -> dict[int, Tree]:
        # Jobs may take long to stop, so an error is sent only once all ranks are here.
        results = self._everyone.gather(done if self.pool.is_master else [])
        with self._everyone.propagating_errors():
            if error and not isinstance(error, Stopped):
                raise error
            self._everyone.any(False)
        if self._ending:
            raise self._ending
        return dict(each for part in results for each in part)
