"""Symbols, which record the NumPy operations applied to them as an expression graph.

Each symbol has a bit mask, `depends_on`, of the inputs that it depends on. A kernel recomputes it
only when one of those has changed.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import Any, NoReturn

import numpy as np

from islandga.graph.operations import OPERATIONS, PRIMITIVES

CARD_ONLY = 0
"""The mask of a value that depends only on the card and the instance."""
POINT_BIT = 1
"""Set for values that are recomputed at every point."""
NODE_BIT = 2
"""Set for values that depend on the internal nodes. One bit for each of 8 terminals follows."""
CACHE_BIT = 1 << 10
"""The bit of the first cache point."""

_ARRAY_ELEMENT = re.compile(r"(\w+)\[(\d+)\]")


class Graph:
    """A factory of interned symbols: equal expressions are the same object (value numbering)."""

    def __init__(self) -> None:
        self._symbols: dict[tuple[object, ...], Symbol] = {}

    def __len__(self) -> int:
        return len(self._symbols)

    def constant(self, value: float) -> "Symbol":
        return self._intern("constant", (), float(value).hex(), CARD_ONLY)

    def input(self, source: str, depends_on: int) -> "Symbol":
        """A value that generated code reads with the expression `source`."""
        return self._intern("input", (), source, depends_on)

    def cache_point(self, value: "Symbol", index: int) -> "Symbol":
        """`value` with its own dependency bit: what uses it is recomputed only when it changes."""
        return self._intern("cache_point", (self.lift(value),), str(index), CACHE_BIT << index)

    def store(self, target: str, value: "Symbol") -> "Symbol":
        """An assignment of `value` to the expression `target`, at every point."""
        return self._intern("store", (value,), target, value.depends_on | POINT_BIT)

    def apply(self, operation: str, *operands: Any) -> "Symbol":
        symbols = self._converted(operation, [self.lift(operand) for operand in operands])
        if operation in ("add", "multiply"):
            symbols = tuple(sorted(symbols, key=lambda symbol: symbol.number))
        return self._intern(operation, symbols, "", _dependencies(symbols))

    def loop(self, text: str, operands: Sequence[Any], depends_on: int = CARD_ONLY) -> "Symbol":
        """The result of a loop: see islandga.graph.program."""
        symbols = tuple(map(self.as_number, operands))
        return self._intern("loop", symbols, text, depends_on | _dependencies(symbols))

    def with_operands(self, symbol: "Symbol", operands: Sequence["Symbol"]) -> "Symbol":
        """The same operation on new operands, which may have fewer dependencies.

        The result never moves into set-up, whose arithmetic rounds differently.
        """
        depends_on = _dependencies(operands)
        if symbol.operation == "cache_point" or depends_on == CARD_ONLY:
            depends_on = symbol.depends_on
        return self._intern(symbol.operation, tuple(operands), symbol.text, depends_on)

    def lift(self, value: Any) -> "Symbol":
        """A symbol for a number or a Boolean; a symbol is returned as it is."""
        if isinstance(value, Symbol):
            return value
        if np.asarray(value).dtype == bool:
            return self.apply("less", 0.0, float(value))
        return self.constant(value)

    def as_number(self, value: Any) -> "Symbol":
        """As in NumPy, a condition counts as 1 or 0."""
        symbol = self.lift(value)
        return self.apply("where", symbol, 1.0, 0.0) if symbol.is_condition else symbol

    def as_condition(self, value: Any) -> "Symbol":
        """As in NumPy, a number is true unless it is zero."""
        symbol = self.lift(value)
        if symbol.is_condition:
            return symbol
        return self.apply("logical_not", self.apply("equal", symbol, 0.0))

    def _converted(self, operation: str, operands: list["Symbol"]) -> tuple["Symbol", ...]:
        """Convert between numbers and conditions, since a kernel's conditions are bit masks."""
        if operation != "where":
            return tuple(
                map(self.as_condition if operation in _LOGIC else self.as_number, operands)
            )
        branches = operands[1:]
        if not all(branch.is_condition for branch in branches):
            branches = list(map(self.as_number, branches))
        return self.as_condition(operands[0]), *branches

    def _intern(
        self, operation: str, operands: tuple["Symbol", ...], text: str, depends_on: int
    ) -> "Symbol":
        key = (operation, text, depends_on, *(operand.number for operand in operands))
        if key not in self._symbols:
            self._symbols[key] = Symbol(
                self, len(self._symbols), operation, operands, text, depends_on
            )
        return self._symbols[key]


