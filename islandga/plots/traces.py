"""Measured and modelled curves prepared for plotting, and overlays of them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from islandga.arrays import Array, Mask
from islandga.families import Family
from islandga.formatting import amount
from islandga.plots.plot import Axis, Plot, Series
from islandga.quantities import Kind, unit_of

_CONSTANT_TOLERANCE = 1e-3
"""A drive that moves by less than this share of itself is constant."""


class Values(NamedTuple):
    x: Array
    measured: Array
    modelled: Array
    excluded: Array | None = None

    def kept(self) -> "Values":
        """The points that were not excluded, in ascending order, with the mean where x repeats."""
        counts = np.isfinite(self.x + self.measured)
        if counts.all() and (self.x[1:] > self.x[:-1]).all():
            return Values(self.x, self.measured, self.modelled)
        x, group, repeats = np.unique(self.x[counts], return_inverse=True, return_counts=True)
        measured, modelled = (
            np.bincount(group, each[counts], len(x)) / repeats
            for each in (self.measured, self.modelled)
        )
        return Values(x, measured, modelled)


@dataclass(frozen=True)
class Trace:
    """One curve."""

    kind: Kind
    swept: str
    """The drive that is the x axis, such as `vg`."""
    drives: dict[str, Array]
    held: dict[str, float]
    """The drives that stay the same along it."""
    meter: str
    """The terminals between which a capacitance is measured."""
    family: Family
    polarity: int
    values: dict[str, Values]
    floors: dict[str, float]

    def name(self, drive: str) -> str:
        return self.family.bias_labels.get(drive, drive.capitalize())

    def label(self, names: Iterable[str]) -> str:
        return ", ".join(
            f"{self.name(each)} = {amount(self.held[each], unit_of(each))}"
            for each in names
            if each in self.held
        )

    @property
    def x_axis(self) -> Axis:
        return Axis(self.name(self.swept), unit_of(self.swept))


def trace_of(
    drives: dict[str, Array],
    swept: str,
    readings: Mapping[str, tuple[Array, Array]],
    usable: Mask,
    *,
    kind: Kind,
    family: Family,
    polarity: int,
    floors: dict[str, float],
    meter: tuple[Iterable[str], Iterable[str]] = ((), ()),
) -> Trace:
    """`drives` are named like `vg` and `ib`, and `swept` is a terminal.

    `readings` are the measured and the modelled values. `meter` is the terminals on each side.
    """
    table = np.array(list(drives.values()))
    is_held = dict(
        zip(drives, np.ptp(table, axis=1) <= _CONSTANT_TOLERANCE * abs(table[:, 0]), strict=True)
    )
    moving = [name[1:] for name in drives if not is_held[name]]
    if swept not in moving:
        # The reference was swept, or tied to what was. Seen from it, the others move.
        preferred = "bdgcp" if kind.is_junction else "gdbcp"
        swept = next((terminal for terminal in preferred if terminal in moving), swept)
    axis = next((name for name in drives if name[1:] == swept), f"v{swept}")
    x, all_usable = drives.get(axis, np.zeros(len(usable))), usable.all()
    values = {
        name: Values(x, measured, modelled)
        if all_usable
        else Values(
            x, np.where(usable, measured, np.nan), modelled, np.where(usable, np.nan, measured)
        )
        for name, (measured, modelled) in readings.items()
        if not np.isnan(measured).all()
    }
    held = {
        name: float(f"{each[0]:.4g}") + 0.0
        for name, each in drives.items()
        if name != axis and is_held[name]
    }
    sides = " to ".join(filter(None, ("+".join(side).upper() for side in meter)))
    return Trace(kind, axis, drives, held, sides, family, polarity, values, floors)


View = Callable[[Trace], Values | None]


def overlay(
    title: str,
    y: Axis,
    traces: list[Trace],
    view: View,
    *,
    x: Axis | None = None,
    grouped_by: tuple[str, ...] = (),
    definition: str = "",
) -> list[Plot]:
    """One plot of these curves, or none. The legend names the drives in which they differ."""
    with np.errstate(divide="ignore", invalid="ignore"):
        shown = [
            (trace, values) for trace in traces if (values := view(trace)) and _has_data(values)
        ]
    if not shown:
        return []
    constant = dict.fromkeys(name for t, _ in shown for name in t.held if name not in grouped_by)
    stepped = [name for name in constant if len({t.held.get(name) for t, _ in shown}) > 1]
    named = stepped or [name for name in constant if shown[0][0].held[name]]
    shown.sort(key=lambda each: [abs(each[0].held.get(name, 0.0)) for name in named])
    colours: dict[str, dict[str, int]] = defaultdict(dict)
    series = []
    for trace, values in shown:
        group, label = trace.label(grouped_by), trace.label(named)
        colour = colours[group].setdefault(label, len(colours[group]))
        series.append(Series(label, colour, *values, group=group))
    return [Plot(title, x or shown[0][0].x_axis, y, series, definition=definition)]


def _has_data(values: Values) -> bool:
    return values.excluded is not None or bool(np.isfinite(values.measured).any())


def reading(quantity: str) -> View:
    return lambda trace: trace.values.get(quantity)


def symmetric_log(plot: Plot) -> Plot:
    """The plot on a scale that spans decades and keeps the sign. Its smallest tenth is linear."""
    every = [each for s in plot.series for each in (s.dots, s.line) if each is not None]
    sizes = np.abs(np.concatenate(every))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    small = 10 ** np.floor(np.log10(np.quantile(sizes, 0.1))) if len(sizes) else 1.0
    return replace(plot, y=replace(plot.y, linear_within=float(small)))


def logarithmic(quantity: str, traces: list[Trace]) -> Axis:
    """A logarithmic axis that ends just below the noise, though the model's current falls on."""
    floors = [trace.floors[quantity] for trace in traces if quantity in trace.floors]
    lowest = min(floors) / 30 if floors else None
    return Axis(f"|{quantity.capitalize()}|", "A", log=True, limits=(lowest, None))
