"""The cache of compiled user models, which processes and hosts can share."""

import hashlib
import os
import shlex
import shutil
import subprocess
import sysconfig
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from platformdirs import user_cache_path

from islandga.kernel import compiled
from islandga.kernel.compiler import toolchain
from islandga.kernel.compiler.emit import Source
from islandga.kernel.isa import PACKAGE, Variant

_CACHE_VARIABLE = "ISLANDGA_CACHE"
_HEADERS = Path(compiled.__file__).with_name("include")
_TIMEOUT_SECONDS = 1200
_GENERATORS = (
    "graph/*.py",
    "kernel/compiler/*.py",
    "kernel/user_models/current_drive.py",
    "kernel/user_models/verilog_a.py",
    "models/elementary.py",
    "models/nodes/*.py",
    "verilog_a/*.py",
    "verilog_a/*.lark",
    "verilog_a/headers/*.vams",
)
"""The files that decide what a Verilog-A model is turned into."""


class CompileError(Exception):
    """The model cannot be compiled here. The message gives the cause and the remedy."""


class CachedBuilds:
    """Loads a model's module in any variant, and builds it first if necessary.

    A build is keyed by a hash of the generated source, the headers and the flags. So editing a
    comment keeps it valid, and changing an equation in an imported file does not.
    """

    def __init__(self, source: Source) -> None:
        self._source = source

    def __call__(self, variant: Variant) -> ModuleType | None:
        if variant.precision == "single" and not self._source.has_single:
            return None
        flags = [*toolchain.MODEL_FLAGS, *toolchain.c_flags(variant)]
        try:
            headers = [(_HEADERS / name).read_text() for name in toolchain.HEADERS]
            name = f"user_{digest([self._source.text, *headers])}"
            suffix = sysconfig.get_config_var("EXT_SUFFIX")
            path = _cache_folder() / name / f"{digest(flags)}{suffix}"
            if not path.exists():
                _build_once(self._source.text, flags, path)
        except (OSError, RuntimeError) as error:
            raise CompileError(f"{error}; set {_CACHE_VARIABLE} to a writable folder") from None
        return _import_module(name, path)


def cached_text(
    key: list[str], make: Callable[[], str], is_current: Callable[[str], bool] = lambda _: True
) -> str:
    """The text that `make` gives, made once for each key and each state of islandga's own code."""
    try:
        folder = _cache_folder() / f"text_{digest([_own_code(), *key])}"
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return make()
    path = folder / "text"
    with _locked(folder / "lock"):
        with suppress(OSError, UnicodeError):
            checksum, _, text = path.read_text("utf-8").partition("\n")
            if checksum == digest([text]) and is_current(text):
                return text
        text = make()
        with suppress(OSError), tempfile.TemporaryDirectory(dir=folder) as scratch:
            Path(scratch, "text").write_text(f"{digest([text])}\n{text}", "utf-8")
            _atomic_move(Path(scratch, "text"), path)
    return text


def check_tools() -> None:
    """Raise CompileError unless there is a C compiler, and a folder for the cache."""
    _linking_compiler()
    try:
        _cache_folder().mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError) as error:
        raise CompileError(f"{error}; set {_CACHE_VARIABLE} to a writable folder") from None


@cache
def _own_code() -> str:
    package = Path(compiled.__file__).parents[2]
    files = sorted(path for pattern in _GENERATORS for path in package.glob(pattern))
    return digest([path.read_text("utf-8") for path in files])


def _cache_folder() -> Path:
    return (
        Path(os.environ.get(_CACHE_VARIABLE) or user_cache_path("islandga")).expanduser().absolute()
    )


def digest(parts: list[str]) -> str:
    return hashlib.sha256("\0".join(parts).encode(errors="replace")).hexdigest()[:32]


def _build_once(text: str, flags: list[str], path: Path) -> None:
    """Build `path`. Its folder names the module, and keeps Cython's output for other variants."""
    folder = path.parent
    c_file = folder / f"{folder.name}.c"
    command = [*_linking_compiler(), "-fPIC", *flags]
    command += [f"-I{each}" for each in (_HEADERS, sysconfig.get_path("include"))]
    folder.mkdir(parents=True, exist_ok=True)
    with _locked(folder / "lock"), tempfile.TemporaryDirectory(dir=folder) as scratch:
        if not c_file.exists():
            source = Path(scratch, f"{folder.name}.pyx")
            source.write_text(text)
            _run("Cython", toolchain.cython_command(source, _HEADERS))
            _atomic_move(source.with_suffix(".c"), c_file)
        if not path.exists():
            product = Path(scratch, path.name)
            _run("the C compiler", [*command, str(c_file), "-o", str(product)])
            _atomic_move(product, path)


def _atomic_move(source: Path, target: Path) -> None:
    with source.open("rb") as stream:
        os.fsync(stream.fileno())
    source.replace(target)


def _linking_compiler() -> list[str]:
    """Python's own command for linking extensions, with the compiler from CC if that is set."""
    own, *options = shlex.split(sysconfig.get_config_var("LDSHARED"))
    chosen = shlex.split(os.environ.get("CC", ""))
    for command in [chosen] if chosen else [[own], ["cc"]]:
        if shutil.which(command[0]):
            return [*command, *options]
    raise CompileError("no C compiler was found; install gcc or clang, or name one in CC")


@contextmanager
def _locked(lock: Path) -> Iterator[None]:
    from filelock import FileLock  # It imports asyncio, and a built-in model needs neither.

    with ExitStack() as stack:
        # On a file system without locks, every process builds; the atomic rename makes that safe.
        # A soft lock is no substitute: a killed job would leave it behind and block later ones.
        with suppress(OSError):
            stack.enter_context(FileLock(lock, fallback_to_soft=False))
        yield


def _run(tool: str, command: list[str]) -> None:
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, errors="replace", timeout=_TIMEOUT_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise CompileError(f"{tool} took over {_TIMEOUT_SECONDS} s; shorten the model") from None
    if done.returncode:
        lines = done.stderr.splitlines() or [f"status {done.returncode}"]
        cause = next((line for line in lines if "error" in line.lower()), lines[-1])
        raise CompileError(f"{tool} failed ({cause.strip()[-200:]}); fix its installation")


def _import_module(name: str, path: Path) -> ModuleType:
    spec = spec_from_file_location(f"{PACKAGE}.{name}", path)
    assert spec is not None
    assert spec.loader is not None
    try:
        module = module_from_spec(spec)
        spec.loader.exec_module(module)
    except ImportError as error:
        raise CompileError(
            f"{error}; delete that file, or set {_CACHE_VARIABLE} elsewhere"
        ) from None
    return module
