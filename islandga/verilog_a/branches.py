"""A module's branches during symbolic execution: their probes and their contributions."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from islandga.errors import quote
from islandga.graph.folding import fold
from islandga.graph.symbols import POINT_BIT, Graph
from islandga.models.parameters import Value
from islandga.verilog_a.circuit import GROUND, flow_input, potential_input
from islandga.verilog_a.declarations import Module
from islandga.verilog_a.state import State
from islandga.verilog_a.tokens import Token

MAX_BRANCHES = 1000


class Access(NamedTuple):
    """An access function on a branch, such as V(a, b)."""

    is_potential: bool
    identity: Hashable
    ends: tuple[int, int]
    sign: float
    """-1 if it is written against the branch's direction."""


class Branches:
    def __init__(self, module: Module, graph: Graph, state: State) -> None:
        self._module, self._graph, self._state = module, graph, state
        self._numbers: dict[Hashable, int] = {}
        self._contributed: set[int] = set()
        self.ends: list[tuple[int, int]] = []

    def access(self, function: Token, names: Sequence[Token]) -> Access:
        named = self._module.branches.get(names[0].text) if len(names) == 1 else None
        nets = [self._module.net(name) for name in named or names]
        if len(nets) > 2:
            raise function.error("a branch has one node or two; remove the others")
        for net in nets:
            if function.text not in (allowed := (net.discipline.potential, net.discipline.flow)):
                raise function.error(
                    f"{quote(function.text)} is not an access function of this branch; "
                    f"use {' or '.join(filter(None, allowed))}"
                )
        is_potential = function.text == nets[0].discipline.potential
        first, second = nets[0].number, nets[1].number if len(nets) == 2 else GROUND
        if named:
            return Access(is_potential, names[0].text, (first, second), 1.0)
        ends = max(first, second), min(first, second)
        return Access(is_potential, ends, ends, 1.0 if first >= second else -1.0)

    def probe(self, function: Token, access: Access) -> Value:
        first, second = access.ends
        if not access.is_potential:
            name, sign = flow_input(self._number(function, access)), access.sign
        elif first == second:
            return 0.0
        else:
            name = potential_input(max(first, second), min(first, second))
            sign = access.sign if first > second else -access.sign
        return fold("multiply", sign, self._graph.input(name, POINT_BIT))

    def contribute(self, function: Token, access: Access, value: Value, is_noise: bool) -> None:
        """Add to a branch's source. One of the other kind discards what came before."""
        number, state = self._number(function, access), self._state
        self._contributed.add(number)
        if is_noise:
            return
        key = (number, access.is_potential)
        state[key] = fold("add", state[key], fold("multiply", access.sign, value))
        state[number, not access.is_potential] = 0.0
        state[number, "kind"] = float(access.is_potential)

    def source(self, number: int) -> tuple[Value, Value, Value]:
        """Whether a branch is a potential source; its potential if so; and its flow if not."""
        if number not in self._contributed:
            return True, 0.0, 0.0  # A branch whose flow is only probed is a short.
        state = self._state
        return fold("less", 0.0, state[number, "kind"]), state[number, True], state[number, False]

    def _number(self, function: Token, access: Access) -> int:
        if access.identity not in self._numbers:
            if len(self.ends) == MAX_BRANCHES:
                raise function.beyond(MAX_BRANCHES, "branches")
            self._numbers[access.identity] = len(self.ends)
            self.ends.append(access.ends)
        return self._numbers[access.identity]
