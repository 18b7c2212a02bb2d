"""Validation of a user model's definition."""

import re
from collections.abc import Collection, Mapping
from numbers import Real

import numpy as np

from islandga.errors import quote, suggest
from islandga.graph.equations import equations
from islandga.graph.symbols import CARD_ONLY, NODE_BIT, POINT_BIT, Graph, topological_order
from islandga.kernel.compiler.trace import trace
from islandga.models import reference
from islandga.models.model import Model, Response, Rule
from islandga.models.parameter_set import ParameterSet, instance_values
from islandga.models.parameters import Table, Values

_MODEL_NAME = re.compile(r"[a-z][a-z0-9_-]{0,39}")
_NAME = re.compile(r"[a-z][a-z0-9_]{0,39}")
_MAX_TERMINALS, _MAX_NODES, MAX_BIAS_FIELDS = 8, 64, 20
_MAX_OPERATIONS = 50_000
_NODE_UNITS = ("V", "K", "A")


class ModelDefinitionError(Exception):
    """A model is defined wrongly. The message gives the cause and the remedy."""


def check(model: Model) -> None:
    """Raise ModelDefinitionError, or whatever the equations raise on symbols or on arrays."""
    _check_declarations(model)
    card = ParameterSet(model, 1, model.versions[0], {})
    instance = dict.fromkeys(model.conditions, 0.0) | {"temp": 27.0}
    _check_returns(card, instance)
    _check_solvable(model)
    traced = trace(model)
    operations = list(topological_order([traced.invalid, *traced.results.values()]))
    _check_count(_MAX_OPERATIONS, operations, "operations")
    reference.respond(card, instance, dict.fromkeys(model.terminals, np.zeros(2)))


def _check_declarations(model: Model) -> None:
    if not _is_name(model.name, _MODEL_NAME):
        raise ModelDefinitionError(
            f"invalid model name {quote(model.name)}; use lower-case letters and digits"
        )
    for field in ("parameters", "instance"):
        table = getattr(model, field)
        if not isinstance(table, Table):
            raise ModelDefinitionError(
                f"`{field}` is not a Table; write Table({{'name': default, ...}})"
            )
        _check_names(table.defaults, "parameter")
        for name, default in table.defaults.items():
            if not (isinstance(default, Real) or callable(default)):
                raise ModelDefinitionError(
                    f"the default of {name} is {quote(default)}; give it a number"
                )
    for field in ("terminals", "nodes"):
        if not isinstance(getattr(model, field), tuple):
            raise ModelDefinitionError(
                f"`{field}` is not a tuple; write ('a', 'b'), or ('a',) for one"
            )
    _check_terminals(model)
    _check_nodes(model)


def _check_terminals(model: Model) -> None:
    _check_names(model.terminals, "terminal")
    if len(set(model.terminals)) < max(len(model.terminals), 2):
        raise ModelDefinitionError("`terminals` needs at least two names, without duplicates")
    _check_count(_MAX_TERMINALS, model.terminals, "terminals")
    if lacking := [each for each in model.family.terminals if each not in model.terminals]:
        raise ModelDefinitionError(
            f"a {model.family.name} has the terminal {lacking[0]}; add it, or leave `family` out"
        )
    if not callable(model.pins) or sorted(model.pins({})) != sorted(model.terminals):
        raise ModelDefinitionError(
            "`pins` must be a function that returns each terminal once; "
            "leave it out for SPICE's usual order"
        )


def _check_nodes(model: Model) -> None:
    _check_count(_MAX_NODES, model.nodes, "internal nodes")
    names = {name for name in model.nodes if isinstance(name, str)}
    if len(names) < len(model.nodes):
        raise ModelDefinitionError("`nodes` needs names in quotes, without duplicates")
    for field in ("node_units", "abstol"):
        entries = getattr(model, field)
        if not isinstance(entries, Mapping):
            raise ModelDefinitionError(f"`{field}` is not a dict; write {{'node name': ...}}")
        for name in (each for each in entries if each not in names):
            hint = suggest(str(name), names) if names else "list it under `nodes`"
            raise ModelDefinitionError(f"`{field}` has the unknown node {quote(name)}; {hint}")
    for name, unit in model.node_units.items():
        if unit not in _NODE_UNITS:
            raise ModelDefinitionError(
                f"the node {quote(name)} has the unit {quote(unit)}; "
                f"use one of {', '.join(_NODE_UNITS)}"
            )
    for name, tolerance in model.abstol.items():
        if not (isinstance(tolerance, Real) and float(tolerance) >= 0):
            raise ModelDefinitionError(
                f"the abstol of {quote(name)} is {quote(tolerance)}; give a positive number"
            )


