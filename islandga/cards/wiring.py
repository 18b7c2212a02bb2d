"""A wrapped device whose terminals are not simply the ports of its subcircuit."""

from collections.abc import Mapping, Sequence

import numpy as np

from islandga.arrays import Array
from islandga.errors import InputError, quote
from islandga.families import MOSFET
from islandga.families.ports import PORT_NAMES
from islandga.kernel.evaluator import Evaluator
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet
from islandga.quantities import capacitance_between
from islandga.spice.library.connections import GROUND, Connections
from islandga.spice.library.notices import listed
from islandga.spice.library.wrapper import NOT_IN_A_FLAT_CARD

FLOATING = ""
Wiring = Mapping[str, str]
"""For each of the device's terminals, the measured terminal that it is on, GROUND or FLOATING."""


def wired(evaluator: Evaluator, connections: Connections, notices: list[str]) -> Evaluator:
    """An evaluator of the subcircuit at its ports. Adds a notice of each difference it makes."""
    wiring, name = _wiring(evaluator.model, connections), quote(connections.subcircuit)
    differences = [
        f"leaves its device's terminal {own} floating"
        if port == FLOATING
        else f"connects its device's terminal {own} to {'ground' if port == GROUND else port}"
        for own, port in wiring.items()
        if own != port
    ]
    resistors = [each.words[0] for each in connections.resistors.values()]
    if not connections.resistors.keys() <= set(evaluator.model.conditions):
        raise InputError(
            f"{connections.place}: the currents of {name} depend on {listed(resistors)}, which "
            f"{evaluator.model.name} cannot take in; {connections.cure}"
        )
    if others := (*connections.capacitors, *connections.gate_resistors, *resistors):
        differences.append(f"also holds {listed(others)}")
    if not differences:
        return evaluator
    notices.append(f"{connections.place}: {name} {' and '.join(differences)}; {NOT_IN_A_FLAT_CARD}")
    return WiredEvaluator(evaluator, wiring, connections)


class WiredEvaluator(Evaluator):
    """Takes the voltages of a subcircuit's ports, and gives their currents and charges."""

    def __init__(self, evaluator: Evaluator, wiring: Wiring, connections: Connections) -> None:
        super().__init__(evaluator.model, evaluator.isa, kernel=evaluator._kernel)
        self._wiring, self._connections = wiring, connections

    def evaluate(
        self,
        card: ParameterSet,
        instance: Mapping[str, float],
        volts: Mapping[str, Array],
        quantities: Sequence[str] | None = None,
    ) -> dict[str, Array]:
        names = self.quantities if quantities is None else quantities
        if self._connections.capacitors and any(name[0] in "qc" for name in names):
            raise self._refusal(f"capacitances depend on {listed(self._connections.capacitors)}")
        zero = np.zeros(len(next(iter(volts.values()))))
        drives = {own: volts.get(port, zero) for own, port in self._wiring.items()}
        terms = {name: self._terms(name) for name in names}
        gate_current = [f"i{MOSFET.control}"] if self._connections.gate_resistors else []
        needed = dict.fromkeys([*gate_current, *(t for each in terms.values() for t in each)])
        found = super().evaluate(card, self._instance(instance), drives, list(needed))
        if any(np.nan_to_num(found[name]).any() for name in gate_current):
            resistors = listed(self._connections.gate_resistors)
            raise self._refusal(f"gate draws current through {resistors}")
        return {name: sum((found[term] for term in each), zero) for name, each in terms.items()}

    def _terms(self, quantity: str) -> list[str]:
        """The device's quantities whose sum is the subcircuit's."""
        kind, ports = quantity[0], set(quantity[1:])
        if kind == "c":
            sides = [
                [terminal for terminal, port in self._wiring.items() if port in set(side)]
                for side in quantity[1:].split("_")
            ]
            return [capacitance_between(*sides)] if all(sides) else []
        own = [terminal for terminal, port in self._wiring.items() if port in ports]
        # Only a terminal with a port of its own is forced, and so has a voltage to find.
        if set(own) == ports or kind == "v":
            return [quantity]
        return [kind + terminal for terminal in own]

    def _instance(self, instance: Mapping[str, float]) -> dict[str, float]:
        """A terminal can be forced or left open only through a port of its own."""
        found = dict(instance)
        for terminal, port in self._wiring.items():
            sharing = [own for own, each in self._wiring.items() if each == terminal]
            if not sharing:
                found.pop(f"floating_{terminal}", None)
            for state in ("forced", "floating"):
                if found.get(f"{state}_{terminal}") and sharing != [terminal]:
                    raise self._refusal(f"terminal {terminal} is rewired, and cannot be {state}")
            if port == FLOATING:
                found[f"floating_{terminal}"] = 1.0
        return found

    def _refusal(self, cause: str) -> InputError:
        wrapper = self._connections
        return InputError(
            f"{wrapper.place}: cannot evaluate {quote(wrapper.subcircuit)}, whose {cause}; "
            f"{wrapper.cure}"
        )


