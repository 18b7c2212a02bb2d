"""The extension modules that setup.py builds."""

import os
import sysconfig
from collections.abc import Iterable
from pathlib import Path

from setuptools import Extension

from islandga.kernel.compiler.emit import cython_source
from islandga.models.model import Model

_PACKAGE = "islandga.kernel.compiled"

# Contraction stays off so that only our own fused multiply-adds decide the bits.
_FLAGS = ["-O2", "-g0", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"]
# GCC would otherwise pull the interleaved chains of ext/vector.h apart again.
_KEEP_ORDER = ["-fno-tree-ter"]
_X86_FLAGS = {
    "avx2": ["-mavx2", "-mfma"],
    "avx512": ["-mavx2", "-mfma", "-mavx512f", "-mavx512dq"],
}


def extensions(models: Iterable[Model], written: Path, generated: Path) -> list[Extension]:
    """Generate the sources into a folder, and describe how to compile them with those written."""
    sources = {model.name: cython_source(model) for model in models}
    sources["driver"] = 'include "driver.pxi"\n'
    modules = [Extension(f"{_PACKAGE}.cpu", [str(written / "cpu.pyx")])]
    for level, flags in _levels().items():
        for name, source in sources.items():
            path = generated / f"{name.replace('-', '_')}_{level}.pyx"
            _write_if_changed(path, source)
            modules.append(
                Extension(
                    f"{_PACKAGE}.{path.stem}",
                    [str(path)],
                    include_dirs=[str(written)],
                    depends=[str(written / "vector.h"), str(written / "vector_maths.h")],
                    extra_compile_args=[*_FLAGS, *_KEEP_ORDER, *flags],
                )
            )
    return modules


def _levels() -> dict[str, list[str]]:
    """All levels of the target, or those that ISLANDGA_LEVELS lists."""
    levels: dict[str, list[str]] = {"baseline": []}
    if sysconfig.get_platform().endswith("x86_64"):
        levels |= _X86_FLAGS
    wanted = os.environ.get("ISLANDGA_LEVELS", "").replace(",", " ").split()
    if unknown := set(wanted) - set(levels):
        raise SystemExit(f"ISLANDGA_LEVELS: no level {unknown.pop()!r} here; use {list(levels)}")
    return {level: levels[level] for level in wanted or levels}


def _write_if_changed(path: Path, text: str) -> None:
    """An untouched file is not compiled again."""
    if not path.exists() or path.read_text() != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
