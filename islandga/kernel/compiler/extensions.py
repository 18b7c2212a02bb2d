"""The extension modules that setup.py builds."""

import os
import shutil
import subprocess
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension
from setuptools.command.build_ext import build_ext

from islandga.kernel.compiler import toolchain
from islandga.kernel.compiler.emit import Source, cython_source
from islandga.kernel.isa import ISAS, PACKAGE, WANTED_ISAS, Variant, host_isa
from islandga.models.built_in import MODELS

_EXT = Path("ext")
_GENERATED = Path("build/generated")
_DRIVER = "driver"
_LINEAR_ALGEBRA = ("islandga.search.bounded_step", "islandga.extraction.problem.chain_rule")
"""One build of each serves all CPUs."""


class BuildKernels(build_ext):
    """Runs Cython once for each source, compiles all variants, and installs the headers."""

    def run(self) -> None:
        self.parallel = self.parallel or _cores()
        packages = {Path(each.depends[0]): each.name.rpartition(".")[0] for each in self.extensions}
        with ThreadPoolExecutor(self.parallel) as pool:
            list(pool.map(_cythonize, packages, packages.values()))
        super().run()
        headers = Path(self.get_ext_fullpath(f"{PACKAGE}.{_DRIVER}")).with_name("include")
        headers.mkdir(exist_ok=True)
        for name in toolchain.HEADERS:
            shutil.copyfile(_EXT / name, headers / name)


def extensions() -> list[Extension]:
    """Generate the sources and return their extensions, longest first to keep the cores busy."""
    sources = {name.replace("-", "_"): cython_source(model) for name, model in MODELS.items()}
    sources[_DRIVER] = Source((_EXT / "driver.pyx").read_text(), has_single=True)
    found = []
    for name, source in sorted(sources.items(), key=lambda each: -len(each[1].text)):
        _write_if_changed(_GENERATED / f"{name}.pyx", source.text)
        found += [
            _extension(name, variant)
            for variant in variants()
            if source.has_single or variant.precision == "double"
        ]
    return [*found, *map(_linear_algebra, _LINEAR_ALGEBRA)]


def _linear_algebra(module: str) -> Extension:
    source = _GENERATED / f"{module.rpartition('.')[2]}.pyx"
    _write_if_changed(source, (_EXT / source.name).read_text())
    c_file = [str(source.with_suffix(".c"))]
    flags = list(toolchain.SOLVER_FLAGS)
    return Extension(module, c_file, depends=c_file, extra_compile_args=flags)


def _extension(name: str, variant: Variant) -> Extension:
    module, c_file = variant.module(name), _GENERATED / f"{name}.c"
    sources = {_GENERATED / f"{module}.c": toolchain.renamed(c_file, module)}
    if name == _DRIVER:
        sources[_GENERATED / f"{variant.module('steps')}.c"] = '#include "steps.c"\n'
    for path, text in sources.items():
        _write_if_changed(path, text)
    flags = toolchain.DRIVER_FLAGS if name == _DRIVER else toolchain.MODEL_FLAGS
    return Extension(
        f"{PACKAGE}.{module}",
        list(map(str, sources)),
        include_dirs=[str(_EXT)],
        depends=list(map(str, [c_file, *_dependencies(name)])),
        extra_compile_args=[*flags, *toolchain.c_flags(variant)],
    )


def _dependencies(name: str) -> list[Path]:
    names = [each.name for each in _EXT.iterdir()] if name == _DRIVER else toolchain.HEADERS
    return [_EXT / each for each in sorted(names)]


def _cythonize(c_file: Path, package: str) -> None:
    source = c_file.with_suffix(".pyx")
    newest = max(path.stat().st_mtime for path in (source, *_dependencies(source.stem)))
    if not c_file.exists() or c_file.stat().st_mtime < newest:
        subprocess.run(toolchain.cython_command(source, _EXT, package), check=True)


def variants() -> list[Variant]:
    """The variants to build. Single precision is left out for x86-64 CPUs without AVX2."""
    return [
        Variant(isa, precision)
        for isa in _requested_isas()
        for precision in ("double", "single")
        if precision == "double" or isa != "baseline" or not _targets_x86()
    ]


def _requested_isas() -> list[str]:
    possible = list(ISAS if _targets_x86() else ISAS[:1])
    choices = {isa: [isa] for isa in possible} | {"all": possible, "host": [host_isa()]}
    wanted = os.environ.get(WANTED_ISAS, "").replace(",", " ").split() or ["all"]
    if unknown := set(wanted) - set(choices):
        raise SystemExit(
            f"{WANTED_ISAS}: {min(unknown)!r} is not an instruction set of this platform; "
            f"use one of {', '.join(choices)}"
        )
    return [isa for isa in possible if any(isa in choices[word] for word in wanted)]


def _targets_x86() -> bool:
    return sysconfig.get_platform().endswith("x86_64")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _write_if_changed(path: Path, text: str) -> None:
    """Keep an unchanged file's timestamp, so that it is not compiled again."""
    if not path.exists() or path.read_text() != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
