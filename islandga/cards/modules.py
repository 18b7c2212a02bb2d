"""Cards of Verilog-A models, whose type is a module's name and whose polarity is a parameter."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from islandga.errors import InputError, quote
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet
from islandga.spice.model_statement import ModelStatement


class OtherModelError(InputError):
    """A card is not one of the model that was named."""


def with_polarity_as_type(card: ModelStatement, model: Model) -> ModelStatement:
    """In the form of a built-in model's. To a module, level and version are plain parameters."""
    module = model.verilog_a
    assert module is not None
    if card.kind != module.name.lower():
        raise OtherModelError(
            f"{card.place()}: {quote(card.name)} is a {card.kind}, but the module of "
            f"{module.path.name} is {module.name}; name the model that the card belongs to"
        )
    values: dict[str, float] = {}
    for name, value in (("level", card.level), ("version", card.version)):
        if value is not None and name in model.parameters.names:
            with suppress(ValueError):
                values[name] = float(value)
    for name, number in card.parameters.items():
        # ngspice rounds what it is given for an integer.
        values[name] = float(round(number)) if name in module.integers else number
    sign: float | None = 1.0
    if module.polarity:
        sign = values.pop(module.polarity, module.declarations[module.polarity].default)
        if sign not in (1, -1):
            raise InputError(
                f"{card.place(module.polarity)}: {module.polarity} is the polarity; "
                "set it to 1 or -1"
            )
    kind = model.kind(-1 if sign == -1 else 1)
    return replace(card, kind=kind, level=None, version=None, parameters=values)


def polarity_parameter(card: ParameterSet) -> dict[str, float]:
    name = card.model.verilog_a and card.model.verilog_a.polarity
    return {name: float(card.polarity)} if name else {}


def has_implicit_polarity(model: Model) -> bool:
    """Whether it lies in the equations, so that no parameter tells it."""
    return bool(model.verilog_a and not model.verilog_a.polarity and len(model.kinds) > 1)


def polarity_comments(card: ParameterSet, name: str) -> Iterator[str]:
    if has_implicit_polarity(card.model):
        yield f"{name} is of type {card.model.kind(card.polarity)}"


def recorded_type(text: str, name: str) -> str | None:
    found = re.search(rf"^\* {re.escape(name)} is of type (\w+)\s*$", text, re.I | re.M)
    return found[1] if found else None
