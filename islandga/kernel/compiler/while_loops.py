"""Cython for a loop that ends by bias. It runs while any lane needs another pass."""

from collections.abc import Callable, Sequence

from islandga.graph.operations import OPERATIONS
from islandga.graph.program import Loop
from islandga.graph.symbols import POINT_BIT, Graph, topological_order
from islandga.kernel.compiler.syntax import indented, literal


def while_loop(
    text: str, operands: Sequence[str], new_temporary: Callable[[], str]
) -> tuple[list[str], str]:
    """The statements of the loop with this text, and the expression for its result."""
    loop, graph = Loop.from_text(text), Graph()
    going, passes, *inputs = (new_temporary() for _ in range(len(operands) + 2))
    outputs = list(map(graph.lift, loop.one_pass([graph.input(x, POINT_BIT) for x in inputs])))
    names: dict[int, str] = {}

    def computed(count: int) -> list[str]:
        """Statements for whatever the first outputs still need."""
        lines: list[str] = []
        for symbol in topological_order(outputs[:count]):
            if symbol.operation == "constant":
                names[symbol.number] = f"splat({literal(float.fromhex(symbol.text))})"
            elif symbol.operation == "input":
                names[symbol.number] = symbol.text
            elif symbol.number not in names:
                arguments = [names[each.number] for each in symbol.operands]
                if symbol.operation == "loop":
                    inner, result = while_loop(symbol.text, arguments, new_temporary)
                    lines, arguments = lines + inner, [result]
                names[symbol.number] = target = new_temporary()
                lines.append(f"{target} = {OPERATIONS[symbol.operation].c}({', '.join(arguments)})")
        return lines

    test, body = computed(1), computed(len(outputs))
    updates = [(x, new_temporary(), new) for x, new in zip(inputs, outputs[1:], strict=False)]
    one_pass = [
        *test,
        f"{going} = vec_copy({names[outputs[0].number]})",
        f"if not any_true(vec_logical_and({going}, vec_less({passes}, splat({loop.max_passes})))):",
        *indented(["break"]),
        *body,
        *(f"{held} = vec_where({going}, {names[new.number]}, {x})" for x, held, new in updates),
        *(f"{x} = vec_copy({held})" for x, held, _ in updates),
        f"{passes} = vec_add({passes}, splat(1.0))",
    ]
    start = [f"{x} = vec_copy({value})" for x, value in zip(inputs, operands, strict=True)]
    lines = [*start, f"{passes} = splat(0.0)", "while True:", *indented(one_pass)]
    return lines, f"vec_where({going}, splat(NAN), {inputs[0]})"
