"""Instance parameters and temperature: their names, their units and their plausible values."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

from islandga.errors import InputError, quote
from islandga.spice_numbers import parse_number

INSTANCE_KEYS = (
    "w",
    "l",
    "m",
    "nf",
    "ad",
    "as",
    "pd",
    "ps",
    "nrd",
    "nrs",
    "area",
    "pj",
    "nfin",
    "thermal",
)
TEMP = "temp"

_ALIASES = {
    "width": "w", "wg": "w", "wdrawn": "w", "gatewidth": "w", "channelwidth": "w",
    "length": "l", "lg": "l", "ldrawn": "l", "gatelength": "l", "channellength": "l",
    "mult": "m", "multiplier": "m", "fingers": "nf", "temperature": TEMP,
    "fins": "nfin", "nfins": "nfin",
} | {key: key for key in (*INSTANCE_KEYS, TEMP)}  # fmt: skip
_ABSOLUTE_ZERO = -273.15
_MAX_CELSIUS = 1000.0
_LENGTH_RANGES = {
    "w": (1e-9, 0.1),
    "l": (1e-9, 5e-3),
    "pd": (0, 0.5),
    "ps": (0, 0.5),
    "pj": (0, 0.5),
}
_AREAS = ("ad", "as")
_MAX_JUNCTION_AREA = 1e-4
# A junction's area over the width is the length of the diffusion.
_MAX_DIFFUSION_LENGTH = 1e-3
_TEMPERATURE = re.compile(r"(.*?)\s*(?:°|º|deg)?\s*([ckf])?", re.I)
_POSITIVE = ("w", "l", "m", "nf", "nfin")
_own_keys: ContextVar[tuple[str, ...]] = ContextVar("own_keys", default=())


@contextmanager
def also_reading(names: Iterable[str]) -> Iterator[None]:
    """In this block, data may also state these instance parameters, which a model has."""
    token = _own_keys.set(tuple(name for name in names if not _usual_key(name)))
    try:
        yield
    finally:
        _own_keys.reset(token)


def instance_keys() -> tuple[str, ...]:
    return (*INSTANCE_KEYS, *_own_keys.get())


def metadata_key(name: str) -> str:
    """The instance parameter (or `temp`) that a name like `MAIN.W` or `Length` means, or ''."""
    own = name.lower().removeprefix("main.")
    return _usual_key(name) or (own if own in _own_keys.get() else "")


@lru_cache(maxsize=4096)
def _usual_key(name: str) -> str:
    return _ALIASES.get(re.sub(r"[\s_]", "", name.lower().removeprefix("main.")), "")


def metadata_value(key: str, text: str, location: str) -> float:
    """The value of a size or a temperature that is written as text: `0.15u`, `300 K`."""
    try:
        if key != TEMP:
            return parse_number(text.replace(",", "."))
        found = _TEMPERATURE.fullmatch(text.strip().replace(",", ".")[:100])
        value = parse_number(found[1] if found else text)
    except ValueError:
        raise InputError(f"{location}: {key} = {quote(text)} is not a number; correct it") from None
    return celsius(value, (found and found[2]) or "c")


def celsius(value: float, scale: str) -> float:
    """A temperature on the scale `k`, `f` or `c`, in Celsius."""
    if scale.lower() == "f":
        return round((value - 32) / 1.8, 9)
    return round(value + _ABSOLUTE_ZERO, 9) if scale.lower() == "k" else value


def implausibility(values: dict[str, float]) -> str:
    """Why these sizes or this temperature are implausible, with a hint; '' if they are not."""
    for key, value in values.items():
        if key == TEMP:
            if not _ABSOLUTE_ZERO < value <= _MAX_CELSIUS:
                return f"a temperature of {value:g} C is impossible; give it in Celsius"
        elif key not in INSTANCE_KEYS and math.isfinite(value):
            continue  # Its model checks its range.
        elif not math.isfinite(value) or value < 0 or (value == 0 and key in _POSITIVE):
            return f"{key} = {value:g} is impossible; give a positive value"
        elif (
            key in _LENGTH_RANGES and not _LENGTH_RANGES[key][0] <= value <= _LENGTH_RANGES[key][1]
        ):
            hint = f"write {value:g}u for micrometres" if value > 1e-6 else "give it in metres"
            return f"{key} = {value:g} means {value:g} metres; {hint}"
        elif key in _AREAS and _is_too_large(key, values):
            return (
                f"{key} = {value:g} means {value * 1e12:g} square micrometres; "
                "one square micrometre is 1p, not 1u"
            )
    return ""


def _is_too_large(key: str, values: dict[str, float]) -> bool:
    area, width = values[key], values.get("w", math.inf)
    perimeter = values.get("p" + key[1], 0.0)
    # A junction test structure has a dummy width, and a perimeter that can enclose its area.
    encloses = perimeter**2 >= 4 * area
    return area > _MAX_JUNCTION_AREA or (area > _MAX_DIFFUSION_LENGTH * width and not encloses)
