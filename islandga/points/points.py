"""Every measured point of a run in one table, in the terms of one model."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import numpy as np

from islandga.arrays import Array, Indices, Mask
from islandga.families import FAMILIES, Family, family_of
from islandga.measurements.instance import INSTANCE_KEYS
from islandga.quantities import CAPACITANCE, Kind

FIN_WIDTH = 1e-7
"""What a fin counts as, where a width is needed: about twice its height plus its thickness."""
P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class Dut:
    """One device at one temperature."""

    label: str
    instance: dict[str, float]
    """As the model takes it, with `temp` and its other conditions."""
    structure: str = ""
    """The same for one test structure at all its temperatures."""
    site: tuple[str, str, str] = ("", "", "")
    """Its lot, wafer and die."""
    equivalent_squares: float | None = None
    """What stands in for the M W / L of a MOSFET that lacks W or L."""

    @property
    def has_size(self) -> bool:
        return "l" in self.instance and ("w" in self.instance or self.has_fins)

    @property
    def area(self) -> float:
        """M W L, by which mismatch scales."""
        return self._stated_squares * self.length**2

    @property
    def length(self) -> float:
        return self.instance.get("l", 1.0)

    @property
    def own_parameters(self) -> dict[str, float]:
        """The instance parameters that only its model has."""
        usual, states = (*INSTANCE_KEYS, "temp"), ("floating_", "forced_")
        return {
            k: v for k, v in self.instance.items() if k not in usual and not k.startswith(states)
        }

    @property
    def has_fins(self) -> bool:
        """Whether their number stands for its width."""
        return "nfin" in self.instance and "w" not in self.instance

    @property
    def width(self) -> float:
        """Of all its fingers."""
        if self.has_fins:
            return FIN_WIDTH * self.instance["nfin"] * self.instance.get("nf", 1.0)
        return self.instance.get("w", 1.0)

    @property
    def finger_width(self) -> float:
        return self.width / self.instance.get("nf", 1.0)

    @cached_property
    def size(self) -> tuple[float, float]:
        """Rounded, so that 20u / 10 is 2u."""
        return float(f"{self.length:.9g}"), float(f"{self.finger_width:.9g}")

    @property
    def squares(self) -> float:
        """M W / L, by which a MOSFET's current scales."""
        return self.equivalent_squares or self._stated_squares

    @property
    def _stated_squares(self) -> float:
        return self.instance.get("m", 1.0) * self.width / self.length


@dataclass(frozen=True)
class Curves:
    """Every array has one entry per curve."""

    device: Indices
    file: Indices
    kind: Indices
    swept: Indices
    """A column of the bias."""
    floors: dict[str, Array]
    """For each current, the noise floor in amperes."""
    high: Mask
    """[curve, terminal]: where a capacitance meter's signal is applied."""
    low: Mask
    """[curve, terminal]: where it is collected."""
    leakage: Array | None = None
    """The level of a leakage floor in the drain current; 0 on a curve without one."""
    is_exempt: Mask | None = None
    """Where the recipe forbids setting it aside as an outlier."""


