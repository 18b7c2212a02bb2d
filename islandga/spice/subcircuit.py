"""An ngspice subcircuit generated from a model's equations, for models that ngspice lacks.

Each value of the card appears once, as `.param card_NAME=VALUE`, and the netlist derives the rest.
So the file can be edited, and `subcircuit_reader` can read the values back.

The unknown of an internal node is the voltage of `node_N`, which a current source of the residual
drives to zero current.
"""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from islandga.errors import InputError, quote
from islandga.graph.equations import equations
from islandga.graph.simplifying import SimplifyingGraph, constant_value
from islandga.graph.symbols import CARD_ONLY, POINT_BIT, Graph, Symbol
from islandga.models.branches import Branch, branches, reference_terminal
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet
from islandga.models.parameters import GIVEN, Value, Values
from islandga.spice.formulas import Formulas
from islandga.spice.writer import check_model_name, comment_lines

CARD_PREFIX = "card_"
MODEL_PREFIX = "islandga_model_"
"""Prefix of the marker parameter: its name identifies the model, and its value is the polarity."""

_NOT_GIVEN = -1e30
"""Sentinel default of an instance parameter, where the equations test whether it was given."""
_CHARGE_UNIT = 1e-15
"""Coulombs per volt on a charge's node, chosen to keep the node well above ngspice's tolerance."""
_CURRENT_UNIT = 1e-6
"""Amperes per volt on the node of an unknown current, so that VNTOL acts on it as ABSTOL would."""
_RESERVED_NODE = re.compile(r"gnd|(?:node|term|charge|sense|pin)_.*")


def model_marker(model: Model) -> str:
    return MODEL_PREFIX + model.name.replace("-", "_").lower()


@np.errstate(all="ignore")
def format_subcircuit(card: ParameterSet, name: str, comments: Sequence[str] = ()) -> str:
    """The `.subckt` text after `comments`, with the model's pins and instance parameters."""
    model, graph = card.model, SimplifyingGraph()
    reference = reference_terminal(model)
    volts = {t: graph.input(f"v({_pin(t)},{_pin(reference)})", POINT_BIT) for t in model.terminals}
    volts[reference] = graph.constant(0.0)
    inputs = _InstanceInputs(model, graph)
    device = model.device(_card_values(card, graph), Values(model.instance, inputs.lookup))
    unknowns = _unknowns(model, graph)
    quantities, residual = found = equations(model, device, volts, unknowns)
    flows = [_multiplied(model, each) for each in branches(model, quantities)]
    flows = [each for each in flows if constant_value(each.value) != 0]
    formulas = Formulas([*(each.value for each in flows), *residual])
    defaults = " ".join(f"{size}={value!r}" for size, value in inputs.defaults.items())
    lines = [
        *comment_lines(comments),
        f".subckt {check_model_name(name)} {' '.join(map(_pin, model.pins({})))} {defaults}",
        f".param {model_marker(model)}={card.polarity:d}",
        *(_card_line(name, *pair) for pair in card.given.items()),
        f"* The rest is generated from the equations of {model.name}.",
        *formulas.parameters,
        *formulas.sources,
    ]
    for branch in flows:
        lines += _elements(branch, formulas[branch.value])
    for index in found.needed(unknowns):
        number, node, symbol = index + 1, model.nodes[index], residual[index]
        unit = model.node_units.get(node, "V").replace("A", "uA")
        lines += comment_lines([f"The voltage of node_{number} is {quote(node)}, in {unit}."])
        lines.append(f"bnode_{number} node_{number} 0 i={formulas[symbol]}")
    return "\n".join([*lines, f".ends {name}", ""])


def _pin(terminal: str) -> str:
    return f"pin_{terminal}" if _RESERVED_NODE.fullmatch(terminal) else terminal


def _unknowns(model: Model, graph: Graph) -> list[Symbol]:
    return [
        graph.input(f"v(node_{number})", POINT_BIT)
        * (_CURRENT_UNIT if model.node_units.get(node) == "A" else 1.0)
        for number, node in enumerate(model.nodes, start=1)
    ]


def _card_values(card: ParameterSet, graph: Graph) -> Values:
    """The card's values: given parameters are `.param` names, and defaults are numbers."""

    def lookup(name: str) -> Value:
        if name == "polarity":
            return graph.input(model_marker(card.model), CARD_ONLY)
        if name in card.given:
            return graph.input(CARD_PREFIX + name, CARD_ONLY)
        return np.float64(card.inputs((name,))[0])

    return Values(card.model.parameters, lookup)


class _InstanceInputs:
    """The instance parameters as symbols, and their defaults on the `.subckt` line."""

    def __init__(self, model: Model, graph: Graph) -> None:
        self._model, self._graph = model, graph
        self._model_defaults = {
            name: model.instance.input(name, {}) for name in model.instance.defaults
        }
        self._asked_if_given: set[str] = set()

    @property
    def defaults(self) -> dict[str, float]:
        # Unless M is declared, ngspice applies the caller's M to only some of the elements.
        return {
            name: _NOT_GIVEN if name in self._asked_if_given else float(value)
            for name, value in ({"m": 1.0} | self._model_defaults).items()
            if name not in self._model.conditions
        }

    def lookup(self, asked: str) -> Value:
        name = asked.removeprefix(GIVEN)
        if asked == "temp":
            return self._graph.input("temper", POINT_BIT)
        if name in self._model.conditions:
            return np.float64(self._model.instance.input(asked, {"temp": 0.0}))
        symbol: Value = self._graph.input(name, CARD_ONLY)
        given = symbol > _NOT_GIVEN / 2
        if asked == name:
            return np.where(given, symbol, self._model_defaults[name])
        self._asked_if_given.add(name)
        return np.where(given, 1.0, 0.0)


def _multiplied(model: Model, branch: Branch) -> Branch:
    """A model that has no M of its own gets the usual one."""
    if "m" in model.instance.defaults:
        return branch
    return branch._replace(value=branch.value * branch.value.graph.input("m", CARD_ONLY))


def _card_line(model_name: str, name: str, value: float) -> str:
    if not math.isfinite(value):
        raise InputError(f"model {model_name}: {quote(name)} is {value}; give it a finite value")
    return f".param {CARD_PREFIX}{name}={float(value)!r}"


def _elements(branch: Branch, formula: str) -> Iterator[str]:
    """The netlist lines of one current or charge.

    A charge drives a linear capacitor, so that ngspice's integration conserves it.
    """
    terminal, quantity = branch.terminal, branch.kind + branch.terminal
    ends = f"{_pin(terminal)} {_pin(branch.common)}"
    if branch.kind == "i":
        yield f"b{quantity} {ends} i={formula}"
        return
    yield f"b{quantity} charge_{terminal} 0 v={formula}*{1 / _CHARGE_UNIT:g}"
    yield f"c{quantity} charge_{terminal} sense_{terminal} {_CHARGE_UNIT!r}"
    yield f"v{quantity} sense_{terminal} 0 0"
    yield f"f{quantity} {ends} v{quantity} 1"
