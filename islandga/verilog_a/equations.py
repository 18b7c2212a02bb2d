"""A circuit's equations in one configuration, without the unknowns that do not matter."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from islandga.graph.folding import fold, is_number
from islandga.graph.program import Program
from islandga.graph.symbols import CARD_ONLY, POINT_BIT, Graph
from islandga.models.parameters import Lookup, Value
from islandga.verilog_a.circuit import GROUND, NO_CHARGE, Circuit, Source, is_probe, probed
from islandga.verilog_a.configuration import Configuration
from islandga.verilog_a.network import Network, Unknown, Unknowns

MAX_FIELDS = 18
"""A kernel has 20 cache points, of which current drive takes two."""

Pair = tuple[int, int]


class Outputs(NamedTuple):
    currents: list[Value]
    charges: list[Value]
    """Each in the order of the circuit's terminals."""
    residuals: list[Value]


class Equations:
    """The equations of one instance, without its multiplier.

    They read the terminals only through the potentials between the pairs of nodes in `fields`.
    """

    def __init__(self, circuit: Circuit, configuration: Configuration) -> None:
        self._circuit, self._passes = circuit, configuration.passes
        self._graph, switches = Graph(), dict(configuration.switches)
        found = _as_sources(circuit.sources.run(lambda n: switches.get(n, self._input(n))))
        sources = list(map(_of_kind, found, configuration.kinds))
        self._program = Program.of(value for source in sources for value in source)
        probes = [probed(name) for name in self._program.inputs if is_probe(name)]
        self._network = Network(circuit, sources, [each[0] for each in probes if len(each) == 1])

        pairs = [(each[0], each[1]) for each in probes if len(each) == 2] + self._network.link_ends
        self._set_unknowns(self._network.unknowns, pairs)
        self._set_unknowns(self._not_always_zero(), pairs)
        self._set_unknowns(self._that_matter(), pairs)

    def bias(self, volts: Sequence[Value], unknowns: Sequence[Value]) -> list[Value]:
        """The value of each field. `volts` is in the order of the circuit's terminals."""
        at = dict(zip([GROUND, *self._circuit.terminals], [0.0, *volts], strict=True))
        values, network = dict(zip(self.unknowns, unknowns, strict=True)), self._network
        return [
            fold(
                "add",
                fold("subtract", at[network.root(first)], at[network.root(second)]),
                network.drop(first, second, values),
            )
            for first, second in self.fields
        ]

    def evaluate(self, lookup: Lookup, bias: Sequence[Value], unknowns: Sequence[Value]) -> Outputs:
        values = dict(zip(self.unknowns, unknowns, strict=True))
        return self._outputs(lookup, bias, values, self._passes)

    @cached_property
    def has_charges(self) -> bool:
        return NO_CHARGE not in Program.of(self._symbolic(self.unknowns).charges).inputs

    def _outputs(
        self, lookup: Lookup, bias: Sequence[Value], unknowns: Unknowns, passes: int | None = None
    ) -> Outputs:
        network, fields = self._network, dict(zip(self.fields, bias, strict=True))

        def potential(first: int, second: int) -> Value:
            first, second = self._representative(first), self._representative(second)
            if first < second:
                return fold("negative", potential(second, first))
            if (first, second) in fields:
                return fields[first, second]
            roots = network.root(first), network.root(second)
            between = 0.0 if roots[0] == roots[1] else self._between(*roots, fields)
            return fold("add", between, network.drop(first, second, unknowns))

        def value_of(name: str) -> Value:
            if not is_probe(name):
                return lookup(name)
            where = probed(name)
            return potential(*where) if where[1:] else unknowns.get(Unknown(True, where[0]), 0.0)

        sources, terminals = (
            _as_sources(self._program.run(value_of, passes)),
            self._circuit.terminals,
        )
        return Outputs(
            [network.current(terminal, sources, unknowns) for terminal in terminals],
            [network.charge(terminal, sources) for terminal in terminals],
            [network.residual(each, sources, unknowns, potential) for each in self.unknowns],
        )

    def _between(self, first: int, second: int, fields: Mapping[Pair, Value]) -> Value:
        """The potential between two roots, from the fields against the last terminal."""
        common = self._circuit.terminals[-1]
        return fold("subtract", *(fields.get((root, common), 0.0) for root in (first, second)))

    def _set_unknowns(self, unknowns: Iterable[Unknown], pairs: Iterable[Pair]) -> None:
        self.unknowns = list(unknowns)
        ends = [sorted(map(self._representative, pair), reverse=True) for pair in pairs]
        root, terminals = self._network.root, self._circuit.terminals
        self.fields = sorted({(a, b) for a, b in ends if root(a) != root(b)})
        if len(self.fields) > MAX_FIELDS:
            self.fields = [(each, terminals[-1]) for each in (GROUND, *terminals[:-1])]

    def _representative(self, node: int) -> int:
        """The node that this one is collapsed into."""
        path = self._network.path(node)
        return next(
            (each for each in path[:0:-1] if Unknown(False, each) in self.unknowns), path[0]
        )

    def _input(self, name: str) -> Value:
        return self._graph.input(name, POINT_BIT if is_probe(name) else CARD_ONLY)

    def _symbolic(self, nonzero: Iterable[Unknown]) -> Outputs:
        unknowns = {each: self._graph.input(repr(each), POINT_BIT) for each in nonzero}
        volts = [self._graph.input(f"terminal {n}", POINT_BIT) for n in self._circuit.terminals]
        bias = self.bias(volts, [unknowns.get(each, 0.0) for each in self.unknowns])
        return self._outputs(self._input, bias, unknowns)

    def _not_always_zero(self) -> list[Unknown]:
        """Zero solves a collapsed node, a noise node, and a resistor that carries no current."""
        nonzero: list[Unknown] = []
        while self.unknowns:
            pairs = zip(self.unknowns, self._symbolic(nonzero).residuals, strict=True)
            found = [each for each, value in pairs if each in nonzero or not is_number(value, 0)]
            if found == nonzero:
                break
            nonzero = found
        return nonzero

    def _that_matter(self) -> list[Unknown]:
        """Those that reach a terminal's current or charge, unlike the nodes of a delay line."""
        if not self.unknowns:
            return []
        currents, charges, residuals = self._symbolic(self.unknowns)
        program, needed = Program.of([*residuals, *currents, *charges]), list[int]()
        while True:
            read = program.select([*needed, *range(len(residuals), len(program.outputs))]).inputs
            found = [index for index, each in enumerate(self.unknowns) if repr(each) in read]
            if found == needed:
                return [self.unknowns[index] for index in needed]
            needed = found


def _as_sources(values: Sequence[Value]) -> list[Source]:
    width = len(Source._fields)
    return [Source(*values[start : start + width]) for start in range(0, len(values), width)]


def _of_kind(source: Source, is_potential: bool | None) -> Source:
    if is_potential is None:
        return source
    if is_potential:
        return Source(True, source.potential, 0.0, 0.0)
    return Source(False, 0.0, source.flow, source.charge)
