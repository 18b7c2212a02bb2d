"""ngspice, whose equations the models follow."""

from collections.abc import Iterator

from islandga.errors import InputError
from islandga.models.parameter_set import ParameterSet
from islandga.spice.netlist import Behaviour, Element, Expression, Model
from islandga.spice.subcircuit import format_subcircuit
from islandga.spice.writer import Dialect


class Ngspice(Dialect):
    name = title = "ngspice"
    bin_option = ".options wnflag=1"

    def behavioural(self, item: Element, behaviour: Behaviour) -> str:
        """Such a resistor has thermal noise only on request."""
        return super().behavioural(item, behaviour) + " noisy=1" * (behaviour.quantity == "r")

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
