"""The values of resistors and capacitors against their sizes and the temperature."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from islandga.analysis.comparison import Comparison
from islandga.families import PASSIVES, RESISTOR
from islandga.plots.plot import Axis, Figure, FigureGroup, Plot, Series
from islandga.points.coverage import DataCoverage

_MOST_SERIES = 10


class _Level(NamedTuple):
    width: float
    length: float
    """These two are in micrometres."""
    celsius: float
    measured: float
    modelled: float
    """These two are in ohms per drawn square, or in fF per drawn square micrometre."""


def figures(comparison: Comparison) -> FigureGroup:
    points = comparison.points
    if points.family not in PASSIVES or not comparison.by_quantity:
        return FigureGroup([])
    levels, nominal = list(_levels(comparison)), DataCoverage(points).nominal
    by_size = [each for each in levels if each.celsius == nominal]
    if points.family is RESISTOR:
        y = Axis("R W / L", "ohm")
        x = Axis("L", "µm", log=True)
        plots = _plot("Against L", x, y, by_size, lambda e: (e.length, f"W = {e.width:g} µm"))
    else:
        y = Axis("C / area", "fF/µm²")
        x = Axis("edge / area", "1/µm")
        plots = _plot("Against the edge", x, y, by_size, lambda e: (2 / e.width + 2 / e.length, ""))
    plots += _plot(
        "Against T",
        Axis("T", "C"),
        y,
        levels,
        lambda e: (e.celsius, f"W/L = {e.width:g}/{e.length:g} µm"),
    )
    return FigureGroup([Figure("All devices", plots)] if plots else [])


def _levels(comparison: Comparison) -> Iterator[_Level]:
    points, main = comparison.points, comparison.by_quantity[0]
    counted = np.isfinite(main.log)
    for number in np.unique(points.device[main.at][counted]).tolist():
        device, own = points.devices[number], counted & (points.device[main.at] == number)
        length, width = (1e6 * each for each in device.size)
        readings = np.array([main.measured[own], main.modelled[own]])
        if points.family is RESISTOR:
            values = points.drive("p")[main.at][own] / readings * device.squares
        else:
            values = 1e3 * readings / device.area
        yield _Level(width, length, device.instance["temp"], *np.median(values, axis=1))


def _plot(
    title: str, x: Axis, y: Axis, levels: list[_Level], place: Callable[[_Level], tuple[float, str]]
) -> list[Plot]:
    """`place` gives a device's x and the label of its series. No plot if x does not vary."""
    rows = defaultdict(list)
    for each in sorted(levels):
        along, label = place(each)
        rows[label].append((along, each.measured, each.modelled))
    if len({row[0] for own in rows.values() for row in own}) < 2:
        return []
    picks = np.linspace(0, len(rows) - 1, min(len(rows), _MOST_SERIES)).round().astype(int)
    labels = [list(rows)[pick] for pick in picks]
    series = [Series(label, n, *np.array(sorted(rows[label])).T) for n, label in enumerate(labels)]
    return [Plot(title, x, y, series)]
