"""Algebraic identities that change no rounding: signs, zeros and ones.

Differentiation and specialisation leave many of these. A negation is carried forward until a sum
or a constant absorbs it.
"""

from collections.abc import Sequence
from typing import NamedTuple

from islandga.graph.symbols import CARD_ONLY, Symbol, topological_order


class _Signed(NamedTuple):
    magnitude: Symbol
    negated: bool = False

    @property
    def symbol(self) -> Symbol:
        value = self.magnitude
        if not self.negated or self.equals(0):
            return value
        if value.operation == "constant":
            return value.graph.constant(-float.fromhex(value.text))
        return value.graph.apply("negative", value)

    def flipped(self, flips: bool = True) -> "_Signed":
        return _Signed(self.magnitude, self.negated != flips)

    def equals(self, number: float) -> bool:
        """Whether the magnitude is this constant."""
        value = self.magnitude
        return value.operation == "constant" and float.fromhex(value.text) == number


_FUSED = {
    "multiply_add": (False, False),
    "multiply_subtract": (False, True),
    "subtract_product": (True, False),
}
"""Whether each negates its product, and its addend."""


def apply_identities(roots: Sequence[Symbol]) -> list[Symbol]:
    done: dict[int, _Signed] = {}
    for symbol in topological_order(roots):
        if symbol.operation == "constant":
            number = float.fromhex(symbol.text)
            done[symbol.number] = _Signed(symbol.graph.constant(abs(number)), number < 0)
        else:
            done[symbol.number] = _rewritten(symbol, [done[o.number] for o in symbol.operands])
    return [done[root.number].symbol for root in roots]


def _rewritten(symbol: Symbol, operands: list[_Signed]) -> _Signed:
    match symbol.operation:
        case "negative":
            return operands[0].flipped()
        case "multiply":
            return _product(symbol, *operands)
        case "divide":
            quotient = _like(symbol, "divide", operands[0].magnitude, operands[1].magnitude)
            return _Signed(quotient, operands[0].negated != operands[1].negated)
        case "add" | "subtract":
            return _sum(symbol, operands[0], operands[1].flipped(symbol.operation == "subtract"))
        case "where" if not symbol.is_condition:
            return _selection(symbol, operands[0].magnitude, *operands[1:])
        case fused if fused in _FUSED:
            negates_product, negates_addend = _FUSED[fused]
            first, second, addend = operands
            return _fused(
                symbol, first.flipped(negates_product), second, addend.flipped(negates_addend)
            )
    return _Signed(symbol.graph.with_operands(symbol, [each.symbol for each in operands]))


def _like(symbol: Symbol, operation: str, *operands: Symbol) -> Symbol:
    """Another operation in a symbol's place. It too never moves into set-up."""
    applied = symbol.graph.apply(operation, *operands)
    if applied.depends_on == CARD_ONLY and symbol.depends_on != CARD_ONLY:
        moving = symbol.graph.apply(operation, *[symbol] * len(operands))
        return symbol.graph.with_operands(moving, operands)
    return applied


def _is_trivial(factor: _Signed) -> bool:
    return factor.equals(0) or factor.equals(1) or _indicator(factor) is not None


def _indicator(factor: _Signed) -> list[_Signed] | None:
    """The branches of a `where` between zero and one, such as the slope of a minimum."""
    branches = [_Signed(each) for each in factor.magnitude.operands[1:]]
    is_where = factor.magnitude.operation == "where"
    return branches if is_where and all(b.equals(0) or b.equals(1) for b in branches) else None


def _product(symbol: Symbol, first: _Signed, second: _Signed) -> _Signed:
    for one, other in ((first, second), (second, first)):
        if one.equals(0):
            return one
        if one.equals(1):
            return other.flipped(one.negated)
        if branches := _indicator(one):
            products = (_product(symbol, branch, other) for branch in branches)
            return _selection(symbol, one.magnitude.operands[0], *products).flipped(one.negated)
    product = _like(symbol, "multiply", first.magnitude, second.magnitude)
    return _Signed(product, first.negated != second.negated)


def _sum(symbol: Symbol, first: _Signed, second: _Signed) -> _Signed:
    if first.equals(0) or second.equals(0):
        return second if first.equals(0) else first
    if first.negated == second.negated:
        return _Signed(_like(symbol, "add", first.magnitude, second.magnitude), first.negated)
    plus, minus = (second, first) if first.negated else (first, second)
    return _Signed(_like(symbol, "subtract", plus.magnitude, minus.magnitude))


def _fused(symbol: Symbol, first: _Signed, second: _Signed, addend: _Signed) -> _Signed:
    if _is_trivial(first) or _is_trivial(second) or addend.equals(0):
        return _sum(symbol, _product(symbol, first, second), addend)
    signs = (first.negated != second.negated, addend.negated)
    operation = next((name for name, each in _FUSED.items() if each == signs), "multiply_add")
    fused = _like(symbol, operation, first.magnitude, second.magnitude, addend.magnitude)
    return _Signed(fused, all(signs))


def _selection(symbol: Symbol, condition: Symbol, if_true: _Signed, if_false: _Signed) -> _Signed:
    # The sign stays outside if the other branch takes it for nothing.
    moving = [each for each in (if_true, if_false) if each.magnitude.depends_on != CARD_ONLY]
    negated = bool(moving) and all(each.negated for each in moving)
    first, second = (each.flipped(negated).symbol for each in (if_true, if_false))
    if first is second:
        return _Signed(first, negated)
    return _Signed(symbol.graph.apply("where", condition, first, second), negated)
