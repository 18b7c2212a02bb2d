"""A model's capacitance matrix, by automatic differentiation of its charges."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from islandga.arrays import Array
from islandga.graph.derivatives import derivatives
from islandga.graph.equations import equations
from islandga.graph.interpret import interpret
from islandga.graph.symbols import NODE_BIT, POINT_BIT, Graph
from islandga.models import reference
from islandga.models.model import Model, Response
from islandga.models.parameter_set import ParameterSet, instance_values
from islandga.models.parameters import Value


@np.errstate(all="ignore")
def capacitance_matrix(
    card: ParameterSet, instance: Mapping[str, float], volts: Mapping[str, Array]
) -> dict[tuple[str, str], Array]:
    """`[i, j]` is Cij in farads: dQi/dVj on the diagonal, and -dQi/dVj off it.

    Internal nodes follow the terminals, so that their residuals stay zero.
    """
    model, graph = card.model, Graph()
    device = model.device(card.values(), instance_values(model, instance))
    solution = _solved_nodes(model, device, volts)
    inputs = {terminal: graph.input(terminal, POINT_BIT) for terminal in model.terminals}
    unknowns = [graph.input(name, NODE_BIT) for name in solution]
    quantities, residual = equations(model, device, inputs, unknowns)
    charges = {t: quantities[f"q{t}"] for t in model.terminals if f"q{t}" in quantities}

    rows, columns = [*residual, *charges.values()], [*unknowns, *inputs.values()]
    entries = [entry for column in columns for entry in derivatives(rows, column)]
    shape, count = np.broadcast(*volts.values()).shape, len(unknowns)
    values = [np.broadcast_to(each, shape) for each in interpret(entries, {**volts, **solution})]
    by_column = np.reshape(values, (len(columns), len(rows), *shape))
    jacobian = np.moveaxis(by_column, (0, 1), (-1, -2))
    node_slopes = np.linalg.solve(jacobian[..., :count, :count], -jacobian[..., :count, count:])
    slopes = jacobian[..., count:, count:] + jacobian[..., count:, :count] @ node_slopes
    return {
        (row, column): slopes[..., i, j] * (1.0 if row == column else -1.0)
        for j, column in enumerate(inputs)
        for i, row in enumerate(charges)
    }


def _solved_nodes(model: Model, device: Any, volts: Mapping[str, Array]) -> dict[str, Array]:
    def evaluate(device: Any, bias: Any, unknowns: Sequence[Value]) -> Response:
        named = {f"node {index}": value for index, value in enumerate(unknowns)}
        return model.evaluate(device, bias, unknowns)._replace(quantities=named)

    return reference.solve(replace(model, evaluate=evaluate), device, volts)
