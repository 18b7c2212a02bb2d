"""What Newton's method reads: the node residuals, the first quantity, and their Jacobian."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from islandga.graph.jacobian import Gradient, chained, jacobian, variables_reached
from islandga.graph.symbols import CACHE_BIT, NODE_BIT, Symbol, topological_order
from islandga.kernel.compiler.identities import apply_identities
from islandga.kernel.compiler.reassociate import reassociate
from islandga.kernel.compiler.trace import Trace

_ALL_BITS = (CACHE_BIT << 20) - 1
"""The mask of an unknown. All that it reaches changes at each iteration, and is one long run."""


class Linearisation(NamedTuple):
    unknowns: list[Symbol]
    values: list[Symbol]
    """The residuals, and then the first quantity."""
    entries: dict[tuple[int, int], Symbol]
    """Their derivatives that are not always zero, by the indices of the value and the unknown."""


def linearise(traced: Trace) -> Linearisation:
    graph = traced.invalid.graph
    unknowns = [graph.input(each.text, _ALL_BITS) for each in traced.unknowns]
    # Source stepping gives each lane its own terminal voltages.
    volts = [graph.input(f"volts[{i}]", each.depends_on) for i, each in enumerate(traced.volts)]
    inputs = _by_number([*traced.unknowns, *traced.volts], [*unknowns, *volts])

    moving = [each for each in traced.bias if each.operands[0].depends_on & NODE_BIT]
    expressions = reassociate(_substituted([each.operands[0] for each in moving], inputs))
    fields = [
        value if value.is_condition else graph.input(f"field[{index}]", _ALL_BITS)
        for index, value in enumerate(expressions)
    ]
    outputs = [*traced.residual, *list(traced.quantities.values())[:1]]
    by_field = reassociate(_substituted(outputs, inputs | _by_number(moving, fields)))
    inlined = _by_number(fields, expressions)
    direct = _substituted(by_field, inlined)

    variables = [*unknowns, *(each for each in fields if not each.is_condition)]
    if _tangents(direct, unknowns) <= _tangents(by_field, variables):
        gradients = jacobian(direct, unknowns)
    else:
        inner = jacobian(_substituted(variables, inlined), unknowns)
        gradients = _composed(jacobian(by_field, variables), inner)
    entries = {
        (row, column): graph.lift(value)
        for row, gradient in enumerate(gradients)
        for column, value in sorted(gradient.items())
    }
    found = [*direct, *_substituted(list(entries.values()), inlined)]
    found = apply_identities(reassociate(apply_identities(found)))
    derivatives = dict(zip(entries, found[len(direct) :], strict=True))
    return Linearisation(unknowns, found[: len(direct)], derivatives)


def _composed(outer: Sequence[Gradient], inner: Sequence[Gradient]) -> list[Gradient]:
    return [chained([(value, inner[index]) for index, value in row.items()]) for row in outer]


def _tangents(roots: Sequence[Symbol], variables: Sequence[Symbol]) -> int:
    """The number of derivatives in plain forward mode, as a measure of a Jacobian's cost."""
    return sum(mask.bit_count() for mask in variables_reached(roots, variables).values())


def _by_number(old: Sequence[Symbol], new: Sequence[Symbol]) -> dict[int, Symbol]:
    return {each.number: replacement for each, replacement in zip(old, new, strict=True)}


def _substituted(roots: Sequence[Symbol], replacements: Mapping[int, Symbol]) -> list[Symbol]:
    done = dict(replacements)
    for symbol in topological_order(roots):
        if symbol.number not in done:
            operands = [done[each.number] for each in symbol.operands]
            done[symbol.number] = symbol.graph.with_operands(symbol, operands)
    return [done[root.number] for root in roots]
