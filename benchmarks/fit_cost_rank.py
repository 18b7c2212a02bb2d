"""One rank of benchmarks.fit_cost. Usage: FOLDER, and islandga's arguments.

It writes the CPU seconds that it worked before each collective, and after the last.
"""

import json
import os
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from islandga import cli
from islandga.parallel import start


class WorkClock:
    """CPU time, with that of ngspice, and without polling for the other ranks."""

    def __init__(self) -> None:
        self.spans: list[float] = []
        self._polling = self._last = 0.0

    def mark(self) -> None:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        now = time.process_time() + children.ru_utime + children.ru_stime - self._polling
        self.spans.append(now - self._last)
        self._last = now

    def marking(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def marked(*arguments: Any) -> Any:
            self.mark()
            return function(*arguments)

        return marked

    def not_counting(self, function: Callable[..., None]) -> Callable[..., None]:
        def uncounted(*arguments: Any) -> None:
            before = time.process_time()
            function(*arguments)
            self._polling += time.process_time() - before

        return uncounted


def main() -> None:
    folder, clock, join = Path(sys.argv.pop(1)), WorkClock(), start._join_ranks

    def join_and_watch(*arguments: Any) -> Any:
        world = join(*arguments)
        from islandga.parallel import mpi_pool  # Only now, since it loads the MPI library.

        mpi_pool.MpiPool._synchronise = clock.marking(mpi_pool.MpiPool._synchronise)
        mpi_pool._wait = clock.not_counting(mpi_pool._wait)
        return world

    start._join_ranks = join_and_watch
    if status := cli.main():
        sys.exit(status)
    clock.mark()
    (folder / f"work {os.getpid()}.json").write_text(json.dumps(clock.spans))


if __name__ == "__main__":
    main()