@dataclass(frozen=True)
class Points:
    """A curve's points are adjacent, and in the order of its sweep."""

    family_name: str
    terminals: list[str]
    polarity: int
    """+1 for NMOS or NPN, -1 for PMOS or PNP, and 0 where the curves do not determine it."""
    devices: list[Dut]
    files: list[str]
    curves: Curves
    curve: Indices
    bias: Array
    """[point, terminal]: volts, or amperes where the terminal is current-driven."""
    measured: dict[str, Array]
    """By quantity; NaN where a point has no reading of it."""
    usable: Mask
    lead_resistance: float = 0.0
    """Ohms in each of the two leads that carry the main current."""
    has_capacitors: bool = False
    """As the model has: whether a capacitance is one of its quantities, or a charge's slope."""

    def __len__(self) -> int:
        return len(self.curve)

    @cached_property
    def device(self) -> Indices:
        return self.curves.device[self.curve]

    @cached_property
    def kind(self) -> Indices:
        return self.curves.kind[self.curve]

    @cached_property
    def sweep(self) -> Array:
        """The swept drive at each point."""
        return self.bias[np.arange(len(self)), self.curves.swept[self.curve]]

    @cached_property
    def device_bias(self) -> Array:
        """`bias` less the drops that the measured current makes in the leads."""
        family = self.family
        if not self.lead_resistance or family.main_current not in self.measured:
            return self.bias
        drop = self.lead_resistance * np.nan_to_num(self.measured[family.main_current])
        into, out_of = (
            np.array(self.terminals) == t for t in (family.main_current[1], family.reference)
        )
        is_forced = [
            [f"forced_{t}" in each.instance for t in self.terminals] for each in self.devices
        ]
        shares = (1.0 * out_of - into) * ~np.array(is_forced)[self.device]
        bias: Array = self.bias + drop[:, None] * shares
        return bias

    @cached_property
    def starts(self) -> Indices:
        """The first point of each curve, and then the number of points."""
        return np.searchsorted(self.curve, np.arange(len(self.curves.device) + 1))

    @cached_property
    def _derived(self) -> dict[Hashable, Any]:
        return {}

    @property
    def family(self) -> Family:
        return FAMILIES[self.family_name]

    @property
    def has_sizes(self) -> bool:
        """Whether every device has the sizes of its family, so that others can be interpolated."""
        return bool(self.family.sizes) and all(each.has_size for each in self.devices)

    @property
    def quantities(self) -> list[str]:
        """All that are measured. The main one comes first."""
        main = family_of(self.terminals).main_current
        return sorted(self.measured, key=lambda name: (name != main, name == CAPACITANCE, name))

    def with_polarity(self, otherwise: int) -> "Points":
        return replace(self, polarity=self.polarity or otherwise)

    def drive(self, terminal: str) -> Array:
        """Signed as for an NMOS or an NPN."""
        return self.polarity * self.bias[:, self.terminals.index(terminal)]

    def per_device(self, values: Sequence[float]) -> Array:
        """One value for each device, broadcast to its points."""
        return np.array(values, dtype=float)[self.device]

    def floor(self, quantity: str) -> Array:
        floors = self.curves.floors
        return floors[quantity][self.curve] if quantity in floors else np.zeros(len(self))

    def of_kind(self, kind: Kind) -> Mask:
        """The usable points on such curves."""
        found: Mask = self.usable & (self.kind == kind)
        return found

    def reading(self, quantity: str) -> Array:
        return self.measured[quantity] if quantity in self.measured else np.full(len(self), np.nan)


def cached_by_points(
    function: Callable[Concatenate[Points, P], T],
) -> Callable[Concatenate[Points, P], T]:
    """Memoise for as long as the points live. Callers share a result, and must not change it."""

    @wraps(function)
    def cached(points: Points, /, *arguments: P.args, **keywords: P.kwargs) -> T:
        key, known = (function, *arguments, *keywords.items()), points._derived
        if key not in known:
            known[key] = function(points, *arguments, **keywords)
        return cast(T, known[key])

    return cached


def peaks(values: Array, groups: Indices) -> Array:
    """For each value, the largest magnitude in its group."""
    largest = np.zeros(groups.max(initial=0) + 1)
    np.fmax.at(largest, groups, np.abs(values))
    return largest[groups]


def virtual_dut(length: float, width: float, celsius: float, like: Dut | None = None) -> Dut:
    """A plain MOSFET that need not have been measured.

    It has fins if `like` has, and takes its `own_parameters`.
    """
    own = like.own_parameters if like else {}
    if like and like.has_fins:
        fins = float(max(round(width / FIN_WIDTH), 1))
        label = f"L {length * 1e6:.3g} nfin={fins:g} {celsius:g} C"
        return Dut(label, own | {"l": length, "nfin": fins, "temp": celsius})
    label = f"W/L {width * 1e6:.3g}/{length * 1e6:.3g} {celsius:g} C"
    return Dut(label, own | {"l": length, "w": width, "temp": celsius})


def drives(device: Dut, terminals: list[str], bias: Array) -> dict[str, float]:
    """One bias point by name: `vg` in volts, or `ib` in amperes where the terminal is forced."""
    return {
        f"{'i' if device.instance.get(f'forced_{terminal}') else 'v'}{terminal}": value
        for terminal, value in reversed(list(zip(terminals, bias.tolist(), strict=True)))
        if not device.instance.get(f"floating_{terminal}")
    }


def without_curves(points: Points, curves: Sequence[int]) -> Points:
    return replace(points, usable=points.usable & ~np.isin(points.curve, curves))
