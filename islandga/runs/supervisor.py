"""When a run saves its state, and when it stops early."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Protocol, TypeVar, cast

from islandga.errors import InputError, Stopped
from islandga.parallel.pool import WorkerPool
from islandga.runs.checkpoint import Checkpoints
from islandga.runs.lock import locked
from islandga.runs.new_file import Notify, warn
from islandga.runs.signals import catching_signals
from islandga.serialisation import Tree

T = TypeVar("T")

SAVE_SECONDS = 20.0
"""The current step pauses when a checkpoint is due, and has 10 s for that to stay under 30."""
STEP_SECONDS = 5.0
"""A step also pauses after this long, so that signals are handled and progress is reported."""
FINISHING_SECONDS = 10.0
"""The last task gets this long even past the wall time, so that a run with a short one can end."""


class Meetings(Protocol):
    """For a job that runs beside others. See `groups`."""

    def is_called(self) -> bool: ...

    def attend(self) -> None: ...


class Supervisor:
    """Schedules checkpoints and stops. Timing decides when a run pauses, never its result."""

    def __init__(
        self,
        pool: WorkerPool,
        folder: Path | None = None,
        deadline: float = math.inf,
        notify: Notify = warn,
        meetings: Meetings | None = None,
    ) -> None:
        self.pool, self._notify, self._meetings = pool, notify, meetings
        self.checkpoints = Checkpoints(folder, notify) if folder else None
        self._started = self._saved = self._stepped = time.monotonic()
        self._deadline = deadline
        self._signal = ""
        self._check_lock: Callable[[], None] = lambda: None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def should_pause(self) -> bool:
        """Whether the current step should return early. Ranks may disagree."""
        is_long = time.monotonic() - self._stepped >= STEP_SECONDS
        return is_long or self.needs_attention()

    def needs_attention(self) -> bool:
        """Whether this rank wants a checkpoint, a stop or a meeting."""
        return self._is_save_due() or bool(self._reason_to_stop()) or self._is_called()

    def after_step(
        self,
        state: Callable[[], Tree],
        *,
        milestone: bool = False,
        collect: Callable[[], None] = lambda: None,
    ) -> None:
        """Save if a checkpoint is due, and raise Stopped on every rank if any must stop.

        Before that, all ranks call `collect`, which brings `state` up to date.
        """
        if milestone or self.pool.any(self.needs_attention()):
            reason = self.pool.reduce(self._reason_to_stop(), lambda first, other: first or other)
            collect()
            self.save(state)
            if reason:
                raise Stopped(f"stopped by {reason}")
            if self._meetings and self.pool.any(self._is_called()):
                self._meetings.attend()
        self._stepped = time.monotonic()

    def of_group(self, pool: WorkerPool, meetings: Meetings) -> "Supervisor":
        """For a part of this run. It stores nothing itself, and learns of a stop in a meeting."""
        part = Supervisor(pool, meetings=meetings)
        part._started = self._started
        return part

    def save(self, state: Callable[[], Tree]) -> None:
        if checkpoints := self.checkpoints:
            self.writing(lambda: checkpoints.save(state()))
        self._saved = time.monotonic()

    def writing(self, task: Callable[[], T]) -> T:
        """Run a task that writes into the folder: on the master, and only if it holds the lock."""

        def checked() -> T:
            self._check_lock()
            return task()

        return self.pool.from_master(checked)

    def finishing(self, task: Callable[[Callable[[], None]], T]) -> T:
        """`writing`, for a task that may wait long. It is given a check that raises Stopped."""
        self._deadline = max(self._deadline, time.monotonic() + FINISHING_SECONDS)

        def check() -> None:
            if reason := self._reason_to_stop():
                raise Stopped(f"stopped by {reason}")

        def on_master() -> Tree:
            try:
                return [task(check), ""]
            except Stopped as stop:
                return [None, str(stop)]

        result, stop = self.writing(on_master)
        if stop:
            raise Stopped(stop)
        return cast(T, result)

    @contextmanager
    def holding(self, folder: Path) -> Iterator[None]:
        with catching_signals(self.on_signal), ExitStack() as stack:
            if self.pool.is_master:
                self._check_lock = stack.enter_context(locked(folder, self._notify))
            yield

    def on_signal(self, signal: str) -> None:
        self._signal = signal

    def _is_save_due(self) -> bool:
        return bool(self.checkpoints) and time.monotonic() - self._saved >= SAVE_SECONDS

    def _is_called(self) -> bool:
        return self._meetings is not None and self._meetings.is_called()

    def _reason_to_stop(self) -> str:
        return self._signal or ("the wall time" if time.monotonic() > self._deadline else "")


@contextmanager
def supervised(
    pool: WorkerPool,
    folder: Path | None,
    wall_time: float | None,
    began: float | None = None,
    notify: Notify = warn,
    meetings: Meetings | None = None,
) -> Iterator[Supervisor]:
    """Lock the folder and catch signals. `wall_time` is in seconds from the monotonic time `began`.

    Without a folder nothing is stored, and signals keep their usual meaning.
    """
    if wall_time and not folder:
        raise InputError("stopping.wall_time: the work would be lost at the stop; give `out` too")
    deadline = (began or time.monotonic()) + (wall_time or math.inf)
    supervisor = Supervisor(pool, folder, deadline, notify, meetings)
    with ExitStack() as stack:
        if folder:
            stack.enter_context(supervisor.holding(folder))
        yield supervisor
