"""A condition that turns a model's self-heating off, for the checks that heating would fail."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from islandga.families import MOSFET
from islandga.kernel.user_models.checks import unknowns_read
from islandga.models.model import ISOTHERMAL, Model, Response
from islandga.models.parameters import Value, Values


def with_isothermal_condition(model: Model) -> Model:
    """It holds each temperature at zero, in place of that node's residual."""
    thermal = {n for n, node in enumerate(model.nodes) if model.node_units.get(node) == "K"}
    if not thermal or model.family is not MOSFET or model.isothermal:
        return model
    read = unknowns_read(model)
    if any(n not in read[n] for n in thermal):
        return model  # Its heat balance is another node's residual.

    def device(p: Values, instance: Values) -> tuple[Any, Value]:
        return model.device(p, instance), instance[ISOTHERMAL] == 1

    def evaluate(both: tuple[Any, Value], bias: Any, nodes: Sequence[Value]) -> Response:
        quantities, residual = model.evaluate(both[0], bias, nodes)
        held = [
            np.where(both[1], nodes[n], r) if n in thermal else r for n, r in enumerate(residual)
        ]
        return Response(quantities, held)

    return replace(
        model,
        instance=replace(model.instance, plain={**model.instance.plain, ISOTHERMAL: 0.0}),
        conditions=(*model.conditions, ISOTHERMAL),
        isothermal={ISOTHERMAL: 1.0},
        device=device,
        rules=lambda both: model.rules(both[0]),
        bias=lambda both, volts, nodes: model.bias(both[0], volts, nodes),
        evaluate=evaluate,
    )
