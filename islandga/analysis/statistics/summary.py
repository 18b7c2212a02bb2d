"""The statistics of a set of MOSFETs against their card, as result.json holds them."""

from dataclasses import replace

import numpy as np

from islandga.analysis.comparison import Comparison
from islandga.analysis.mismatch import expected_mismatch
from islandga.analysis.statistics.figures import figures_of
from islandga.analysis.statistics.pelgrom import local_mismatch
from islandga.analysis.statistics.sample import Sample
from islandga.analysis.statistics.spread import global_spread
from islandga.points.coverage import DataCoverage
from islandga.points.points import Dut
from islandga.result_types import Aligned, Statistics, Value

_SAME_CELSIUS = 3.0


def statistics_of(comparison: Comparison, aligned: Aligned | None) -> Statistics | None:
    """At the temperature nearest to 27 C. None without sizes, or without spread and mismatch."""
    if aligned is None or not comparison.points.has_sizes:
        return None
    points, card = comparison.points, comparison.card
    nominal, by_label = DataCoverage(points).nominal, {each.label: each for each in points.devices}
    # A structure counts once, also if it was measured with its body tied and floating.
    rows: dict[str, tuple[Dut, Value, Value]] = {}
    for each in sorted(aligned["devices"], key=lambda each: len(each["instance"])):
        if abs(each["instance"]["temp"] - nominal) <= _SAME_CELSIUS:
            device = by_label[each["device"]]
            rows.setdefault(device.structure, (device, each["shift"], each["gain"]))
    if not rows:
        return None
    devices, shifts, percents = zip(*rows.values(), strict=True)
    sample = Sample([replace(d, instance=d.instance | {"temp": nominal}) for d in devices])
    gains = np.log(np.maximum(1 + np.array(percents, dtype=float) / 100, 1e-30))
    offsets = np.column_stack([np.array(shifts, dtype=float), gains])
    expected = expected_mismatch(points, card.sets.first)
    mismatch = local_mismatch(sample, offsets[:, 0], gains, expected, bool(card.bins))
    figures = figures_of(comparison, sample, offsets)
    spread, correlations, die_values = global_spread(sample, figures, mismatch)
    if not spread and not mismatch:
        return None
    return {
        "dies": int(sample.die.max()) + 1,
        "vdd": figures.vdd,
        "spread": spread,
        "correlations": correlations,
        "die_values": die_values,
        "mismatch": mismatch,
    }
