"""The plots as the page's script reads them: JSON, with a pool of floats for each group."""

import base64
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from islandga.arrays import Array
from islandga.errors import printable
from islandga.plots.plot import COLOURS, SHADES, Axis, FigureGroup, Plot, Series


class _Pool:
    def __init__(self) -> None:
        self.starts: dict[bytes, int] = {}
        self.size = 0
        self._seen: dict[int, int] = {}

    def add(self, values: Array | None) -> int:
        """Where the array begins; -1 for none."""
        if values is None:
            return -1
        if id(values) not in self._seen:
            start = self.starts.setdefault(values.astype("<f4").tobytes(), self.size)
            self.size += len(values) * (start == self.size)
            self._seen[id(values)] = start
        return self._seen[id(values)]


def payload(groups: Mapping[str, FigureGroup], ready: Mapping[str, str]) -> str:
    """Safe inside a script element. `ready` has the groups that are encoded already."""
    texts = ",".join(f"{_json(n)}:{ready.get(n) or encoded(each)}" for n, each in groups.items())
    return f'{{"colours":{_json(COLOURS)},"shades":{_json(SHADES)},"groups":{{{texts}}}}}'


@np.errstate(over="ignore")
def encoded(group: FigureGroup) -> str:
    pool = _Pool()
    figures = [
        vars(figure)
        | {
            "name": printable(figure.name),
            "caption": printable(figure.caption),
            "plots": [_plot(p, pool) for p in figure.plots],
        }
        for figure in group.figures
    ]
    floats = base64.b64encode(b"".join(pool.starts)).decode()
    return _json({"first": group.first, "figures": figures, "floats": floats})


def _json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")


def _plot(plot: Plot, pool: _Pool) -> dict[str, Any]:
    return {
        "title": plot.title,
        "definition": plot.definition,
        "x": _axis(plot.x),
        "y": _axis(plot.y),
        "series": [_series(each, pool) for each in plot.series],
        "spots": [vars(spot) | {"device": printable(spot.device)} for spot in plot.spots],
        "shade": plot.shade and _axis(plot.shade),
    }


def _axis(axis: Axis) -> dict[str, Any]:
    return vars(axis) | {"prefixed": axis.takes_prefix}


def _series(series: Series, pool: _Pool) -> list[Any]:
    """A list, since there are thousands. `readSeries` in the script names its entries."""
    arrays = map(pool.add, (series.x, series.dots, series.line, series.crosses))
    return [series.label, series.group, series.colour, int(series.faint), len(series.x), *arrays]
