"""Constant folding: operations on a mix of numbers and symbols, simplified as they are applied.

As in other compilers of compact models, 0 * x and 0 / x are zero whatever x is.
"""

from collections.abc import Callable

import numpy as np

from islandga.graph.operations import OPERATIONS
from islandga.graph.symbols import Symbol
from islandga.models.parameters import Value

_TRUTHS = (bool, np.bool_)


def fold(operation: str, *operands: Value) -> Value:
    """The result of an operation: a number or an array, unless it depends on a symbol."""
    graph = next((each.graph for each in operands if isinstance(each, Symbol)), None)
    if graph is None:
        if operation == "where" and np.ndim(operands[0]) == 0:
            return operands[1] if operands[0] else operands[2]
        return OPERATIONS[operation].numpy(*operands)
    rule = _RULES.get(operation)
    simpler = rule(*map(as_known, operands)) if rule else None
    return graph.apply(operation, *operands) if simpler is None else simpler


def as_known(value: Value) -> Value:
    """The number that a constant symbol stands for. Anything else is returned as it is."""
    is_constant = isinstance(value, Symbol) and value.operation == "constant"
    return float.fromhex(value.text) if is_constant else value


def is_number(value: Value, number: float) -> bool:
    return not isinstance(value, Symbol) and bool(value == number)


def _is(value: Value, operation: str) -> bool:
    return isinstance(value, Symbol) and value.operation == operation


def _add(a: Value, b: Value) -> Value:
    return b if is_number(a, 0) else a if is_number(b, 0) else None


def _subtract(a: Value, b: Value) -> Value:
    return a if is_number(b, 0) else fold("negative", b) if is_number(a, 0) else None


def _multiply(a: Value, b: Value) -> Value:
    for one, other in ((a, b), (b, a)):
        if is_number(one, 0):
            return 0.0
        if is_number(one, 1):
            return other
        if is_number(one, -1):
            return fold("negative", other)
    return None


def _divide(a: Value, b: Value) -> Value:
    return 0.0 if is_number(a, 0) else a if is_number(b, 1) else None


def _own_inverse(operation: str) -> Callable[[Value], Value]:
    return lambda a: a.operands[0] if _is(a, operation) else None


def _logic(deciding: bool) -> Callable[[Value, Value], Value]:
    def rule(a: Value, b: Value) -> Value:
        for one, other in ((a, b), (b, a)):
            if not isinstance(one, Symbol):
                return deciding if bool(one) == deciding else other
            if _is(one, "logical_not") and one.operands[0] is other:
                return deciding
        return a if a is b else None

    return rule


def _comparison(operation: str) -> Callable[[Value, Value], Value]:
    """Comparing a choice between two constants, such as a mode flag, gives back its condition."""

    def rule(a: Value, b: Value) -> Value:
        choice, other = (a, b) if isinstance(a, Symbol) else (b, a)
        if isinstance(other, Symbol) or not _is(choice, "where"):
            return None
        condition, *arms = map(as_known, choice.operands)
        if any(isinstance(arm, Symbol) for arm in arms):
            return None
        truths = (fold(operation, *((arm, b) if choice is a else (a, arm))) for arm in arms)
        return fold("where", condition, *truths)

    return rule


def _where(condition: Value, a: Value, b: Value) -> Value:
    if not isinstance(condition, Symbol):
        return a if condition else b
    if _is(condition, "logical_not"):
        return fold("where", condition.operands[0], b, a)
    if a is b or (not isinstance(a, Symbol) and is_number(b, a)):
        return a
    if _is(a, "where") and a.operands[0] is condition:
        return fold("where", condition, a.operands[1], b)
    if _is(b, "where") and b.operands[0] is condition:
        return fold("where", condition, a, b.operands[2])
    for truth, other, taken in ((a, b, condition), (b, a, None)):
        if isinstance(truth, _TRUTHS):
            taken = fold("logical_not", condition) if taken is None else taken
            if truth:
                return fold("logical_or", taken, other)
            return fold("logical_and", fold("logical_not", taken), other)
    return None


_RULES: dict[str, Callable[..., Value]] = {
    "add": _add,
    "subtract": _subtract,
    "multiply": _multiply,
    "divide": _divide,
    "negative": _own_inverse("negative"),
    "logical_not": _own_inverse("logical_not"),
    "logical_and": _logic(False),
    "logical_or": _logic(True),
    "where": _where,
    **{name: _comparison(name) for name in ("less", "less_equal", "equal")},
}
