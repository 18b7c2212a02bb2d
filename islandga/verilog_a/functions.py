"""Verilog-A's mathematical functions, built from the graph's operations.

Each is accurate to about 1e-14, also near zero, and has a finite derivative wherever it is smooth.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from islandga.graph.folding import fold
from islandga.graph.symbols import Symbol
from islandga.models.elementary import arctan
from islandga.models.parameters import Value

_PI_HIGH = 3.1415926534682512
_PI_LOW = 1.2154201013012384e-10
"""Their sum is pi. The first has 33 bits, so its product with a count of half turns is exact."""
_SMALL = 0.05
"""Below this, a series replaces a formula that cancels."""
_MAX_EXPANDED_POWER = 8
_LIMEXP_KNEE = math.log(1e30)


def where(condition: Value, if_true: Value, if_false: Value) -> Value:
    return fold("where", condition, if_true, if_false)


def _odd_series(x: Value, coefficients: Sequence[float]) -> Value:
    square, total = x * x, coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = total * square + coefficient
    return x * total


def _odd(x: Value, series: Sequence[float], of_magnitude: Value) -> Value:
    signed = where(x < 0, -of_magnitude, of_magnitude)
    return where(abs(x) < _SMALL, _odd_series(x, series), signed)


def ceil(x: Value) -> Value:
    return -np.floor(-x)


def truncate(x: Value) -> Value:
    return where(x < 0, ceil(x), np.floor(x))


def nearest_integer(x: Value) -> Value:
    """Halves round away from zero."""
    return where(x < 0, ceil(x - 0.5), np.floor(x + 0.5))


def integer_quotient(a: Value, b: Value) -> Value:
    # A kernel's quotient can be an ulp short of a whole number, so aim half a step beyond.
    magnitude = np.floor((abs(a) + 0.5) / abs(b))
    return where(a * b < 0, -magnitude, magnitude)


def _sine(x: Value, offset: float) -> Value:
    """sin(x + offset pi), by reduction to within a quarter turn and Taylor's series."""
    half_turns = np.floor(x / math.pi + (offset + 0.5))
    rest = x - (half_turns - offset) * _PI_HIGH - (half_turns - offset) * _PI_LOW
    sign = 1 - 2 * (half_turns - 2 * np.floor(0.5 * half_turns))
    return sign * _odd_series(rest, [(-1) ** n / math.factorial(2 * n + 1) for n in range(11)])


def _atan2(y: Value, x: Value) -> Value:
    side = where(y < 0, -math.pi, math.pi)
    flat = arctan(y / x) + where(x < 0, side, 0.0)
    steep = where(y == 0, 0.0, 0.5 * side - arctan(x / y))
    return where(abs(y) < abs(x), flat, steep)


def _cosine_of_arcsine(x: Value) -> Value:
    return np.sqrt((1 - x) * (1 + x))


def _sinh(x: Value) -> Value:
    grown = np.exp(x)
    series = _odd_series(x, [1 / math.factorial(2 * n + 1) for n in range(4)])
    return where(abs(x) < _SMALL, series, 0.5 * (grown - 1 / grown))


def _cosh(x: Value) -> Value:
    return 0.5 * (np.exp(x) + 1 / np.exp(x))


def _tanh(x: Value) -> Value:
    decayed = np.exp(-2 * abs(x))
    return _odd(x, (1, -1 / 3, 2 / 15, -17 / 315, 62 / 2835), (1 - decayed) / (1 + decayed))


def _asinh(x: Value) -> Value:
    series = (1, -1 / 6, 3 / 40, -15 / 336, 105 / 3456)
    return _odd(x, series, np.log(abs(x) + np.sqrt(x * x + 1)))


def _atanh(x: Value) -> Value:
    series = _odd_series(x, [1 / (2 * n + 1) for n in range(6)])
    return where(abs(x) < _SMALL, series, 0.5 * np.log((1 + x) / (1 - x)))


def _limexp(x: Value) -> Value:
    """The exponential, continued by its tangent from 1e30 on."""
    return np.exp(np.minimum(x, _LIMEXP_KNEE)) * (1 + np.maximum(x - _LIMEXP_KNEE, 0.0))


def power(base: Value, exponent: Value) -> Value:
    """As C's pow, also for a base of zero, and for a negative base with a whole exponent."""
    if not isinstance(exponent, Symbol):
        exponent = np.float64(exponent)
        if not isinstance(base, Symbol):
            return np.power(base, exponent)
        if abs(exponent) <= _MAX_EXPANDED_POWER and (2 * exponent) % 1 == 0:
            return base ** float(exponent)
    magnitude = np.exp(exponent * np.log(abs(base)))
    parity = exponent - 2 * np.floor(0.5 * exponent)
    sign = where(parity == 0, 1.0, where(parity == 1, -1.0, math.nan))
    at_zero = where(exponent > 0, 0.0, where(exponent == 0, 1.0, math.inf))
    return where(base <= 0, where(base == 0, at_zero, sign * magnitude), magnitude)


def _exact_for_numbers(
    exact: Callable[..., Value], built: Callable[..., Value]
) -> Callable[..., Value]:
    def function(*operands: Value) -> Value:
        is_symbolic = any(isinstance(each, Symbol) for each in operands)
        return built(*map(_as_float64, operands)) if is_symbolic else exact(*operands)

    return function


def _as_float64(value: Value) -> Value:
    """Python's own floats raise on a division by zero."""
    return value if isinstance(value, Symbol) else np.float64(value)


_DEFINITIONS: dict[str, tuple[np.ufunc, Callable[..., Value]]] = {
    "exp": (np.exp, np.exp),
    "ln": (np.log, np.log),
    "log": (np.log10, np.log10),
    "sqrt": (np.sqrt, np.sqrt),
    "abs": (np.absolute, np.absolute),
    "min": (np.minimum, np.minimum),
    "max": (np.maximum, np.maximum),
    "floor": (np.floor, np.floor),
    "ceil": (np.ceil, ceil),
    "pow": (np.power, power),
    "hypot": (np.hypot, lambda x, y: np.sqrt(x * x + y * y)),
    "sin": (np.sin, lambda x: _sine(x, 0.0)),
    "cos": (np.cos, lambda x: _sine(x, 0.5)),
    "tan": (np.tan, lambda x: _sine(x, 0.0) / _sine(x, 0.5)),
    "asin": (np.arcsin, lambda x: _atan2(x, _cosine_of_arcsine(x))),
    "acos": (np.arccos, lambda x: _atan2(_cosine_of_arcsine(x), x)),
    "atan": (np.arctan, arctan),
    "atan2": (np.arctan2, _atan2),
    "sinh": (np.sinh, _sinh),
    "cosh": (np.cosh, _cosh),
    "tanh": (np.tanh, _tanh),
    "asinh": (np.arcsinh, _asinh),
    "acosh": (np.arccosh, lambda x: np.log(x + np.sqrt((x - 1) * (x + 1)))),
    "atanh": (np.arctanh, _atanh),
}

FUNCTIONS: dict[str, tuple[int, Callable[..., Value]]] = {
    name: (exact.nin, _exact_for_numbers(exact, built))
    for name, (exact, built) in _DEFINITIONS.items()
} | {"limexp": (1, _limexp)}
"""By name: the number of arguments, and the function."""
KEEP_INTEGERS = ("abs", "min", "max")
