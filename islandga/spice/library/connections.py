"""How a wrapped device is connected to its subcircuit's ports, in DC."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from islandga.errors import InputError, quote
from islandga.spice.library.assignments import Assignment, definitions
from islandga.spice.library.deck import Element
from islandga.spice.library.notices import listed
from islandga.spice.library.scope import Scope
from islandga.spice.library.selection import Selection
from islandga.spice.library.template import last_value
from islandga.spice.literals import read_literal

GROUND = "0"
MAX_ELEMENTS = 1_000
_GATE = 1
"""The gate's position among the nodes of a MOSFET."""
_SUBSTRATE, _THERMAL = 3, 4
"""Positions among the nodes of a bipolar transistor."""
SUBSTRATE_RESISTANCE, THERMAL_RESISTANCE = "substrate_resistance", "thermal_resistance"


@dataclass(frozen=True)
class Connections:
    subcircuit: str
    place: str
    ports: tuple[str, ...]
    nodes: tuple[str, ...]
    """The device's, in the order of its line. One that is shorted to a port has the port's name."""
    capacitors: tuple[str, ...]
    """They leave the DC currents as they are."""
    gate_resistors: tuple[str, ...]
    """In series with a MOSFET's gate. They have no effect while it draws no current."""
    cure: str
    """How to evaluate the device alone."""
    resistors: Mapping[str, Element] = field(default_factory=dict)
    """Those that a bipolar model can take in, by the name of its instance input."""


@dataclass
class _Network:
    """The device's nodes, and the two ends of each other element that carries a direct current."""

    nodes: list[str]
    branches: dict[Element, set[str]]
    outside: set[str]

    def short(self, branch: Element, inner: str) -> None:
        """Remove a branch, merging its internal node into the other one."""
        (other,) = self.branches.pop(branch) - {inner}
        self.nodes = [other if each == inner else each for each in self.nodes]
        for each, ends in self.branches.items():
            self.branches[each] = {other if end == inner else end for end in ends}

    def lone_resistor(self, position: int, unless_on: set[str]) -> Element | None:
        """The resistor that alone is on one of the device's nodes, if there is one."""
        if position >= len(self.nodes) or (node := self.nodes[position]) in unless_on:
            return None
        attached = [each for each, ends in self.branches.items() if node in ends]
        if self.nodes.count(node) == len(attached) == 1 and attached[0].words[0][0] == "r":
            return attached[0] if len(self.branches[attached[0]]) == 2 else None
        return None


def connect(
    wrapper: Selection, device: Element, nodes: Sequence[str], others: Sequence[Element]
) -> Connections:
    """Refuses a wrapper whose other elements change the device's DC currents."""
    block = wrapper.block
    if len(others) > MAX_ELEMENTS:
        raise InputError(
            f"{block.place}: more elements than the limit of {MAX_ELEMENTS}; {wrapper.cure}"
        )
    capacitors = [each for each in others if each.words[0][0] == "c"]
    branches = {
        each: {_node(node) for node in each.words[1:3]}
        for each in others
        if each.words[0][0] not in "ck"
    }
    network = _Network([_node(each) for each in nodes], branches, {*block.ports, GROUND})
    for branch in filter(_is_short, list(branches)):
        if len(branches[branch]) == 2 and (internal := branches[branch] - network.outside):
            network.short(branch, min(internal))
    gate_resistors = []
    while device.words[0][0] == "m" and (resistor := network.lone_resistor(_GATE, network.outside)):
        gate_resistors.append(resistor)
        network.short(resistor, network.nodes[_GATE])
    resistors = _take_bipolar_resistors(network) if device.words[0][0] == "q" else {}
    if branches:
        raise InputError(
            f"{next(iter(branches)).statement.place()}: the currents of {quote(block.name)} "
            f"depend on {listed(_names(list(branches)))} as well as {quote(device.words[0])}, "
            f"and islandga evaluates one device; {wrapper.cure}"
        )
    return Connections(
        block.name,
        block.place,
        block.ports,
        tuple(network.nodes),
        _names(capacitors),
        _names(gate_resistors),
        wrapper.cure,
        resistors,
    )


def _take_bipolar_resistors(network: _Network) -> dict[str, Element]:
    """Remove one in series with the substrate, and one from the thermal pin to ground."""
    found = {}
    if resistor := network.lone_resistor(_SUBSTRATE, network.outside):
        found[SUBSTRATE_RESISTANCE] = resistor
        network.short(resistor, network.nodes[_SUBSTRATE])
    resistor = network.lone_resistor(_THERMAL, {GROUND})
    if resistor and GROUND in network.branches[resistor]:
        found[THERMAL_RESISTANCE] = resistor
        del network.branches[resistor]
    return found


def resistances(connections: Connections, has_thermal_pin: bool, scope: Scope) -> dict[str, float]:
    """The instance inputs that the subcircuit's resistors, or a grounded thermal pin, stand for."""
    found = {name: _ohms(each, connections, scope) for name, each in connections.resistors.items()}
    is_grounded = has_thermal_pin and connections.nodes[_THERMAL:] in ((), (GROUND,))
    return found | ({THERMAL_RESISTANCE: 0.0} if is_grounded else {})


def _ohms(resistor: Element, connections: Connections, scope: Scope) -> float:
    place = resistor.statement.place()
    written = [Assignment("r", word, place) for word in resistor.words[3:]]
    written += definitions(resistor.statement, resistor.start)
    if [each.name for each in written] != ["r"] or (ohms := last_value(written, scope)) < 0:
        raise InputError(
            f"{place}: cannot evaluate {quote(resistor.words[0])}, which is not a plain "
            f"resistor; give it a positive value alone, or, {connections.cure}"
        )
    return ohms


def _names(elements: Sequence[Element]) -> tuple[str, ...]:
    return tuple(each.words[0] for each in elements)


def _node(name: str) -> str:
    return GROUND if name == "gnd" else name


def _is_short(element: Element) -> bool:
    """An inductor, or a source of 0 V that serves as an ammeter."""
    letter, values = element.words[0][0], [word for word in element.words[3:] if word != "dc"]
    has_pairs = element.start < len(element.statement.text)
    if letter == "v" and not has_pairs:
        return all(_is_zero(each) for each in values)
    return letter == "l" and not has_pairs


def _is_zero(word: str) -> bool:
    try:
        return read_literal(word, in_expression=False)[0] == 0
    except ValueError:
        return False
