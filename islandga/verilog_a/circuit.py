"""An elaborated module: its branch equations, with every parameter and switch left symbolic."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from islandga.graph.program import Program

GROUND = 0
"""The index of the reference node."""
TEMPERATURE, MULTIPLIER = "$temperature", "$mfactor"
"""Inputs of the programs. Most others are parameters, their `given:` flags, and probes."""
NO_CHARGE = "$no_charge"
"""An input that is NaN. It stands for the charge of a ddt term that has none."""


def potential_input(first: int, second: int) -> str:
    return f"potential {first} {second}"


def flow_input(branch: int) -> str:
    return f"flow {branch}"


def is_probe(name: str) -> bool:
    return " " in name


def probed(name: str) -> list[int]:
    """The two nodes of a potential's input, or the branch of a flow's."""
    return [int(each) for each in name.split()[1:]]


class Declaration(NamedTuple):
    """A parameter. Its name is in lower case."""

    name: str
    default: float | None
    """None if it depends on other parameters."""
    unit: str
    description: str
    low: float
    high: float
    """The limits that are constants. The rules say whether they are included."""
    excluded: list[float]
    """The constant values that are not allowed, open limits among them."""
    is_integer: bool
    is_instance: bool


class Check(NamedTuple):
    message: str
    is_fatal: bool


class Source(NamedTuple):
    """What is contributed to one branch. The fields are numbers or symbols."""

    is_potential: Any
    potential: Any
    flow: Any
    charge: Any
    """The flow's part under ddt."""


@dataclass(frozen=True)
class Circuit:
    name: str
    nodes: list[str]
    """Ground, and then the module's nets."""
    units: list[str]
    """Of each node's potential."""
    ports: list[int]
    branches: list[list[int]]
    """The two nodes of each."""
    parameters: list[Declaration]
    aliases: dict[str, str]
    checks: list[Check]
    sources: Program
    """Its outputs are the fields of each branch's `Source`, one branch after the other."""
    broken: Program
    """Whether each check fails."""
    defaults: Program
    """The defaults that depend on other parameters."""
    passes: Program
    """The number of passes of each loop that does not depend on bias."""
    without_charge: list[str]
    """The places of the ddt terms whose charge is `NO_CHARGE`."""

    @cached_property
    def terminals(self) -> list[int]:
        """The electrical ports. The others are left open, and are solved like internal nodes."""
        return [port for port in self.ports if self.units[port] == "V"]

    @property
    def most_unknown_flows(self) -> int:
        """Those that are probed, and those of potential sources that could close a loop."""
        program, roots = self.sources, {0, *self.terminals}
        count = sum(is_probe(name) and len(probed(name)) == 1 for name in program.inputs)
        groups = [0 if node in roots else node for node in range(len(self.nodes))]
        for ends, kind in zip(self.branches, program.outputs[:: len(Source._fields)], strict=True):
            if list(program.steps[kind]) != ["constant", False]:
                kept, merged = (groups[node] for node in ends)
                count += kept == merged
                groups = [kept if group == merged else group for group in groups]
        return count

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Circuit":
        for name in ("sources", "broken", "defaults", "passes"):
            fields[name] = Program(*fields[name])
        fields["parameters"] = [Declaration(*each) for each in fields["parameters"]]
        fields["checks"] = [Check(*each) for each in fields["checks"]]
        return cls(**fields)
