"""Progress reporting on standard error: a progress bar on a terminal, plain lines otherwise."""

import logging
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import TYPE_CHECKING

from islandga.errors import printable
from islandga.runs.new_file import warn

if TYPE_CHECKING:
    from islandga.runs.progress_bar import ProgressBar

_MIN_INTERVAL = 2.0
_MAX_INTERVAL = 60.0
_INTERVAL_FRACTION = 0.1
"""Status lines are this fraction of the elapsed time apart, so a long run has a short log."""

_LOGGER = logging.getLogger("islandga")
# We print the records ourselves, so the host program's root handlers would duplicate them.
_LOGGER.propagate = False
_LOGGER.setLevel(_LOGGER.level or logging.INFO)


class ProgressLog:
    """The progress of one run. Get one from `open_progress`; a disabled one does nothing.

    Of the ranks that share a job, only the first speaks.
    """

    def __init__(
        self,
        enabled: bool = False,
        bar: "ProgressBar | None" = None,
        speaks: bool = True,
        prefix: str = "",
    ) -> None:
        self._enabled, self._bar, self._speaks, self._prefix = enabled, bar, speaks, prefix
        self._started = self._last_line = time.monotonic()

    @property
    def is_due(self) -> bool:
        """Whether it is time for a status line. Never with a bar, which shows the status."""
        now = time.monotonic()
        interval = _INTERVAL_FRACTION * (now - self._started)
        interval = min(max(interval, _MIN_INTERVAL), _MAX_INTERVAL)
        return self._enabled and not self._bar and now - self._last_line >= interval

    @contextmanager
    def speaking(self, speaks: bool) -> Iterator[None]:
        before, self._speaks = self._speaks, speaks
        try:
            yield
        finally:
            self._speaks = before

    def info(self, line: str) -> None:
        self._log(logging.INFO, line)

    def notice(self, line: str) -> None:
        self._log(logging.WARNING, f"note: {line}")

    def warn(self, line: str) -> None:
        """A notice that must be seen. With the log disabled, it is a Python warning."""
        (self.notice if self._enabled else warn)(line)

    def update_bar(self, status: str, fraction: float) -> None:
        """Show the status and the fraction of the run that is done, if there is a bar."""
        if self._bar:
            self._bar.update(printable(self._prefix + status), fraction)

    def _log(self, level: int, line: str) -> None:
        if self._enabled and self._speaks:
            _LOGGER.log(level, printable(self._prefix + line), extra={"run": id(self)})
            self._last_line = time.monotonic()


class _LineHandler(logging.Handler):
    """Writes the records of one run, since runs in other threads share the logger."""

    def __init__(self, log: ProgressLog, write: Callable[[str], None]) -> None:
        super().__init__()
        self._write = write
        self.addFilter(lambda record: getattr(record, "run", None) == id(log))

    def emit(self, record: logging.LogRecord) -> None:
        # A closed terminal or a full log file must not end the run.
        with suppress(OSError):
            self._write(record.getMessage())


@contextmanager
def open_progress(enabled: bool, speaks: bool = True, prefix: str = "") -> Iterator[ProgressLog]:
    """The log of a run. On leaving, the bar is erased and the handler removed."""
    if not enabled:
        yield ProgressLog()
        return
    with ExitStack() as stack:
        bar = None
        if speaks and _is_terminal():
            from islandga.runs.progress_bar import ProgressBar  # Only a terminal needs rich.

            bar = stack.enter_context(closing(ProgressBar()))
        log = ProgressLog(enabled, bar, speaks, prefix)
        handler = _LineHandler(log, bar.print_above if bar else _print_line)
        _LOGGER.addHandler(handler)
        stack.callback(_LOGGER.removeHandler, handler)
        yield log


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _is_terminal() -> bool:
    """Whether standard error can move the cursor. A notebook's stream is not a terminal."""
    is_dumb = os.environ.get("TERM", "").lower() in ("dumb", "unknown")
    return sys.stderr is not None and sys.stderr.isatty() and not is_dumb


def _print_line(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
