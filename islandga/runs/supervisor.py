"""When a run saves its state, and when it stops early."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from islandga.errors import Stopped
from islandga.parallel.team import Team
from islandga.runs.checkpoint import Checkpoints
from islandga.runs.lock import locked
from islandga.trees import Tree

SAVE_SECONDS = 12.0
"""A step gives way after this long too, so at most twice this lies between checkpoints."""
_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1)


class Supervisor:
    """The clock and the signals decide when a run pauses, and never what it computes."""

    def __init__(self, team: Team, folder: Path | None, wall_time: float | None) -> None:
        self.team = team
        self.checkpoints = Checkpoints(folder) if folder else None
        self._started = self._saved = self._stepped = time.monotonic()
        self._wall_time = wall_time
        self._signal = ""

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def should_pause(self) -> bool:
        """Whether the step in hand should give way. Each rank has its own opinion."""
        return bool(self._reason_to_stop()) or time.monotonic() - self._stepped > SAVE_SECONDS

    def after_step(self, state: Callable[[], Tree], *, milestone: bool = False) -> None:
        """Save if it is time to, and raise Stopped on every rank if any has a reason to."""
        due = self.team.is_master and time.monotonic() - self._saved > SAVE_SECONDS
        opinions = self.team.gather([self._reason_to_stop(), due])
        reason = next((reason for reason, _ in opinions if reason), "")
        if reason or milestone or opinions[0][1]:
            self.save(state)
        if reason:
            raise Stopped(f"stopped by {reason}")
        self._stepped = time.monotonic()

    def save(self, state: Callable[[], Tree]) -> None:
        if checkpoints := self.checkpoints:
            self.team.from_master(lambda: checkpoints.save(state()))
        self._saved = time.monotonic()

    @contextmanager
    def catching_signals(self) -> Iterator[None]:
        """A signal asks for a stop. A second Ctrl-C does not wait for it."""
        in_main_thread = threading.current_thread() is threading.main_thread()
        before = {number: signal.getsignal(number) for number in _SIGNALS if in_main_thread}

        def note(number: int, _: object) -> None:
            self._signal = signal.Signals(number).name
            if number == signal.SIGINT:
                signal.signal(number, before[signal.SIGINT])

        try:
            for number in before:
                signal.signal(number, note)
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler or signal.SIG_DFL)

    def _reason_to_stop(self) -> str:
        late = self._wall_time is not None and self.seconds > self._wall_time
        return self._signal or ("the wall time" if late else "")


@contextmanager
def supervised(team: Team, folder: Path | None, wall_time: float | None) -> Iterator[Supervisor]:
    """Hold the folder and catch signals. Without a folder nothing is stored."""
    supervisor = Supervisor(team, folder, wall_time)
    with ExitStack() as stack:
        stack.enter_context(supervisor.catching_signals())
        if folder:
            team.from_master(lambda: stack.enter_context(locked(folder)))
        yield supervisor
