"""OSDI, by which ngspice loads a compiled Verilog-A model."""

import shutil
import tempfile
from functools import cache
from pathlib import Path

from islandga.spice.process import NgspiceError, run_ngspice


def has_osdi() -> bool:
    """Whether the ngspice on the PATH was built with it."""
    program = shutil.which("ngspice")
    return program is not None and _has_osdi(program, Path(program).stat().st_mtime_ns)


@cache
def _has_osdi(_program: str, _modified: int) -> bool:
    """The arguments are the key of the cache."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "ask.cir").write_text("*\n.control\nhelp osdi\n.endc\n.end\n")
        try:
            log = run_ngspice(["--no-spiceinit", "--batch", "ask.cir"], Path(folder)).log
        except NgspiceError:
            return False
    return any(line.startswith("osdi ") for line in log.splitlines())
