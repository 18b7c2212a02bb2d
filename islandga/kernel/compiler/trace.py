"""Tracing: running a model on symbols, to record its graph."""

from dataclasses import dataclass

import numpy as np

from islandga.graph.symbols import CARD_ONLY, NODE_BIT, Graph, Symbol
from islandga.kernel.compiler.node_collapse import is_collapsed
from islandga.models.elementary import any_of
from islandga.models.model import Model
from islandga.models.parameters import Lookup, Values

WAIVED = "waived:"
"""Prefix of the card inputs that waive rules. The rule's index follows it."""


@dataclass(frozen=True)
class Trace:
    """A model's graph."""

    card_inputs: tuple[str, ...]
    instance_inputs: tuple[str, ...]
    volts: list[Symbol]
    unknowns: list[Symbol]
    bias: list[Symbol]
    """The cache points."""
    quantities: dict[str, Symbol]
    residual: list[Symbol]
    invalid: Symbol
    has_active_nodes: Symbol | bool
    """The condition on card and instance under which internal nodes must be solved."""
    needs_newton: Symbol | bool
    """That under which the bracket cannot solve them."""
    active: list[Symbol | bool]
    """For each node, the condition under which it is not collapsed."""

    @property
    def results(self) -> dict[str, Symbol]:
        """The quantities and the residuals."""
        return self.quantities | {f"residual {i}": each for i, each in enumerate(self.residual)}


def trace(model: Model) -> Trace:
    graph = Graph()
    card_inputs: list[str] = []
    instance_inputs: list[str] = []
    card_lookup = _lookup(graph, "card[{}]", card_inputs)
    device = model.device(
        Values(model.parameters, card_lookup),
        Values(model.instance, _lookup(graph, "instance[{}]", instance_inputs)),
    )
    broken = (
        np.logical_and(rule.broken, card_lookup(f"{WAIVED}{index}") == 0)
        for index, rule in enumerate(model.rules(device))
    )
    invalid = graph.lift(any_of(broken))

    volts = {
        terminal: graph.input(f"splat(volts[{index}])", NODE_BIT << 1 + index)
        for index, terminal in enumerate(model.terminals)
    }
    unknowns = [graph.input(f"unknowns[{index}]", NODE_BIT) for index in range(len(model.nodes))]
    bias = model.bias(device, volts, unknowns)
    cached = type(bias)(*(graph.cache_point(value, index) for index, value in enumerate(bias)))
    quantities, returned = model.evaluate(device, cached, unknowns)
    residual = list(map(graph.as_number, returned))

    def any_active(nodes: slice) -> Symbol | bool:
        collapsed = is_collapsed(residual[nodes], unknowns[nodes])
        return not collapsed if isinstance(collapsed, bool) else ~collapsed

    return Trace(
        card_inputs=tuple(card_inputs),
        instance_inputs=tuple(instance_inputs),
        volts=list(volts.values()),
        unknowns=unknowns,
        bias=list(cached),
        quantities={name: graph.as_number(value) for name, value in quantities.items()},
        residual=residual,
        invalid=invalid,
        has_active_nodes=any_active(slice(None)),
        needs_newton=any_active(slice(int(model.bracketed), None)),
        active=[any_active(slice(index, index + 1)) for index in range(len(residual))],
    )


def _lookup(graph: Graph, source: str, names: list[str]) -> Lookup:
    """A lookup that creates an input for each new name, and appends the name to `names`."""

    def lookup(name: str) -> Symbol:
        if name not in names:
            names.append(name)
        return graph.input(source.format(names.index(name)), CARD_ONLY)

    return lookup
