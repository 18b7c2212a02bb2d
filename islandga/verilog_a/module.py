"""A loaded Verilog-A module, and how its ports and parameters meet a card and an instance."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from math import nan
from pathlib import Path

from islandga.graph.folding import fold
from islandga.models.model import ISOTHERMAL
from islandga.models.parameters import GIVEN, Lookup, Value
from islandga.verilog_a.circuit import (
    MULTIPLIER,
    NO_CHARGE,
    TEMPERATURE,
    Circuit,
    Declaration,
    is_probe,
)
from islandga.verilog_a.configuration import Configuration, Configurer
from islandga.verilog_a.equations import Equations

_ZERO_CELSIUS = 273.15
_CONFIGURATIONS_KEPT = 16


@dataclass(frozen=True, eq=False)
class VerilogAModule:
    """What `Model.verilog_a` holds."""

    circuit: Circuit = field(repr=False)
    path: Path
    text: str = field(repr=False)
    included: Mapping[str, str] = field(repr=False)
    """The text of each included file, by its path from the main file's folder."""
    digest: str
    """Of all those texts."""
    renamed_ports: Mapping[str, str] = field(default_factory=dict)
    """The names of terminals, by their ports' own lower-case names, where these differ."""
    polarity: str | None = None
    """The parameter that takes the card's polarity, +1 or -1, and so is in no table."""
    also_on_instance: tuple[str, ...] = ()
    """Parameters that an instance may set, although the module does not mark them so."""

    @property
    def name(self) -> str:
        """As the file spells it."""
        return self.circuit.name

    @property
    def ports(self) -> tuple[str, ...]:
        """All of them, renamed, in the module's order."""
        return tuple(map(self._port_name, self.circuit.ports))

    @property
    def terminals(self) -> tuple[str, ...]:
        """The electrical ports, in the same order."""
        return tuple(map(self._port_name, self.circuit.terminals))

    @property
    def thermal_ports(self) -> tuple[str, ...]:
        """The other ports. They are left open."""
        return tuple(port for port in self.ports if port not in self.terminals)

    @property
    def conditions(self) -> tuple[str, ...]:
        """Besides the temperature. An instance sets them, and no netlist does."""
        return (ISOTHERMAL,) * ("K" in self.circuit.units)

    @cached_property
    def declarations(self) -> dict[str, Declaration]:
        return {each.name: each for each in self.circuit.parameters}

    @cached_property
    def integers(self) -> frozenset[str]:
        return frozenset(each.name for each in self.circuit.parameters if each.is_integer)

    @cached_property
    def instance_parameters(self) -> tuple[str, ...]:
        """They are in both tables: a card's value serves the instances that give none."""
        marked = (each.name for each in self.circuit.parameters if each.is_instance)
        names = dict.fromkeys([*marked, *self.also_on_instance])
        return tuple(name for name in names if name not in ("temp", self.polarity))

    @cached_property
    def configurer(self) -> Configurer:
        return Configurer(self.circuit, self.integers - {*self.instance_parameters, self.polarity})

    @cached_property
    def equations(self) -> Callable[[Configuration], Equations]:
        return lru_cache(_CONFIGURATIONS_KEPT)(partial(Equations, self.circuit))

    @cached_property
    def inputs(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The names that the equations and the rules look up in a card, and in an instance."""
        circuit = self.circuit
        programs = (circuit.sources, circuit.broken, circuit.passes)
        read = (name for each in programs for name in each.inputs)
        return self.inputs_behind([MULTIPLIER, *read, *self.conditions])

    def inputs_behind(self, names: list[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The card's and the instance's inputs that some inputs of the circuit are made from."""
        card: dict[str, float] = {}
        instance: dict[str, float] = {}
        lookup = self.lookup(lambda n: card.setdefault(n, 0), lambda n: instance.setdefault(n, 0))
        for name in names:
            if not is_probe(name):
                lookup(name)
        return tuple(card), tuple(instance)

    def lookup(self, card: Lookup, instance: Lookup) -> Lookup:
        """The circuit's inputs, from those of a card and an instance."""
        on_instance = set(self.instance_parameters)

        def value(name: str) -> Value:
            parameter = name.removeprefix(GIVEN)
            if name == NO_CHARGE:
                return nan
            if name == TEMPERATURE:
                return instance("temp") + _ZERO_CELSIUS
            if name == ISOTHERMAL:
                return instance(name)
            if name == MULTIPLIER:
                return 1.0 if "m" in on_instance else instance("m")
            if parameter == self.polarity:
                return card("polarity") if name == parameter else 1.0
            if parameter not in on_instance:
                return card(name)
            return fold("where", instance(GIVEN + parameter) > 0, instance(name), card(name))

        return value

    def _port_name(self, node: int) -> str:
        return self.renamed_ports.get(self.circuit.nodes[node], self.circuit.nodes[node])
