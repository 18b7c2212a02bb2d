"""A model's graph as a table of steps, which the driver interprets.

A table needs no compiling, runs in double precision for every kernel, and can be pruned to what one
card needs. Its bias-independent steps are the kernels' set-up, and the others give Jacobians.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from islandga.graph.operations import OPERATIONS
from islandga.graph.symbols import CARD_ONLY, Symbol, topological_order

_INPUTS = ("card", "constant", "wanted", "instance", "volts", "unknowns")
OPCODES = (*_INPUTS, *(name for name in OPERATIONS if name != "cache_point"))
"""In the order of ext/steps.h."""


class Export(NamedTuple):
    """A value that set-up writes to `cache`, or a condition that it writes to `flags`."""

    value: Symbol
    demand: Symbol
    """False if nothing will read it."""
    slot: int
    is_flag: bool


class Table(NamedTuple):
    """The arrays that ext/folding.pxi reads."""

    steps: bytes
    constants: bytes
    exports: bytes
    outputs: bytes
    """The step that gives each quantity."""


def step_table(
    exports: Sequence[Export], outputs: Sequence[Symbol], volts: Sequence[Symbol]
) -> Table:
    roots = [*(symbol for each in exports for symbol in (each.value, each.demand)), *outputs]
    terminals = {symbol.number: ("volts", index) for index, symbol in enumerate(volts)}
    positions: dict[int, int] = {}
    steps: list[list[int]] = []
    constants: list[float] = []
    for symbol in topological_order(roots):
        operation, operands = symbol.operation, [positions[each.number] for each in symbol.operands]
        assert operation != "loop" or symbol.depends_on != CARD_ONLY, "set-up runs no loops"
        if operation == "cache_point":
            positions[symbol.number] = operands[0]
            continue
        if operation == "constant":
            operands = [len(constants)]
            constants.append(float.fromhex(symbol.text))
        elif element := terminals.get(symbol.number) or symbol.array_element:
            operation, operands = element[0], [element[1]]
        positions[symbol.number] = len(steps)
        # Pad to three operands by repetition, so that the driver need not count them.
        steps.append([OPCODES.index(operation), len(steps), *(operands * 3)[:3]])
    exported = [
        (positions[each.value.number], positions[each.demand.number], each.slot, each.is_flag)
        for each in exports
    ]
    return Table(
        np.array(steps, dtype=np.intc).tobytes(),
        np.array(constants, dtype=float).tobytes(),
        np.array(exported, dtype=np.intc).tobytes(),
        np.array([positions[each.number] for each in outputs], dtype=np.intc).tobytes(),
    )
