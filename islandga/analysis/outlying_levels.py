"""Files whose capacitance, or junction current, is a factor away from what the others imply."""

from collections.abc import Iterator

import numpy as np

from islandga.analysis.comparison import Comparison
from islandga.analysis.errors import QuantityErrors
from islandga.analysis.size_trend import Trend, batches, consistent, smooth_covariance
from islandga.arrays import Array, Indices
from islandga.families import BIPOLAR
from islandga.points.channel import is_drain_current
from islandga.points.coverage import DataCoverage
from islandga.points.points import Dut
from islandga.quantities import CAPACITANCE, Kind

MAX_OUTLIER_SHARE = 1 / 3
_MIN_FILES = 4
_MAX_MEDIAN_MISFIT = 0.3
# Of the log ratio: the sigma of the trend and of one file, and the least that is odd.
_OF_CAPACITANCE = (0.1, 0.03, np.log(1.25))
_OF_CURRENT = (0.3, 0.15, np.log(2.5))


def odd_levels(comparison: Comparison) -> Iterator[tuple[Indices, str]]:
    points = comparison.points
    for each in comparison.by_quantity:
        is_main = each.quantity == points.family.main_current and each.kind == Kind.IV
        if each.quantity == CAPACITANCE:
            yield from _odd(comparison, each, _OF_CAPACITANCE)
        elif is_main and not is_drain_current(points, each.quantity):
            yield from _odd(comparison, each, _OF_CURRENT)


def is_unit_factor(log_ratio: float) -> bool:
    """Whether the ratio is near a power of a thousand, other than one."""
    thousands = log_ratio / np.log(1e3)
    return bool(np.rint(thousands) and abs(thousands - np.rint(thousands)) < 0.1)


def wrong_factor(log_ratio: float, sizes: str) -> str:
    """The likely cause of readings that are too large by a constant factor."""
    if is_unit_factor(log_ratio):
        return f"a unit is probably wrong, of the readings or of {sizes}"
    return f"{sizes} is probably wrong"


def _odd(
    comparison: Comparison, errors: QuantityErrors, scales: tuple[float, float, float]
) -> Iterator[tuple[Indices, str]]:
    points, coverage = comparison.points, DataCoverage(comparison.points)
    keys = points.device * len(points.files) + points.curves.file[points.curve]
    counted = ~np.isnan(errors.log) & (coverage.temperatures[errors.at] == coverage.nominal)
    if points.family is BIPOLAR and errors.kind == Kind.IV:
        # With both junctions off, the current is leakage, which says nothing about the area.
        counted &= (points.drive("b") > np.minimum(points.drive("e"), points.drive("c")))[errors.at]
    files = np.unique(keys[errors.at][counted])
    levels = np.array([_level(errors, counted & (keys[errors.at] == key)) for key in files])
    noun = "capacitance" if errors.quantity == CAPACITANCE else "current"
    sizes = "W, L or M" if errors.kind == Kind.CV and points.has_sizes else "the area or M"
    for batch in batches(len(files)) if len(files) >= _MIN_FILES else ():
        devices = [points.devices[key // len(points.files)] for key in files[batch]]
        for k, deviation in _deviations(levels[batch], _axes(devices, errors.kind), scales):
            at = np.flatnonzero((keys == files[batch][k]) & points.of_kind(errors.kind))
            symptom = f"its {noun} is {np.exp(deviation):.3g} times what the others imply"
            yield at, f"{symptom}; {wrong_factor(deviation, sizes)}"


def _deviations(
    levels: Array, axes: Array, scales: tuple[float, float, float]
) -> list[tuple[int, float]]:
    """Of the odd levels, by their numbers; none unless a large majority fits the card."""
    smooth, own, tolerance = scales
    covariance = smooth**2 * smooth_covariance(axes) + own**2 * np.eye(len(levels))
    trend = Trend(levels, covariance, tolerance)
    kept = consistent([trend], np.ones(len(levels), dtype=bool))
    fits = np.median(np.abs(levels[kept])) < max(_MAX_MEDIAN_MISFIT, tolerance)
    if (~kept).mean() > MAX_OUTLIER_SHARE or not fits:
        return []
    deviations, _ = trend.deviations(kept)
    return [(k, deviations[k]) for k in np.flatnonzero(~kept).tolist()]


def _level(errors: QuantityErrors, among: np.ndarray) -> float:
    """The median log ratio of measured to modelled, over the larger half of the readings."""
    size = np.abs(errors.measured[among])
    return float(-np.log(10) * np.median(errors.log[among][size >= np.median(size)]))


def _axes(devices: list[Dut], kind: Kind) -> Array:
    """What a card's error may depend on: the share of edges, and the size that pads add to."""
    columns = []
    for device in devices:
        given = device.instance
        if kind == Kind.CV and "l" in given:
            area, edge = device.width * device.length, device.width
        else:
            area = sum(given.get(key, 0.0) for key in ("area", "ad", "as")) or 1.0
            edge = sum(given.get(key, 0.0) for key in ("pj", "pd", "ps"))
        columns.append([edge / area, 1 / (area * given.get("m", 1.0))])
    table = np.array(columns)
    return np.asarray(2 * table / np.maximum(table.max(axis=0), np.finfo(float).tiny))
