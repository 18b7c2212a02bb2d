"""A subcircuit for a simulator in which an instance's `m` multiplies it, declared or not."""

import re
from collections.abc import Mapping
from dataclasses import replace

from islandga.spice.netlist import (
    Comment,
    Element,
    Expression,
    Item,
    Model,
    Parameters,
    Subcircuit,
    Value,
)

_MULTIPLIER = re.compile(r"(?<![\w.])m(?![\w.])")
_COPY = "mult"
"""Expressions cannot read the simulator's own multiplier. PDKs give its copy this name."""


def without_declared_multiplier(item: Subcircuit) -> Subcircuit:
    """Passing `m` on to the elements as well would square it."""
    if "m" not in item.defaults:
        return item
    plain = [_without_own(each) if isinstance(each, Element) else each for each in item.body]
    body = [_reading_copy(each) for each in plain]
    defaults = _renamed({name: value for name, value in item.defaults.items() if name != "m"})
    if body != plain:
        defaults[_COPY] = item.defaults["m"]
        body.insert(0, Comment(f"With m on an instance, give {_COPY} the same value."))
    return replace(item, defaults=defaults, body=body)


def _without_own(item: Element) -> Element:
    values = dict(item.values)
    if values.get("m") == Expression("m"):
        del values["m"]
    elif "m" in values:
        values["m"] = _replaced(values["m"], "1")
    return replace(item, values=values)


def _reading_copy(item: Item) -> Item:
    if isinstance(item, Model) and (bins := [*map(_renamed, item.bins)]) != [*item.bins]:
        item = replace(item, bins=bins)
    if isinstance(item, Element) and isinstance(item.model_or_value, Expression):
        item = replace(item, model_or_value=_replaced(item.model_or_value, _COPY))
    if isinstance(item, Parameters | Model | Element):
        return replace(item, values=_renamed(item.values))
    return item


def _renamed(values: Mapping[str, Value]) -> dict[str, Value]:
    return {name: _replaced(value, _COPY) for name, value in values.items()}


def _replaced(value: Value, text: str) -> Value:
    if isinstance(value, Expression):
        return replace(value, text=_MULTIPLIER.sub(text, value.text))
    return value
