"""HSPICE, by its manual."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from islandga.spice.dialects.translating import TranslatingDialect
from islandga.spice.netlist import Element
from islandga.spice.writer import quoted_path
from islandga.verilog_a.module import VerilogAModule


class Hspice(TranslatingDialect):
    name, title = "hspice", "HSPICE"
    brackets = "''"
    bin_option = ".option wnflag=1"

    def load(self, module: VerilogAModule, pins: Sequence[str]) -> Iterator[str]:
        yield from self.comment(f"A device begins with x. Its nodes are {' '.join(pins)}.")
        yield f".hdl {quoted_path(module)}"

    def element_of_module(self, item: Element, module: VerilogAModule) -> str:
        return self.element(replace(item, name=f"x{item.name[1:]}"))
