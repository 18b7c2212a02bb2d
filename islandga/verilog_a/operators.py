"""Verilog-A's literals and operators, on values that know whether they are integers."""

import operator
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from islandga.errors import quote
from islandga.graph.folding import fold
from islandga.graph.symbols import Symbol
from islandga.models.parameters import Value
from islandga.verilog_a.functions import integer_quotient, nearest_integer, power, truncate, where
from islandga.verilog_a.tokens import Token

_SCALES = dict(zip("TGMKkmunpfa", (12, 9, 6, 3, 3, -3, -6, -9, -12, -15, -18), strict=True))
_LEVELS = ("||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %", "**")
_PRECEDENCE = {text: level for level, texts in enumerate(_LEVELS) for text in texts.split()}
_ARITHMETIC = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide"}
_COMPARISONS: dict[str, Callable[[Value, Value], Value]] = {
    "<": lambda a, b: fold("less", a, b),
    ">": lambda a, b: fold("less", b, a),
    "<=": lambda a, b: fold("less_equal", a, b),
    ">=": lambda a, b: fold("less_equal", b, a),
    "==": lambda a, b: fold("equal", a, b),
    "!=": lambda a, b: fold("logical_not", fold("equal", a, b)),
}
_LOGIC = {"&&": "logical_and", "&": "logical_and", "||": "logical_or", "|": "logical_or"}
_BITWISE = {"&": operator.and_, "|": operator.or_, "^": operator.xor}


class Typed(NamedTuple):
    value: Value
    """A number or a condition, as a constant or a symbol."""
    is_integer: bool = False

    @property
    def is_condition(self) -> bool:
        if isinstance(self.value, Symbol):
            return self.value.is_condition
        return isinstance(self.value, bool | np.bool_)

    @property
    def number(self) -> Value:
        value = where(self.value, 1.0, 0.0) if self.is_condition else self.value
        return value if isinstance(value, Symbol) else np.float64(value)

    @property
    def condition(self) -> Value:
        return self.value if self.is_condition else _COMPARISONS["!="](self.value, 0.0)

    def converted(self, to_integer: bool) -> Value:
        """The number that an assignment stores."""
        return nearest_integer(self.number) if to_integer and not self.is_integer else self.number


def literal(token: Token) -> Typed:
    text = token.text.replace("_", "")
    value = float(f"{text[:-1]}e{_SCALES[text[-1]]}" if text[-1] in _SCALES else text)
    return Typed(value, text.isdigit())


def unary(sign: Token, operand: Typed) -> Typed:
    if sign.text == "!":
        return Typed(fold("logical_not", operand.condition), True)
    value = operand.number if sign.text == "+" else fold("negative", operand.number)
    return Typed(value, operand.is_integer)


def chain(operands: Sequence[Typed], signs: Sequence[Token]) -> Typed:
    """Operands with a binary operator between each two. All operators associate to the left."""
    values, waiting = [operands[0]], list[Token]()

    def reduce_to(level: int) -> None:
        while waiting and _PRECEDENCE[waiting[-1].text] >= level:
            values[-2:] = [_binary(waiting.pop(), *values[-2:])]

    for sign, operand in zip(signs, operands[1:], strict=True):
        reduce_to(_PRECEDENCE[sign.text])
        waiting.append(sign)
        values.append(operand)
    reduce_to(0)
    return values[0]


def _binary(sign: Token, left: Typed, right: Typed) -> Typed:
    text, are_integers = sign.text, left.is_integer and right.is_integer
    if text in ("&&", "||") or (text in _LOGIC and left.is_condition and right.is_condition):
        return Typed(fold(_LOGIC[text], left.condition, right.condition), True)
    a, b = left.number, right.number
    if text in _COMPARISONS:
        return Typed(_COMPARISONS[text](a, b), True)
    if text == "/" and are_integers:
        return Typed(integer_quotient(a, b), True)
    if text in _ARITHMETIC:
        return Typed(fold(_ARITHMETIC[text], a, b), are_integers)
    if text == "%":
        quotient = integer_quotient(a, b) if are_integers else truncate(a / b)
        return Typed(a - b * quotient, are_integers)
    if text == "**":
        # As in OpenVAF, the result is real, so that 10 ** -3 is not zero.
        return Typed(power(a, b))
    are_constants = all(not isinstance(each, Symbol) and np.isfinite(each) for each in (a, b))
    if text in _BITWISE and are_integers and are_constants:
        return Typed(float(_BITWISE[text](int(a), int(b))), True)
    raise sign.unsupported(f"the bitwise operator {quote(text)} on these operands")
