"""Screening with the model's help: curves that no card can reconcile with the rest.

The card is rough, so a device is judged against the others, and never against the card alone.
"""

from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from islandga.analysis.comparison import Comparison
from islandga.analysis.outlying_levels import odd_levels
from islandga.analysis.outlying_mosfets import odd_mosfets
from islandga.arrays import Indices
from islandga.parallel.pool import WorkerPool
from islandga.points.points import Points
from islandga.quantities import Kind


class Outlier(NamedTuple):
    device: int
    curves: list[int]
    """Numbers in the comparison's points: all of the device's, or those of some files."""
    cause: str
    """What is off, and the likely reason."""


@np.errstate(all="ignore")
def find_outliers(comparison: Comparison, pool: WorkerPool | None = None) -> list[Outlier]:
    """The card is that of the first stage on the main current: no size terms, one temperature."""
    points = comparison.points
    odd = (*odd_mosfets(comparison, pool), *odd_levels(comparison))
    found = [_outlier(points, at, cause) for at, cause in odd]
    is_exempt = points.curves.is_exempt
    return [each for each in found if is_exempt is None or not is_exempt[each.curves].any()]


def _outlier(points: Points, at: Indices, cause: str) -> Outlier:
    device, curves = int(points.device[at[0]]), np.unique(points.curve[at])
    is_whole = np.isin(points.curve[points.usable & (points.device == device)], curves).all()
    where = "" if is_whole else f"in {', '.join(_places(points, curves))}, "
    return Outlier(device, curves.tolist(), where + cause)


def _places(points: Points, curves: Indices) -> Iterator[str]:
    table = points.curves
    for file in np.unique(table.file[curves]):
        own = curves[table.file[curves] == file]
        in_file = (table.file == file) & (table.device == table.device[own[0]])
        swept = np.unique(table.swept[own])
        is_part = table.kind[own[0]] == Kind.IV and not np.isin(table.swept[in_file], swept).all()
        sweeps = f"the V{points.terminals[swept[0]]} sweeps of " if is_part else ""
        yield sweeps + PurePath(points.files[file]).name
