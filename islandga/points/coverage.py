"""Which sizes, biases and temperatures were measured, and first estimates from the data."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from islandga.arrays import Array, Mask
from islandga.points.points import Points
from islandga.points.threshold_estimate import ThresholdEstimate, estimate_threshold
from islandga.quantities import Kind

ROOM_CELSIUS = 27.0
_DISTINCT_SIZE = 1.15
_PLATE_WIDTH = 200.0
"""Times the shortest length. From this width on, the edges carry no measurable current."""
_DISTINCT_SHAPE = 2.0
_DISTINCT_CELSIUS = 5.0
_DISTINCT_VOLTS = 0.1


@dataclass(frozen=True)
class DataCoverage:
    points: Points

    @cached_property
    def currents(self) -> Mask:
        return self.points.of_kind(Kind.IV)

    @cached_property
    def has_currents(self) -> bool:
        return bool(self.currents.any())

    @cached_property
    def main(self) -> Mask:
        """The I-V points, or all if there are none."""
        return self.currents if self.currents.any() else self.points.usable

    @cached_property
    def temperatures(self) -> Array:
        return self.points.per_device([each.instance["temp"] for each in self.points.devices])

    @cached_property
    def nominal(self) -> float:
        """The measured temperature nearest to 27 C."""
        measured = np.unique(self.temperatures[self.main])
        return float(measured[np.argmin(np.abs(measured - ROOM_CELSIUS))])

    def has(self, kind: Kind) -> bool:
        return bool(self.points.of_kind(kind).any())

    def has_temperatures(self, kind: Kind = Kind.IV) -> bool:
        found = self.temperatures[self.points.of_kind(kind)]
        return bool(len(found)) and bool(np.ptp(found) >= _DISTINCT_CELSIUS)

    @cached_property
    def sizes(self) -> Array:
        """[size, (length, finger width)]"""
        return self._sizes(self.main)

    @property
    def nominal_sizes(self) -> Array:
        return self._sizes(self.main & (self.temperatures == self.nominal))

    @property
    def shortest(self) -> float:
        return float(self.sizes[:, 0].min())

    @property
    def narrowest(self) -> float:
        return float(self.sizes[:, 1].min())

    @property
    def lengths(self) -> int:
        return self.size_counts()[0]

    @property
    def widths(self) -> int:
        return self.size_counts()[1]

    def size_counts(self, off_nominal: bool = False, capacitive: bool = False) -> tuple[int, int]:
        """How many clearly different lengths and finger widths there are."""
        return self._size_counts[2 if capacitive else int(off_nominal)]

    @cached_property
    def _size_counts(self) -> list[tuple[int, int]]:
        is_off = np.abs(self.temperatures - self.nominal) >= _DISTINCT_CELSIUS
        sizes = map(self._sizes, (self.main, self.currents & is_off, self.points.of_kind(Kind.CV)))
        # Width effects that are fitted on plates alone would be absurd on a narrow device.
        widest = _PLATE_WIDTH * self.shortest
        return [
            (_count_distinct(lengths), _count_distinct(np.minimum(widths, widest)))
            for lengths, widths in (each.T for each in sizes)
        ]

    def _sizes(self, chosen: Mask) -> Array:
        measured = np.unique(self.points.device[chosen])
        return np.unique(
            np.reshape([self.points.devices[n].size for n in measured], (-1, 2)), axis=0
        )

    @cached_property
    def supply(self) -> float:
        """The highest gate or drain voltage. A discrete transistor's drain may bear far more."""
        terminals = "gd" if any("l" in each.instance for each in self.points.devices) else "g"
        drives = [self.points.drive(terminal)[self.main] for terminal in terminals]
        return max(float(np.abs(drives).max()), 0.5)

    def varies(self, terminal: str) -> bool:
        return self.has_currents and self._voltage_spans.get(terminal, 0.0) >= _DISTINCT_VOLTS

    @cached_property
    def _voltage_spans(self) -> dict[str, float]:
        return dict(
            zip(
                self.points.terminals,
                np.ptp(self.points.bias[self.main], axis=0).tolist(),
                strict=True,
            )
        )

    def reaches(self, terminal: str, share_of_supply: float) -> bool:
        drive = self.points.drive(terminal)[self.currents]
        return bool((np.abs(drive) >= share_of_supply * self.supply).any())

    def shapes(self, kind: Kind, edge_per_area: Callable[[dict[str, float]], float]) -> int:
        """How many clearly different ratios of edge to area such curves were measured on."""
        measured = np.unique(self.points.device[self.points.of_kind(kind)])
        ratios = [edge_per_area(self.points.devices[number].instance) for number in measured]
        return _count_distinct(np.array(ratios) + 1e-30, _DISTINCT_SHAPE)

    def junction_shapes(self, kind: Kind) -> int:
        """The same for a MOSFET's source and drain."""

        def edge_per_area(given: dict[str, float]) -> float:
            edge, area = (
                given.get(d, 0.0) + given.get(s, 0.0) for d, s in (("pd", "ps"), ("ad", "as"))
            )
            return edge / area if area else np.inf

        return self.shapes(kind, edge_per_area)

    @cached_property
    def threshold_estimate(self) -> ThresholdEstimate | None:
        return estimate_threshold(self.points, self.currents & (self.temperatures == self.nominal))


def _count_distinct(values: Array, ratio: float = _DISTINCT_SIZE) -> int:
    count, last = 0, 0.0
    for value in np.unique(values):
        if value > last * ratio:
            count, last = count + 1, value
    return count
