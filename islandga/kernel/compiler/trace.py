"""Running a model on symbols."""

from dataclasses import dataclass
from functools import reduce
from itertools import chain, count

import numpy as np

from islandga.kernel.compiler.symbols import CARD_LEVEL, POINT_LEVEL, Graph, Symbol
from islandga.models import nodes
from islandga.models.model import Model
from islandga.models.parameters import Lookup, Values

WAIVED = "waived:"
"""Begins the name of the card input that turns off the rule at some position."""


@dataclass(frozen=True)
class Trace:
    """A model's graph. Each mapping leads from where generated code stores a result to it."""

    card_inputs: tuple[str, ...]
    instance_inputs: tuple[str, ...]
    quantities: tuple[str, ...]
    invalid: Symbol
    unsolved: Symbol
    results: dict[str, Symbol]
    first_state: dict[str, Symbol]
    next_state: dict[str, Symbol]


def trace(model: Model) -> Trace:
    graph = Graph()
    card_inputs: list[str] = []
    instance_inputs: list[str] = []
    card_lookup = _lookup(graph, "card[{}]", card_inputs)
    device = model.device(
        Values(model.parameters, card_lookup),
        Values(model.instance, _lookup(graph, "splat(instance[{}])", instance_inputs)),
    )
    broken = (
        rule.broken & (card_lookup(f"{WAIVED}{index}") == 0)
        for index, rule in enumerate(model.rules(device))
    )
    invalid = reduce(np.logical_or, broken, graph.lift(False))

    first = nodes.first_search(len(model.nodes))
    slots = count()
    search = nodes.Search(
        *([graph.input(f"state[{next(slots)}]", POINT_LEVEL) for _ in part] for part in first)
    )
    volts = {
        terminal: graph.input(f"splat(volts[{index}])", POINT_LEVEL)
        for index, terminal in enumerate(model.terminals)
    }
    bias = model.bias(device, volts, search.unknowns)
    pivots = type(bias)(*(graph.pivot(value, index) for index, value in enumerate(bias)))
    quantities, imbalance = model.respond(device, pivots, search.unknowns)

    # The imbalance is stored after the quantities, and the solver's step reads it from there.
    results = _stored(graph, "result", [*quantities.values(), *imbalance])
    stored = [graph.input(place, POINT_LEVEL) for place in list(results)[len(quantities) :]]
    starting = graph.input("splat(first)", POINT_LEVEL) > 0
    improved = nodes.improve(search, stored, starting) if model.nodes else search
    return Trace(
        card_inputs=tuple(card_inputs),
        instance_inputs=tuple(instance_inputs),
        quantities=tuple(quantities),
        invalid=invalid,
        unsolved=graph.lift(nodes.unsolved(search.unknowns, imbalance)),
        results=results,
        first_state=_stored(graph, "state", list(chain(*first))),
        next_state=_stored(graph, "state", list(chain(*improved))),
    )


def _lookup(graph: Graph, source: str, names: list[str]) -> Lookup:
    """Gives each name an input, and lists the names in the order of their positions."""

    def lookup(name: str) -> Symbol:
        if name not in names:
            names.append(name)
        return graph.input(source.format(names.index(name)), CARD_LEVEL)

    return lookup


def _stored(graph: Graph, array: str, values: list[object]) -> dict[str, Symbol]:
    return {f"{array}[{index}]": graph.lift(value) for index, value in enumerate(values)}
