"""ngspice, whose equations the models follow."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from islandga.errors import InputError
from islandga.models.parameter_set import ParameterSet
from islandga.spice.modules import with_multiplier
from islandga.spice.netlist import Behaviour, Element, Expression, Model
from islandga.spice.subcircuit import format_subcircuit
from islandga.spice.writer import Dialect
from islandga.verilog_a.module import VerilogAModule


class Ngspice(Dialect):
    name = title = "ngspice"
    bin_option = ".options wnflag=1"

    def behavioural(self, item: Element, behaviour: Behaviour) -> str:
        """Such a resistor has thermal noise only on request."""
        return super().behavioural(item, behaviour) + " noisy=1" * (behaviour.quantity == "r")

    def load(self, module: VerilogAModule, pins: Sequence[str]) -> Iterator[str]:
        """`pre_osdi` is a command, and a card holds none."""
        source, built = module.path.name, f"{module.path.stem}.osdi"
        return self.comment(
            f"Compile the model with `openvaf {source}`, and put `pre_osdi {built}` in .control.\n"
            f"A device begins with n, or with x if it is a .subckt. Its nodes are {' '.join(pins)}."
        )

    def element_of_module(self, item: Element, module: VerilogAModule) -> str:
        return self.element(replace(item, values=with_multiplier(item.values, module)))

    def model(self, item: Model) -> Iterator[str]:
        """A model that no simulator has becomes a subcircuit of behavioural sources."""
        if item.model.levels:
            return super().model(item)
        numbers = {k: v for k, v in item.values.items() if not isinstance(v, Expression)}
        if item.bins or len(numbers) < len(item.values):
            raise InputError(
                f"model {item.name}: {item.model.name} is written as a subcircuit, which can have "
                "no bins, corners or mismatch; leave them out"
            )
        model = item.model
        card = ParameterSet(
            model, model.polarity(item.type), model.versions[0], numbers, item.ngspice
        )
        return iter(format_subcircuit(card, item.name).splitlines())
