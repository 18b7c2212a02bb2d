"""The figures of merit against L, W, temperature and Vbs."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Final, NamedTuple

import numpy as np

from islandga.analysis.merit import DISPLAYS
from islandga.plots.plot import Axis, Figure, FigureGroup, Plot, Series
from islandga.points.points import Dut
from islandga.result_types import (
    DeviceMerit,
    Result,
)
from islandga.spans import commonest

_MOST_SERIES = 6
_SIDES: Final = ("measured", "model")
_ALONG = {
    "l": Axis("L", "µm", log=True),
    "w": Axis("finger W", "µm", log=True),
    "temp": Axis("T", "C"),
    "vbs": Axis("Vbs", "V"),
}
_FIGURES = {
    "vth_lin": Axis("Vth", "V"),
    "vth_sat": Axis("Vth", "V"),
    "dibl": Axis("DIBL", "mV/V"),
    "idlin": Axis("Idlin / W", "A/µm", log=True),
    "idsat": Axis("Idsat / W", "A/µm", log=True),
    "ioff": Axis("Ioff / W", "A/µm", log=True),
    "swing": Axis("Swing", "mV/decade"),
}


class _Row(NamedTuple):
    coordinates: dict[str, float]
    """The value on each trend axis."""
    is_floating: bool
    width_um: float | None
    """The total; None for a device without W."""
    entry: DeviceMerit


def figures(result: Result) -> FigureGroup:
    rows = [_row(each) for each in result["merit"]["devices"]] if result["merit"] else []
    if not rows:
        return FigureGroup([])
    substrate = min((row.entry["ves"] for row in rows), key=abs)
    rows = [row for row in rows if row.entry["ves"] == substrate]
    nominal = {
        "temp": commonest(np.array([row.coordinates["temp"] for row in rows])),
        "vbs": min((row.coordinates["vbs"] for row in rows), key=abs),
    }
    found = [
        _figure(along, rows, {k: v for k, v in nominal.items() if k != along}) for along in _ALONG
    ]
    return FigureGroup([figure for figure in found if figure.plots])


def _row(entry: DeviceMerit) -> _Row:
    device = Dut(entry["device"], entry["instance"])
    length, width = (
        float(f"{1e6 * each:.9g}") if device.has_size or name in device.instance else 0.0
        for name, each in zip("lw", device.size, strict=True)
    )
    coordinates = {"l": length, "w": width, "temp": device.instance["temp"], "vbs": entry["vbs"]}
    total = device.squares * length if device.has_size else None
    return _Row(coordinates, bool(device.instance.get("floating_b")), total, entry)


def _figure(along: str, rows: list[_Row], held: dict[str, float]) -> Figure:
    lines = defaultdict(list)
    for row in sorted(rows, key=lambda each: each.coordinates[along]):
        if all(row.coordinates[name] == value for name, value in held.items()):
            size = tuple(row.coordinates[name] for name in "wl" if name != along)
            lines[size, row.is_floating].append(row)
    spans = {key: len({row.coordinates[along] for row in own}) for key, own in lines.items()}
    keys = sorted(key for key in lines if spans[key] > 1)
    if along in ("l", "w"):
        # A line through a few far-apart sizes would suggest a trend that the card does not have.
        dense = [key for key in keys if 2 * spans[key] > max(spans.values())]
        chosen = sorted(sorted(dense, key=lambda key: -spans[key])[:_MOST_SERIES])
    else:
        picks = np.linspace(0, len(keys) - 1, min(len(keys), _MOST_SERIES))
        chosen = [keys[round(each)] for each in picks]
    named = {_label(along, *key): lines[key] for key in chosen}
    notes = [
        f"{_ALONG[name].label} = {value:g} {_ALONG[name].unit}" for name, value in held.items()
    ]
    if len(chosen) < len(keys):
        notes.append(f"{len(chosen)} of {len(keys)} series; result.json has every device")
    plots = [plot for name in _FIGURES for plot in _plot(name, along, named)]
    return Figure(f"Against {_ALONG[along].label}", plots, ", ".join(notes))


def _label(along: str, size: tuple[float, ...], is_floating: bool) -> str:
    """A size that the devices lack is 0."""
    pairs = zip((name for name in "wl" if name != along), size, strict=True)
    known = {name.upper(): f"{each:g}" for name, each in pairs if each}
    sizes = [f"{'/'.join(known)} = {'/'.join(known.values())} µm"] * bool(known)
    return ", ".join(sizes + ["floating"] * is_floating)


def _plot(name: str, along: str, lines: Mapping[str, list[_Row]]) -> list[Plot]:
    axis, series = _FIGURES[name], []
    if axis.log and not all(row.width_um for rows in lines.values() for row in rows):
        axis = Axis(axis.label.removesuffix(" / W"), "A", log=True)
    for colour, (label, rows) in enumerate(lines.items()):
        milli = 1e3 if axis.unit.startswith("mV") else 1.0
        scale = np.array([1 / (row.width_um or 1.0) if axis.log else milli for row in rows])
        measured, model = (
            scale * np.array([row.entry[side][name] for row in rows], dtype=float)
            for side in _SIDES
        )
        if np.isfinite(measured).any():
            x = np.array([row.coordinates[along] for row in rows])
            series.append(
                Series(label, colour, x, measured, np.where(np.isnan(measured), np.nan, model))
            )
    return (
        [
            Plot(
                DISPLAYS[name].title,
                _ALONG[along],
                axis,
                series,
                definition=DISPLAYS[name].definition,
            )
        ]
        if series
        else []
    )
