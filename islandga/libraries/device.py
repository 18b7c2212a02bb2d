"""What every device of a library provides, and the sections that it appears in."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from islandga.errors import InputError
from islandga.libraries.keys import VERILOG_A_KEYS, Entry
from islandga.recipe.locations import SourceLocations
from islandga.report.verdict.finding import Finding
from islandga.spice.netlist import Item


class Corner(NamedTuple):
    """+1 is fast, 0 typical and -1 slow."""

    nmos: int
    pmos: int

    @property
    def shared(self) -> int:
        """For what NMOS and PMOS have in common, which cannot be fast and slow at once."""
        return self.nmos if self.nmos == self.pmos else 0


CORNERS = {
    "tt": Corner(0, 0),
    "ff": Corner(1, 1),
    "ss": Corner(-1, -1),
    "fs": Corner(1, -1),
    "sf": Corner(-1, 1),
}
MONTE_CARLO = "mc"
SIGMAS = 3.0
"""How far a corner is from typical."""


class Probe(NamedTuple):
    """A current that the written device must give."""

    instance: Mapping[str, float]
    volts: list[float]
    """At each pin."""
    amperes: float
    pin: int = 0
    """The one that the current flows into."""


class Device(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def kind(self) -> str:
        """Such as nmos or resistor."""

    @property
    def ngspice(self) -> int | None:
        """The version that its card is for. None if it has no card."""

    def at_corner(self, corner: Corner, has_mismatch: bool) -> list[Item]: ...

    def monte_carlo(self) -> list[Item]: ...

    def probes(self, corner: Corner) -> list[Probe]: ...

    def findings(self) -> Iterator[Finding]: ...


@dataclass(frozen=True)
class Request:
    """A device's part of the recipe."""

    name: str
    entry: Entry
    celsius: float
    locations: SourceLocations

    def error(self, text: str, *key: str | int) -> InputError:
        return self.locations.error(("devices", self.name, *key), text)

    def refuse_all_but(self, allowed: Collection[str], kind: str) -> None:
        """No key is ignored. One within a group is written `group.key`."""
        stated = self.entry.model_dump(exclude_unset=True, exclude_none=True)
        if self.entry.card or self.entry.recipe:  # These are checked as the card is read.
            stated = {key: value for key, value in stated.items() if key not in VERILOG_A_KEYS}
        groups = ("variation", "mismatch")
        keys = [f"{group}.{key}" for group in groups for key in stated.pop(group, ())]
        for key in (*stated, *keys):
            if key not in allowed:
                listed = ", ".join(f"`{each}`" for each in allowed)
                raise self.error(f"does not apply to a {kind}; use {listed}", *key.split("."))
