"""An interpreter that evaluates a graph on NumPy arrays."""

from collections.abc import Mapping, Sequence

import numpy as np

from islandga.graph.operations import OPERATIONS
from islandga.graph.program import Loop
from islandga.graph.symbols import Symbol, topological_order
from islandga.models.parameters import Value


@np.errstate(all="ignore")
def interpret(roots: Sequence[Symbol], inputs: Mapping[str, Value]) -> list[Value]:
    """The value of each root. `inputs` is keyed by the `text` of the input symbols."""
    values: dict[int, Value] = {}
    for symbol in topological_order(roots):
        if symbol.operation == "constant":
            values[symbol.number] = float.fromhex(symbol.text)
        elif symbol.operation == "input":
            values[symbol.number] = inputs[symbol.text]
        elif symbol.operation == "loop":
            initial = [values[operand.number] for operand in symbol.operands]
            values[symbol.number] = Loop.from_text(symbol.text).apply(initial, by_bias=True)
        else:
            operands = (values[operand.number] for operand in symbol.operands)
            values[symbol.number] = OPERATIONS[symbol.operation].numpy(*operands)
    return [values[root.number] for root in roots]
