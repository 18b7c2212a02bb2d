"""What every model provides."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from islandga.models.parameters import Table, Value, Values


class Rule(NamedTuple):
    """One of the simulator's checks on a card, at one size and temperature."""

    broken: Value
    message: str
    fatal: bool = True
    """Whether the simulator stops. Otherwise it warns."""


class Response(NamedTuple):
    """A device at one bias."""

    quantities: Mapping[str, Value]
    """By name: `id` is the current into terminal d."""
    imbalance: Sequence[Value] = ()
    """For each internal node: volts that are zero at the solution and rise with its unknown."""


class Element(NamedTuple):
    """An instance's line in a netlist."""

    terminals: tuple[str, ...]
    parameters: dict[str, float]


@dataclass(frozen=True)
class Version:
    """One of the implementations that ngspice picks by a card's `version`."""

    prefix: str
    number: float
    """What the equations read as `p.version`."""
    ignored: tuple[str, ...] = ()
    """Parameters that this version does not know. ngspice warns and goes on without them."""
    unsupported: Mapping[str, float] = field(default_factory=dict)
    """Settings that are not implemented here, each with the value that turns it off."""


@dataclass(frozen=True, eq=False)
class Model:
    """A model's tables and equations.

    Beside the card's parameters, equations can read `p.polarity` (+1 for NMOS, -1 for PMOS)
    and `p.version`; beside the instance's, `instance.temp` in Celsius.
    """

    name: str
    levels: tuple[int, ...]
    """The SPICE levels that select it. New cards get the first."""
    versions: tuple[Version, ...]
    """New cards get the first."""
    parameters: Table
    instance: Table
    terminals: tuple[str, ...]
    """Those that change least often in a measurement come first."""
    size_factors: Callable[[Values, Values], tuple[Value, Value]]
    """(card, instance) -> what the L and W terms are multiplied by."""
    device: Callable[[Values, Values], Any]
    """(card, instance) -> all that does not depend on bias."""
    rules: Callable[[Any], Iterable[Rule]]
    """(device) -> its checks."""
    bias: Callable[[Any, Mapping[str, Value], Sequence[Value]], Any]
    """(device, terminal volts, node unknowns) -> a NamedTuple of the voltages that equations use.

    The kernel computes a term again only when one of the fields that it reads has changed.
    """
    respond: Callable[[Any, Any, Sequence[Value]], Response]
    """(device, bias, node unknowns) -> the response."""
    nodes: tuple[str, ...] = ()
    """The unknown of each internal node, in volts. Put the least well-behaved first."""
    slack: Mapping[str, float] = field(default_factory=dict)
    """For nodes whose unknown need not be solved to rounding when it is small: volts to spare."""
    pins: Callable[[Mapping[str, float]], tuple[str, ...]] = lambda _: ("d", "g", "s", "b")
    """(instance) -> the terminals that its netlist line connects, in order."""
    conditions: tuple[str, ...] = ("temp",)
    """The instance's inputs that are ours, and have no place on its netlist line."""
    letter: str = "m"
    """What the name of its element begins with in a netlist."""
    kinds: tuple[str, ...] = ("nmos", "pmos")
    """The types of `.model` that select it. The first has the polarity +1."""

    @property
    def node_slack(self) -> list[float]:
        return [self.slack.get(node, 0.0) for node in self.nodes]

    def element(self, instance: Mapping[str, float]) -> Element:
        """How an instance appears in a netlist."""
        stated = {name: value for name, value in instance.items() if name not in self.conditions}
        return Element(self.pins(instance), stated)
