"""The grid of sizes and biases for QA, and its tolerances.

The report's checks and the smoothness penalties share it.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

import numpy as np

from islandga.arrays import Array, Mask
from islandga.cards.model_card import ModelCard
from islandga.errors import InputError
from islandga.measurements.curve import LEAST_FLOOR
from islandga.points import channel
from islandga.points.coverage import DataCoverage
from islandga.points.points import Dut, Points, virtual_dut
from islandga.spice.library.bins import LIMITS

PAST_SUPPLY = 1.1
"""Sweeps end at this multiple of the highest voltage measured on the gate or the drain."""

FALL_WITH_GATE = 0.02
"""Fraction of the running maximum. At high fields, mobility can fall faster than charge rises."""
FALL_WITH_DRAIN = 0.005
"""Fraction of the running maximum: about an instrument's resolution."""
GM_ID_BUMP = 0.10
"""Fraction of the curve's peak gm/Id. The real slope factor drifts by some percent."""
BIN_STEP = 0.001
"""Fraction of the drain current."""
CLEAR_OF_LEAKAGE = 30.0
"""gm/Id is checked only above this multiple of the curve's minimum current."""

_OPEN_BELOW, _OPEN_ABOVE = 5e-9, 1e-5
"""Metres. No device is as small as the first, and the second is an ordinary large one."""
_LEAKAGE_SHARE = 0.1
_DRAIN_SHARES = (0.02, 0.2, 0.55, 1.0)
_GATE_SHARES = (0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0)


def is_channel_current(current: Array, leakage: Array, floor: float) -> Mask:
    """Where a simulated drain current is above the floor, and gate and body carry little of it."""
    size = np.abs(current)
    found: Mask = (size >= floor) & (leakage <= _LEAKAGE_SHARE * size)
    return found


@dataclass(frozen=True)
class QaGrid:
    """Sweeps are [curve, step, terminal] in true volts, and run from off to on."""

    points: Points
    isothermal: Mapping[str, float] = field(default_factory=dict)
    """The model's instance values that turn off its self-heating."""
    lengths: int = 9
    widths: int = 6
    gate_steps: int = 81
    drain_steps: int = 25

    @cached_property
    def coverage(self) -> DataCoverage:
        return DataCoverage(self.points)

    @cached_property
    def has_channel(self) -> bool:
        """Whether a MOSFET's drain current was measured. If not, there are no sweeps."""
        measured = np.isfinite(self.points.reading("id")[self.coverage.currents])
        return channel.has_channel(self.points) and bool(measured.any())

    @cached_property
    def floor(self) -> float:
        return max(LEAST_FLOOR, float(np.median(self.points.floor("id")[self.coverage.main])))

    @cached_property
    def temperatures(self) -> list[float]:
        found = self.coverage.temperatures[self.coverage.main]
        return sorted({float(found.min()), self.coverage.nominal, float(found.max())})

    @cached_property
    def devices(self) -> list[Dut]:
        """Log-spaced sizes, with a tied or a floating body or both, as measured."""
        numbers = np.unique(self.points.device[self.coverage.main])
        measured = [self.points.devices[number] for number in numbers]
        if not self.points.has_sizes:
            # A power device runs away at the grid's corner, far beyond the measured power.
            return [self.without_heating(each) for each in measured]
        lengths, widths = map(_log_spaced, self.coverage.sizes.T, (self.lengths, self.widths))
        grid = product(lengths, widths, self.temperatures)
        plain = [virtual_dut(*each, like=measured[0]) for each in grid]
        floats = {bool(device.instance.get("floating_b")) for device in measured}
        floating = [
            Dut(f"{each.label}, b floating", each.instance | {"floating_b": 1.0}) for each in plain
        ]
        return plain * (False in floats) + floating * (True in floats)

    def without_heating(self, device: Dut) -> Dut:
        """For a look at gds, which self-heating truly makes negative."""
        return replace(device, instance={**device.instance, **self.isothermal})

    @cached_property
    def transfers(self) -> Array:
        lowest = min(0.0, float(self._measured("g").min()))
        gates = np.linspace(lowest, self._highest("g"), self.gate_steps)
        return self._sweeps("g", gates, "d", np.multiply(_DRAIN_SHARES, self._highest("d")))

    @cached_property
    def outputs(self) -> Array:
        """Each begins at Vds = 0."""
        drains = np.linspace(0.0, self._highest("d"), self.drain_steps)
        highest = self._highest("g")
        # A depletion device may have been measured at negative gate voltages alone.
        lowest = 0.0 if highest > 0 else float(self._measured("g").min())
        return self._sweeps("d", drains, "g", lowest + np.multiply(_GATE_SHARES, highest - lowest))

    def _sweeps(self, swept: str, along: Array, stepped: str, steps: Array) -> Array:
        terminals = self.points.terminals
        bodies = np.zeros(1)
        if "b" in terminals:
            measured = self._measured("b")
            bodies = np.unique(np.linspace(measured.min(), measured.max(), 3))
        grid = np.zeros((len(bodies), len(steps), len(along), len(terminals)))
        grid[..., terminals.index(swept)] = along
        grid[..., terminals.index(stepped)] = steps[:, None]
        if "b" in terminals:
            grid[..., terminals.index("b")] = bodies[:, None, None]
        return self.points.polarity * grid.reshape(-1, *grid.shape[2:]) + 0.0

    def _highest(self, terminal: str) -> float:
        highest = float(self._measured(terminal).max())
        return highest * PAST_SUPPLY if highest > 0 else highest / PAST_SUPPLY

    def _measured(self, terminal: str) -> Array:
        return self.points.drive(terminal)[self.coverage.main]


def bin_centres(card: ModelCard, temperatures: Iterable[float]) -> list[Dut]:
    """A device for each bin that can be reached."""
    sizes = [
        [_centre(each.given[f"{axis}min"], each.given[f"{axis}max"]) for axis in "lw"]
        for each in card.sets.all
        if each.given.keys() >= set(LIMITS)
    ]
    return held_by(card, [virtual_dut(l, w, each) for each in temperatures for l, w in sizes])


def held_by(card: ModelCard, devices: Iterable[Dut]) -> list[Dut]:
    """Those that the card has a bin for. A foundry's bins may leave gaps."""
    found = []
    for each in devices:
        with suppress(InputError):
            card.select(each.instance)
            found.append(each)
    return found


def _centre(low: float, high: float) -> float:
    if low <= _OPEN_BELOW:
        return min(high, _OPEN_ABOVE) * 0.9
    return float(np.sqrt(low * min(high, 10 * low)))


def _log_spaced(values: Array, count: int) -> list[float]:
    found = np.geomspace(values.min(), values.max(), count)
    return sorted({float(f"{each:.9g}") for each in found})
