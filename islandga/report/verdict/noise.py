"""How far the data's noise moves a figure of merit, by a parametric bootstrap."""

from collections import defaultdict

import numpy as np

from islandga.analysis.comparison import Comparison
from islandga.analysis.merit import difference, least_biased_with
from islandga.measurements.curve import FLOOR_PER_NOISE
from islandga.points.points import peaks

_DRAWS = 8
_LARGE = 0.2
"""As a share of a curve's peak."""


def merit_noise(comparison: Comparison) -> dict[tuple[str, str], float]:
    """By device and figure: the RMS difference that a perfect card would show on such data.

    On a coarse sweep, a threshold is interpolated from a point that is barely above the noise.
    """
    points, current = comparison.points, comparison.modelled["id"]
    sigmas = np.hypot(_relative_noise(comparison) * current, points.floor("id") / FLOOR_PER_NOISE)
    differences, rng = defaultdict(list), np.random.default_rng(0)
    for _ in range(_DRAWS):
        for row in least_biased_with(comparison, current + sigmas * rng.normal(size=len(current))):
            for name in row["measured"]:
                if (value := difference(name, row)) is not None:
                    differences[row["device"], name].append(value)
    return {key: float(np.sqrt(np.mean(np.square(each)))) for key, each in differences.items()}


def _relative_noise(comparison: Comparison) -> float:
    """From second differences of ln(data / model) at large currents, by their median."""
    main = comparison.by_quantity[0]
    curves = comparison.points.curve[main.at]
    is_large = np.abs(main.measured) > _LARGE * peaks(main.measured, curves)
    with np.errstate(divide="ignore", invalid="ignore"):
        bends = np.diff(np.log(np.where(is_large, main.measured / main.modelled, np.nan)), 2)
    bends = bends[np.isfinite(bends) & (curves[2:] == curves[:-2])]
    return float(np.median(np.abs(bends)) / (0.675 * 6**0.5)) if len(bends) else 0.0
