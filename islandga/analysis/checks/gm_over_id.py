"""Bumps in gm/Id, which is flat in weak inversion and falls from there on."""

import numpy as np

from islandga.analysis.checks.check_result import tolerance_check
from islandga.analysis.checks.qa_sweeps import QaSweeps
from islandga.analysis.qa_grid import CLEAR_OF_LEAKAGE, GM_ID_BUMP
from islandga.result_types import CheckResult


@np.errstate(divide="ignore", invalid="ignore")
def check(qa: QaSweeps) -> CheckResult | None:
    """Floating-body devices are skipped, since their kink is a real bump."""
    sweeps = qa.transfers
    is_tied = np.array([not device.instance.get("floating_b") for device in sweeps.devices])
    if not is_tied.any():
        return None
    current = sweeps.current
    counted = sweeps.is_channel(qa.grid.floor) & is_tied[:, None, None]
    counted &= np.arange(current.shape[-1]) > np.argmin(current, axis=-1, keepdims=True)
    counted &= current >= CLEAR_OF_LEAKAGE * np.abs(current).min(axis=-1, keepdims=True)
    # The steps are even, so this is gm/Id times a constant.
    efficiency = np.diff(np.log(np.where(counted, current, np.nan)))
    rise = efficiency - np.fmin.accumulate(efficiency, axis=-1)
    bumps = rise / np.fmax.reduce(np.abs(efficiency), axis=-1, keepdims=True)
    return tolerance_check(
        "Bumps in gm/Id", "gm/Id rises by {} of its peak", sweeps, bumps, GM_ID_BUMP
    )
