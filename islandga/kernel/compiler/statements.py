"""Writing a graph as Cython statements, each term at the level where it changes."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from islandga.kernel.compiler.guards import Guard, Need, find_guards
from islandga.kernel.compiler.symbols import POINT_LEVEL, Symbol, in_dependency_order

_INDENT = "    "
_LEAVES = ("constant", "input")


class Statements:
    """The statements for some roots.

    A value that outlives its block of statements is kept in `held`, and the lanes in which a
    guarding condition is true in `lanes`. Their slots start at the given offsets.
    """

    def __init__(self, roots: Sequence[Symbol], first_held: int = 0, first_lanes: int = 0) -> None:
        self._guards = find_guards(roots)
        computed = (each for each in in_dependency_order(roots) if each.operation not in _LEAVES)
        # A level's bits include those of its operands, so this order respects dependencies.
        self._symbols = sorted(computed, key=lambda symbol: symbol.level)
        kept = {root.number for root in roots} | {
            operand.number
            for user in self._symbols
            for operand in user.operands
            if operand.operation == "pivot" or self._block(operand) != self._block(user)
        }
        tested = {need.condition for each in self._symbols for need in self._guards[each.number]}
        self._held = _slots((each for each in self._symbols if each.number in kept), first_held)
        self._lanes = _slots((each for each in self._symbols if each.number in tested), first_lanes)
        self.held_end = first_held + len(self._held)
        self.lanes_end = first_lanes + len(self._lanes)

    def value(self, symbol: Symbol) -> str:
        """The expression that gives a symbol's value once it is computed."""
        if symbol.operation == "constant":
            return f"splat({_literal(float.fromhex(symbol.text))})"
        if symbol.operation == "input":
            return symbol.text
        if symbol.number in self._held:
            return f"held[{self._held[symbol.number]}]"
        return f"t{symbol.number}"

    def lines(self, *, per_point: bool) -> list[str]:
        """Declarations and statements, either for each point or for all that precedes it."""
        symbols = [symbol for symbol in self._symbols if bool(symbol.level) == per_point]
        lines = [f"cdef vec t{each.number}" for each in symbols if each.number not in self._held]
        pivots = [symbol for symbol in symbols if symbol.operation == "pivot"]
        terms = [symbol for symbol in symbols if symbol.operation != "pivot"]
        lines += self._levels(term for term in terms if term.level <= POINT_LEVEL)
        for pivot in pivots:
            new, old = self.value(pivot.operands[0]), self.value(pivot)
            update = [f"changed |= {pivot.level}", f"{old} = {new}", *self._note_lanes(pivot)]
            lines += _under(f"changed & {pivot.level} or differs({new}, {old})", update)
        return lines + self._levels(term for term in terms if term.level > POINT_LEVEL)

    def _block(self, symbol: Symbol) -> tuple[int, Guard]:
        return symbol.level, self._guards[symbol.number]

    def _levels(self, symbols: Iterable[Symbol]) -> list[str]:
        lines = []
        for level, group in groupby(symbols, key=lambda symbol: symbol.level):
            on_change = level > POINT_LEVEL and not level & POINT_LEVEL
            lines += _under(f"changed & {level}" if on_change else "", self._guarded(group))
        return lines

    def _guarded(self, symbols: Iterable[Symbol]) -> Iterator[str]:
        for guard, group in groupby(symbols, key=lambda symbol: self._guards[symbol.number]):
            body = [line for symbol in group for line in self._compute(symbol)]
            yield from _under(" and ".join(map(self._test, guard)), body)

    def _test(self, need: Need) -> str:
        return f"lanes[{self._lanes[need.condition]}] != {'0' if need.truth else 'ALL_LANES'}"

    def _compute(self, symbol: Symbol) -> list[str]:
        operands = ", ".join(map(self.value, symbol.operands))
        assignment = f"{self.value(symbol)} = vec_{symbol.operation}({operands})"
        return [assignment, *self._note_lanes(symbol)]

    def _note_lanes(self, symbol: Symbol) -> list[str]:
        if symbol.number not in self._lanes:
            return []
        return [f"lanes[{self._lanes[symbol.number]}] = true_lanes({self.value(symbol)})"]


def _slots(symbols: Iterable[Symbol], first: int) -> dict[int, int]:
    return {symbol.number: slot for slot, symbol in enumerate(symbols, first)}


def _under(condition: str, body: Iterable[str]) -> list[str]:
    return [f"if {condition}:", *indented(body)] if condition else list(body)


def indented(lines: Iterable[str]) -> list[str]:
    return [_INDENT + line for line in lines]


def _literal(value: float) -> str:
    return repr(value).replace("inf", "INFINITY").replace("nan", "NAN")
