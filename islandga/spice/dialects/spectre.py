"""Spectre's own language, by its manuals."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import takewhile

from islandga.errors import InputError, quote
from islandga.spice.dialects.translating import TranslatingDialect
from islandga.spice.netlist import (
    Behaviour,
    Comment,
    Draw,
    Element,
    Item,
    Model,
    Section,
    Subcircuit,
    Value,
    walk,
)
from islandga.spice.writer import node_list, quoted_path
from islandga.verilog_a.module import VerilogAModule
from islandga.verilog_a.sources import Sources

TYPES = {"nmos": "n", "pmos": "p", "npn": "npn", "pnp": "pnp"}
"""The `type` of each kind of model statement that has one."""
PRIMITIVES = {"r": "resistor", "c": "capacitor", "l": "inductor"}
"""By an element's letter, which is also the name of its value."""
_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)


class Spectre(TranslatingDialect):
    name, title = "spectre", "Spectre"
    brackets = "()"
    celsius = "temp"

    def file(self, items: Sequence[Item]) -> Iterator[str]:
        """Both of Spectre's languages take a comment that begins with a star."""
        header = list(takewhile(lambda each: isinstance(each, Comment), items))
        is_library = any(isinstance(each, Section) for each in items)
        yield from self.lines(header)
        yield "simulator lang=spectre"
        yield from ["library models"] * is_library
        yield from self.scope(items[len(header) :])
        yield from ["endlibrary models"] * is_library

    def scope(self, items: Sequence[Item]) -> Iterator[str]:
        """Mismatch is declared outside the subcircuits, and drawn for each of their instances."""
        subcircuits = [each for each in items if isinstance(each, Subcircuit)]
        draws = dict.fromkeys(each for each in walk(subcircuits) if isinstance(each, Draw))
        return self.lines([*draws, *items])

    def parameters(self, values: Mapping[str, Value]) -> Iterator[str]:
        return (f"parameters {pair}" for pair in self.pairs(values, "parameters"))

    def draw(self, draw: Draw) -> Iterator[str]:
        yield from self.parameters({draw.name: 0.0})
        yield "statistics {"
        yield "  mismatch {" if draw.is_mismatch else "  process {"
        yield from (f"    vary {draw.name} dist=gauss std=1", "  }", "}")

    def model(self, item: Model) -> Iterator[str]:
        own, owner = self.implementation(item), f"model {item.name}"
        settings = {"type": TYPES.get(item.type), "level": own.level, "version": item.version}
        pairs = [f"{name}={value}" for name, value in settings.items() if value]
        head = f"model {_checked(item.name)} {own.master}"
        if not item.bins:
            yield " ".join([head, *pairs])
            yield from self.continued(item.values, owner)
            return
        yield head + " {"
        for number, values in enumerate(item.bins, 1):
            yield " ".join([f"{number}:", *pairs])
            yield from self.continued(values, owner)
        yield "}"

    def load(self, module: VerilogAModule, pins: Sequence[str]) -> Iterator[str]:
        yield from self.comment(f"A device's nodes are {' '.join(pins)}.")
        yield f"ahdl_include {quoted_path(module)}"

    def model_of_module(self, item: Model, module: VerilogAModule) -> Iterator[str]:
        yield f"model {_checked(item.name)} {_checked(module.name)}"
        yield from self.continued(_spelled(item.values, module), f"model {item.name}")

    def element_of_module(self, item: Element, module: VerilogAModule) -> str:
        values = {k: v for k, v in item.values.items() if k in module.instance_parameters}
        others = {k: v for k, v in item.values.items() if k not in values}
        return self.element(replace(item, values=_spelled(values, module) | others))

    def element(self, item: Element) -> str:
        what, values, letter = item.model_or_value, item.values, item.name[:1].lower()
        if isinstance(what, str):
            master = what
        elif letter in PRIMITIVES:
            master, values = PRIMITIVES[letter], {letter: what, **values}
        else:
            raise InputError(f"{item.name}: has a value and no model; name it r, c or l")
        words = [_checked(item.name), f"({node_list(item)})", _checked(master)]
        return " ".join([*words, *self.pairs(values, item.name)])

    def behavioural(self, item: Element, behaviour: Behaviour) -> str:
        value = f"{behaviour.quantity}={self.formula(item, behaviour)}"
        return f"{_checked(item.name)} ({node_list(item)}) bsource {value}"

    def subcircuit(self, item: Subcircuit) -> Iterator[str]:
        yield f"subckt {_checked(item.name)} ({node_list(item)})"
        yield from self.parameters(item.defaults)
        yield from self.lines([each for each in item.body if not isinstance(each, Draw)])
        yield f"ends {item.name}"

    def section(self, item: Section) -> Iterator[str]:
        yield f"section {_checked(item.name)}"
        yield from self.scope(item.body)
        yield f"endsection {item.name}"


def _spelled(values: Mapping[str, Value], module: VerilogAModule) -> dict[str, Value]:
    """Spectre minds the case of a module's names."""
    spellings = _spellings(module)
    return {spellings.get(name, name): value for name, value in values.items()}


@lru_cache(maxsize=8)
def _spellings(module: VerilogAModule) -> dict[str, str]:
    from islandga.verilog_a.declarations import declared_module
    from islandga.verilog_a.parser import parse

    declared = declared_module(
        parse(Sources(module.text, module.path, module.included)), module.path
    )
    return {name.lower(): name for name, each in declared.parameters.items() if not each.is_local}


def _checked(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise InputError(
            f"{quote(name)} is not a name in Spectre; use letters, digits and '_', a letter first"
        )
    return name
