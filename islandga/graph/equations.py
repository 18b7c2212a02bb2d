"""A model's equations as a graph of its terminal voltages and the unknowns of its nodes."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from islandga.graph.symbols import Symbol, topological_order
from islandga.models.model import Model


class Equations(NamedTuple):
    quantities: dict[str, Symbol]
    residual: list[Symbol]

    def needed(self, unknowns: Sequence[Symbol]) -> list[int]:
        """The index of each node that is not plainly zero, or that a current or a charge reads."""
        pairs = zip(self.residual, unknowns, strict=True)
        roots = [each for each, unknown in pairs if each is not unknown]
        roots += [each for name, each in self.quantities.items() if name[0] != "v"]
        read = {symbol.number for symbol in topological_order(roots)}
        return [index for index, each in enumerate(self.residual) if each.number in read]


def equations(
    model: Model, device: Any, volts: Mapping[str, Symbol], unknowns: Sequence[Symbol]
) -> Equations:
    """`device` is what `model.device` returned."""
    graph = volts[model.terminals[0]].graph
    response = model.evaluate(device, model.bias(device, volts, unknowns), unknowns)
    return Equations(
        {name: graph.as_number(value) for name, value in response.quantities.items()},
        [graph.as_number(value) for value in response.residual],
    )
