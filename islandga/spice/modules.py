"""A netlist in the form that the modules of its Verilog-A models need.

A simulator must load each module. And a size that the module does not mark as an instance
parameter can be given only in a model statement, so each instance needs its own.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import TypeVar

from islandga.models.parameter_set import instance_values
from islandga.spice.netlist import (
    Comment,
    Element,
    Expression,
    Item,
    Load,
    Model,
    Section,
    Subcircuit,
    walk,
)
from islandga.verilog_a.module import VerilogAModule

_V = TypeVar("_V")
MULTIPLIER = "_mfactor"
SIZES = ("w", "l", "nf", "nfin", "area", "ad", "as", "pd", "ps", "m")
INNER = "_card"
"""The end of the name of a model statement inside its subcircuit."""


def with_subcircuits(items: Sequence[Item]) -> list[Item]:
    """A card that must state its device's size becomes a subcircuit, which takes the size."""
    return [_subcircuit(each) if _needs_sizes(each) else each for each in items]


def with_modules(items: Sequence[Item]) -> list[Item]:
    """A file or a section loads its modules after its first comments."""
    header = list(takewhile(lambda each: isinstance(each, Comment), items))
    own = walk([each for each in items if not isinstance(each, Section)])
    modules = {
        each.model.verilog_a.path: Load(each.model.verilog_a, each.model.pins({}))
        for each in own
        if isinstance(each, Model) and each.model.verilog_a
    }
    return [*header, *modules.values(), *map(_placed, items[len(header) :])]


def with_multiplier(values: Mapping[str, _V], module: VerilogAModule) -> dict[str, _V]:
    """For ngspice, which calls the multiplier `_mfactor` if the module has an `m` of its own."""
    is_taken = "m" in module.declarations and "m" not in module.instance_parameters
    multiplier = MULTIPLIER if is_taken else "m"
    return {multiplier if name == "m" else name: value for name, value in values.items()}


def _needs_sizes(item: Item) -> bool:
    return isinstance(item, Model) and bool(
        item.model.verilog_a and item.model.verilog_a.also_on_instance
    )


def _subcircuit(item: Item) -> Subcircuit:
    assert isinstance(item, Model)
    model, inner = item.model, item.name + INNER
    stated = {k: v for k, v in item.values.items() if not isinstance(v, Expression)}
    usual = instance_values(model, {k: v for k, v in stated.items() if k != "m"})
    defaults = {name: float(usual[name]) for name in SIZES if name in model.instance.names}
    line = Element("n1", model.pins({}), inner, {name: Expression(name) for name in defaults})
    ports = tuple(dict.fromkeys(model.pins({})))
    return Subcircuit(item.name, ports, defaults, [replace(item, name=inner), line])


def _placed(item: Item) -> Item:
    if isinstance(item, Section):
        return replace(item, body=with_modules(item.body))
    return replace(item, body=list(_sized(item.body))) if isinstance(item, Subcircuit) else item


def _sized(body: Sequence[Item]) -> Iterator[Item]:
    """Each element of a module knows it, and hands its model statement the sizes that need to."""
    modules = {each.name: each.model.verilog_a for each in body if isinstance(each, Model)}
    lines = {each.model_or_value: each for each in body if isinstance(each, Element)}
    for item in body:
        if isinstance(item, Model) and (module := item.model.verilog_a):
            sizes = {
                k: v for k, v in lines[item.name].values.items() if k in module.also_on_instance
            }
            yield replace(item, values={**item.values, **sizes})
        elif isinstance(item, Element) and (module := modules.get(str(item.model_or_value))):
            kept = {k: v for k, v in item.values.items() if k not in module.also_on_instance}
            yield replace(item, values=kept, module=module)
        else:
            yield item
