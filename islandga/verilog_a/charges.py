"""Splitting a contribution into its static part and the charge under its ddt."""

from math import nan

from islandga.graph.folding import as_known, fold
from islandga.graph.program import Loop
from islandga.graph.symbols import POINT_BIT, Symbol, topological_order
from islandga.models.parameters import Value
from islandga.verilog_a.calls import DDT_BIT

Parts = tuple[Value, Value]


class Splitter:
    """A sum of ddt terms has a charge if each term's factor is piecewise constant in bias.

    Otherwise, as in C(V) * ddt(V), the charge is NaN.
    """

    def __init__(self) -> None:
        self._parts: dict[int, Parts] = {}
        self.without_charge: list[Symbol] = []
        """The terms that made a charge NaN."""

    def split(self, value: Value) -> Parts:
        for symbol in topological_order(
            [value] if isinstance(value, Symbol) else [], self._is_done
        ):
            if not self._is_done(symbol):
                self._parts[symbol.number] = self._split(symbol)
        return self._of(value)

    def _is_done(self, symbol: Symbol) -> bool:
        return not symbol.depends_on & DDT_BIT or symbol.number in self._parts

    def _of(self, value: Value) -> Parts:
        if isinstance(value, Symbol) and value.depends_on & DDT_BIT:
            return self._parts[value.number]
        return as_known(value), 0.0

    def _split(self, symbol: Symbol) -> Parts:
        operation, operands = symbol.operation, symbol.operands
        if operation == "input":
            return 0.0, 1.0
        statics, charges = zip(*map(self._of, operands), strict=True)
        if operation == "loop":
            static = Loop.from_text(symbol.text).apply(statics, by_bias=True)
        else:
            static = fold(operation, *statics)
        if symbol.is_condition:
            return static, 0.0
        if operation in ("add", "subtract", "negative"):
            return static, fold(operation, *charges)
        if operation == "where":
            return static, fold(operation, statics[0], *charges[1:])
        for position in {"multiply": (0, 1), "divide": (0,)}.get(operation, ()):
            term, factor = operands[position], operands[1 - position]
            is_ddt = term.operation == "input" and term.depends_on == DDT_BIT
            if not factor.depends_on & DDT_BIT and (is_ddt or _is_piecewise_constant(factor)):
                return static, fold(operation, charges[position], statics[1 - position])
        self.without_charge.append(symbol)
        return static, nan


def _is_piecewise_constant(value: Symbol) -> bool:
    def is_leaf(symbol: Symbol) -> bool:
        return symbol.is_condition or not symbol.depends_on & POINT_BIT

    symbols = topological_order([value], is_leaf)
    return not any(each.operation == "input" and each.depends_on & POINT_BIT for each in symbols)