def _wiring(model: Model, connections: Connections) -> dict[str, str]:
    pins, nodes, place = model.pins({}), connections.nodes, connections.place
    name = quote(connections.subcircuit)
    if model.verilog_a:
        nodes = _without_open_ports(nodes, len(pins), connections)
    # A thermal pin is on a node of its own, or else on ground.
    if model.has_thermal_pin and len(nodes) == len(pins) + 1:
        nodes = nodes[:-1] if nodes[-1] == GROUND or nodes.count(nodes[-1]) == 1 else nodes
    optional = [t for t in pins if t == model.family.substrate or _can_float(model, t)]
    if len(nodes) > len(pins) or not set(pins[len(nodes) :]) <= set(optional[-1:]):
        raise InputError(
            f"{place}: the device of {name} has {len(nodes)} nodes, which {model.name} does not "
            f"implement; connect {' '.join(pins)}"
        )
    terminals, wiring = _port_terminals(model, connections), {}
    for pin, node in zip(pins, nodes, strict=False):
        if node in terminals or node == GROUND:
            wiring[pin] = terminals.get(node, GROUND)
        elif _can_float(model, pin) and node not in connections.ports and nodes.count(node) == 1:
            wiring[pin] = FLOATING
        else:
            raise InputError(
                f"{place}: {name} connects its device's terminal {pin} to {quote(node)}, which is "
                f"none of the measured terminals ({' '.join(pins)}); {connections.cure}"
            )
    for pin in pins[len(nodes) :]:
        unconnected = GROUND if pin in terminals.values() else pin
        wiring[pin] = FLOATING if _can_float(model, pin) else unconnected
    return wiring


def _without_open_ports(
    nodes: tuple[str, ...], pins: int, connections: Connections
) -> tuple[str, ...]:
    """A module's thermal ports come last, and are evaluated as open."""
    outside = (*connections.ports, GROUND)
    is_open = all(node not in outside and nodes.count(node) == 1 for node in nodes[pins:])
    return nodes[:pins] if is_open else nodes


def _can_float(model: Model, terminal: str) -> bool:
    return f"floating_{terminal}" in model.conditions


def _port_terminals(model: Model, connections: Connections) -> dict[str, str]:
    """The measured terminal of each port: in SPICE's order if the device's are, else by name."""
    ports, pins, count = connections.ports, model.pins({}), len(model.family.terminals)
    if ports[:count] == connections.nodes[:count]:
        return dict(zip(ports, pins, strict=False))
    known = PORT_NAMES.get(model.family, {})
    names = {name: pin for pin in pins for name in (pin, *known.get(pin, "").split())}
    named = {port: names[port] for port in ports if port in names}
    used = set(ports) & set(connections.nodes)
    if len(set(named.values())) < len(named) or not used <= named.keys():
        raise InputError(
            f"{connections.place}: the device of {quote(connections.subcircuit)} is not on its "
            f"ports in SPICE's order, and their names do not say which is which; "
            f"name them {', '.join(pins)}"
        )
    return named
