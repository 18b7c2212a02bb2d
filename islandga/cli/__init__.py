"""The command line. Each command is a module with a `run`, imported only when it is called."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from islandga.cli.arguments import parser
from islandga.errors import InputError, RunError, Stopped, exit_status, printable
from islandga.parallel.launcher import is_first_rank

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    # Our own threads use the cores, and starting a pool of BLAS threads only costs time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        options = parser().parse_args(arguments)
        if options.command != "fit" and not is_first_rank():
            return 0
        status = import_module(f"islandga.cli.{options.command}").run(options)
        sys.stdout.flush()
    except (InputError, RunError, Stopped) as error:
        # Open MPI kills the first rank before it has spoken, if another one fails sooner.
        if not is_first_rank():
            return 0
        print(f"islandga: {printable(str(error))}", file=sys.stderr)
        return exit_status(error)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # A pager has closed. Python would complain again as it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return int(status or 0)
