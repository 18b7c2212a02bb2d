"""Building a loop's symbol from the graph of one pass, and differentiating it."""

from collections.abc import Sequence
from typing import NamedTuple

from islandga.graph.derivatives import derivatives
from islandga.graph.program import Loop, Program
from islandga.graph.symbols import CACHE_BIT, POINT_BIT, Graph, Symbol, topological_order
from islandga.models.parameters import Value


class LoopVariable(NamedTuple):
    placeholder: Symbol
    """The input that stands for it at the start of a pass."""
    initial: Value
    updated: Value


def loop_result(
    condition: Value, variables: Sequence[LoopVariable], wanted: int, max_passes: int
) -> Symbol:
    """The last value of one variable. The placeholders have a dependency bit of their own.

    The loop keeps only the variables that this one needs, and invariants are hoisted out of it.
    """
    graph, bit = variables[wanted].placeholder.graph, variables[wanted].placeholder.depends_on
    unused = {each.placeholder.number: each for each in variables}
    used = [unused.pop(variables[wanted].placeholder.number)]
    roots, seen, invariants = [condition, used[0].updated], set[int](), []

    def is_leaf(symbol: Symbol) -> bool:
        return not symbol.depends_on & bit or symbol.number in seen

    for root in roots:
        for symbol in topological_order([root] if isinstance(root, Symbol) else [], is_leaf):
            if symbol.number in unused:
                used.append(unused.pop(symbol.number))
                roots.append(used[-1].updated)
            elif symbol.number not in seen and is_leaf(symbol) and symbol.operation != "constant":
                invariants.append(symbol)
            seen.add(symbol.number)
    inputs = [*(each.placeholder for each in used), *invariants]
    names = {symbol.number: str(position) for position, symbol in enumerate(inputs)}
    loop = Loop(Program.of(roots, lambda symbol: names.get(symbol.number)), max_passes)
    return graph.loop(loop.text, [*(each.initial for each in used), *invariants])


def loop_derivative(
    result: Symbol, operands: Sequence[Value], inner: Sequence[Value | None]
) -> Value:
    """Forward mode: a loop that carries a tangent beside each variable."""
    loop, graph = Loop.from_text(result.text), Graph()
    outer = [*operands, *inner]
    inputs = [0.0 if x is None else graph.input(str(i), POINT_BIT) for i, x in enumerate(outer)]
    initial, values = list(inputs), list(inputs)
    carried = [start + index for start in (0, len(operands)) for index in range(loop.variables)]
    for index in carried:
        values[index] = graph.input(f"variable {index}", CACHE_BIT)

    # One pass along the tangents, differentiated by the length of the step, at length zero.
    step = graph.input("step", POINT_BIT)
    moved = [
        x + step * tangent for x, tangent in zip(values, values[len(operands) :], strict=False)
    ]
    outputs = list(map(graph.lift, loop.one_pass(moved)))
    known = {each.text: each for each in [*inputs, *values] if isinstance(each, Symbol)}
    condition, *updated = Program.of([*outputs, *derivatives(outputs[1:], step)]).run(
        lambda name: known.get(name, 0.0)
    )
    variables = [
        LoopVariable(graph.lift(values[index]), initial[index], new)
        for index, new in zip(carried, updated, strict=True)
    ]
    tangent = loop_result(condition, variables, loop.variables, loop.max_passes)
    return Program.of([tangent]).run(lambda name: outer[int(name)])[0]
