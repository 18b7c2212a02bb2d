"""Negative gm and gds: the channel's current must not fall as the gate or the drain rises.

The fall is taken from the highest current so far, so it does not depend on the size of a step.
"""

import numpy as np

from islandga.analysis.checks.check_result import tolerance_check
from islandga.analysis.checks.qa_sweeps import QaSweeps, Sweeps
from islandga.analysis.qa_grid import FALL_WITH_DRAIN, FALL_WITH_GATE
from islandga.arrays import Array, Mask
from islandga.points.figures_of_merit import THRESHOLD_CURRENT
from islandga.result_types import CheckResult


def along_gate(qa: QaSweeps) -> CheckResult:
    sweeps = qa.transfers
    counted = sweeps.is_channel(qa.grid.floor) & ~_is_off_leakage(sweeps)
    falls = _falls(sweeps.current, counted)
    return tolerance_check(
        "Negative gm", "Id falls by {} as Vgs rises", sweeps, falls, FALL_WITH_GATE
    )


def along_drain(qa: QaSweeps) -> CheckResult:
    sweeps = qa.isothermal_outputs
    falls = _falls(sweeps.current, sweeps.is_channel(qa.grid.floor))
    return tolerance_check(
        "Negative gds", "Id falls by {} as Vds rises", sweeps, falls, FALL_WITH_DRAIN
    )


def _falls(current: Array, counted: Mask) -> Array:
    highest = np.fmax.accumulate(np.where(counted & (current > 0), current, np.nan), axis=-1)
    falls: Array = 1 - current / highest
    return falls


def _is_off_leakage(sweeps: Sweeps) -> Mask:
    """The initial fall of Id in the off state: with a floating body, the only sign of GIDL."""
    level = THRESHOLD_CURRENT * np.array([device.squares for device in sweeps.devices])
    is_off = sweeps.current.min(axis=-1, keepdims=True) < level[:, None, None]
    descends = np.diff(sweeps.current, append=np.inf) < 0
    found: Mask = np.logical_and.accumulate(descends, axis=-1) & is_off
    return found
