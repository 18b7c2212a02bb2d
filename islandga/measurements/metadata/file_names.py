"""Sizes, temperatures and biases in the names of files and folders."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath

from islandga.errors import InputError, quote
from islandga.measurements.instance import TEMP, celsius, metadata_key
from islandga.measurements.metadata.metadata import Metadata
from islandga.measurements.metadata.sites import SITE_KEYS, site_of
from islandga.measurements.readers.column_names import quantity_of
from islandga.measurements.readers.units import read_cell, temperature_scale

_DIGITS = r"\d{1,9}(?:[.p]\d{1,9})?"
_LENGTH = rf"(?:\d{{1,9}}[un]\d{{1,9}}|{_DIGITS}(?:[uµn]m?|mm))"
_START, _END = r"(?<![a-z0-9])", r"(?![a-z0-9])"
_SIZE = re.compile(rf"{_START}w[_=]?(?P<w>{_LENGTH})[-_ x/]?l[_=]?(?P<l>{_LENGTH}){_END}", re.I)
_SIZE_L_FIRST = re.compile(
    rf"{_START}l[_=]?(?P<l>{_LENGTH})[-_ x/]?w[_=]?(?P<w>{_LENGTH}){_END}", re.I
)
_RECTANGLE = re.compile(
    rf"{_START}(?P<w>{_DIGITS})(?:um?)?_by_(?P<l>{_DIGITS})(?:um?)?{_END}", re.I
)
_COUNT = re.compile(rf"[-_ ](m|nf)[_=]?(\d{{1,6}}){_END}", re.I)
_FINS = re.compile(rf"{_START}nfins?[_=]?(\d{{1,4}}){_END}", re.I)
_GATE_LENGTH = re.compile(rf"{_START}lg?[_=]?({_LENGTH}){_END}", re.I)
_TEMPERATURE = re.compile(
    rf"(?<![a-z0-9.])t?(?:(?P<kelvin>[1-5]?\d\d|4(?:[.p]2)?)k|"
    rf"(?P<minus>m|n|(?<![a-z0-9])-)?(?P<celsius>0|[12]?\d\d)(?:deg)?c){_END}",
    re.I,
)
_BARE_SIZE = re.compile(rf"{_START}(w[_=]?){_DIGITS}([-_ x/]?l[_=]?){_DIGITS}", re.I)
_UNITLESS = re.compile(rf"{_START}([wl])[_=]?({_DIGITS})[-_ x/]?([wl])[_=]?({_DIGITS}){_END}", re.I)
_SWEEP_WORDS = re.compile(
    r"(?:dc|iv|cv|i[dgbc]s?[-_]?v[dgbc][se]?|v[dg]s?[-_]?ids?|transfer|output|lin(?:ear)?|sat|"
    r"[fr]?gummel|[fr]?early|v[dgb]s?[-m=]?[\dp.]*v?)(?![a-z0-9])",
    re.I,
)
_BIAS = re.compile(
    # Id_Vd_2 is a kind of sweep and a number, and Vg_0_to_2 is a range.
    rf"{_START}(?<!i[dgbc][-_ ])(?<!i[dgbc][se][-_ ])(?<!vs[-_ ])"
    r"(?P<name>v(?:[dgb]s?|sb|sub|[cb]e|[cs])|ib)(?P<separator> ?= ?|[_ ]|)"
    rf"(?P<sign>[-+mn]|neg|minus|)(?P<digits>{_DIGITS})(?P<unit>m?v|[mun]a|){_END}"
    r"(?!\.\d|[_ ]?to|-\d[\d.]*v)",
    re.I,
)
_FIELD = re.compile(r"\{(\w+)(?::(\w+))?\}|(\*+)|(.)", re.S)
_VALUE = r"[-+mn]?\d{1,9}(?:[.pun]\d{1,9})?(?:e-?\d{1,2})?(?:[uµnm]m?)??"
_TEXT_FIELDS = ("name", *SITE_KEYS)
_MAX_WILDCARDS = 4
_FOLDERS_READ = 2


@dataclass(frozen=True)
class NamePattern:
    expression: re.Pattern[str]
    units: dict[str, str]
    depth: int


def compile_pattern(pattern: str) -> NamePattern:
    """Compile the recipe's `names` pattern. Raises ValueError with a message for the user."""
    parts, units = [], {}
    for field, unit, stars, literal in _FIELD.findall(pattern):
        key = metadata_key(field) or field.lower()
        if not field:
            parts.append("[^/]*?" if stars else re.escape(literal))
        elif key in units or not (metadata_key(key) or quantity_of(key) or key in _TEXT_FIELDS):
            raise ValueError(
                f"unknown or duplicate field {{{field}}}; "
                "use {w}, {l}, {m}, {temp}, {vb}, {lot}, {wafer}, {die} or {name}"
            )
        elif read_cell(f"1{unit}") is None:
            raise ValueError(f"unknown unit {quote(unit)}; write it like {{w:u}} or {{temp:K}}")
        else:
            units[key] = unit
            parts.append(
                f"(?P<{key}>[^/]+?)"
                if key in _TEXT_FIELDS
                else rf"(?<!\d)(?P<{key}>{_VALUE})(?!\d|[.p]\d)"
            )
    if not units or sum("[^/]" in part for part in parts) > _MAX_WILDCARDS:
        raise ValueError(
            f"a pattern needs a field and at most {_MAX_WILDCARDS} wildcards; "
            "write it like '*_W{w:u}_L{l:u}*'"
        )
    return NamePattern(re.compile("".join(parts) + r"(?:\.\w+)?", re.I), units, pattern.count("/"))


