"""A circuit's equations by cut-set analysis.

A spanning forest ties each internal node to a terminal or to ground. A node's unknown is the drop
across its tree branch, and its residual is the current that leaves its subtree. So zero is a fair
first guess, a collapsed node is a drop of zero, and no terminal current is read across a small
resistor.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import partial, reduce
from typing import NamedTuple

from islandga.graph.folding import fold, is_number
from islandga.models.parameters import Value
from islandga.verilog_a.circuit import GROUND, Circuit, Source
from islandga.verilog_a.spanning_forest import spanning_forest


class Unknown(NamedTuple):
    is_flow: bool
    number: int
    """Of the branch whose flow it is, or of the node whose drop it is."""


Unknowns = Mapping[Unknown, Value]
"""One that is missing is zero."""


class Network:
    def __init__(
        self, circuit: Circuit, sources: Sequence[Source], probed: Collection[int]
    ) -> None:
        """`sources` are in terms of symbols for the probes. `probed` are branches."""
        self._branches = circuit.branches
        self._tree = spanning_forest(circuit, sources)
        self._paths = {root: [root] for root in (GROUND, *circuit.terminals)}
        """For each node, the nodes from its root down to it."""
        for node, (parent, _) in self._tree.items():
            self._paths[node] = [*self._paths[parent], node]
        self._tree_nodes = {b: node for node, (_, b) in self._tree.items() if b is not None}
        self._links = {
            number
            for number, source in enumerate(sources)
            if number not in self._tree_nodes and not is_number(source.is_potential, False)
        }
        """Potential sources that close a loop. Their flows are unknowns."""
        self.unknowns = [Unknown(False, node) for node in sorted(self._tree)]
        self.unknowns += [Unknown(True, number) for number in sorted({*probed, *self._links})]
        self._floating = {
            node
            for node, (_, branch) in self._tree.items()
            if branch is None and is_number(self._leaving(node, [s.flow for s in sources]), 0)
        } - {node for link in self._links for node in self._branches[link]}
        """Nodes that only capacitors reach. They hold no charge."""

    @property
    def link_ends(self) -> list[tuple[int, int]]:
        return [(self._branches[link][0], self._branches[link][1]) for link in self._links]

    def path(self, node: int) -> list[int]:
        return self._paths[node]

    def root(self, node: int) -> int:
        return self._paths[node][0]

    def drop(self, first: int, second: int, unknowns: Unknowns) -> Value:
        """The potential between two nodes, less that between their roots."""
        up, down = self._paths[first], self._paths[second]
        drops = [
            _sum(unknowns.get(Unknown(False, node), 0.0) for node in one[1:] if node not in other)
            for one, other in ((up, down), (down, up))
        ]
        return fold("subtract", *drops)

    def current(self, terminal: int, sources: Sequence[Source], unknowns: Unknowns) -> Value:
        return self._leaving(terminal, self._flows(sources, unknowns))

    def charge(self, node: int, sources: Sequence[Source]) -> Value:
        """That on a node and on those that hang from it."""
        return self._leaving(node, [source.charge for source in sources])

    def residual(
        self,
        unknown: Unknown,
        sources: Sequence[Source],
        unknowns: Unknowns,
        potential: Callable[[int, int], Value],
    ) -> Value:
        value, flows = unknowns.get(unknown, 0.0), self._flows(sources, unknowns)
        if not unknown.is_flow:
            node, branch = unknown.number, self._tree[unknown.number][1]
            if branch is None:
                is_floating = node in self._floating
                return self.charge(node, sources) if is_floating else self._leaving(node, flows)
            source, sign = sources[branch], self._sign(node, branch)
            error = fold("subtract", value, fold("multiply", sign, source.potential))
            return fold("where", source.is_potential, error, self._leaving(node, flows))
        source, (first, second) = sources[unknown.number], self._branches[unknown.number]
        if (child := self._tree_nodes.get(unknown.number)) is not None:
            # A potential source has no flow of its own, so this is what the other branches carry.
            others = fold(
                "multiply", self._sign(child, unknown.number), self._leaving(child, flows)
            )
            error = fold("add", value, others)
        else:
            across = potential(first, second) if unknown.number in self._links else 0.0
            error = fold("subtract", across, source.potential)
        return fold("where", source.is_potential, error, fold("subtract", value, source.flow))

    def _flows(self, sources: Sequence[Source], unknowns: Unknowns) -> list[Value]:
        return [
            unknowns.get(Unknown(True, number), 0.0) if number in self._links else source.flow
            for number, source in enumerate(sources)
        ]

    def _sign(self, node: int, branch: int) -> int:
        """1 if the branch leaves the node's subtree, -1 if it enters it, and otherwise 0."""
        first, second = self._branches[branch]
        return (node in self._paths[first]) - (node in self._paths[second])

    def _leaving(self, node: int, values: Sequence[Value]) -> Value:
        total: Value = 0.0
        for branch, value in enumerate(values):
            if sign := self._sign(node, branch):
                total = fold("add" if sign > 0 else "subtract", total, value)
        return total


def _sum(values: Iterable[Value]) -> Value:
    return reduce(partial(fold, "add"), values, 0.0)