class Symbol(np.lib.mixins.NDArrayOperatorsMixin):
    """A node of a graph. `==` builds a comparison, so collections are keyed by its `number`."""

    def __init__(
        self,
        graph: Graph,
        number: int,
        operation: str,
        operands: tuple["Symbol", ...],
        text: str,
        depends_on: int,
    ) -> None:
        self.graph = graph
        self.number = number
        self.operation = operation
        self.operands = operands
        self.text = text
        self.depends_on = depends_on
        self.is_condition: bool = _is_condition(operation, operands)

    @property
    def array_element(self) -> tuple[str, int] | None:
        """The array name and index of an input such as `card[3]`."""
        found = _ARRAY_ELEMENT.fullmatch(self.text)
        return (found[1], int(found[2])) if found else None

    def __float__(self) -> NoReturn:
        raise TypeError(
            "a model's value is not a Python number: use np.exp and so on, not math.exp"
        )

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a model's value has no truth value: use np.where instead of `if`, "
            "& and | instead of `and` and `or`, np.minimum instead of min"
        )

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        # `x += y` arrives with out=x. Symbols are immutable, like numbers, so return a new one.
        name = ufunc.__name__
        if name in PRIMITIVES:
            return self.graph.apply(name, *operands)
        if name in _COMPOSITES:
            return _COMPOSITES[name](*operands)
        raise TypeError(f"np.{name} cannot be compiled; write it with np.exp, np.log and np.sqrt")

    def __array_function__(self, function: Any, types: Any, operands: Any, options: Any) -> Any:
        if function is not np.where:
            raise TypeError(f"np.{function.__name__} cannot be compiled; only np.where can")
        condition, if_true, if_false = operands
        if not isinstance(condition, Symbol):
            return if_true if condition else if_false
        return if_true if if_true is if_false else self.graph.apply("where", *operands)


def _is_condition(operation: str, operands: Sequence[Symbol]) -> bool:
    if operation in ("where", "cache_point"):
        return operands[-1].is_condition
    return operation in OPERATIONS and OPERATIONS[operation].derivative is None


def _dependencies(operands: Iterable[Symbol]) -> int:
    return reduce(or_, (operand.depends_on for operand in operands), CARD_ONLY)


def _power(base: Any, exponent: Any) -> Any:
    """`base**exponent`. Small integer and half-integer powers expand to products and a root."""
    if isinstance(exponent, Symbol) or (2 * exponent) % 1 or abs(exponent) > 8:
        return np.exp(exponent * np.log(base))
    if exponent < 0:
        return 1 / _power(base, -exponent)
    if exponent == 0:
        return 1.0
    if exponent <= 1:
        return base if exponent == 1 else np.sqrt(base)
    return base * _power(base, exponent - 1)


_LOGIC = ("logical_and", "logical_or", "logical_not")

_COMPOSITES: dict[str, Callable[..., Any]] = {
    "greater": lambda a, b: np.less(b, a),
    "greater_equal": lambda a, b: np.less_equal(b, a),
    "not_equal": lambda a, b: np.logical_not(np.equal(a, b)),
    "bitwise_and": np.logical_and,
    "bitwise_or": np.logical_or,
    "invert": np.logical_not,
    "square": lambda a: a * a,
    "power": _power,
    "positive": lambda a: a,
    "log1p": lambda a: np.log(1 + a),
    "log10": lambda a: np.log(a) / np.log(10),
    "tanh": lambda a: 1 - 2 / (np.exp(2 * a) + 1),
}


def topological_order(
    roots: Iterable[Symbol], is_leaf: Callable[[Symbol], bool] | None = None
) -> Iterator[Symbol]:
    """All symbols that the roots need, each after its operands. A `where`'s condition is first.

    The operands of a symbol that `is_leaf` are not followed.
    """
    seen: set[int] = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        symbol, expanded = stack.pop()
        if expanded:
            yield symbol
        elif symbol.number not in seen:
            seen.add(symbol.number)
            stack.append((symbol, True))
            if not (is_leaf and is_leaf(symbol)):
                stack.extend((operand, False) for operand in reversed(symbol.operands))
