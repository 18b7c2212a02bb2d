"""A graph for equations that are written out for a simulator.

It folds constants and drops identities, and it turns the expansions of `power`, `tanh` and
`softplus` back into one operation each. Written as expansions, they would overflow or take the
logarithm of zero.
"""

from typing import Any

import numpy as np

from islandga.graph.operations import OPERATIONS
from islandga.graph.symbols import Graph, Symbol

_LARGEST = 1e300
"""Stands for infinity, which simulators cannot read."""


class SimplifyingGraph(Graph):
    def apply(self, operation: str, *operands: Any) -> Symbol:
        symbol = super().apply(operation, *operands)
        values = [constant_value(operand) for operand in symbol.operands]
        if operation in OPERATIONS and None not in values:
            with np.errstate(all="ignore"):
                value = OPERATIONS[operation].numpy(*map(np.float64, values))
            if symbol.is_condition:
                return super().apply("less", 0.0, float(value))
            return self.constant(value)
        simpler = _without_identity(symbol, values)
        return _as_composite(symbol) if simpler is None else self.lift(simpler)


def constant_value(symbol: Symbol) -> float | None:
    """None unless it is a constant. A constant condition is 1 or 0."""
    if symbol.operation == "less" and all(e.operation == "constant" for e in symbol.operands):
        left, right = (float.fromhex(each.text) for each in symbol.operands)
        return float(left < right)
    return float.fromhex(symbol.text) if symbol.operation == "constant" else None


def finite(value: float) -> float:
    """The number to write for a constant."""
    return float(np.nan_to_num(value, posinf=_LARGEST, neginf=-_LARGEST))


def _without_identity(symbol: Symbol, values: list[float | None]) -> Symbol | float | None:
    operands = symbol.operands
    match symbol.operation, *values:
        case ("add", 0, _) | ("multiply", 1, _):
            return operands[1]
        case ("add" | "subtract", _, 0) | ("multiply" | "divide", _, 1):
            return operands[0]
        case ("multiply" | "divide", 0, _) | ("multiply", _, 0):
            return 0.0
        case ("subtract", 0, _):
            return symbol.graph.apply("negative", operands[1])
        case ("negative", _) if operands[0].operation == "negative":
            return operands[0].operands[0]
    return _without_known_condition(symbol, values)


def _without_known_condition(symbol: Symbol, values: list[float | None]) -> Symbol | None:
    operands = symbol.operands
    match symbol.operation, *values:
        case ("logical_and", 0, _) | ("logical_and", _, 1):
            return operands[0]
        case ("logical_or", 1, _) | ("logical_or", _, 0):
            return operands[0]
        case ("logical_and" | "logical_or", *_) if values != [None, None]:
            return operands[1]
        case ("where", condition, _, _) if condition is not None:
            return operands[1 if condition else 2]
        case ("where", *_) if operands[1] is operands[2]:
            return operands[1]
        case ("less", 0, _) if _is_flag(operands[1]):
            return operands[1].operands[0]
    return None


def _is_flag(symbol: Symbol) -> bool:
    """Whether it is a condition, counted as 1 or 0."""
    return symbol.operation == "where" and [*map(constant_value, symbol.operands[1:])] == [1, 0]


def _as_composite(symbol: Symbol) -> Symbol:
    graph, first = symbol.graph, symbol.operands[0]
    if symbol.operation == "exp" and first.operation == "multiply":
        for exponent, factor in (first.operands, first.operands[::-1]):
            if factor.operation == "log":
                return graph.apply("power", factor.operands[0], exponent)
    if symbol.operation == "log" and (inner := _exponent_in_one_plus_exp(first)) is not None:
        return graph.apply("softplus", inner)
    if symbol.operation == "subtract" and constant_value(first) == 1:
        denominator = _beside(symbol.operands[1], "divide", 2)
        twice = None if denominator is None else _exponent_in_one_plus_exp(denominator)
        if twice is not None and (argument := _beside(twice, "multiply", 2)) is not None:
            return graph.apply("tanh", argument)
    return symbol


def _exponent_in_one_plus_exp(symbol: Symbol) -> Symbol | None:
    term = _beside(symbol, "add", 1)
    return term.operands[0] if term is not None and term.operation == "exp" else None


def _beside(symbol: Symbol, operation: str, constant: float) -> Symbol | None:
    """x, if the symbol is `constant operation x`."""
    if symbol.operation != operation:
        return None
    first, second = symbol.operands
    if constant_value(first) == constant:
        return second
    return first if operation != "divide" and constant_value(second) == constant else None
