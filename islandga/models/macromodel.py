"""A model that every simulator can run as one resistor or capacitor whose value is a formula."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

VOLTS, CELSIUS = "volts", "celsius"
"""What formulas call the voltage from p to n, and the circuit's temperature."""


class Macromodel(NamedTuple):
    """Formulas use `+ - * / ( )`, `sqrt`, the sizes `w` and `l`, and the names in `derived`."""

    derived: Mapping[str, str]
    """Named formulas that depend on neither bias nor temperature."""
    value: str
    """The ohms or the farads of one device; if `behaviour` is "q", its charge."""
    behaviour: str = ""
    """If the value depends on bias or temperature, what it is: "r" or "q"."""


class NativeModel(NamedTuple):
    """How ngspice's own, linear `.model` of the same type is read."""

    factors: Mapping[str, Mapping[str, float]]
    """For each of its parameters, those that it sets and by what factor. Later ones prevail."""
    defaults: Mapping[str, float]
    unsupported: tuple[str, ...]


MacromodelOf = Callable[[Mapping[str, str]], Macromodel]
"""(the text that stands for each parameter, but for those that default to zero) -> formulas."""


def plus(texts: Mapping[str, str], first: str, **factors: str) -> str:
    """`first`, plus each parameter that has a text, followed by its factor such as `*volts`."""
    terms = [texts[name] + factor for name, factor in factors.items() if name in texts]
    terms = [first, *terms] if first else terms
    return f"({'+'.join(terms)})" if len(terms) > 1 else "".join(terms)


def temperature_factor(texts: Mapping[str, str], linear: str, quadratic: str) -> str:
    """`*(1 + linear dT + quadratic dT^2)` from the coefficients' texts; empty if both are."""
    rise = f"*({CELSIUS}-{texts['tnom']})"
    terms = [each + rise * power for power, each in ((1, linear), (2, quadratic)) if each]
    return f"*(1+{'+'.join(terms)})" if terms else ""
