"""A card without current below threshold, whose log error no fit can mend."""

from collections.abc import Iterator

import numpy as np

from islandga.analysis.errors import rms
from islandga.formatting import amount
from islandga.points.channel import is_drain_current
from islandga.report.verdict.evidence import Evidence, rounded_up
from islandga.report.verdict.finding import Finding

_LARGEST_FLOOR = 0.05
"""As a share of the largest current. Above it, the error is no matter of weak inversion."""


def judge(evidence: Evidence) -> Iterator[Finding]:
    main = evidence.comparison.by_quantity[0]
    if not is_drain_current(evidence.comparison.points, main.quantity):
        return
    if not evidence.beyond({"log": rms(main.log)}) or evidence.has_weak_inversion:
        return
    size = np.abs(main.measured)
    for floor in map(rounded_up, size.max() * _LARGEST_FLOOR * 2.0 ** np.arange(-20, 1)):
        if not evidence.beyond({"log": rms(main.log[size >= floor])}):
            detail = (
                f"{evidence.result['model']} does not describe weak inversion. The log error is "
                f"within its limit only from {amount(floor, 'A')} on"
            )
            step = "Fit another model. Or, if smaller currents do not matter to you, say so"
            yield Finding("Weak inversion", "warn", detail, step, {"floor": floor})
            return
