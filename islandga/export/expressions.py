"""Graph operations as Verilog-A expressions, with only the parentheses that they need."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from islandga.export.text import INDENT, Identifiers
from islandga.graph.simplifying import constant_value, finite
from islandga.graph.symbols import CARD_ONLY, Symbol

_CHOICE, _OR, _AND, _COMPARISON, _SUM, _PRODUCT, _UNARY, _ATOM = range(8)
"""Precedence."""
_OPERATORS = {
    "logical_or": ("||", _OR),
    "logical_and": ("&&", _AND),
    "equal": ("==", _COMPARISON),
    "less": ("<", _COMPARISON),
    "less_equal": ("<=", _COMPARISON),
    "add": ("+", _SUM),
    "subtract": ("-", _SUM),
    "multiply": ("*", _PRODUCT),
    "divide": ("/", _PRODUCT),
}
_MIRRORED = {"==": "==", "<": ">", "<=": ">="}
_PREFIXES = {"negative": "-", "logical_not": "!"}
_FUNCTIONS = {"absolute": "abs", "log": "ln", "minimum": "min", "maximum": "max", "power": "pow"}
"""Other functions have NumPy's names."""
_KEEP_INTEGERS = ("absolute", "minimum", "maximum")
_ANALOG_FUNCTIONS = {
    "exp": ("safe_exp", "x", "x < 300.0 ? exp(x) : exp(300.0) * (x - 299.0)"),
    "log": ("safe_ln", "x", "x > 0.0 ? ln(x) : 0.0"),
    "sqrt": ("safe_sqrt", "x", "x > 0.0 ? sqrt(x) : 0.0"),
    "power": ("safe_pow", "x, y", "x > 0.0 ? pow(x, y) : 0.0"),
    "softplus": ("softplus", "x", "x > 40.0 ? x : (x < -20.0 ? exp(x) : ln(1.0 + exp(x)))"),
}
"""The name, arguments and value of a form whose derivative is finite at any guess of the bias."""


class Expression(NamedTuple):
    text: str
    precedence: int = _ATOM
    is_integer: bool = False

    def within(self, precedence: int) -> str:
        return self.text if self.precedence >= precedence else f"({self.text})"

    @property
    def enclosed(self) -> str:
        return self.within(_ATOM)


def number(value: float) -> str:
    """A real literal with the fewest digits."""
    value = finite(value) + 0.0
    short = f"{value:g}"
    return short if "e" in short and float(short) == value else repr(value)


class Expressions:
    """Writes operations, and remembers the analog functions that they call."""

    def __init__(self, identifiers: Identifiers, integers: Collection[str]) -> None:
        self._identifiers, self._integers = identifiers, integers
        self._called: dict[str, str] = {}

    def of(self, symbol: Symbol, operands: Sequence[Expression]) -> Expression:
        operation = symbol.operation
        if operation == "input":
            return Expression(symbol.text, _ATOM, symbol.text in self._integers)
        if (value := constant_value(symbol)) is not None:
            text = f"{value:.0f}" if symbol.is_condition else number(value)
            return Expression(text, _UNARY if text[0] == "-" else _ATOM)
        if operation in _OPERATORS:
            return _binary(symbol, *operands)
        if operation in _PREFIXES:
            text = _PREFIXES[operation] + operands[0].enclosed
            return Expression(text, _UNARY, operands[0].is_integer)
        if operation == "where":
            texts = (each.within(_OR) for each in operands)
            is_integer = all(each.is_integer for each in operands[1:])
            return Expression("{} ? {} : {}".format(*texts), _CHOICE, is_integer)
        text = f"{self._function(symbol)}({', '.join(each.text for each in operands)})"
        is_integer = operation in _KEEP_INTEGERS and all(each.is_integer for each in operands)
        return Expression(text, _ATOM, is_integer)

    def definitions(self) -> Iterator[str]:
        for operation, name in self._called.items():
            _, arguments, value = _ANALOG_FUNCTIONS[operation]
            yield f"{INDENT}analog function real {name};"
            for statement in (f"input {arguments}", f"real {arguments}", f"{name} = {value}"):
                yield f"{INDENT * 2}{statement};"
            yield from (f"{INDENT}endfunction", "")

    def _function(self, symbol: Symbol) -> str:
        operation = symbol.operation
        if not calls_analog_function(symbol):
            return _FUNCTIONS.get(operation, operation)
        if operation not in self._called:
            self._called[operation] = self._identifiers.variable(_ANALOG_FUNCTIONS[operation][0])
        return self._called[operation]


def calls_analog_function(symbol: Symbol) -> bool:
    is_guarded = symbol.operation in _ANALOG_FUNCTIONS and symbol.depends_on != CARD_ONLY
    return is_guarded or symbol.operation == "softplus"


def _binary(symbol: Symbol, left: Expression, right: Expression) -> Expression:
    """Operands may swap, but are never regrouped, which would change the rounding."""
    operator, precedence = _OPERATORS[symbol.operation]
    is_integer = left.is_integer and right.is_integer
    if operator in _MIRRORED and symbol.operands[0].operation == "constant":
        operator, left, right = _MIRRORED[operator], right, left
    elif operator in ("+", "*") and _reads_better_swapped(symbol, left, right):
        left, right = right, left
    elif operator == "/" and is_integer:
        left, is_integer = Expression(f"1.0 * {left.within(_UNARY)}", _PRODUCT), False
    least = precedence + (precedence == _COMPARISON)
    text = f"{left.within(least)} {operator} {right.within(precedence + 1)}"
    return Expression(text, precedence, is_integer)


def _reads_better_swapped(symbol: Symbol, left: Expression, right: Expression) -> bool:
    """With fewer parentheses, or with a constant factor first."""
    precedence = _OPERATORS[symbol.operation][1]
    if left.precedence == precedence or right.precedence == precedence:
        return left.precedence != precedence
    return symbol.operation == "multiply" and symbol.operands[1].operation == "constant"