def by_pattern(path: PurePath, names: str) -> Metadata:
    """Match the recipe's `names` pattern against the end of a path."""
    pattern = compile_pattern(names)
    found = pattern.expression.fullmatch("/".join(path.parts[-1 - pattern.depth :]))
    if found is None:
        raise InputError(
            f"{path}: the name does not match `names: {quote(names)}`; "
            "correct the pattern, or list this file under a `path` of its own"
        )
    values = {
        key: _value(key, found[key], unit, path)
        for key, unit in pattern.units.items()
        if key not in _TEXT_FIELDS
    }
    stated = {key: value for key, value in values.items() if metadata_key(key)}
    bias = {key: value for key, value in values.items() if key not in stated}
    texts = found.groupdict()
    return Metadata(stated, bias, texts.get("name", ""), site_of(texts.items()))


def recognised(path: PurePath) -> dict[str, float]:
    """Unambiguous metadata in a name: `w0p42u_l0p15u_m2`, `W10u0_L0u13`, `40_by_45`, `300K`."""
    folders = path.parts[-1 - _FOLDERS_READ : -1]
    stated = {}
    for text in (path.stem, "/".join(folders)):
        if found := _size_in(text):
            unit = "u" if found.re is _RECTANGLE else ""
            stated = {key: _value(key, found[key], unit, path) for key in "wl"}
            position = found.end()
            while count := _COUNT.match(text, position):
                stated[count[1].lower()], position = float(count[2]), count.end()
            break
        if (fins := _FINS.search(text)) and (length := _GATE_LENGTH.search(text)):
            stated = {"l": _value("l", length[1], "", path), "nfin": float(fins[1])}
            stated |= {key.lower(): float(count) for key, count in _COUNT.findall(text)}
            break
    temperatures = [*_TEMPERATURE.finditer(path.stem)] or [
        *filter(None, map(_TEMPERATURE.fullmatch, folders))
    ]
    if len(temperatures) == 1:
        kelvin, minus, degrees = temperatures[0].groups()
        sign = -1 if minus else 1
        stated[TEMP] = _value(TEMP, kelvin, "K", path) if kelvin else sign * float(degrees)
    return stated


