"""Compiler commands and flags, for built-in and user models alike."""

import sys
from pathlib import Path

from islandga.kernel.isa import PACKAGE, Variant

_DIRECTIVES = {
    "language_level": 3,
    "auto_pickle": False,
    "binding": False,
    "boundscheck": False,
    "cdivision": True,
    "emit_code_comments": False,
    "initializedcheck": False,
    "wraparound": False,
}
HEADERS = (
    "vector.h",
    "vector_maths.h",
    "maths_avx512.h",
    "maths_portable.h",
    "vector.pxd",
    "routines.pxd",
)
"""The files of ext/ that a model's module needs. They are installed, to compile user models."""

# Contraction is off, so that only explicit fused multiply-adds affect the rounding.
_COMMON = ("-g0", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math")
# Keeps the interleaving of registers in ext/vector.h. Only models on AVX2 are faster without it.
_KEEP_ORDER = "-fno-tree-ter"
_ISA_FLAGS = {
    "baseline": (_KEEP_ORDER,),
    "avx2": ("-mavx2", "-mfma"),
    "avx512": (_KEEP_ORDER, "-mavx2", "-mfma", "-mavx512f", "-mavx512dq"),
}
DRIVER_FLAGS = (
    "-O2",
    _KEEP_ORDER,
    "-fno-strict-aliasing",
    "-DCYTHON_INLINE=inline __attribute__((always_inline))",
)
SOLVER_FLAGS = ("-O3", *_COMMON)
MODEL_FLAGS = ("-O2", "-w")
"""No warnings: GCC cannot see that guards imply each other, and would report unset values.
"""


def cython_command(source: Path, headers: Path, package: str = PACKAGE) -> list[str]:
    """The command that translates `source` into a C file beside it."""
    directives = ",".join(f"{name}={value}" for name, value in _DIRECTIVES.items())
    options = ["-I", str(headers), "-X", directives, "--module-name", f"{package}.{source.stem}"]
    return [sys.executable, "-m", "cython", *options, str(source)]


def c_flags(variant: Variant) -> list[str]:
    precision = ["-DSINGLE"] if variant.precision == "single" else []
    return [*_COMMON, *_ISA_FLAGS[variant.isa], *precision]


def renamed(source: Path, module: str) -> str:
    """C that includes Cython's output under another module name, so that variants can share it."""
    return f'#define PyInit_{source.stem} PyInit_{module}\n#include "{source.name}"\n'
