"""The fallback kernel, which runs the equations on NumPy arrays and needs no compiler."""

import numpy as np

from islandga.arrays import Array, Indices
from islandga.kernel.blocks import Candidates, KernelBlock
from islandga.kernel.compiler.trace import WAIVED, trace
from islandga.kernel.rows import residuals
from islandga.models import reference
from islandga.models.model import Model
from islandga.models.parameters import Value, Values

_BATCH_SIZE = 16_384
"""Candidates times points. Each term of the equations is an array of this size."""


class NumpyKernel:
    """Unlike a compiled kernel, it solves each point's internal nodes from the zero guess."""

    precision = "double"
    lanes = 1

    def __init__(self, model: Model, notice: str | None = None) -> None:
        traced = trace(model)
        self._model = model
        self.notice = notice
        self.card_inputs = traced.card_inputs
        self.instance_inputs = traced.instance_inputs
        self.quantities = tuple(traced.quantities)

    def evaluate(self, block: KernelBlock, candidate: Candidates) -> Array:
        found: Array = self._evaluate_batch(block, candidate, slice(1))[0][0]
        return found

    @np.errstate(all="ignore")
    def costs(self, blocks: list[KernelBlock], candidates: Candidates) -> Array:
        found = np.empty((len(blocks), len(candidates)))
        for costs, block in zip(found, blocks, strict=True):
            for batch in _batches(block, candidates):
                outputs, invalid = self._evaluate_batch(block, candidates, batch)
                total = (residuals(block.rows, outputs) ** 2).sum(axis=1)
                costs[batch] = np.where(invalid | np.isnan(total), np.inf, total)
        return found

    @np.errstate(all="ignore")
    def grams(self, blocks: list[KernelBlock], candidates: Candidates, sums: Indices) -> Array:
        found = np.zeros((sums.max(initial=-1) + 1, len(candidates), len(candidates)))
        for index, block in zip(sums, blocks, strict=True):
            parts = (
                self._evaluate_batch(block, candidates, s)[0] for s in _batches(block, candidates)
            )
            columns = np.vstack([residuals(block.rows, part) for part in parts])
            columns[1:] -= columns[0]
            found[index] += columns @ columns.T
        return found

    def supports_single(self, block: KernelBlock, candidates: Candidates) -> bool:
        return False

    @np.errstate(all="ignore")
    def _evaluate_batch(
        self, block: KernelBlock, candidates: Candidates, batch: slice
    ) -> tuple[Array, Value]:
        """Outputs as [candidate, point, quantity], and which candidates break a rule."""
        model = self._model
        values = candidates.values[block.group if len(candidates.values) > 1 else 0, batch]
        card: dict[str, Value] = dict(zip(self.card_inputs, candidates.card, strict=True))
        for position, column in zip(candidates.varied, values.T, strict=True):
            card[self.card_inputs[position]] = column[:, None]
        instance = dict(zip(self.instance_inputs, block.instance, strict=True))
        device = model.device(
            Values(model.parameters, card.__getitem__), Values(model.instance, instance.__getitem__)
        )
        invalid = np.zeros((len(values), 1), dtype=bool)
        for index, rule in enumerate(model.rules(device)):
            invalid |= np.logical_and(rule.broken, card[f"{WAIVED}{index}"] == 0)

        table = np.broadcast_to(block.volts, (len(values), *block.volts.shape))
        volts = {name: table[..., index] for index, name in enumerate(model.terminals)}
        quantities = reference.solve(model, device, volts)
        outputs = np.empty((*table.shape[:2], len(block.quantities)))
        for column, index in enumerate(block.quantities):
            outputs[..., column] = quantities[self.quantities[index]]
        return outputs, invalid[:, 0]


def _batches(block: KernelBlock, candidates: Candidates) -> list[slice]:
    size = max(_BATCH_SIZE // max(len(block.volts), 1), 1)
    return [slice(first, first + size) for first in range(0, len(candidates), size)]
