"""Bumps in gm/Id, which is flat in weak inversion and falls from there on."""

import numpy as np

from islandga.analysis.checks.check_result import tolerance_check
from islandga.analysis.checks.qa_sweeps import QaSweeps, Sweeps
from islandga.analysis.qa_grid import CLEAR_OF_LEAKAGE, GM_ID_BUMP, LEAST_PER_SQUARE
from islandga.arrays import Mask
from islandga.result_types import CheckResult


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
    level = LEAST_PER_SQUARE * np.array([device.squares for device in sweeps.devices])
    found = _bumps(sweeps, counted, current[..., :-1] >= level[:, None, None])
    if found["status"] == "pass" and (deep := _bumps(sweeps, counted, True))["status"] != "pass":
        found["detail"] += f". Below {LEAST_PER_SQUARE:g} A per square, {deep['detail']}"
    return found


@np.errstate(divide="ignore", invalid="ignore")
def _bumps(sweeps: Sweeps, counted: Mask, judged: Mask | bool) -> CheckResult:
    # The steps are even, so this is gm/Id times a constant.
    efficiency = np.diff(np.log(np.where(counted, sweeps.current, np.nan)))
    rise = efficiency - np.fmin.accumulate(np.where(judged, efficiency, np.nan), axis=-1)
    bumps = rise / np.fmax.reduce(np.abs(efficiency), axis=-1, keepdims=True)
    return tolerance_check(
        "Bumps in gm/Id", "gm/Id rises by {} of its peak", sweeps, bumps, GM_ID_BUMP
    )
