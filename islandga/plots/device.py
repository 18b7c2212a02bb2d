"""The figure of one device, and the overview of several."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from islandga.errors import InputError, quote
from islandga.families import BIPOLAR, MOSFET, RESISTOR
from islandga.plots import bipolar, general, mosfet, resistor
from islandga.plots.plot import Figure, Plot
from islandga.plots.traces import Trace
from islandga.quantities import Kind

_MOST_DEVICES = 10
_PLOTS_PER_DEVICE = 3


class _FamilyPlots(NamedTuple):
    """Of the I-V curves."""

    plots: Callable[[list[Trace]], Iterable[Plot]] = general.plots
    key_plots: tuple[str, ...] = ()
    """The titles of those that an overview shows."""
    groups: Callable[[list[Trace]], list[str]] = lambda _: []


_BY_FAMILY = {
    MOSFET: _FamilyPlots(mosfet.plots, mosfet.KEY_PLOTS, mosfet.groups),
    BIPOLAR: _FamilyPlots(bipolar.plots, bipolar.KEY_PLOTS),
    RESISTOR: _FamilyPlots(resistor.plots, resistor.KEY_PLOTS),
}
_KEY_PLOTS = {title for each in _BY_FAMILY.values() for title in each.key_plots}


def device_figure(label: str, traces: list[Trace], caption: str = "") -> Figure:
    own = _BY_FAMILY.get(traces[0].family, _FamilyPlots())
    currents = [each for each in traces if each.kind == Kind.IV]
    plots = list(own.plots(currents))
    for kind in (each for each in Kind if each != Kind.IV):
        of_kind = [each for each in traces if each.kind == kind]
        plots += general.plots(of_kind, "Junction " * kind.is_junction)
    used = {series.group for plot in plots for series in plot.series} - {""}
    return Figure(label, plots, caption, [name for name in own.groups(currents) if name in used])


def overview(
    labels: Sequence[str], figure_of: Callable[[int], Figure], wanted: object, caption: str
) -> Figure:
    """The key plots of the devices that `wanted` names, or all plots if that is one device.

    `wanted` is None for all, or a device's label, or some words of it.
    """
    numbers = _matching(labels, wanted)
    if len(numbers) == 1:
        return figure_of(numbers[0])
    picks = np.linspace(0, len(numbers) - 1, min(len(numbers), _MOST_DEVICES)).round()
    plots = [plot for pick in picks for plot in _key_plots(figure_of(numbers[int(pick)]))]
    title = f"{len(numbers)} devices"
    if len(picks) < len(numbers):
        title = f"{len(picks)} of {title}; name others with plot(device=...)"
    return Figure(title, plots, caption)


def _matching(labels: Sequence[str], wanted: object) -> list[int]:
    words = set(str(wanted).replace(",", " ").split() if wanted is not None else ())
    exact = [n for n, label in enumerate(labels) if label == str(wanted)]
    found = [n for n, label in enumerate(labels) if words <= set(label.replace(",", " ").split())]
    if not found:
        raise InputError(f"no device is called {quote(wanted)}; name one like {quote(labels[0])}")
    return exact or found


def _key_plots(figure: Figure) -> Iterator[Plot]:
    group = figure.groups[0] if figure.groups else ""
    plots = [plot for plot in figure.plots if plot.title in _KEY_PLOTS] or figure.plots
    for plot in plots[:_PLOTS_PER_DEVICE]:
        series = [replace(each, group="") for each in plot.series if each.group in ("", group)]
        subtitle = ", ".join(filter(None, [plot.title, group]))
        yield replace(plot, title=figure.name, subtitle=subtitle, series=series)
