"""What a measurement is: curves, each on one device, with named terminals."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from islandga.arrays import Array, Mask
from islandga.families import FAMILIES, Family, family_of
from islandga.measurements.instance import INSTANCE_KEYS

FLOOR_PER_NOISE = 30.0
"""At the floor, noise is 3 % of a reading."""
LEAST_FLOOR = 1e-12
"""For data that show no noise. A simulator's gmin is felt below it."""


@dataclass(frozen=True, order=True)
class Device:
    """One test structure at one temperature."""

    instance: tuple[tuple[str, float], ...]
    """The stated instance parameters (w, l, m, nf, ad, nrd...), sorted by name, in SI units."""
    temperature: float | None
    """Celsius; None where nothing states it."""
    name: str = ""
    """Tells apart structures of one size, where the files do."""
    lot: str = ""
    wafer: str = ""
    die: str = ""
    rectangle: tuple[float, ...] = ()
    """The W and L from which a diode's area and perimeter were worked out."""

    @property
    def site(self) -> tuple[str, str, str]:
        return self.lot, self.wafer, self.die

    @property
    def parameters(self) -> dict[str, float]:
        return dict(self.instance)

    def __str__(self) -> str:
        given = self.parameters
        words = [self.name] if self.name else []
        if "w" in given and "l" in given:
            words.append(f"W/L {given['w'] * 1e6:g}/{given['l'] * 1e6:g}")
        elif "l" in given and "nfin" in given:
            words.append(f"L {given['l'] * 1e6:g}")
        elif "area" in given:
            words.append(f"area {given['area']:g}")
        words += [f"{key}={given[key]:g}" for key in ("m", "nf") if given.get(key, 1) != 1]
        own = (key for key in given if key == "nfin" or key not in INSTANCE_KEYS)
        words += [f"{key}={given[key]:g}" for key in own if given[key]]
        words = words or ["unnamed"]
        if self.temperature is not None:
            words.append(f"{self.temperature:g} C")
        return " ".join(words)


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
class Origin:
    """How a curve was read: what a message needs in order to offer a line for the recipe."""

    headings: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """By quantity, its column's key and meaning under `columns`: ("I2", "-id (mA)")."""
    columns: Mapping[str, str] = field(default_factory=dict)
    bias: Mapping[str, str] = field(default_factory=dict)
    magnitudes: bool = False
    devices: str = ""
    """These four are what the recipe's entry holds already."""


@dataclass(frozen=True, repr=False)
class Curve:
    """One sweep, in rising order of the swept drive. Every array has one entry per point."""

    file: str
    line: int
    device: Device
    terminals: Mapping[str, Terminal]
    """MOSFET: d, g, s, b, and on SOI the substrate e. Bipolar: c, b, e, s. Others: p, n."""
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
    """The high and the low terminal of each measured capacitance.

    Terminals that share one's signal, but not its bias, follow its letter.
    """
    assumed: frozenset[str] = frozenset()
    """The terminals whose bias nothing states: a grounded source, a body tied to it."""
    unread: tuple[str, ...] = ()
    """The headings of the columns whose meaning is unknown."""
    noises: Mapping[str, float] = field(default_factory=dict)
    """The noise of each measured current; `noise` is that of the main one."""
    repeats: int = 1
    """How many devices of this size and temperature are left after screening."""
    origin: Origin = field(default_factory=Origin)
    is_exempt: bool = False
    """Whether the recipe forbids a fit to set it aside as an outlier."""
    passive: str = ""
    """The name of its family, if it is a resistor's or a capacitor's."""

    def __len__(self) -> int:
        return len(self.terminals[self.swept].values)

    def __repr__(self) -> str:
        measured = ", ".join(self.measured)
        return f"<Curve {self.device}: {measured} against {self.sweep}, {len(self)} points>"

    @property
    def biases(self) -> dict[str, Array]:
        """Volts as `vg`, or amperes as `ib` where a current is forced."""
        return {
            ("i" if terminal.drive is Drive.CURRENT else "v") + name: terminal.values
            for name, terminal in self.terminals.items()
            if terminal.drive is not Drive.FLOATING
        }

    @property
    def sweep(self) -> str:
        """The name of the swept bias."""
        return ("i" if self.terminals[self.swept].drive is Drive.CURRENT else "v") + self.swept

    def floor(self, current: str) -> float:
        """The least value of a measured current that is clear of the noise."""
        return max(FLOOR_PER_NOISE * self.noises.get(current, self.noise), LEAST_FLOOR)

    def part(self, points: Mask) -> "Curve":
        return replace(
            self,
            terminals={n: replace(t, values=t.values[points]) for n, t in self.terminals.items()},
            measured={name: values[points] for name, values in self.measured.items()},
            exclusions={
                r: mask[points] for r, mask in self.exclusions.items() if mask[points].any()
            },
        )

    def voltage(self, terminal: str) -> Array:
        """Volts from the source to a terminal."""
        return self.terminals[terminal].values - self.terminals["s"].values

    def tied_with(self, probe: str) -> tuple[str, ...]:
        """A terminal, or a probe's several, and those tied to it: all that one probe touches."""
        return (*probe, *(name for name, t in self.terminals.items() if t.tied_to == probe[0]))

    @property
    def family(self) -> Family:
        return FAMILIES[self.passive] if self.passive else family_of(self.terminals)

    @property
    def primary(self) -> str:
        """The quantity that the sweep was made for; '' if none was measured."""
        return primary_quantity(self.measured, self.swept)

    @property
    def usable(self) -> NDArray[np.bool_]:
        """The points that no reason excludes."""
        usable = np.ones(len(self), dtype=bool)
        for excluded in self.exclusions.values():
            usable &= ~excluded
        return usable


def by_device(curves: Iterable[Curve]) -> dict[Device, list[Curve]]:
    groups: dict[Device, list[Curve]] = {}
    for curve in curves:
        groups.setdefault(curve.device, []).append(curve)
    return groups


def by_device_and_file(curves: Iterable[Curve]) -> dict[tuple[Device, str], list[Curve]]:
    groups: dict[tuple[Device, str], list[Curve]] = {}
    for curve in curves:
        groups.setdefault((curve.device, curve.file), []).append(curve)
    return groups


def primary_quantity(measured: Collection[str], swept: str) -> str:
    """A capacitance; else the output current; else the swept terminal's; else any."""
    names = sorted(measured)
    ranked = [*(name for name in names if name[0] == "c"), "id", "ic", "ie", f"i{swept}", *names]
    return next((name for name in ranked if name in measured), "")


@dataclass(frozen=True)
class ScreeningFinding:
    """What one check found on one device in one file."""

    reason: str
    device: Device
    file: str
    points: int
    detail: str
    excluded: bool
    """False if the points stay in: the recipe keeps them, or nothing else would be left."""
