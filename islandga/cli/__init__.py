"""The command line. Each command is a module with a `run`, imported only when it is called."""

import atexit
import gc
import os
from collections.abc import Sequence
from importlib import import_module

from islandga.cli.arguments import parser
from islandga.cli.streams import checked_streams, print_error
from islandga.errors import InputError, RunError, Stopped, exit_status, require_posix

_INTERRUPTED = 130
_OBJECTS_PER_COLLECTION = 100_000
_KEPT_BYTES = 8_000_000


def main(arguments: Sequence[str] | None = None) -> int:
    # Our own threads use the cores, and starting a pool of BLAS threads only costs time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if arguments is None:
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # It would scan every package.
        # Imports and data make many objects and few cycles. At the exit, none needs collecting.
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        atexit.register(gc.freeze)
        # Once glibc has freed a block this large, it keeps smaller ones for reuse. That spares
        # three quarters of a fit's page faults.
        bytes(_KEPT_BYTES)
    with checked_streams():
        try:
            return _run(arguments)
        except KeyboardInterrupt:
            return _INTERRUPTED
        except BrokenPipeError:  # A pager has closed.
            return 1
        except (InputError, RunError, Stopped, OSError, MemoryError) as error:
            # Open MPI kills the first rank before it has spoken, if another one fails sooner.
            if not _is_first_rank():
                return 0
            print_error(f"islandga: {_message(error)}")
            return exit_status(error)


def _run(arguments: Sequence[str] | None) -> int:
    options = parser().parse_args(arguments)
    require_posix()
    if options.command not in ("fit", "library") and not _is_first_rank():
        return 0
    return int(import_module(f"islandga.cli.{options.command}").run(options) or 0)


def _is_first_rank() -> bool:
    from islandga.parallel.launcher import is_first_rank  # `--help` does without it.

    return is_first_rank()


def _message(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory; raise the limit (`ulimit -v`, or the job's), or give fewer points"
    return f"the operating system refused: {error}" if isinstance(error, OSError) else str(error)
