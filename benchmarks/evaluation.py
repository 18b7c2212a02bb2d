"""How fast one core evaluates a candidate card, against ngspice on the same points.

Run `python -m benchmarks.evaluation [MODEL...]`. All times are CPU times, the minimum of several.
The kernel's times include each device's set-up, a logarithmic residual for each point, and the sum
of their squares. The benchmark fails unless ngspice, NumPy and both precisions agree.
"""

import argparse
import platform
import re
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import evaluation_ngspice as ngspice
from benchmarks.evaluation_cases import BIPOLAR_CASES, CASES, Case
from islandga.arrays import Array
from islandga.kernel.blocks import Candidates, KernelBlock
from islandga.kernel.evaluator import Evaluator
from islandga.kernel.isa import usable_isas
from islandga.kernel.rows import LEAST_RATIO, Form, Rows
from islandga.kernel.user_models import evaluator_for
from islandga.models import reference

_CANDIDATES, _NGSPICE_CANDIDATES, _REPEATS = 64, 8, 15
_SPREAD = 0.05
"""The relative spread of each varied parameter among the candidates."""
_NOISE_FLOOR = 1e-12
_CURRENT_TOLERANCE, _SINGLE_TOLERANCE = 1e-4, 1e-3
_HEADINGS = (
    "Model", "Points", "ngspice, ns", "NumPy, ns", "Double, ns", "Speed-up", "Single, ns",
    "Speed-up", "Current against ngspice", "Single cost against double",
)  # fmt: skip


class Fit:
    """A case's candidates, and synthetic data from its own card."""

    def __init__(self, case: Case) -> None:
        self.case, self.instances, self.volts = case, case.instances, case.volts
        self.quantity = case.card.model.family.main_current
        self.double = evaluator_for(case.card.model)
        self.single = evaluator_for(case.card.model, precision="single")
        centre = np.array(list(case.varied.values()))
        spread = np.random.default_rng(0).uniform(-_SPREAD, _SPREAD, (_CANDIDATES, len(centre)))
        varied = self.double.positions(list(case.varied))
        self.candidates = Candidates(self.double.card(case.card), varied, centre * (1 + spread))
        self.data = np.maximum(self.kernel_currents(centre), _NOISE_FLOOR)
        self.blocks = list(map(self._block, self.instances, self.data))

    def kernel_currents(self, values: Array) -> Array:
        return self._currents(self.double.evaluate, values)

    def numpy_cost(self, values: Array) -> float:
        ratios = np.maximum(self._currents(reference.respond, values) / self.data, LEAST_RATIO)
        return float((np.log(ratios) ** 2).sum())

    def costs(self, evaluator: Evaluator) -> Array:
        """In single precision they are the approximate costs of a search's islands."""
        candidates = replace(self.candidates, approximate=evaluator is self.single)
        totals: Array = evaluator.costs(self.blocks, candidates).sum(axis=0)
        return totals

    def _currents(self, evaluate: Callable[..., dict[str, Array]], values: Array) -> Array:
        card = self.case.card.updated(dict(zip(self.case.varied, values, strict=True)))
        return np.array(
            [evaluate(card, each, self.volts)[self.quantity] for each in self.instances]
        )

    def _block(self, instance: dict[str, float], data: Array) -> KernelBlock:
        rows = Rows(self.quantity, Form.LOGARITHMIC, np.arange(len(data)), data, np.ones(len(data)))
        return self.double.block(instance, self.volts, [rows])


def disagreements(fit: Fit) -> tuple[float, float]:
    """The errors of the currents against ngspice and of single against double. Exits if large."""
    first, costs = fit.candidates.values[0], fit.costs(fit.double)
    expected = ngspice.main_currents(fit.case, first)
    in_currents = _worst(fit.kernel_currents(first), expected, _NOISE_FLOOR)
    in_single = _worst(fit.costs(fit.single), costs)
    for what, error, tolerance in (
        ("ngspice's currents", in_currents, _CURRENT_TOLERANCE),
        ("NumPy's cost", _worst(np.array(fit.numpy_cost(first)), costs[0]), _CURRENT_TOLERANCE),
        ("the costs in single precision", in_single, _SINGLE_TOLERANCE),
    ):
        if not error < tolerance:
            raise SystemExit(f"{fit.case.model}: the kernel and {what} differ by {error:.1e}")
    return in_currents, in_single


def table_row(case: Case) -> list[str]:
    fit = Fit(case)
    errors, values = disagreements(fit), fit.candidates.values
    timers: list[Callable[[], float]] = [
        partial(ngspice.seconds_per_candidate, case, values[:_NGSPICE_CANDIDATES]),
        lambda: cpu_seconds(fit.costs, fit.double) / _CANDIDATES,
        lambda: cpu_seconds(fit.costs, fit.single) / _CANDIDATES,
    ]
    # The timers alternate, so that other load on the machine affects them all.
    seconds = np.min([[timer() for timer in timers] for _ in range(_REPEATS)], axis=0)
    spice, double, single = seconds * 1e9 / fit.data.size
    numpy = cpu_seconds(fit.numpy_cost, values[0]) * 1e9 / fit.data.size  # Too slow to repeat.
    return [
        case.model + case.remark,
        *(f"{each:,.0f}" for each in (fit.data.size, spice, numpy)),
        *(cell for ours in (double, single) for cell in (f"{ours:.1f}", f"{spice / ours:.0f}")),
        *(f"{error:.0e}" for error in errors),
    ]


def _worst(found: Array, expected: Array, floor: float = 0.0) -> float:
    return float(np.max(abs(found - expected) / np.maximum(abs(expected), floor)))


def cpu_seconds(function: Callable[..., object], argument: object) -> float:
    start = time.thread_time()
    function(argument)
    return time.thread_time() - start


def cpu_name() -> str:
    with suppress(OSError):
        if name := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return name[1]
    return platform.processor() or platform.machine()


def main() -> None:
    cases = list(dict.fromkeys(case.model for case in (*CASES, *BIPOLAR_CASES)))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL", help=f"of {', '.join(cases)}")
    names = parser.parse_args().models or cases
    if unknown := set(names) - set(cases):
        parser.error(f"unknown model {min(unknown)!r}; use {', '.join(cases)}")
    print(f"{cpu_name()}, {usable_isas()[-1]}, one core. Times are per point and candidate.\n")
    print(f"| {' | '.join(_HEADINGS)} |\n|---|{'--:|' * (len(_HEADINGS) - 1)}")
    for case in (case for case in (*CASES, *BIPOLAR_CASES) if case.model in names):
        print(f"| {' | '.join(table_row(case))} |", flush=True)


if __name__ == "__main__":
    main()
