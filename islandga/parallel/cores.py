"""How many threads a rank should run."""

import math
import os
from pathlib import Path

from islandga.errors import InputError, quote

_THREADS = "ISLANDGA_THREADS"
_MOST_THREADS = 1024
_QUOTA = Path("/sys/fs/cgroup/cpu.max")


def thread_count(ranks_here: int) -> int:
    """The cores that this process may use, less those of the other ranks that are not pinned."""
    if stated := os.environ.get(_THREADS):
        if not stated.isdecimal() or not 1 <= float(stated) <= _MOST_THREADS:
            raise InputError(f"{_THREADS}: {quote(stated)} is no count; give 1 to {_MOST_THREADS}")
        return int(float(stated))
    cores = os.cpu_count() or 1
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else cores
    allowed = min(allowed, min(cores, _cores_in_quota(cores)) // ranks_here)
    return max(min(allowed, _cores_per_task(allowed)) if ranks_here > 1 else allowed, 1)


def _cores_in_quota(otherwise: int) -> int:
    """A container sees all cores of its host, and may be allowed the time of only a few."""
    try:
        allowed, period = map(int, _QUOTA.read_text().split())
    except (OSError, ValueError):
        return otherwise
    return math.ceil(allowed / period)


def _cores_per_task(otherwise: int) -> int:
    """A batch job may own only part of its host."""
    stated = os.environ.get("SLURM_CPUS_PER_TASK", "1" if "SLURM_JOB_ID" in os.environ else "")
    return int(stated) if stated.isdecimal() else otherwise
