"""Symbols: values that record the NumPy operations done on them as a graph."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NoReturn

import numpy as np

CARD_LEVEL = 0
"""The level of what depends on the card and the instance alone."""
POINT_LEVEL = 1
"""The bit of a level that marks what is computed at every point. Each pivot has a higher bit."""


class Graph:
    """Makes symbols, and makes equal expressions the same symbol."""

    def __init__(self) -> None:
        self._symbols: dict[tuple[object, ...], Symbol] = {}

    def constant(self, value: float) -> "Symbol":
        return self._intern("constant", (), float(value).hex(), CARD_LEVEL)

    def input(self, source: str, level: int) -> "Symbol":
        """A value that generated code reads with the expression `source`."""
        return self._intern("input", (), source, level)

    def pivot(self, value: "Symbol", index: int) -> "Symbol":
        """`value`, marked so that what follows from it is computed only when it changes."""
        return self._intern("pivot", (self.lift(value),), str(index), 2 << index)

    def store(self, place: str, value: "Symbol") -> "Symbol":
        """The act of writing a value, at every point, to the expression `place`."""
        return self._intern("store", (value,), place, value.level | POINT_LEVEL)

    def apply(self, operation: str, *operands: Any) -> "Symbol":
        symbols = tuple(self.lift(operand) for operand in operands)
        if operation in ("add", "multiply"):
            symbols = tuple(sorted(symbols, key=lambda symbol: symbol.number))
        level = CARD_LEVEL
        for symbol in symbols:
            level |= symbol.level
        return self._intern(operation, symbols, "", level)

    def rebuilt(self, symbol: "Symbol", operands: Iterable["Symbol"]) -> "Symbol":
        """The same operation on other operands of the same levels."""
        return self._intern(symbol.operation, tuple(operands), symbol.text, symbol.level)

    def lift(self, value: Any) -> "Symbol":
        if isinstance(value, Symbol):
            return value
        if np.asarray(value).dtype == bool:
            return self.apply("less", 0.0, float(value))
        return self.constant(value)

    def _intern(
        self, operation: str, operands: tuple["Symbol", ...], text: str, level: int
    ) -> "Symbol":
        key = (operation, text, *(operand.number for operand in operands))
        if key not in self._symbols:
            self._symbols[key] = Symbol(self, len(self._symbols), operation, operands, text, level)
        return self._symbols[key]


class Symbol(np.lib.mixins.NDArrayOperatorsMixin):
    """One node of a graph. `==` builds a comparison, so collections hold its `number`."""

    def __init__(
        self,
        graph: Graph,
        number: int,
        operation: str,
        operands: tuple["Symbol", ...],
        text: str,
        level: int,
    ) -> None:
        self.graph = graph
        self.number = number
        self.operation = operation
        self.operands = operands
        self.text = text
        self.level = level

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a model's value has no single truth: use np.where instead of `if`, "
            "& and | instead of `and` and `or`, np.minimum instead of min"
        )

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        # `x += y` arrives with out=x. Returning a new symbol is what it means for a number.
        name = ufunc.__name__
        if name in _PRIMITIVES:
            return self.graph.apply(name, *operands)
        if name in _COMPOSITES:
            return _COMPOSITES[name](*operands)
        raise TypeError(f"np.{name} cannot be compiled; write it with {', '.join(_PRIMITIVES)}")

    def __array_function__(self, function: Any, types: Any, operands: Any, options: Any) -> Any:
        if function is not np.where:
            raise TypeError(f"np.{function.__name__} cannot be compiled; only np.where can")
        condition, if_true, if_false = operands
        if not isinstance(condition, Symbol):
            return if_true if condition else if_false
        return if_true if if_true is if_false else self.graph.apply("where", *operands)


def _power(base: Any, exponent: Any) -> Any:
    """Whole and half powers multiply out, exactly as a reader would expect of `x**2`."""
    if isinstance(exponent, Symbol) or (2 * exponent) % 1 or abs(exponent) > 8:
        return np.exp(exponent * np.log(base))
    if exponent < 0:
        return 1 / _power(base, -exponent)
    if exponent == 0:
        return 1.0
    if exponent <= 1:
        return base if exponent == 1 else np.sqrt(base)
    return base * _power(base, exponent - 1)


_PRIMITIVES = (
    "add", "subtract", "multiply", "divide", "negative", "absolute", "sqrt", "exp", "log",
    "minimum", "maximum", "less", "less_equal", "equal", "logical_and", "logical_or", "logical_not",
)  # fmt: skip

_COMPOSITES: dict[str, Callable[..., Any]] = {
    "greater": lambda a, b: np.less(b, a),
    "greater_equal": lambda a, b: np.less_equal(b, a),
    "not_equal": lambda a, b: np.logical_not(np.equal(a, b)),
    "bitwise_and": np.logical_and,
    "bitwise_or": np.logical_or,
    "invert": np.logical_not,
    "square": lambda a: a * a,
    "power": _power,
}


def in_dependency_order(roots: Iterable[Symbol]) -> Iterator[Symbol]:
    """Each symbol that the roots need, after its operands. A `where`'s condition comes first."""
    seen: set[int] = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        symbol, expanded = stack.pop()
        if expanded:
            yield symbol
        elif symbol.number not in seen:
            seen.add(symbol.number)
            stack.append((symbol, True))
            stack.extend((operand, False) for operand in reversed(symbol.operands))
