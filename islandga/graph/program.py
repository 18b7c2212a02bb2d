"""A graph as a flat list of steps, which can be stored, and run on numbers, arrays or symbols."""

import json
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import count
from math import nan
from typing import Any, NamedTuple

import numpy as np

from islandga.graph.folding import fold
from islandga.graph.symbols import CARD_ONLY, POINT_BIT, Symbol, topological_order
from islandga.models.parameters import Lookup, Value


class Program(NamedTuple):
    steps: Sequence[Sequence[Any]]
    """Each is an operation, its text or constant, and the indices of its operands."""
    outputs: Sequence[int]

    @classmethod
    def of(
        cls, roots: Iterable[Value], input_name: Callable[[Symbol], str | None] = lambda _: None
    ) -> "Program":
        """The steps that compute `roots`. A symbol that has an `input_name` becomes an input."""
        roots = list(roots)
        symbols = [root for root in roots if isinstance(root, Symbol)]
        steps: list[Sequence[Any]] = []
        positions: dict[int, int] = {}
        for symbol in topological_order(symbols, lambda each: input_name(each) is not None):
            if (name := input_name(symbol)) is not None:
                steps += _input_steps(name, symbol.is_condition, len(steps))
            elif symbol.operation == "constant":
                steps.append(("constant", float.fromhex(symbol.text)))
            else:
                operands = (positions[each.number] for each in symbol.operands)
                is_fixed = symbol.operation == "loop" and symbol.depends_on == CARD_ONLY
                steps.append(("unrolled" if is_fixed else symbol.operation, symbol.text, *operands))
            positions[symbol.number] = len(steps) - 1
        outputs = []
        for root in roots:
            if not isinstance(root, Symbol):
                steps.append(("constant", np.asarray(root).item()))
            outputs.append(positions[root.number] if isinstance(root, Symbol) else len(steps) - 1)
        return cls(steps, outputs)

    @property
    def inputs(self) -> list[str]:
        return [step[1] for step in self.steps if step[0] == "input"]

    def select(self, outputs: Iterable[int]) -> "Program":
        """The steps that some of the outputs need."""
        roots = [self.outputs[index] for index in outputs]
        needed, stack = set(), list(roots)
        while stack:
            if (index := stack.pop()) not in needed:
                needed.add(index)
                stack += self.steps[index][2:]
        moved = {old: new for new, old in enumerate(sorted(needed))}
        steps = [(*self.steps[i][:2], *(moved[each] for each in self.steps[i][2:])) for i in moved]
        return Program(steps, [moved[root] for root in roots])

    @np.errstate(all="ignore")
    def run(self, lookup: Lookup, passes: int | None = None) -> list[Value]:
        """The outputs, for the inputs that `lookup` gives by name. Constants are folded.

        Set-up cannot loop. With `passes`, loops that do not depend on bias are unrolled that far.
        """
        values: list[Value] = []
        for operation, text, *indices in self.steps:
            operands = [values[index] for index in indices]
            if operation == "constant":
                values.append(text)
            elif operation == "input":
                values.append(lookup(text))
            elif operation in ("loop", "unrolled"):
                values.append(Loop.from_text(text).apply(operands, operation == "loop", passes))
            else:
                values.append(fold(operation, *operands))
        return [values[index] for index in self.outputs]


def _input_steps(name: str, is_condition: bool, position: int) -> list[Sequence[Any]]:
    """Inputs are numbers, so a condition arrives as 1 or 0."""
    if not is_condition:
        return [("input", name)]
    return [("input", name), ("constant", 0.0), ("less", "", position + 1, position)]


class Loop(NamedTuple):
    """A while loop, as one operation. Its result is the last value of its first variable.

    The operands are the variables' initial values, and then the values that stay the same. The
    inputs of `body` are named by those positions. Its outputs are the condition for making a pass,
    and then the variables after that pass.
    """

    body: Program
    max_passes: int
    """If it has not ended after so many, its result is NaN."""

    @staticmethod
    @lru_cache(maxsize=256)
    def from_text(text: str) -> "Loop":
        body, max_passes = json.loads(text)
        return Loop(Program(*body), max_passes)

    @property
    def text(self) -> str:
        """That of its symbol."""
        return json.dumps(self)

    @property
    def variables(self) -> int:
        return len(self.body.outputs) - 1

    def one_pass(self, operands: Sequence[Value], passes: int | None = None) -> list[Value]:
        return self.body.run(lambda name: operands[int(name)], passes)

    def apply(self, operands: Sequence[Value], by_bias: bool, passes: int | None = None) -> Value:
        graph = next((each.graph for each in operands if isinstance(each, Symbol)), None)
        if graph is None:
            return self._iterate(list(operands), self.max_passes, None)
        if passes is not None and not by_bias:
            return self._iterate(list(operands), min(passes, self.max_passes), passes)
        loop = graph.loop(self.text, operands)
        if by_bias and loop.depends_on == CARD_ONLY:
            return graph.loop(loop.text, operands, POINT_BIT)
        return loop

    def _iterate(self, operands: list[Value], limit: int, passes: int | None) -> Value:
        # A lane that has ended keeps its variables, so its condition stays false.
        for done in count():
            going, *updated = self.one_pass(operands, passes)
            if done == limit or not (isinstance(going, Symbol) or np.any(going)):
                break
            pairs = zip(updated, operands, strict=False)
            operands[: self.variables] = [fold("where", going, new, old) for new, old in pairs]
        return fold("where", going, nan, operands[0])
