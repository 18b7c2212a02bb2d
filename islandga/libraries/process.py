"""Three sigma of the physical quantities: stated, or chosen to fit within the devices' spreads."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from islandga.libraries import keys
from islandga.libraries.device import SIGMAS
from islandga.libraries.transistor import Transistor
from islandga.parallel.pool import WorkerPool
from islandga.runs.groups import run_serial_jobs

SHARED = ("oxide", "length", "width")
"""The same for every MOSFET of a die."""
OWN = ("resistance", "junction")
"""Set by implants, which differ between NMOS and PMOS."""
IN_METRES = ("length", "width")

_USUAL = {"oxide": 0.04, "length": 0.08, "width": 0.08, "resistance": 0.1, "junction": 0.1}
"""Fractions; for length and width, of the smallest W or L."""
_MOST_METRES = 20e-9
"""So that devices far smaller than any given one keep a sensible size."""
_SHARES = {"oxide": 0.25, "length": 0.3, "width": 0.25, "resistance": 0.1}
"""The most of a limit that each may add or take between the given sizes.

Their sum is below 1, which keeps the corners in order.
"""
_HALVINGS = 4
_MOST_USED = 0.5
"""The most of a limit that each may use at a given size."""


@dataclass(frozen=True)
class Process:
    limits: Mapping[str, float]
    assumed: tuple[str, ...] = ()

    def at(self, shared: int, own: int) -> dict[str, float]:
        """The shifts of a corner, where +1 is fast."""
        return {
            name: _shift(name, limit * (shared if name in SHARED else own))
            for name, limit in self.limits.items()
        }

    @property
    def sigmas(self) -> dict[str, float]:
        """The shifts of one sigma, towards fast."""
        return {name: _direction(name) * limit / SIGMAS for name, limit in self.limits.items()}


def process_of(
    stated: keys.Process, transistors: Sequence[Transistor], pool: WorkerPool
) -> Process:
    given = stated.model_dump(exclude_none=True)
    names = (*SHARED, *OWN) if transistors else ()
    assumed = tuple(name for name in names if name not in given)
    known = given | _assumed(list(assumed), transistors, pool)
    limits = {name: known[name] for name in names}
    for name in (each for each in IN_METRES if each in assumed):
        trials = (float(f"{limits[name] / 2**n:.2g}") for n in range(_HALVINGS))
        others = {k: v for k, v in limits.items() if k != "width" or k not in assumed}
        is_safe = partial(_keeps_rules, transistors, pool, others, name)
        limits[name] = next(filter(is_safe, trials), 0.0)
    return Process(limits, assumed)


def _keeps_rules(
    transistors: Sequence[Transistor],
    pool: WorkerPool,
    others: Mapping[str, float],
    name: str,
    limit: float,
) -> bool:
    """A fit holds the model's rules down to its smallest device, and a corner goes below that."""
    process = Process({k: v for k, v in {**others, name: limit}.items() if k in IN_METRES})

    def keeps(number: int) -> bool:
        each, before = transistors[number], transistors[number].broken_rules({})
        return all(each.broken_rules(process.at(sign, 0)) <= before for sign in (1, -1))

    return all(run_serial_jobs(keeps, len(transistors), pool))


def _assumed(
    names: list[str], transistors: Sequence[Transistor], pool: WorkerPool
) -> dict[str, float]:
    """The usual values, or less if that would use too much of a limit at any size."""
    usual = {name: _usual(name, transistors) for name in names}
    jobs = [(each, name, usual[name]) for name in names if name in _SHARES for each in transistors]
    excesses = run_serial_jobs(lambda number: _excess(*jobs[number]), len(jobs), pool)
    found = {}
    for name in (each for each in names if each in _SHARES):
        excess = max(each for job, each in zip(jobs, excesses, strict=True) if job[1] == name)
        found[name] = float(f"{usual[name] / max(excess, 1.0):.2g}")
    return usual | found


def _usual(name: str, transistors: Sequence[Transistor]) -> float:
    if name not in IN_METRES:
        return _USUAL[name]
    smallest = min(min(size) for each in transistors for size in each.all_sizes)
    return min(_USUAL[name] * smallest, _MOST_METRES)


def _excess(transistor: Transistor, name: str, limit: float) -> float:
    """Above 1 if a shift is too large: at a given size, or in how it differs at another.

    Threshold and mobility make up the limits at the given sizes, and are interpolated between them.
    So what departs from that interpolation adds to a corner's distance from typical.
    """
    limits, sizes = transistor.spread.limits, transistor.all_sizes
    changes = np.array([transistor.slopes(size, {}, {name: limit})[:, 0] for size in sizes])
    weights = np.array([transistor.interpolation.weights(size) for size in sizes])
    given = changes[: len(limits)]
    departure = np.abs(changes - weights @ given) / (weights @ limits)
    return float(
        max(np.max(np.abs(given) / limits) / _MOST_USED, np.nanmax(departure) / _SHARES[name])
    )


def _direction(name: str) -> int:
    return 1 if name == "width" else -1


def _shift(name: str, faster: float) -> float:
    change = _direction(name) * faster
    return change if name in IN_METRES else math.log1p(change)
