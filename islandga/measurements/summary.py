"""What a data set holds, as JSON and as text."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from islandga.measurements.curve import Curve, Dataset


def summarise(dataset: Dataset) -> dict[str, Any]:
    """The object that `inspect --json` prints. Counts are taken before any exclusion."""
    currents = [np.nanmax(np.abs(c.measured["id"])) for c in dataset.curves if "id" in c.measured]
    return {
        "curves": len(dataset.curves),
        "points": sum(map(len, dataset.curves)),
        "max_abs_id": float(max(currents)) if currents else None,
        "exclusions": count_exclusions(dataset.curves),
        "notices": list(dataset.notices),
    }


def count_exclusions(curves: Sequence[Curve]) -> list[dict[str, Any]]:
    """For each reason, how many points it excludes."""
    counts: Counter[str] = Counter()
    for curve in curves:
        counts.update({reason: int(mask.sum()) for reason, mask in curve.exclusions.items()})
    return [{"reason": reason, "points": points} for reason, points in sorted(counts.items())]


def describe(dataset: Dataset) -> str:
    """The text that `inspect` prints."""
    summary = summarise(dataset)
    return "\n".join([f"{summary['curves']} curves, {summary['points']} points", *dataset.notices])
