"""The `Kernel` protocol behind an `Evaluator`, and its compiled implementations."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from importlib import import_module
from types import ModuleType
from typing import Protocol

import numpy as np

from islandga.arrays import Array, Indices
from islandga.kernel.blocks import Candidates, KernelBlock
from islandga.kernel.isa import PACKAGE, Variant

Loader = Callable[[Variant], ModuleType | None]
"""Loads a model's module in one variant; None if that variant does not exist."""

_CARDS_REMEMBERED = 16


class Kernel(Protocol):
    """An evaluation back end. It checks no arguments, and `Candidates.values` must be 3-D."""

    card_inputs: tuple[str, ...]
    instance_inputs: tuple[str, ...]
    quantities: tuple[str, ...]
    precision: str
    lanes: int
    notice: str | None

    def evaluate(self, block: KernelBlock, candidate: Candidates) -> Array: ...
    def costs(self, blocks: list[KernelBlock], candidates: Candidates) -> Array: ...
    def grams(self, blocks: list[KernelBlock], candidates: Candidates, sums: Indices) -> Array: ...
    def supports_single(self, block: KernelBlock, candidates: Candidates) -> bool: ...


def built_in(name: str, variant: Variant) -> ModuleType | None:
    return import_module(f"{PACKAGE}.{variant.module(name)}") if variant.is_built(name) else None


class CompiledKernel:
    """A model's module, run by the driver of the same variant."""

    notice: str | None = None

    def __init__(self, module: ModuleType, variant: Variant) -> None:
        self._driver = import_module(f"{PACKAGE}.{variant.module('driver')}")
        self._plans = lru_cache(_CARDS_REMEMBERED)(partial(self._driver.Plans, module))
        self.card_inputs: tuple[str, ...] = module.CARD_INPUTS
        self.instance_inputs: tuple[str, ...] = module.INSTANCE_INPUTS
        self.quantities: tuple[str, ...] = module.QUANTITIES
        self.precision = variant.precision
        self.lanes: int = self._driver.CANDIDATES_PER_TILE

    def evaluate(self, block: KernelBlock, candidate: Candidates) -> Array:
        out = np.empty((len(block.volts), len(block.quantities)))
        return self._call(self._driver.evaluate, block, candidate, out)

    def costs(self, blocks: list[KernelBlock], candidates: Candidates) -> Array:
        out = np.empty((len(blocks), len(candidates)))
        return self._call(self._driver.costs, blocks, candidates, out)

    def grams(self, blocks: list[KernelBlock], candidates: Candidates, sums: Indices) -> Array:
        out = np.zeros((sums.max(initial=-1) + 1, len(candidates), len(candidates)))
        return self._call(partial(self._driver.grams, sums=sums), blocks, candidates, out)

    def supports_single(self, block: KernelBlock, candidates: Candidates) -> bool:
        return False

    def _call(
        self,
        function: Callable[..., None],
        blocks: KernelBlock | list[KernelBlock],
        candidates: Candidates,
        out: Array,
    ) -> Array:
        plans = self._plans(candidates.card.tobytes(), candidates.varied.tobytes())
        function(plans, blocks, candidates, out)
        return out


class MixedKernel(CompiledKernel):
    """Costs in single precision where that will do, else in double."""

    def __init__(self, double: ModuleType, single: ModuleType, isa: str) -> None:
        super().__init__(double, Variant(isa))
        self._single = CompiledKernel(single, Variant(isa, "single"))
        self._in_single: int = single.IN_SINGLE
        self.precision, self.lanes = self._single.precision, self._single.lanes

    def supports_single(self, block: KernelBlock, candidates: Candidates) -> bool:
        return not np.isnan(self._single.costs([block], candidates)).any()

    def costs(self, blocks: list[KernelBlock], candidates: Candidates) -> Array:
        out = np.full((len(blocks), len(candidates)), np.nan)
        eligible = [
            index for index, block in enumerate(blocks) if not block.wanted & ~self._in_single
        ]
        out[eligible] = self._single.costs([blocks[index] for index in eligible], candidates)
        # Replace only the rejected costs, so that none depends on the other candidates.
        rejected = np.isnan(out)
        if rejected.any():
            rows, columns = (np.flatnonzero(rejected.any(axis=axis)) for axis in (1, 0))
            subset = replace(candidates, values=candidates.values.take(columns, 1))
            recomputed = super().costs([blocks[index] for index in rows], subset)
            out[rejected] = recomputed[rejected[np.ix_(rows, columns)]]
        return out


def compiled_kernel(load: Loader, variant: Variant) -> Kernel | None:
    """The kernel for a variant, falling back to double precision; None if neither is available."""
    in_double = Variant(variant.isa)
    if not (double := load(in_double)):
        return None
    if variant != in_double and variant.is_built("driver") and (single := load(variant)):
        return MixedKernel(double, single, variant.isa)
    return CompiledKernel(double, in_double)
