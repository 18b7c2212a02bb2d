"""Xyce, by its Reference Guide."""

from collections.abc import Iterator, Sequence

from islandga.spice.dialects.translating import TranslatingDialect
from islandga.spice.netlist import Element
from islandga.spice.writer import word
from islandga.verilog_a.module import VerilogAModule


class Xyce(TranslatingDialect):
    name, title = "xyce", "Xyce"
    before_defaults = "params:"
    celsius = "temp"

    def load(self, module: VerilogAModule, pins: Sequence[str]) -> Iterator[str]:
        return self.comment(
            f"Build {module.path.name} with buildxyceplugin, and run Xyce with -plugin.\n"
            f"A device begins with y{module.name.lower()} and its name, or with x if it is a "
            f".subckt. Its nodes are {' '.join(pins)}."
        )

    def element_of_module(self, item: Element, module: VerilogAModule) -> str:
        return f"y{word(module.name.lower(), item.name)} {self.element(item)}"
