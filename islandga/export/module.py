"""The text of the module: its ports, nodes, parameters and analog block."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from islandga.export.expressions import Expressions
from islandga.export.nodes import BY_UNIT, NodeForm
from islandga.export.parameters import Parameters
from islandga.export.source_names import source_names
from islandga.export.statements import Statements
from islandga.export.text import INDENT, Identifiers, comment, string, wrapped
from islandga.graph.equations import equations
from islandga.graph.simplifying import SimplifyingGraph, constant_value
from islandga.graph.symbols import CARD_ONLY, POINT_BIT, Symbol
from islandga.models.branches import Branch, branches, reference_terminal
from islandga.models.model import Rule
from islandga.models.parameter_set import ParameterSet, instance_values
from islandga.models.parameters import Switch, Value

_ZERO_CELSIUS = 273.15


@np.errstate(all="ignore")
def format_module(card: ParameterSet, name: str, comments: Sequence[str] = ()) -> str:
    """A module whose defaults are the card's values. `name` is made an identifier."""
    lines = _Module(card, name).lines(comments)
    return "".join(f"{line}\n" for line in lines)


class _Module:
    def __init__(self, card: ParameterSet, name: str) -> None:
        self._card, self._model = card, card.model
        model, identifiers = card.model, Identifiers()
        self._graph = SimplifyingGraph()
        self._name = identifiers.variable(name)
        conditions = self._conditions()
        self._instance = Parameters(model.instance, self._graph, identifiers, {}, conditions, {})
        self._instance.read_all()  # A netlist may state any of them.
        self._parameters = self._card_parameters(identifiers)
        self._ports = {terminal: identifiers.port(terminal) for terminal in model.pins({})}
        self._nodes = {
            node: {"name": identifiers.variable(node), "node": identifiers.variable(f"{node} loop")}
            for node in model.nodes
        }

        unknowns = self._unknowns()
        with source_names() as names:
            device = model.device(self._parameters.values, self._instance.values)
            rules = [
                r._replace(broken=self._graph.as_condition(r.broken)) for r in model.rules(device)
            ]
            found = equations(model, device, self._volts(), unknowns)
        self._residual = {model.nodes[n]: found.residual[n] for n in found.needed(unknowns)}
        self._rules = [rule for rule in rules if constant_value(rule.broken) != 0]
        self._branches = [
            b for b in branches(model, found.quantities) if constant_value(b.value) != 0
        ]
        names |= {each.value.number: each.kind + each.terminal for each in self._branches}
        names[conditions["temp"].number] = "celsius"
        roots = [*(each.value for each in self._branches), *self._residual.values()]
        roots += [rule.broken for rule in self._rules]
        integers = [*self._parameters.integers, *self._instance.integers]
        self._expressions = Expressions(identifiers, integers)
        self._statements = Statements(roots, names, identifiers, self._expressions)

    def lines(self, comments: Sequence[str]) -> Iterator[str]:
        unread = [name for name in self._card.given if name not in self._parameters.read]
        left_out = [f"Left out, since no equation reads them: {', '.join(unread)}"] * bool(unread)
        for text in (*comments, *left_out):
            yield from comment(text)
        ports = ", ".join(self._ports.values())
        yield from ('`include "disciplines.vams"', "", f"module {self._name}({ports});")
        yield from (f"{INDENT}inout {ports};", f"{INDENT}electrical {ports};")
        sections = (
            self._node_declarations(),
            self._instance.declarations(self._expressions, is_instance=True),
            self._parameters.declarations(self._expressions, is_instance=False),
            self._statements.declarations(),
        )
        for lines in filter(None, map(list, sections)):
            yield from ("", *lines)
        yield from ("", *self._expressions.definitions(), f"{INDENT}analog begin")
        yield from self._statements.lines()
        for rule in self._rules:
            yield from self._check(rule)
        yield from ("", *self._contributions(), f"{INDENT}end", "endmodule")

    def _conditions(self) -> dict[str, Value]:
        """The instance's values that are not on its line: the temperature, and defaults."""
        celsius = self._graph.input("$temperature", CARD_ONLY) - _ZERO_CELSIUS
        defaults = instance_values(self._model, {})
        others = (name for name in self._model.conditions if name != "temp")
        return {name: defaults[name] for name in others} | {"temp": celsius}

    def _card_parameters(self, identifiers: Identifiers) -> Parameters:
        """The polarity becomes a switch, which compact models call `type`."""
        card, table = self._card, self._model.parameters
        is_taken = "type" in {*table.names, *self._model.instance.names}
        spellings = {} if is_taken else {"polarity": "type"}
        kinds = zip((1, -1), self._model.kinds, strict=False)
        about = ", ".join(f"{sign} for {kind}" for sign, kind in kinds)
        switches = {"polarity": Switch((card.polarity, -card.polarity), about), **table.switches}
        given = {key: value for key, value in card.given.items() if key not in card.ignored}
        supplied = {"version": np.float64(card.version.number), "ngspice": np.float64(card.ngspice)}
        table = replace(table, switches=switches)
        return Parameters(table, self._graph, identifiers, given, supplied, spellings)

    def _volts(self) -> dict[str, Symbol]:
        reference = self._ports[reference_terminal(self._model)]
        return {
            terminal: self._graph.constant(0.0)
            if port == reference
            else self._graph.input(f"V({port}, {reference})", POINT_BIT)
            for terminal, port in self._ports.items()
        }

    def _unknowns(self) -> list[Symbol]:
        texts = (self._form(node).unknown.format(**names) for node, names in self._nodes.items())
        return [self._graph.input(text, POINT_BIT) for text in texts]

    def _form(self, node: str) -> NodeForm:
        return BY_UNIT[self._model.node_units.get(node, "V")]

    def _node_declarations(self) -> Iterator[str]:
        if self._residual:
            yield f"{INDENT}// The unknowns. The last contributions make their residuals zero."
        for node in self._residual:
            yield from (
                INDENT + e.format(**self._nodes[node]) for e in self._form(node).declarations
            )

    def _check(self, rule: Rule) -> Iterator[str]:
        message = string(str(rule.message).replace("%", "%%"))
        yield from wrapped(f"if ({self._statements[rule.broken].text})", 2)
        yield f"{INDENT * 3}{'$error' if rule.fatal else '$warning'}({message});"

    def _contributions(self) -> Iterator[str]:
        for branch in self._branches:
            yield from wrapped(self._contribution(branch), 2)
        for node, residual in self._residual.items():
            texts = self._nodes[node] | {"residual": self._statements[residual].text}
            for template in self._form(node).contributions:
                yield from wrapped(template.format(**texts), 2)

    def _contribution(self, branch: Branch) -> str:
        text = self._statements[branch.value].text
        ends = f"{self._ports[branch.terminal]}, {self._ports[branch.common]}"
        return f"I({ends}) <+ {text if branch.kind == 'i' else f'ddt({text})'};"
