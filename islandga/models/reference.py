"""The reference evaluator: a model's equations run on NumPy arrays."""

from collections.abc import Mapping, Sequence

import numpy as np

from islandga.arrays import Array
from islandga.models.model import Model, Response, Rule
from islandga.models.nodes import bracket
from islandga.models.nodes.newton import Newton
from islandga.models.parameter_set import ParameterSet, instance_values
from islandga.models.parameters import Value


@np.errstate(all="ignore")
def respond(
    card: ParameterSet, instance: Mapping[str, float], volts: Mapping[str, Array]
) -> dict[str, Array]:
    """Every quantity at each bias point; NaN where the internal nodes do not converge.

    Each point starts from a zero guess, so it finds the lower of two stable solutions.
    """
    device = card.model.device(card.values(), instance_values(card.model, instance))
    return solve(card.model, device, volts)


@np.errstate(all="ignore")
def solve(model: Model, device: object, volts: Mapping[str, Array]) -> dict[str, Array]:
    """As `respond`, for a device that `model.device` has already built."""
    unknowns: Sequence[Value] = [np.float64(0)] * len(model.nodes)
    response = _response(model, device, volts, unknowns)
    shape = np.broadcast_shapes(*map(np.shape, [*volts.values(), *response.residual]))
    failed: Value = np.zeros(shape, dtype=bool)
    if model.bracketed:
        first, response, failed = _bracketed(model, device, volts, response)
        unknowns = [first, *unknowns[1:]]
    if any(np.any(each != 0) for each in response.residual[model.bracketed :]):
        solution = _newton(model, device, volts).solve(_stacked(unknowns, shape))
        response = _response(model, device, volts, [*np.moveaxis(solution, -1, 0)])
        failed = np.isnan(solution[..., 0])
    failed = np.broadcast_to(failed, shape)
    return {name: np.where(failed, np.nan, value) for name, value in response.quantities.items()}


def _response(
    model: Model, device: object, volts: Mapping[str, Array], unknowns: Sequence[Value]
) -> Response:
    return model.evaluate(device, model.bias(device, volts, unknowns), unknowns)


def _bracketed(
    model: Model, device: object, volts: Mapping[str, Array], response: Response
) -> tuple[Value, Response, Value]:
    """The first unknown with the others at zero, the response there, and where that failed."""
    state, abstol = bracket.State(np.float64(0)), model.node_limits[0].abstol
    others = [np.float64(0)] * (len(model.nodes) - 1)
    for _ in range(bracket.MAX_ITERATIONS):
        residual = response.residual[0]
        if not np.any(bracket.unconverged(state, residual, abstol) & ~np.isnan(residual)):
            break
        state = bracket.step(state, residual, abstol)
        response = _response(model, device, volts, [state.unknown, *others])
    return state.unknown, response, bracket.unconverged(state, response.residual[0], abstol)


def _newton(model: Model, device: object, volts: Mapping[str, Array]) -> Newton:
    def residual(unknowns: Array, fraction: Value) -> Array:
        applied = {terminal: fraction * value for terminal, value in volts.items()}
        found = _response(model, device, applied, [*np.moveaxis(unknowns, -1, 0)])
        return _stacked(found.residual, unknowns.shape[:-1])

    return Newton(residual, model.node_limits, stable_sign=float(model.bracketed))


def _stacked(values: Sequence[Value], shape: tuple[int, ...]) -> Array:
    return np.stack([np.broadcast_to(each, shape) for each in values], axis=-1, dtype=float)


@np.errstate(all="ignore")
def broken_rules(card: ParameterSet, instance: Mapping[str, float]) -> dict[int, Rule]:
    """The rules that the card breaks for this instance, keyed by their index."""
    device = card.model.device(card.values(), instance_values(card.model, instance))
    return {index: rule for index, rule in enumerate(card.model.rules(device)) if rule.broken}
