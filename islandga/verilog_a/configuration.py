"""Configurations: the switches and collapsed branches that a circuit is specialised for."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from islandga.graph.folding import is_number
from islandga.graph.symbols import CARD_ONLY, Graph, Symbol
from islandga.models.parameters import GIVEN, Lookup, Value
from islandga.verilog_a.circuit import Circuit, Source, is_probe
from islandga.verilog_a.state import MAX_PASSES

_PASSES = (8, 64, 512, MAX_PASSES)
"""How far loops are unrolled in set-up. The steps are wide, since each is another build."""


class Configuration(NamedTuple):
    switches: tuple[tuple[str, float], ...]
    """Inputs that are constants."""
    kinds: tuple[bool | None, ...]
    """Whether each branch is a potential source. None leaves that to the equations."""
    passes: int


class Configurer:
    """Finds the configuration of a card and an instance."""

    def __init__(self, circuit: Circuit, switches: Collection[str]) -> None:
        width, program = len(Source._fields), circuit.sources
        self._switches = [name for name in program.inputs if name.removeprefix(GIVEN) in switches]
        self._kinds = program.select(range(0, len(program.outputs), width))
        potentials = (program.steps[index] for index in program.outputs[1::width])
        self._only_collapses = [list(step) == ["constant", 0.0] for step in potentials]
        self._passes = circuit.passes
        names = [*self._switches, *self._kinds.inputs, *self._passes.inputs]
        self.inputs = [name for name in dict.fromkeys(names) if not is_probe(name)]
        """The circuit's inputs that decide the configuration."""

    def __call__(self, lookup: Lookup, typical: Lookup | None = None) -> Configuration:
        """`lookup` gives an array or a symbol for an input that varies, and `typical` a number."""
        graph = Graph()

        def fixed(name: str) -> Value:
            value = None if is_probe(name) else lookup(name)
            return value if _is_scalar(value) else graph.input(name, CARD_ONLY)

        switches = [
            (name, float(fixed(name))) for name in self._switches if _is_scalar(fixed(name))
        ]
        # A branch that can collapse costs no more for being able to, so one build serves both.
        kinds = [
            None
            if isinstance(kind, Symbol) or (collapses and is_number(kind, False))
            else bool(kind)
            for kind, collapses in zip(self._kinds.run(fixed), self._only_collapses, strict=True)
        ]
        counts = [each for each in self._passes.run(typical or fixed) if _is_scalar(each)]
        # A count is NaN if its loop does not end. Then so are the loop's results, however unrolled.
        most = max((each for each in counts if each <= MAX_PASSES), default=0)
        return Configuration(tuple(switches), tuple(kinds), min(n for n in _PASSES if n >= most))


def _is_scalar(value: Value) -> bool:
    return value is not None and not isinstance(value, Symbol) and np.ndim(value) == 0
