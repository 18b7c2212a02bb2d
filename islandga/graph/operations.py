"""The table of graph operations: how each is evaluated, differentiated and written out.

At a kink, every derivative rule and SPICE form takes the side on which `a < b` is false. So kinks
that cancel each other, as in max(x, 0) - |x| / 2, cancel in the derivative too.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import TypeAlias

import numpy as np

from islandga.models.parameters import Value

DerivativeRule: TypeAlias = Callable[[Value, Sequence[Value], Sequence[Value | None]], Value]
"""(result, operands, their derivatives) -> the result's derivative. None stands for zero."""


@dataclass(frozen=True)
class Operation:
    """One kind of graph node."""

    numpy: Callable[..., Value]
    derivative: DerivativeRule | None
    """None if the result is a condition."""
    c: str
    """The function of ext/vector.pxd that computes it."""
    spice: str | None = None
    """An ngspice expression in the operands {0}, {1} and {2}, if it can occur in a subcircuit."""
    cost: int = 1
    """Its approximate time in a kernel, in additions."""
    c_hot: str | None = None
    """The variant of `c` for code that runs at most points."""


def _chain_rule(partials: Callable[..., tuple[Value, ...]]) -> DerivativeRule:
    """The rule for an operation whose partial derivatives are `partials(result, *operands)`."""

    def rule(result: Value, operands: Sequence[Value], inner: Sequence[Value | None]) -> Value:
        pairs = zip(partials(result, *operands), inner, strict=True)
        return reduce(np.add, (partial * each for partial, each in pairs if each is not None))

    return rule


def _select_derivative(_: Value, operands: Sequence[Value], inner: Sequence[Value | None]) -> Value:
    # Not by partials of 0 and 1: the branch that is not taken may have no finite derivative.
    if_true, if_false = (0.0 if each is None else each for each in inner[1:])
    return np.where(operands[0], if_true, if_false)


def _loop_derivative(
    result: Value, operands: Sequence[Value], inner: Sequence[Value | None]
) -> Value:
    from islandga.graph.loops import loop_derivative  # It is built on this table.

    return loop_derivative(result, operands, inner)


def _minimum_partials(a: Value, b: Value) -> tuple[Value, Value]:
    return np.where(a < b, 1.0, 0.0), np.where(a < b, 0.0, 1.0)


# fmt: off
PRIMITIVES = {
    "negative": Operation(np.negative, _chain_rule(lambda _, a: (-1.0,)),
                          "vec_negative", "(0-{0})"),
    "absolute": Operation(np.absolute, _chain_rule(lambda _, a: (np.where(a < 0, -1.0, 1.0),)),
                          "vec_absolute", "(({0}<0) ? (0-{0}) : {0})"),
    # Until ngspice converges, a node can hold any value, so its sqrt and ln are guarded.
    "sqrt": Operation(np.sqrt, _chain_rule(lambda root, a: (0.5 / root,)),
                      "vec_sqrt", "(({0}>0) ? sqrt({0}) : 0)", cost=10),
    "exp": Operation(np.exp, _chain_rule(lambda power, a: (power,)),
                     "vec_exp", "exp({0})", cost=20, c_hot="vec_hot_exp"),
    "log": Operation(np.log, _chain_rule(lambda _, a: (1 / a,)),
                     "vec_log", "(({0}>0) ? ln({0}) : 0)", cost=25, c_hot="vec_hot_log"),
    "logical_not": Operation(np.logical_not, None, "vec_logical_not", "({0}<0.5)"),
    "add": Operation(np.add, _chain_rule(lambda _, a, b: (1.0, 1.0)),
                     "vec_add", "({0}+{1})"),
    "subtract": Operation(np.subtract, _chain_rule(lambda _, a, b: (1.0, -1.0)),
                          "vec_subtract", "({0}-{1})"),
    "multiply": Operation(np.multiply, _chain_rule(lambda _, a, b: (b, a)),
                          "vec_multiply", "({0}*{1})"),
    "divide": Operation(np.divide, _chain_rule(lambda quotient, a, b: (1 / b, -quotient / b)),
                        "vec_divide", "({0}/{1})", cost=6),
    "minimum": Operation(np.minimum, _chain_rule(lambda _, a, b: _minimum_partials(a, b)),
                         "vec_minimum", "(({0}<{1}) ? {0} : {1})"),
    "maximum": Operation(np.maximum, _chain_rule(lambda _, a, b: _minimum_partials(a, b)[::-1]),
                         "vec_maximum", "(({0}<{1}) ? {1} : {0})"),
    "less": Operation(np.less, None, "vec_less", "({0}<{1})"),
    "less_equal": Operation(np.less_equal, None, "vec_less_equal", "({0}<={1})"),
    "equal": Operation(np.equal, None, "vec_equal", "({0}=={1})"),
    "logical_and": Operation(np.logical_and, None, "vec_logical_and", "({0}*{1})"),
    "logical_or": Operation(np.logical_or, None, "vec_logical_or", "(({0}+{1})>0.5)"),
    "where": Operation(np.where, _select_derivative, "vec_where", "(({0}>0.5) ? {1} : {2})"),
    "floor": Operation(np.floor, _chain_rule(lambda _, a: (0.0,)),
                       "vec_floor", "floor({0})", cost=4),
}
"""What a model's equations reduce to, by NumPy's names, in the order of ext/steps.h."""

OPERATIONS = PRIMITIVES | {
    "cache_point": Operation(lambda a: a, lambda _, operands, inner: inner[0], "vec_copy"),
    # A loop's text says what it computes: see islandga.graph.program.
    "loop": Operation(NotImplemented, _loop_derivative, "vec_copy", cost=100),
    "log1p": Operation(np.log1p, _chain_rule(lambda _, a: (1 / (1 + a),)),
                       "vec_log1p", cost=25, c_hot="vec_hot_log1p"),
    "softplus": Operation(lambda a: np.logaddexp(0.0, a),
                          _chain_rule(lambda result, a: (np.exp(a - result),)),
                          "vec_softplus", cost=35, c_hot="vec_hot_softplus"),
    "multiply_add": Operation(lambda a, b, c: a * b + c,
                              _chain_rule(lambda _, a, b, c: (b, a, 1.0)),
                              "vec_multiply_add"),
    "multiply_subtract": Operation(lambda a, b, c: a * b - c,
                                   _chain_rule(lambda _, a, b, c: (b, a, -1.0)),
                                   "vec_multiply_subtract"),
    "subtract_product": Operation(lambda a, b, c: c - a * b,
                                  _chain_rule(lambda _, a, b, c: (-b, -a, 1.0)),
                                  "vec_subtract_product"),
}
"""The primitives, and the operations that only the compiler introduces."""
# fmt: on
