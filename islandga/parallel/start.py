"""Forming the team that the launcher and the machine allow, and ending it when a rank fails."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from threadpoolctl import threadpool_limits

from islandga.errors import InputError, RunError, Stopped, exit_status, quote
from islandga.parallel.launcher import is_open_mpi, launched_size
from islandga.parallel.team import Team

if TYPE_CHECKING:
    from islandga.parallel.ranks import Ranks

_THREADS = "ISLANDGA_THREADS"
_MOST_THREADS = 1024


@contextmanager
def open_team(threads: int | None = None) -> Iterator[Team]:
    """The team of a run. An error that only some ranks raise inside it ends them all."""
    # More BLAS threads would fight ours for the cores, and could change the order of sums.
    with threadpool_limits(limits=1):
        if launched_size() == 1:
            with closing(Team(threads or _threads(ranks_here=1))) as team:
                yield team
            return
        with closing(_join_ranks(threads)) as ranks:
            try:
                yield ranks
            except BaseException as error:
                if error is ranks.shared_error or isinstance(error, Stopped):
                    raise
                _print(error)
                ranks.abort(exit_status(error))


def _join_ranks(threads: int | None) -> "Ranks":
    if is_open_mpi():
        # The mpich wheel would otherwise hide the launcher's library, and abort on loading.
        os.environ.setdefault("MPI4PY_MPIABI", "openmpi")
    try:
        from islandga.parallel import ranks
    except (ImportError, RuntimeError):
        raise RunError(
            "mpi4py finds no MPI library; load your cluster's MPI, or install islandga[mpich]"
        ) from None
    if ranks.world_size() != launched_size():
        raise RunError(
            f"the launcher started {launched_size()} ranks, but MPI sees {ranks.world_size()}; "
            "use the launcher that belongs to the MPI library, or set MPI4PY_LIBMPI to its library"
        )
    return ranks.whole_world(threads or _threads(ranks.ranks_on_this_host()))


def _threads(ranks_here: int) -> int:
    """The cores that this process may use, less those of the other ranks that are not pinned."""
    if stated := os.environ.get(_THREADS):
        if not stated.isdecimal() or not 1 <= int(stated) <= _MOST_THREADS:
            raise InputError(f"{_THREADS}: {quote(stated)} is no count; give 1 to {_MOST_THREADS}")
        return int(stated)
    cores = os.cpu_count() or 1
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else cores
    if ranks_here > 1:
        allowed = min(allowed, cores // ranks_here, _cores_per_task(allowed))
    return max(allowed, 1)


def _cores_per_task(otherwise: int) -> int:
    """A batch job may own only part of its host."""
    stated = os.environ.get("SLURM_CPUS_PER_TASK", "1" if "SLURM_JOB_ID" in os.environ else "")
    return int(stated) if stated.isdecimal() else otherwise


def _print(error: BaseException) -> None:
    if isinstance(error, InputError | RunError):
        print(f"islandga: {error}", file=sys.stderr)
    else:
        traceback.print_exception(error)
    sys.stdout.flush()
    sys.stderr.flush()
