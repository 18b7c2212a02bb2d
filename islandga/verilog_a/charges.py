"""Splitting a contribution into its static part and the charge under its ddt."""

from collections.abc import Collection
from functools import partial, reduce

from islandga.graph.folding import as_known, fold
from islandga.graph.program import Loop
from islandga.graph.symbols import CARD_ONLY, POINT_BIT, Symbol, topological_order
from islandga.models.parameters import Value
from islandga.verilog_a.calls import DDT_BIT
from islandga.verilog_a.circuit import NO_CHARGE

Parts = tuple[Value, Value]


class Splitter:
    """A sum of ddt terms has a charge if each term's factor is piecewise constant in bias.

    Otherwise, as in C(V) * ddt(V), the charge is NaN. A factor may follow self-heating, which is
    far slower than a capacitance meter.
    """

    def __init__(self, thermal_probes: Collection[str]) -> None:
        self._thermal_probes = thermal_probes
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
            if not factor.depends_on & DDT_BIT and (is_ddt or self._is_piecewise_constant(factor)):
                return static, fold(operation, charges[position], statics[1 - position])
        self.without_charge.append(symbol)
        # It stays zero if the terms are, as for a ddt of a noise node.
        unknown = symbol.graph.input(NO_CHARGE, CARD_ONLY)
        total = reduce(partial(fold, "add"), charges)
        return static, fold("where", fold("equal", total, 0.0), 0.0, unknown)

    def _is_piecewise_constant(self, value: Symbol) -> bool:
        def is_leaf(symbol: Symbol) -> bool:
            return symbol.is_condition or not symbol.depends_on & POINT_BIT

        probes = (s for s in topological_order([value], is_leaf) if s.operation == "input")
        return all(is_leaf(each) or each.text in self._thermal_probes for each in probes)
