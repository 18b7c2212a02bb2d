"""The outputs of a module's functions, in the general kernels and in the specialised ones."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from islandga.graph.symbols import CARD_ONLY, POINT_BIT, Graph, Symbol
from islandga.kernel.compiler.identities import apply_identities
from islandga.kernel.compiler.linearise import Linearisation
from islandga.kernel.compiler.reassociate import reassociate
from islandga.kernel.compiler.specialise import Specialiser, examples_where
from islandga.kernel.compiler.trace import Trace
from islandga.models.elementary import any_of
from islandga.models.model import Model
from islandga.models.nodes import bracket

_PREVIOUS = ("near", "middle", "far")
"""The arrays of the three previous solutions, from which a point's initial guess is predicted."""


class Code(NamedTuple):
    """The outputs of a function that evaluates one point, by their targets."""

    results: dict[str, Symbol]
    wanted: list[Symbol]
    """For each result, the condition under which it is computed."""
    in_single: Sequence[Symbol] = ()
    """The conditions in `wanted` whose results are also computed in single precision."""


def general_code(model: Model, traced: Trace) -> Code:
    """The quantities and, for the bracket, whether its node is unconverged, and its residual."""
    graph, values = traced.invalid.graph, list(traced.quantities.values())
    wanted = [graph.input(f"wanted[{index}]", CARD_ONLY) > 0 for index in range(len(values))]
    in_single = [wanted[index] for index in quantities_in_single(traced)]
    if model.bracketed:
        residual, abstol = traced.residual[0], model.node_limits[0].abstol
        values += [bracket.unconverged(_bracket_state(graph), residual, abstol), residual]
        wanted += [graph.lift(traced.has_active_nodes)] * 2
    return Code(_stores("result", values), wanted, in_single)


def specialised_code(general: Code, model: Model, traced: Trace) -> tuple[Code, Symbol] | None:
    """The kernel for the first quantity alone, and the condition under which it is valid."""
    examples = examples_where(np.logical_not(traced.needs_newton), model, traced)
    if not examples:
        return None
    specialiser, count = Specialiser(model, traced, examples), len(traced.quantities)
    always, results = traced.invalid.graph.lift(True), list(general.results.items())
    only_first_wanted = np.logical_not(any_of(general.wanted[1:count]))
    if specialiser.assumes(np.logical_not(traced.has_active_nodes)):
        first = specialiser.simplified(dict(results[:1]), zeros=traced.unknowns)
        return Code(first, [always], [always]), specialiser.condition & only_first_wanted
    specialiser.assumes(np.logical_not(traced.needs_newton))
    solved = specialiser.simplified(dict([results[0], *results[count:]]), traced.unknowns[1:])
    condition = specialiser.condition & only_first_wanted & traced.has_active_nodes
    return Code(solved, [always] * len(solved)), condition


def newton_code(linear: Linearisation, traced: Trace) -> Code:
    """The residuals, the first quantity, and the entries of their Jacobian."""
    values = [*linear.values, *linear.entries.values()]
    results = {f"result[{index}]": value for index, value in enumerate(values)}
    return Code(results, [traced.invalid.graph.lift(traced.needs_newton)] * len(results))


def specialised_newton_code(
    linear: Linearisation, model: Model, traced: Trace
) -> tuple[Code, Symbol] | None:
    """Newton's kernel for the examples that need one, and the condition under which it is valid."""
    examples = examples_where(traced.needs_newton, model, traced)
    if not examples:
        return None
    specialiser, general = Specialiser(model, traced, examples), newton_code(linear, traced)
    absent = {
        i for i, each in enumerate(traced.active) if specialiser.assumes(np.logical_not(each))
    }
    nodes = [*({row} for row in range(len(linear.values))), *map(set, linear.entries)]
    pairs = zip(general.results.items(), nodes, strict=True)
    results = specialiser.simplified(
        dict(result for result, concerned in pairs if not concerned & absent),
        zeros=[linear.unknowns[index] for index in absent],
    )
    results = dict(zip(results, apply_identities(list(results.values())), strict=True))
    return Code(results, general.wanted[: len(results)]), specialiser.condition


def without_jacobian(newton: Code, traced: Trace) -> Code:
    """The values of a Newton kernel alone, for the chord method."""
    targets = (f"result[{index}]" for index in range(len(traced.residual) + 1))
    results = {target: newton.results[target] for target in targets if target in newton.results}
    return Code(results, newton.wanted[: len(results)])


def bracket_code(model: Model, traced: Trace) -> tuple[dict[str, Symbol], dict[str, Symbol]]:
    """The bracket's state at a new point, and after one more iteration."""
    graph = traced.invalid.graph
    previous = [bracket.Solution(*_inputs(graph, name, 2)) for name in _PREVIOUS]
    weights = [graph.input(f"splat(weights[{index}])", POINT_BIT) for index in range(2)]
    residual = graph.input(f"result[{len(traced.quantities) + 1}]", POINT_BIT)
    states = (
        bracket.begin(previous, weights),
        bracket.step(_bracket_state(graph), residual, model.node_limits[0].abstol),
    )
    first, stepped = (_stores("state", map(graph.lift, state)) for state in states)
    return first, stepped


def quantities_in_single(traced: Trace) -> list[int]:
    """Indices of the quantities that single precision computes.

    These are the currents, unless nodes must always be solved. Charges are fitted by their
    differences, which need double precision.
    """
    currents = [index for index, name in enumerate(traced.quantities) if name.startswith("i")]
    return [] if traced.has_active_nodes is True else currents


def _bracket_state(graph: Graph) -> bracket.State:
    return bracket.State(*_inputs(graph, "state", len(bracket.State._fields)))


def _inputs(graph: Graph, array: str, count: int) -> list[Symbol]:
    return [graph.input(f"{array}[{index}]", POINT_BIT) for index in range(count)]


def _stores(array: str, values: Iterable[Symbol]) -> dict[str, Symbol]:
    return {f"{array}[{index}]": value for index, value in enumerate(reassociate(list(values)))}
