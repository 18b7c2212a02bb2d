"""How a problem's residuals respond when one parameter of its card is changed at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from islandga.arrays import Array
from islandga.extraction.problem.blocks import Blocks, pack
from islandga.extraction.problem.problem import Problem
from islandga.kernel.evaluator import Candidates
from islandga.models.parameters import GIVEN
from islandga.parallel.pool import WorkerPool
from islandga.strategies.node_parameters import node_parameters

Change = tuple[str, float]
"""A parameter and its new value."""

_BATCH = 63


@dataclass(frozen=True)
class Responses:
    """Calls are collective, and their results do not depend on the number of workers."""

    problem: Problem
    pool: WorkerPool
    warming: float = 0.0
    """Kelvin, added to the temperature of every device."""

    def sizes(self, changes: Sequence[Change]) -> Array:
        """The norm of each change of the residuals; infinite where the model has no value."""
        batches = (changes[n : n + _BATCH] for n in range(0, len(changes), _BATCH))
        squares = np.concatenate([[], *(np.diag(self.gram(each))[1:] for each in batches)])
        return np.sqrt(np.where(np.isfinite(squares), squares, np.inf))

    def gram(self, changes: Sequence[Change]) -> Array:
        """A'A, where column 0 of A is the residuals, and each other is one change of them."""
        evaluator, blocks = self.problem.context.evaluator, self._blocks
        candidates, shares = self._candidates(changes), blocks.shares(self.pool.workers)

        def of_share(number: int, _pool: WorkerPool) -> Array:
            _, sums = blocks.sums(shares[number])
            return evaluator.grams(blocks.of(shares[number]), candidates, sums)

        total = np.zeros((len(candidates), len(candidates)))
        with np.errstate(invalid="ignore", over="ignore"):
            for share in self.pool.map(of_share, len(shares)):
                for each in share:
                    total += each
        return total

    def _candidates(self, changes: Sequence[Change]) -> Candidates:
        """Only the changed parameter counts as given, so that defaults still follow it."""
        evaluator = self.problem.context.evaluator
        rows = [self._inputs(*each) for each in changes]
        names = list(dict.fromkeys([*self._node_inputs, *(name for row in rows for name in row)]))
        varied, column = evaluator.positions(names), {name: n for n, name in enumerate(names)}
        values = np.tile(self._card[varied], (len(rows) + 1, 1))
        for number, row in enumerate(rows, 1):
            values[number, [column[name] for name in row]] = list(row.values())
        return Candidates(self._card, varied, values[None])

    def _inputs(self, name: str, value: float) -> Mapping[str, float]:
        context = self.problem.context
        names = (name, *context.plan.tied.get(name, ()))
        inputs = dict.fromkeys(names, value) | {GIVEN + each: 1.0 for each in names}
        return {each: v for each, v in inputs.items() if context.evaluator.reads(each)}

    @cached_property
    def _node_inputs(self) -> list[str]:
        """They count as varied in every call, so that one build serves all."""
        problem = self.problem
        found = node_parameters(problem.card, [problem.context.points.devices[0].instance])
        named = [name for name in found if name in problem.stage.choose]
        return [each for name in named for each in self._inputs(name, 0.0)]

    @cached_property
    def _card(self) -> Array:
        return self.problem.context.evaluator.card(self.problem.card)

    @cached_property
    def _blocks(self) -> Blocks:
        context = self.problem.context
        devices = [
            replace(each, instance=each.instance | {"temp": each.instance["temp"] + self.warming})
            for each in context.points.devices
        ]
        groups = np.zeros(len(devices), dtype=np.intp)
        return pack(context.evaluator, devices, groups, self.problem.residuals, len(devices))
