"""Elaboration: from a module's text to its `Circuit`."""

from collections.abc import Callable, Sequence
from functools import partial, reduce

import numpy as np

from islandga.errors import quote
from islandga.graph.derivatives import derivatives
from islandga.graph.folding import as_known, fold
from islandga.graph.program import Program
from islandga.graph.symbols import CARD_ONLY, POINT_BIT, Graph, Symbol, topological_order
from islandga.models.parameters import Value
from islandga.verilog_a.calls import DDT_BIT, Deferred
from islandga.verilog_a.charges import Splitter
from islandga.verilog_a.circuit import GROUND, Circuit, is_probe, potential_input, probed
from islandga.verilog_a.declarations import Module, declared_module
from islandga.verilog_a.execution import Executor
from islandga.verilog_a.parameters import Parameters
from islandga.verilog_a.parser import parse
from islandga.verilog_a.sources import Sources

MAX_TERMINALS = 8
_THERMAL_NAMES = ("t", "dt", "tnode")


@np.errstate(all="ignore")
def elaborate(sources: Sources) -> Circuit:
    module, graph = declared_module(parse(sources), sources.path), Graph()
    _check_ports(module)
    executor = Executor(module, graph)
    parameters = Parameters(module, graph, executor)
    for statement in (*module.variables, *module.statements):
        executor.execute(statement)

    checks = list(parameters.checks)
    reached = [fold("less", 0.0, executor.state[call]) for call in executor.checks]
    for check, broken in zip(executor.checks.values(), _at_zero_bias(reached), strict=True):
        if isinstance(broken, Symbol) or broken:
            checks.append((check, broken))
    units = _units(module, executor.branches.ends)
    outputs, places = _sources(module, executor, units)
    return Circuit(
        name=module.name.text,
        nodes=["0", *(name.lower() for name in module.nets)],
        units=units,
        ports=[module.net(port).number for port in module.ports],
        branches=[list(ends) for ends in executor.branches.ends],
        parameters=parameters.declarations,
        aliases=parameters.aliases,
        checks=[check for check, _ in checks],
        sources=Program.of(outputs),
        broken=Program.of(broken for _, broken in checks),
        defaults=Program.of(parameters.defaults.values()),
        passes=Program.of(executor.state.pass_counts),
        without_charge=places,
    )


def _check_ports(module: Module) -> None:
    terminals = [port for port in module.ports if module.net(port).discipline.unit == "V"]
    if not 2 <= len(terminals) <= MAX_TERMINALS:
        raise module.name.error(
            f"module {quote(module.name.text)} has {len(terminals)} electrical ports; "
            f"give it 2 to {MAX_TERMINALS}"
        )
    for name in (module.name, *module.ports):
        if not (name.text.isidentifier() and len(name.text) <= 64):
            raise name.error(
                f"a netlist cannot hold the name {quote(name.text)}; "
                "use up to 64 letters and digits"
            )


def _units(module: Module, branches: Sequence[tuple[int, int]]) -> list[str]:
    """Of each node's potential. Some models, such as HICUM, call a thermal port electrical."""
    units = ["", *(net.discipline.unit for net in module.nets.values())]
    for port in module.ports[2:]:
        node = module.net(port).number
        neighbours = {end for ends in branches if node in ends for end in ends}
        if port.text.lower() in _THERMAL_NAMES and neighbours == {node, GROUND}:
            units[node] = "K"
    return units


def _sources(module: Module, executor: Executor, units: list[str]) -> tuple[list[Value], list[str]]:
    """The outputs of `Circuit.sources`, and the places of the ddt terms without a charge."""
    heated = [node for node, unit in enumerate(units) if unit == "K"]
    thermal_probes = {potential_input(a, b) for a in heated for b in (GROUND, *heated)}
    branches, splitter = executor.branches, Splitter(thermal_probes)
    values = [each for number in range(len(branches.ends)) for each in branches.source(number)]
    values = _resolved(values, executor.built_ins.deferred)
    terminals = {module.net(port).number for port in module.ports}
    outputs, places = [], dict[str, None]()
    for index, (first, second) in enumerate(branches.ends):
        is_potential, potential, flow = values[3 * index : 3 * index + 3]
        outputs += [splitter.split(is_potential)[0], splitter.split(potential)[0]]
        splitter.without_charge.clear()
        outputs += splitter.split(flow)
        if GROUND not in (first, second) or {first, second} & terminals:
            for term in topological_order(splitter.without_charge):
                if call := executor.built_ins.ddt_calls.get(term.number):
                    places[call.short_place] = None
    return outputs, list(places)


def _substituted(values: Sequence[Value], replace: Callable[[Symbol], Value]) -> list[Value]:
    """The values, with each input replaced."""
    symbols = topological_order(each for each in values if isinstance(each, Symbol))
    inputs = {symbol.text: symbol for symbol in symbols if symbol.operation == "input"}
    return Program.of(values).run(lambda name: replace(inputs[name]))


def _at_zero_bias(values: Sequence[Value]) -> list[Value]:
    """A check is on the card. With self-heating, even those on temperature terms read a probe."""
    return _substituted(values, lambda each: each if each.depends_on == CARD_ONLY else 0.0)


def _resolved(values: Sequence[Value], deferred: dict[str, Deferred]) -> list[Value]:
    """The values, with the calls of ddx that they read worked out."""
    done: dict[str, Value] = {}
    for name in _needed(values, deferred):
        call, operand, by = deferred[name]
        if by is None:
            raise call.unsupported("the flow through a port, in a contribution,", "probe a branch")
        if not by.is_potential or operand.depends_on & DDT_BIT:
            raise call.unsupported("ddx by a flow, or of a ddt, in a contribution,")
        (operand,) = _substituted([operand], lambda each: done.get(each.text, each))
        done[name] = fold("multiply", by.sign, _by_potential(operand, *by.ends))
    return _substituted(values, lambda each: done.get(each.text, each)) if done else list(values)


def _needed(values: Sequence[Value], deferred: dict[str, Deferred]) -> list[str]:
    """The deferred calls that the values read, in the order in which they were made."""
    needed = set(Program.of(values).inputs)
    for name in reversed(deferred):
        if name in needed and deferred[name].operand is not None:
            needed.update(Program.of([deferred[name].operand]).inputs)
    return [name for name in deferred if name in needed]


def _by_potential(value: Value, first: int, second: int) -> Value:
    """The derivative by one node's potential or, for two nodes, by the probe between them."""
    if not isinstance(value, Symbol):
        return 0.0
    signs = {potential_input(max(first, second), min(first, second)): 1 if first > second else -1}
    if second == GROUND:
        probes = [probed(name) for name in Program.of([value]).inputs if is_probe(name)]
        pairs = [each for each in probes if len(each) == 2]
        signs = {potential_input(a, b): (a == first) - (b == first) for a, b in pairs}
    terms = (
        fold("multiply", sign, as_known(*derivatives([value], value.graph.input(name, POINT_BIT))))
        for name, sign in signs.items()
        if sign
    )
    return reduce(partial(fold, "add"), terms, 0.0)
