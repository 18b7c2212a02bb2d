"""What a module declares: its ports, nets, branches, parameters and functions."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from islandga.errors import InputError, quote, suggest
from islandga.verilog_a.circuit import GROUND
from islandga.verilog_a.parser import Node, Syntax
from islandga.verilog_a.tokens import Token, string_value

MAX_NETS = 200
MAX_PARAMETERS = 10_000


class Discipline(NamedTuple):
    potential: str
    """The name of an access function, such as V."""
    flow: str
    unit: str
    """Of the potential."""


class Net(NamedTuple):
    number: int
    discipline: Discipline


class Parameter(NamedTuple):
    name: Token
    kind: str | None
    """real or integer, if that is stated."""
    default: Node | Token
    ranges: list[Node]
    attributes: dict[str, str]
    is_local: bool


class Function(NamedTuple):
    name: Token
    is_integer: bool
    arguments: dict[str, str]
    """The direction of each."""
    variables: list[Node]
    body: Node


@dataclass
class Module:
    name: Token
    ports: list[Token] = field(default_factory=list)
    nets: dict[str, Net] = field(default_factory=dict)
    branches: dict[str, list[Token]] = field(default_factory=dict)
    parameters: dict[str, Parameter] = field(default_factory=dict)
    aliases: dict[Token, Token] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    variables: list[Node] = field(default_factory=list)
    statements: list[Node] = field(default_factory=list)
    accessors: set[str] = field(default_factory=set)
    """The names of all access functions."""

    def net(self, name: Token) -> Net:
        if name.text not in self.nets:
            raise undeclared(name, "node or branch", [*self.nets, *self.branches])
        return self.nets[name.text]


def undeclared(name: Token, kind: str, known: Iterable[str]) -> InputError:
    spellings = {each.lower(): each for each in known}
    cure = suggest(name.text, spellings, "declare it") if spellings else "declare it"
    for lower, spelling in spellings.items():
        cure = cure.replace(f"'{lower}'", f"'{spelling}'")
    return name.error(f"undeclared {kind} {quote(name.text)}; {cure}")


def declared_module(syntax: Syntax, path: Path) -> Module:
    """The one module of a file."""
    modules = _of_kind(syntax.tree.children, "module")
    if not modules:
        raise InputError(f"{path}:1:1: no module is defined; name the model's main .va file")
    if len(modules) > 1:
        raise modules[1].children[0].unsupported("a second module", "give each a file of its own")
    return _Reader(syntax, modules[0]).module


def _of_kind(nodes: Iterable[Node | Token], kind: str) -> list[Node]:
    return [node for node in nodes if isinstance(node, Node) and node.kind == kind]


def _settings(node: Node) -> dict[str, Token]:
    pairs = zip(node.children[1::2], node.children[2::2], strict=True)
    return {name.text: value for name, value in pairs if isinstance(value, Token)}


def _disciplines(tree: Node) -> dict[str, Discipline]:
    natures = {each.children[0].text: _settings(each) for each in _of_kind(tree.children, "nature")}

    def setting(nature: Token | None, name: str) -> str:
        if nature and nature.text not in natures:
            raise undeclared(nature, "nature", natures)
        value = natures[nature.text].get(name) if nature else None
        return "" if value is None else string_value(value) if name == "units" else value.text

    found = {}
    for each in _of_kind(tree.children, "discipline"):
        potential, flow = map(_settings(each).get, ("potential", "flow"))
        found[each.children[0].text] = Discipline(
            setting(potential, "access"), setting(flow, "access"), setting(potential, "units")
        )
    return found


class _Reader:
    def __init__(self, syntax: Syntax, node: Node) -> None:
        name, ports, *items = node.children
        self.module = Module(name)
        self._attributes = syntax.attributes
        self._disciplines = _disciplines(syntax.tree)
        self._names: dict[str, Token] = {}
        for port in ports.children:
            self.module.ports.append(port.children[-1])
            if len(port.children) == 3:
                self._add_nets(port.children[1], port.children[2:])
        for item in items:
            getattr(self, f"_{item.kind}")(*item.children)
        seen = set()
        for port in self.module.ports:
            if port.text not in self.module.nets:
                raise port.error(
                    f"port {quote(port.text)} has no discipline; declare it electrical"
                )
            if port.text.lower() in seen or self.module.net(port).number == GROUND:
                raise port.error(f"port {quote(port.text)} is repeated or is ground; remove it")
            seen.add(port.text.lower())

    def _claim(self, name: Token) -> str:
        if (first := self._names.setdefault(name.text, name)) is not name:
            raise name.error(f"{quote(name.text)} is already declared at {first.place}; rename one")
        return name.text

    def _add_nets(self, kind: Token, names: list[Token]) -> None:
        if kind.text not in self._disciplines:
            raise kind.error(
                f'unknown discipline {quote(kind.text)}; `include "disciplines.vams" for '
                "electrical and thermal, or declare it"
            )
        discipline, nets = self._disciplines[kind.text], self.module.nets
        self.module.accessors |= {discipline.potential, discipline.flow}
        for name in names:
            if len(nets) == MAX_NETS:
                raise name.beyond(MAX_NETS, "nodes")
            nets[self._claim(name)] = Net(len(nets) + 1, discipline)

    def _nets(self, kind: Token, names: Node) -> None:
        self._add_nets(kind, names.children)

    def _directions(self, _: Node, *rest: Node) -> None:
        if len(rest) == 2:
            self._nets(*rest)  # type: ignore[arg-type]

    def _ground(self, *children: Node) -> None:
        self._directions(children[0], *children)
        for name in children[-1].children:
            self.module.nets[name.text] = self.module.net(name)._replace(number=GROUND)

    def _branches(self, ends: Node, names: Node) -> None:
        for name in names.children:
            self.module.branches[self._claim(name)] = ends.children

    def _alias(self, name: Token, target: Token) -> None:
        self._claim(name)
        self.module.aliases[name] = target

    def _variables(self, kind: Node, *variables: Node) -> None:
        for variable in variables:
            self._claim(variable.children[0])
        self.module.variables.append(Node("variables", [kind, *variables]))

    def _analog(self, statement: Node) -> None:
        self.module.statements.append(statement)

    def _parameters(self, scope: Node, kind: Node | None, *parameters: Node) -> None:
        keyword = scope.children[0]
        for name, default, *ranges in (each.children for each in parameters):
            if len(self.module.parameters) == MAX_PARAMETERS:
                raise name.beyond(MAX_PARAMETERS, "parameters")
            self.module.parameters[self._claim(name)] = Parameter(
                name,
                kind.children[0].text if kind else None,
                default,
                ranges,
                self._attributes.get(keyword, {}),
                is_local=keyword.text == "localparam",
            )

    def _function(self, kind: Node | None, name: Token, *rest: Node) -> None:
        arguments = {
            argument.text: each.children[0].children[0].text
            for each in _of_kind(rest, "directions")
            for argument in each.children[-1].children
        }
        is_integer = kind is not None and kind.children[0].text == "integer"
        self.module.functions[self._claim(name)] = Function(
            name, is_integer, arguments, _of_kind(rest, "variables"), rest[-1]
        )
