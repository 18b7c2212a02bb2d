"""The ngspice process: running it, stopping it, and saying how it ended."""

import os
import re
import signal
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from threading import Event
from typing import TypeVar

from islandga.errors import RunError, printable
from islandga.parallel.cores import own_allowance, thread_count

_TIMEOUT_SECONDS = 600.0
_VERSION_SECONDS = 5.0
_POLL_SECONDS = 0.1
_MOST_LINES = 5
_LONGEST_LINE = 300
# An error in a netlist's line is followed by that line, and then by the cause.
_COMPLAINT = re.compile(
    r"^error on line.*\n.*\n.*|^.*(?:warning|error|fatal|unrecognized).*", re.I | re.M
)
_VERSION = re.compile(r"ngspice-[\w.+]+")
_check: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)
_Item = TypeVar("_Item")
_Found = TypeVar("_Found")


class NgspiceError(RunError):
    """ngspice gave no complete result."""


class UnsolvedError(NgspiceError):
    """ngspice ended in order, but left points unsolved."""


@dataclass(frozen=True)
class Ended:
    status: int | None
    """Negative for a signal; None if it ran out of time."""
    log: str

    @property
    def complaints(self) -> list[str]:
        return _COMPLAINT.findall(self.log)

    def account(self) -> str:
        last_lines = [line for line in self.log.splitlines() if line.strip()][-_MOST_LINES:]
        return account(self.status, self.complaints or last_lines)


@contextmanager
def cancellable(check: Callable[[], None]) -> Iterator[None]:
    """In this block `check` is polled while ngspice runs. If it raises, ngspice is killed."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


@contextmanager
def at_once(
    function: Callable[[_Item], _Found], items: Iterable[_Item]
) -> Iterator[Iterator[_Found]]:
    """The results in order, from a thread for each usable core. Leaving the block kills ngspice."""
    outer, has_left, allowance = _check.get(), Event(), own_allowance()

    def check() -> None:
        outer()
        if has_left.is_set():
            raise CancelledError

    def run(item: _Item) -> _Found:
        with cancellable(check):
            return function(item)

    with ThreadPoolExecutor(thread_count(allowance, [allowance])) as executor:
        try:
            yield executor.map(run, items)
        finally:
            has_left.set()
            executor.shutdown(cancel_futures=True)


def run_ngspice(arguments: list[str], folder: Path) -> Ended:
    ended = _run(arguments, folder, _TIMEOUT_SECONDS)
    if ended.status is None:
        raise NgspiceError(ended.account())
    return ended


def run_program(command: list[str], folder: Path) -> Ended:
    """Another program that a simulation needs, which can be cancelled alike."""
    return _run(command[1:], folder, _TIMEOUT_SECONDS, command[0])


def account(status: int | None, lines: Iterable[str]) -> str:
    """ngspice's version, its exit status and its words, on one line."""
    if status is None:
        ending = f"did not finish within {_TIMEOUT_SECONDS:g} s"
    elif status < 0:
        ending = f"was ended by signal {-status} ({signal.strsignal(-status)})"
    else:
        ending = f"exited with status {status}"
    distinct = dict.fromkeys(" ".join(line.split())[:_LONGEST_LINE] for line in lines)
    words = printable("; ".join(list(distinct)[:_MOST_LINES]))
    return f"{version_text()} {ending}, and " + (f"said: {words}" if words else "gave no message")


def version_text() -> str:
    found = _VERSION.search(_run(["--version"], None, _VERSION_SECONDS).log)
    return found[0] if found else "ngspice (version unknown)"


def _run(
    arguments: list[str], folder: Path | None, timeout: float, program: str = "ngspice"
) -> Ended:
    check, deadline, status = _check.get(), time.monotonic() + timeout, None
    check()
    with _start(program, arguments, folder) as process:
        try:
            while status is None and time.monotonic() < deadline:
                with suppress(subprocess.TimeoutExpired):
                    process.communicate(timeout=_POLL_SECONDS)
                    status = process.returncode
                if status:
                    # A scheduler signals a job's processes in turn, and ours may come last.
                    time.sleep(_POLL_SECONDS)
                check()
        finally:
            if process.returncode is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
        out, errors = process.communicate()
    return Ended(status, out + errors)


def _start(program: str, arguments: list[str], folder: Path | None) -> "subprocess.Popen[str]":
    try:
        return subprocess.Popen(
            [program, *arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            # Ctrl-C is then ours to handle, and a wrapper script is killed with its children.
            process_group=0,
        )
    except FileNotFoundError:
        raise NgspiceError(f"{program} is not on the PATH; install it") from None
    except OSError as error:
        raise NgspiceError(f"{program} cannot be started ({error.strerror})") from None
