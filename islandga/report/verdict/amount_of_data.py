"""Whether there are enough points for the fitted parameters. With too few, any card fits."""

from collections.abc import Iterator

import numpy as np

from islandga.formatting import counted
from islandga.report.verdict.evidence import Evidence
from islandga.report.verdict.finding import Finding

_SPARE_POINTS = 5
_POINTS_PER_PARAMETER = 1.5
_FIRST_FEW = 4


def judge(evidence: Evidence) -> Iterator[Finding]:
    fitted = len(evidence.result["free"])
    wanted = int(_POINTS_PER_PARAMETER * fitted) + _SPARE_POINTS
    # Sorting is slow, and as a rule the first few points are enough.
    if _distinct_points(evidence, _FIRST_FEW * wanted) >= wanted:
        return
    if (points := _distinct_points(evidence)) < wanted:
        yield Finding(
            "Too few data",
            "fail" if points < fitted + _SPARE_POINTS else "warn",
            f"{counted(points, 'distinct point')} above the noise cannot determine and test "
            f"{counted(fitted, 'parameter')}; that takes at least {wanted}",
            "Measure whole sweeps, or fit fewer parameters with `free`",
        )


def _distinct_points(evidence: Evidence, among_first: int | None = None) -> int:
    """A bias that is measured again, or on another device of the same size, tells nothing new."""
    points, instances = evidence.comparison.points, dict[str, int]()
    sizes = [instances.setdefault(repr(each.instance), len(instances)) for each in points.devices]
    places = np.column_stack([points.per_device(sizes), points.bias])
    return sum(
        len(np.unique(places[each.at[np.abs(each.measured) > floors][:among_first]], axis=0))
        for each in evidence.comparison.by_quantity
        for floors in [points.floor(each.quantity)[each.at]]
    )