def biases(path: PurePath) -> dict[str, float]:
    """The biases in a file's and its folders' names: `VB_-1.0`, `Vd=50mV`, `vbm1p5`.

    NaN where the number may be a count (`Vd_2`) or its sign a hyphen (`Vd-1`).
    """
    texts = (*path.parts[-1 - _FOLDERS_READ : -1], path.stem)
    return {name: value for text in texts for name, value in _biases_in(text)}


def stated_in(name: str) -> dict[str, float]:
    """The unambiguous sizes, temperature and biases in the name of a workbook's sheet."""
    path = PurePath(f"{name}.sheet")
    return recognised(path) | {k: v for k, v in biases(path).items() if not math.isnan(v)}


def _biases_in(text: str) -> Iterator[tuple[str, float]]:
    for found in _BIAS.finditer(text):
        name, separator, sign, digits, unit = (part.lower() for part in found.groups())
        number = digits.replace("p", ".")
        is_value = "=" in separator or sign or unit or "." in number or not float(number)
        # Vb-1 is a reverse bias, unless hyphens separate the name's words. Vd-1 may be either.
        is_hyphen = (sign, separator) == ("-", "") and (
            "-" in _BIAS.sub("", text) or not name.startswith(("vb", "vsub"))
        )
        has_unit = unit.endswith("a") == (name == "ib")
        cell = read_cell(("" if sign in ("", "+") else "-") + number + unit)
        yield name, cell[0] + 0.0 if cell and is_value and has_unit and not is_hyphen else math.nan


def likely_pattern(path: PurePath) -> str:
    """A pattern for a name that gives W and L without a unit, such as W10_L0.5; or ''."""
    found = _BARE_SIZE.search("/".join(path.parts[-1 - _FOLDERS_READ :]))
    if found is None:
        return ""
    folders_after = found.string[found.end() :].count("/")
    return f"*{found[1]}{{w:u}}{found[2]}{{l:u}}*" + "/*" * folders_after


def unitless_size(path: PurePath) -> dict[str, float]:
    """W and L in a name such as `w0p33_l6p6_m2`, taken as micrometres, and M."""
    for text in (path.stem, path.parent.name):
        if found := _UNITLESS.search(text):
            first, one, second, other = found.groups()
            stated = {first.lower(): one, second.lower(): other}
            if len(stated) == 2:
                sizes = {key: _value(key, stated[key], "u", path) for key in "wl"}
                count = _COUNT.match(text, found.end())
                return sizes | ({count[1].lower(): float(count[2])} if count else {})
    return {}


def device_label(path: PurePath, *, without_biases: bool = False, unitless: bool = False) -> str:
    """A file's name without the size, the temperature and the kind of sweep."""
    text = path.stem
    if found := _size_in(text) or (unitless and _UNITLESS.search(text)):
        text = _COUNT.sub("", text[found.end() :]) + "_" + text[: found.start()] * ("(" not in text)
    elif _FINS.search(text):
        text = _GATE_LENGTH.sub("", _FINS.sub("", _COUNT.sub("", text)))
    text = _BIAS.sub("", text) if without_biases else text
    text = re.sub(_START + _SWEEP_WORDS.pattern, "", _TEMPERATURE.sub("", text), flags=re.I)
    return "_".join(re.findall(r"[^\W_]+", text))


def _size_in(text: str) -> re.Match[str] | None:
    return _SIZE.search(text) or _SIZE_L_FIRST.search(text) or _RECTANGLE.search(text)


def _value(key: str, text: str, unit: str, path: PurePath) -> float:
    """In a name, p or the unit stands for the decimal point, and m or n for the minus sign."""
    spelled = re.sub(r"^[mn]", "-", re.sub(r"(?<=\d)p(?=\d)", ".", text.lower()))
    spelled = re.sub(r"([un])(\d+)$", r".\2\1", spelled)
    cell = read_cell(spelled + (unit if spelled[-1].isdigit() and key != TEMP else ""))
    if cell is None:
        raise InputError(
            f"{path}: {key} = {quote(text)} in the name is not a number; correct `names`"
        )
    return celsius(cell[0], temperature_scale(unit)) if key == TEMP else cell[0]
