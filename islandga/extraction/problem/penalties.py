"""Smoothness penalties on gm, gds and gm/Id at unmeasured sizes and biases.

They use a coarse version of the report's QA grid, and are stricter than its checks. Each is zero
for a well-behaved card.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from islandga.analysis.qa_grid import CLEAR_OF_LEAKAGE, QaGrid, is_channel_current
from islandga.arrays import Array, Mask
from islandga.kernel.evaluator import Evaluator
from islandga.kernel.rows import Form
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet
from islandga.objectives.residuals import Residuals
from islandga.points.points import Dut, Points

_WEIGHT = 0.3
"""A violation of 1 % at one point then costs as much as 0.3 % of error everywhere."""
_FALL_PER_GATE_STEP = 0.002
_GM_ID_RISE_PER_STEP = 0.4
"""In 1/V."""


class Smoothness(NamedTuple):
    lengths: int
    drain_weight: float
    """That of a negative gds, which the checks tolerate least."""


SMOOTHNESS = (Smoothness(3, _WEIGHT), Smoothness(5, 2.0))
"""By the plan's revision."""


def coarse_grid(points: Points, model: Model, lengths: int) -> QaGrid:
    return QaGrid(points, model.isothermal, lengths=lengths, widths=3, gate_steps=19, drain_steps=9)


def smoothness_penalties(
    grid: QaGrid,
    devices: list[Dut],
    first: int,
    evaluator: Evaluator,
    card: ParameterSet,
    drain_weight: float,
) -> Iterator[Residuals]:
    """`card` tells where the channel conducts. The devices are numbered from `first`."""
    step = abs(np.diff(grid.transfers[0, :2, grid.points.terminals.index("g")])[0])
    for number, device in enumerate(devices, first):
        along_gate, along_drain = (
            _conducts(sweeps, device, evaluator, card, grid.floor)
            for sweeps in (grid.transfers, grid.outputs)
        )
        yield _rows(number, grid.transfers, along_gate, 0, 1 + _FALL_PER_GATE_STEP)
        yield _rows(number, grid.outputs, along_drain, 0, 1.0, drain_weight)
        if not device.instance.get("floating_b"):
            yield _rows(number, grid.transfers, along_gate, 1, np.exp(_GM_ID_RISE_PER_STEP * step))


def _conducts(
    sweeps: Array, device: Dut, evaluator: Evaluator, card: ParameterSet, floor: float
) -> Mask:
    volts = dict(zip(card.model.terminals, sweeps.reshape(-1, sweeps.shape[2]).T, strict=True))
    names = [name for name in ("id", "ig", "ib") if name in evaluator.quantities]
    current, *leaks = np.abs(list(evaluator.evaluate(card, device.instance, volts, names).values()))
    is_channel = is_channel_current(current, np.sum(leaks, axis=0), floor)
    current = current.reshape(sweeps.shape[:2])
    least = current.min(axis=1, keepdims=True)
    is_past_leakage = np.arange(current.shape[1]) >= np.argmin(current, axis=1, keepdims=True)
    found: Mask = is_channel.reshape(current.shape) & is_past_leakage
    found &= current >= CLEAR_OF_LEAKAGE * least
    return found


def _rows(
    device: int, sweeps: Array, counted: Mask, ahead: int, most: float, weight: float = _WEIGHT
) -> Residuals:
    """Penalise a fall of Id (`ahead` = 0), or upward curvature of log Id (`ahead` = 1)."""
    last = counted.shape[1] - ahead
    sweep, before = np.nonzero(
        counted[:, : last - 1] & counted[:, 1:last] & counted[:, 1 + ahead :]
    )
    return Residuals(
        "id",
        Form.EXCESS,
        np.full(len(sweep), device),
        sweep,
        sweeps[sweep, before + 1],
        np.full(len(sweep), most),
        np.full(len(sweep), weight),
        partners=sweeps[sweep, before],
        seconds=sweeps[sweep, before + 1 + ahead],
    )