@np.errstate(all="ignore")
def _check_returns(card: ParameterSet, instance: Mapping[str, float]) -> None:
    model = card.model
    device = model.device(card.values(), instance_values(model, instance))
    rules = model.rules(device)
    if rules is None or not all(isinstance(rule, Rule) for rule in rules):
        raise ModelDefinitionError("`rules` must yield Rule(broken, message), or return ()")
    unknowns = [np.float64(0)] * len(model.nodes)
    bias = model.bias(device, dict.fromkeys(model.terminals, np.float64(0)), unknowns)
    if not hasattr(bias, "_fields"):
        raise ModelDefinitionError("`bias` must return a NamedTuple of voltages")
    _check_count(MAX_BIAS_FIELDS, bias, "fields in the bias")
    response = model.evaluate(device, bias, unknowns)
    if not isinstance(response, Response) or not isinstance(response.quantities, Mapping):
        raise ModelDefinitionError("`evaluate` must return Response({'id': current, ...})")
    possible = [kind + terminal for kind in "iqv" for terminal in model.terminals]
    if {"d", "s"} <= set(model.terminals):
        possible.append("qds")
    if not response.quantities or not set(response.quantities) <= set(possible):
        found = ", ".join(map(str, response.quantities))
        raise ModelDefinitionError(
            f"`evaluate` returns the quantities {quote(found)}; choose from {', '.join(possible)}"
        )
    if not hasattr(response.residual, "__len__") or len(response.residual) != len(model.nodes):
        raise ModelDefinitionError(
            f"`evaluate` must return a list of {len(model.nodes)} residuals, one per node"
        )


def _check_solvable(model: Model) -> None:
    """Refuse nodes whose Jacobian has an empty row or column."""
    read = unknowns_read(model)
    for node, own in zip(model.nodes, read, strict=True):
        if not own:
            raise ModelDefinitionError(
                f"the residual of {quote(node)} reads no unknown, so nothing can make it zero; "
                "write it in terms of `nodes`"
            )
    for index, node in enumerate(model.nodes):
        if not any(index in own for own in read):
            raise ModelDefinitionError(
                f"no residual reads the unknown {quote(node)}, so nothing determines it; "
                "use it in a residual, or remove the node"
            )


def unknowns_read(model: Model) -> list[set[int]]:
    """For each residual, the indices of the unknowns that it reads."""
    graph, count = Graph(), len(model.nodes)
    device = model.device(*(_symbols(graph, table) for table in (model.parameters, model.instance)))
    volts = {terminal: graph.input(terminal, POINT_BIT) for terminal in model.terminals}
    unknowns = [graph.input(str(index), NODE_BIT << index) for index in range(count)]
    residual = equations(model, device, volts, unknowns).residual
    return [{n for n in range(count) if each.depends_on & NODE_BIT << n} for each in residual]


def _symbols(graph: Graph, table: Table) -> Values:
    return Values(table, lambda name: graph.input(name, CARD_ONLY))


def _is_name(name: object, form: re.Pattern[str]) -> bool:
    return isinstance(name, str) and bool(form.fullmatch(name))


def _check_names(names: Collection[str], kind: str) -> None:
    for name in names:
        if not _is_name(name, _NAME):
            raise ModelDefinitionError(
                f"invalid {kind} name {quote(name)}; use lower-case letters and digits"
            )


def _check_count(limit: int, items: Collection[object], what: str) -> None:
    if len(items) > limit:
        raise ModelDefinitionError(f"{len(items)} {what} exceed the limit of {limit}; use fewer")
