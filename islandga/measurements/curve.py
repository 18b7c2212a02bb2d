"""What a measurement is: curves, each on one device, with named terminals."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, order=True)
class Device:
    """One test structure at one temperature."""

    instance: tuple[tuple[str, float], ...]
    """The stated instance parameters (w, l, m, nf, ad, nrd...), sorted by name, in SI units."""
    temperature: float | None
    """Celsius; None where nothing states it."""
    name: str = ""
    """Tells apart structures of one size, where the files do."""

    @property
    def parameters(self) -> dict[str, float]:
        return dict(self.instance)

    def __str__(self) -> str:
        given = self.parameters
        words = [self.name] if self.name else []
        if "w" in given and "l" in given:
            words.append(f"W/L {given['w'] * 1e6:g}/{given['l'] * 1e6:g}")
        words += [f"{key}={given[key]:g}" for key in ("m", "nf") if given.get(key, 1) != 1]
        if self.temperature is not None:
            words.append(f"{self.temperature:g} C")
        return " ".join(words) or "unnamed device"


class Drive(Enum):
    """How a terminal was connected."""

    VOLTAGE = "voltage"
    CURRENT = "current"
    TIED = "tied"
    FLOATING = "floating"


@dataclass(frozen=True)
class Terminal:
    """The drive of one terminal along a curve."""

    drive: Drive
    values: Array
    """Volts from ground, or amperes into the terminal. Tied: the volts shared. Floating: zeros."""
    tied_to: str = ""


@dataclass(frozen=True)
class Curve:
    """One sweep. Every array has one entry per point."""

    file: str
    line: int
    device: Device
    terminals: Mapping[str, Terminal]
    """A MOSFET has d, g, s and b; on SOI, e is the substrate."""
    swept: str
    """The terminal whose drive changes along the curve."""
    measured: Mapping[str, Array]
    """By quantity: `id`, `ig`, `ib` and `is` are amperes into the terminal. NaN: no reading."""
    exclusions: Mapping[str, NDArray[np.bool_]]
    """For each reason, the points that it keeps out of a fit."""
    noise: float = 0.0
    """The instrument's noise in amperes (one standard deviation); 0 where the data show none."""
    compliance: Mapping[str, float] = field(default_factory=dict)
    """The instrument's limit on a measured quantity, where the file or the recipe states it."""
    probes: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """The high and the low terminal of each measured capacitance."""
    assumed: frozenset[str] = frozenset()
    """The terminals whose bias nothing states: a grounded source, a body tied to it."""
    unread: tuple[str, ...] = ()
    """The headings of the columns whose meaning is unknown."""

    def __len__(self) -> int:
        return len(self.terminals[self.swept].values)

    def voltage(self, terminal: str) -> Array:
        """Volts from the source to a terminal."""
        return self.terminals[terminal].values - self.terminals["s"].values

    @property
    def usable(self) -> NDArray[np.bool_]:
        """The points that no reason excludes."""
        usable = np.ones(len(self), dtype=bool)
        for excluded in self.exclusions.values():
            usable &= ~excluded
        return usable


@dataclass(frozen=True)
class Dataset:
    """All the curves of a run, in an order that depends on their contents alone."""

    curves: tuple[Curve, ...]
    digests: Mapping[str, str]
    """The SHA-256 of each file that was read, by path."""
    notices: tuple[str, ...] = ()
    """What was skipped, assumed or set aside, one line each."""
