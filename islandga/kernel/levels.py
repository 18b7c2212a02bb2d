"""The CPU levels for which kernels are built."""

import os
from importlib.util import find_spec

from islandga.errors import InputError, quote, suggest

LEVELS = ("baseline", "avx2", "avx512")
"""Each includes those before it. Only x86-64 has more than the first."""

_CAP = "ISLANDGA_CPU"


def usable_levels() -> tuple[str, ...]:
    """The levels that are built, that this CPU can run, and that the environment allows."""
    # Importing a module for a level that the CPU lacks would kill the process, so ask first.
    from islandga.kernel.compiled import cpu

    cap = os.environ.get(_CAP) or LEVELS[-1]
    if cap not in LEVELS:
        raise InputError(f"{_CAP}: {quote(cap)} is no CPU level; {suggest(cap, LEVELS)}")
    allowed = LEVELS[: min(cpu.highest_level(), LEVELS.index(cap)) + 1]
    return tuple(each for each in allowed if find_spec(f"islandga.kernel.compiled.driver_{each}"))
