"""Solving the MOSFETs' corners and running the QA checks at each, on all ranks at once."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

from islandga.analysis.checks import checks_of
from islandga.analysis.checks.qa_sweeps import QaSweeps
from islandga.libraries.corners import CornerShifts, solve_corner
from islandga.libraries.device import CORNERS, Corner
from islandga.libraries.process import Process
from islandga.libraries.transistor import Transistor
from islandga.models.parameter_set import ParameterSet
from islandga.parallel.pool import WorkerPool
from islandga.points.points import Dut
from islandga.result_types import CheckResult
from islandga.runs.groups import run_serial_jobs
from islandga.serialisation import Tree


class CheckedCorners(NamedTuple):
    shifts: dict[Corner, CornerShifts]
    checks: dict[str, list[CheckResult]]
    """By the corner's name."""


@dataclass(frozen=True)
class _CornerSweeps(QaSweeps):
    shifts: CornerShifts

    @cached_property
    def instances(self) -> list[tuple[ParameterSet, Dut]]:
        found = []
        for device in self.grid.devices:
            size = device.width, device.length
            card, made = self.shifts.transistor.select(size, self.shifts.at(size), device.instance)
            found.append((card, replace(device, instance=dict(made))))
        return found


def checked_corners(
    transistors: list[Transistor], process: Process, pool: WorkerPool
) -> list[CheckedCorners]:
    jobs = list(product(transistors, CORNERS))

    def job(number: int) -> Tree:
        transistor, corner = jobs[number][0], CORNERS[jobs[number][1]]
        shifts = solve_corner(transistor, process, corner.shared, transistor.speed(corner))
        checks = checks_of(_CornerSweeps(transistor.comparison, transistor.grid, shifts))
        return [dict(shifts.process), shifts.solved, list(checks.values())]

    found = {each: CheckedCorners({}, {}) for each in transistors}
    results = run_serial_jobs(job, len(jobs), pool)
    for (transistor, name), (shared, solved, checks) in zip(jobs, results, strict=True):
        found[transistor].shifts[CORNERS[name]] = CornerShifts(transistor, shared, solved)
        found[transistor].checks[name] = checks
    return list(found.values())
