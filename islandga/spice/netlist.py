"""The parts of a netlist, in no simulator's syntax. A dialect writes them as text."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from islandga.models.model import Model as CompactModel
from islandga.models.ngspice_versions import OLDEST
from islandga.verilog_a.module import VerilogAModule


@dataclass(frozen=True)
class Expression:
    """Arithmetic over numbers without scales, names, `+ - * / ( )`, `sqrt` and `exp`."""

    text: str


@dataclass(frozen=True)
class Behaviour(Expression):
    """A resistor's or a capacitor's value that may also use `volts` and `celsius`."""

    quantity: str
    """What it is: "r" for the resistance, or "q" for the charge."""


Value: TypeAlias = float | Expression


@dataclass(frozen=True)
class Comment:
    """Any text. It may have several lines."""

    text: str


@dataclass(frozen=True)
class Parameters:
    """Named values, each of which may use those before it."""

    values: Mapping[str, Value]


@dataclass(frozen=True)
class Draw:
    """A standard normal variable, which has the same value at each use.

    A process draw stands in a section. A mismatch draw stands in a subcircuit, and each instance
    has its own.
    """

    name: str
    is_mismatch: bool = False


@dataclass(frozen=True)
class Model:
    """A model statement, or a set of bins under one name."""

    name: str
    model: CompactModel
    type: str
    """One of the compact model's `kinds`."""
    values: Mapping[str, Value]
    bins: Sequence[Mapping[str, Value]] = ()
    """The values of each bin, with its limits. They add to `values` and override them."""
    version: str = ""
    """The `prefix` of one of the compact model's versions."""
    ngspice: int = OLDEST
    """The version of ngspice whose equations and defaults the values are for."""


@dataclass(frozen=True)
class Element:
    """An instance. The first letter of its name gives its kind, as in SPICE."""

    name: str
    nodes: Sequence[str]
    model_or_value: str | Value
    """The name of a model or subcircuit, or the value of a resistor, capacitor or inductor."""
    values: Mapping[str, Value] = field(default_factory=dict)
    module: VerilogAModule | None = None
    """Of its model, if that is in Verilog-A."""
    flags: Sequence[str] = ()


@dataclass(frozen=True)
class Load:
    """What makes a simulator load the module of a Verilog-A model."""

    module: VerilogAModule
    pins: Sequence[str]


@dataclass(frozen=True)
class Subcircuit:
    """If `defaults` has `m`, the body passes it to each element as that element's `m`."""

    name: str
    nodes: Sequence[str]
    defaults: Mapping[str, Value]
    body: Sequence["Item"]


@dataclass(frozen=True)
class Section:
    """A library's section, such as a corner."""

    name: str
    body: Sequence["Item"]


Item: TypeAlias = Comment | Parameters | Draw | Load | Model | Element | Subcircuit | Section


def walk(items: Sequence[Item]) -> Iterator[Item]:
    """The items and all that they contain."""
    for item in items:
        yield item
        if isinstance(item, Subcircuit | Section):
            yield from walk(item.body)
