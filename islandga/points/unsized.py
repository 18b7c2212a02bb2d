"""MOSFETs without W or L, such as discrete transistors.

Their threshold and on-state cannot be defined per square, so the measured currents set the scale.
"""

from dataclasses import replace

import numpy as np

from islandga.points.channel import has_channel
from islandga.points.figures_of_merit import THRESHOLD_CURRENT
from islandga.points.points import Points
from islandga.quantities import Kind

THRESHOLD_SHARE = 1e-4
"""Of the largest drain current. Data sheets' thresholds, at 0.25 or 1 mA, are near it."""


def with_equivalent_squares(points: Points) -> Points:
    """The threshold current is a power of ten, and the same for all devices of one instance."""
    if not has_channel(points) or points.has_sizes:
        return points
    current = np.abs(points.reading("id"))
    current = np.where(points.of_kind(Kind.IV) & np.isfinite(current), current, 0.0)
    peaks = np.zeros(len(points.devices))
    np.maximum.at(peaks, points.device, current)
    kinds = [{k: v for k, v in each.instance.items() if k != "temp"} for each in points.devices]
    devices = []
    for device, kind in zip(points.devices, kinds, strict=True):
        alike = peaks[[each == kind for each in kinds]]
        # Parts of one type get the median of their peaks, so that a shorted one does not count.
        peak = float(np.median(alike[alike > 0])) if alike.any() else 1.0
        level = 10.0 ** round(np.log10(THRESHOLD_SHARE * peak))
        devices.append(replace(device, equivalent_squares=level / THRESHOLD_CURRENT))
    return replace(points, devices=devices)
