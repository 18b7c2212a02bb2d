"""A model's capacitance matrix, by automatic differentiation of its charges."""

from collections.abc import Mapping

import numpy as np

from islandga.arrays import Array
from islandga.graph.derivatives import derivatives
from islandga.graph.equations import equations
from islandga.graph.interpret import interpret
from islandga.graph.symbols import POINT_BIT, Graph
from islandga.models.parameter_set import ParameterSet, instance_values


@np.errstate(all="ignore")
def capacitance_matrix(
    card: ParameterSet, instance: Mapping[str, float], volts: Mapping[str, Array]
) -> dict[tuple[str, str], Array]:
    """`[i, j]` is Cij in farads: dQi/dVj on the diagonal, and -dQi/dVj off it."""
    model, graph = card.model, Graph()
    inputs = {terminal: graph.input(terminal, POINT_BIT) for terminal in model.terminals}
    device = model.device(card.values(), instance_values(model, instance))
    quantities, _ = equations(model, device, inputs, ())
    charges = {t: quantities[f"q{t}"] for t in model.terminals if f"q{t}" in quantities}
    entries = {
        (row, column): derivative if row == column else -derivative
        for column, variable in inputs.items()
        for row, derivative in zip(charges, derivatives([*charges.values()], variable), strict=True)
    }
    zeros = np.zeros(np.broadcast(*volts.values()).shape)
    values = interpret([*entries.values()], volts)
    return {pair: value + zeros for pair, value in zip(entries, values, strict=True)}
