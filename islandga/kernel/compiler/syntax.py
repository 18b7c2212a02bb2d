"""Pieces of Cython's syntax."""

from collections.abc import Iterable

_INDENT = "    "


def indented(lines: Iterable[str]) -> list[str]:
    return [_INDENT + line for line in lines]


def literal(value: float) -> str:
    return repr(value).replace("inf", "INFINITY").replace("nan", "NAN")
