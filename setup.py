"""Generates each model's Cython from its equations, and compiles it for every CPU level."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import setup

sys.path.insert(0, str(Path(__file__).parent))

from islandga.kernel.compiler.extensions import extensions
from islandga.models.catalogue import MODELS

setup(
    ext_modules=cythonize(
        extensions(MODELS.values(), written=Path("ext"), generated=Path("build/generated")),
        build_dir="build/c",
        include_path=["ext"],
        compiler_directives={
            "language_level": 3,
            "auto_pickle": False,
            "boundscheck": False,
            "cdivision": True,
            "initializedcheck": False,
            "wraparound": False,
        },
        quiet=True,
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
