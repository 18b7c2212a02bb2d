"""OSDI, by which ngspice loads a compiled Verilog-A model."""

import hashlib
import re
import shutil
import tempfile
from functools import cache
from pathlib import Path
from threading import Lock

from islandga.errors import printable
from islandga.kernel.user_models.cache import _cache_folder as cache_folder
from islandga.models.model import Model
from islandga.spice.process import NgspiceError, run_ngspice, run_program
from islandga.verilog_a.module import VerilogAModule

LINK = "model.osdi"
"""What a netlist calls the file. ngspice cannot read every path."""
_COMPILERS = ("openvaf-r", "openvaf")
_DEVICE = re.compile(r"^(\w+) *:", re.M)
_COMPILING = Lock()


def has_osdi() -> bool:
    """Whether the ngspice on the PATH was built with it."""
    return any(line.startswith("osdi ") for line in _answers().splitlines())


def obstacle(model: Model) -> str:
    """Why ngspice cannot run the module here, with the cure. Empty if it can."""
    module = _module(model)
    if not has_osdi():
        return "this ngspice lacks OSDI, which Verilog-A models need; put one with it on the PATH"
    if model.osdi and not model.osdi.is_file():
        return f"there is no file {model.osdi}; correct `osdi`"
    if not (_ready_made(model) or _compiler()):
        return (
            f"there is no {module.path.stem}.osdi beside {module.path.name}, and no OpenVAF on the "
            "PATH to compile it; supply one, or name the file with `osdi` (--osdi)"
        )
    return ""


def link(model: Model, folder: Path) -> None:
    """Make the compiled module appear in a netlist's folder."""
    module = _module(model)
    if module.name.lower() in map(str.lower, _DEVICE.findall(_answers())):
        raise NgspiceError(
            f"ngspice has a device of its own called {module.name}, and takes that; "
            f"rename the module in {module.path.name}"
        )
    with _COMPILING:
        target = _ready_made(model) or _compiled(module)
    (folder / LINK).unlink(missing_ok=True)
    (folder / LINK).symlink_to(target.absolute())


def origin(model: Model) -> str:
    """Where the compiled module is from, in words."""
    if found := _ready_made(model):
        return str(found)
    return f"{_module(model).path.name}, compiled by {Path(_compiler() or '').name}"


def _module(model: Model) -> VerilogAModule:
    assert model.verilog_a is not None
    return model.verilog_a


def _ready_made(model: Model) -> Path | None:
    beside = _module(model).path.with_suffix(".osdi")
    return model.osdi or (beside if beside.is_file() else None)


def _compiler() -> str | None:
    return next(filter(None, map(shutil.which, _COMPILERS)), None)


def _compiled(module: VerilogAModule) -> Path:
    compiler = _compiler()
    assert compiler is not None
    # The compiler reads the disk, where a file may have changed since the model was loaded.
    files = [module.path, *(module.path.parent / name for name in module.included)]
    sources = [each.read_bytes() for each in files]
    identity = repr((compiler, Path(compiler).stat().st_mtime_ns)).encode()
    digest = hashlib.sha256(b"\0".join([identity, *sources])).hexdigest()[:32]
    built = cache_folder() / "osdi" / f"{digest}.osdi"
    if not built.exists():
        built.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=built.parent) as scratch:
            ended = run_program([compiler, str(module.path), "-o", LINK], Path(scratch))
            if ended.status != 0:
                words = re.sub(r"\x1b\[[\d;]*m", "", "; ".join(ended.complaints[:3]))
                raise NgspiceError(
                    printable(f"{compiler} cannot compile {module.path}: {words or 'no message'}")
                )
            Path(scratch, LINK).replace(built)
    return built


def _answers() -> str:
    """What ngspice says of its command `osdi`, and its list of devices."""
    program = shutil.which("ngspice")
    return _answers_of(program, Path(program).stat().st_mtime_ns) if program else ""


@cache
def _answers_of(_program: str, _modified: int) -> str:
    """The arguments are the key of the cache."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "ask.cir").write_text("*\n.control\nhelp osdi\ndevhelp\n.endc\n.end\n")
        try:
            return run_ngspice(["--no-spiceinit", "--batch", "ask.cir"], Path(folder)).log
        except NgspiceError:
            return ""
