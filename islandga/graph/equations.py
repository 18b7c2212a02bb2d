"""A model's equations as a graph of its terminal voltages and the unknowns of its nodes."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from islandga.graph.symbols import Symbol
from islandga.models.model import Model


class Equations(NamedTuple):
    quantities: dict[str, Symbol]
    residual: list[Symbol]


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
