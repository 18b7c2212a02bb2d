"""Generates each model's Cython from its equations, and compiles it: see docs/kernel.md."""

import sys
from pathlib import Path

from setuptools import setup

sys.path.insert(0, str(Path(__file__).parent))

from islandga.kernel.compiler.extensions import BuildKernels, extensions

setup(ext_modules=extensions(), cmdclass={"build_ext": BuildKernels})
