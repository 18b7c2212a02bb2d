"""A graph as the assignments of an analog block.

A value that only one side of a choice reads is computed under that condition, since some
simulators stop at a division by zero even if its result is not used.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from typing import TypeAlias

from islandga.export.expressions import Expression, Expressions
from islandga.export.text import INDENT, Identifiers, wrapped
from islandga.graph.simplifying import constant_value
from islandga.graph.symbols import Symbol, topological_order

_Guard: TypeAlias = tuple[tuple[int, bool], ...]
"""Nested conditions, outermost first: each one's symbol number, and whether it holds."""

_MAX_REPEATED_LENGTH = 16
_MAX_INLINED_LENGTH = 140
_MAX_NESTING = 12
_DEPTH = 2


class Statements:
    """The expression of each root, and the variables and assignments that those rely on."""

    def __init__(
        self,
        roots: Sequence[Symbol],
        names: Mapping[int, str],
        identifiers: Identifiers,
        expressions: Expressions,
    ) -> None:
        symbols = list(topological_order(roots))
        uses = Counter(operand.number for symbol in symbols for operand in symbol.operands)
        uses.update(root.number for root in roots)
        guards = _guards(roots, symbols)
        # In the order of the model's source, but for a condition, which must precede its sides.
        in_order = sorted((s for s in symbols if not guards[s.number]), key=lambda s: s.number)
        self._texts: dict[int, Expression] = {}
        self._assignments: list[tuple[_Guard, str, str]] = []
        self._types: dict[str, list[str]] = {"real": [], "integer": []}
        for symbol in topological_order(in_order):
            own = expressions.of(symbol, [self._texts[each.number] for each in symbol.operands])
            longest = _MAX_REPEATED_LENGTH if uses[symbol.number] > 1 else _MAX_INLINED_LENGTH
            is_computed = symbol.operands and constant_value(symbol) is None
            if is_computed and (symbol.number in names or len(own.text) > longest):
                name = identifiers.variable(names.get(symbol.number, "term"))
                self._types["integer" if symbol.is_condition else "real"].append(name)
                self._assignments.append((guards[symbol.number], name, own.text))
                own = Expression(name)
            self._texts[symbol.number] = own

    def __getitem__(self, root: Symbol) -> Expression:
        return self._texts[root.number]

    def declarations(self) -> Iterator[str]:
        for kind, names in self._types.items():
            yield from wrapped(f"{kind} {', '.join(names)};", 1) if names else ()

    def lines(self) -> Iterator[str]:
        # A variable that some path leaves unset would count as hidden state in RF analyses.
        unset = " ".join(f"{name}=0;" for guard, name, _ in self._assignments if guard)
        yield from (line.replace("=", " = ") for line in wrapped(unset, _DEPTH))
        before: _Guard = ()
        for guard, name, text in self._assignments:
            yield from self._blocks(before, guard)
            yield from wrapped(f"{name} = {text};", _DEPTH + len(guard))
            before = guard
        yield from self._blocks(before, ())

    def _blocks(self, before: _Guard, after: _Guard) -> Iterator[str]:
        """The lines that close the blocks of one guard and open those of the next."""
        kept = len(_shared(before, after))
        is_else = kept < min(len(before), len(after)) and before[kept][0] == after[kept][0]
        for depth in reversed(range(kept, len(before))):
            yield INDENT * (_DEPTH + depth) + "end" + " else begin" * (is_else and depth == kept)
        for depth in range(kept + is_else, len(after)):
            condition, holds = self._texts[after[depth][0]], after[depth][1]
            text = condition.text if holds else f"!{condition.enclosed}"
            yield from wrapped(f"if ({text}) begin", _DEPTH + depth)


def _guards(roots: Sequence[Symbol], symbols: Sequence[Symbol]) -> dict[int, _Guard]:
    """For each symbol, the conditions that all of its uses share."""
    guards: dict[int, _Guard] = {root.number: () for root in roots}
    for symbol in reversed(symbols):
        own = guards[symbol.number]
        for position, operand in enumerate(symbol.operands):
            guard = own
            if symbol.operation == "where" and position and len(own) < _MAX_NESTING:
                guard = (*own, (symbol.operands[0].number, position == 1))
            guards[operand.number] = _shared(guards.get(operand.number, guard), guard)
    return guards


def _shared(one: _Guard, other: _Guard) -> _Guard:
    pairs = takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False))
    return tuple(first for first, _ in pairs)
