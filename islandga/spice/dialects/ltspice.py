"""LTspice, by its help."""

from islandga.spice.dialects.translating import TranslatingDialect
from islandga.spice.netlist import Behaviour, Element
from islandga.spice.writer import node_list


class Ltspice(TranslatingDialect):
    name, title = "ltspice", "LTspice"
    before_defaults = "params:"
    standard_normal = "gauss(1)"
    has_bins = False
    multiplies_subcircuits = False
    celsius = "temp"

    def behavioural(self, item: Element, behaviour: Behaviour) -> str:
        """A charge calls its voltage x. Braces would ask for a constant."""
        formula = self.formula(item, behaviour, "x" * (behaviour.quantity == "q"))
        return f"{item.name} {node_list(item)} {behaviour.quantity}={formula}"
