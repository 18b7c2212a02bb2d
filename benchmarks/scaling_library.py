"""A projection to many ranks for a library of eight devices with four folds each.

The library of one device is built in one process, with the CPU time of every job that could run at
once: folds, islands, corners and verdicts. Eight copies of it are then laid on the ranks, in
islandga's groups. All else counts as serial, with no gain from spare ranks that share a search's
points, or from regrouping. Devices of equal cost are the best case.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from unittest import mock

import islandga
from benchmarks import scaling_projection
from benchmarks.scaling_projection import Link, Observed, at_full_size, slowest_rank
from islandga.extraction.search_runner import SearchRunner
from islandga.parallel.pool import WorkerPool, split_evenly
from islandga.runs.groups import Group
from islandga.search.balance import MANY_ISLANDS
from islandga.search.engine import Engine, Progress, is_evolving

DEVICES, FOLDS = 8, 4
RANKS = (8, 32, 64, 256)
SPREAD = [
    {"w": 10e-6, "l": 0.35e-6, "vth": 0.07, "idsat": 0.15},
    {"w": 10e-6, "l": 10e-6, "vth": 0.04, "idsat": 0.09},
]


@dataclass
class Task:
    serial: float = 0.0
    forks: list[list["Task"]] = field(default_factory=list)
    """In each, the tasks may run at once."""

    def duration(self, ranks: int, overhead: float = 0.0) -> float:
        """Each fork on several ranks costs `overhead` seconds."""
        return self.serial + sum(_duration(each, ranks, overhead) for each in self.forks)


def _duration(tasks: list[Task], ranks: int, overhead: float) -> float:
    sizes = split_evenly(ranks, min(ranks, len(tasks)))
    return overhead * (ranks > 1) + max(
        sum(each.duration(size, overhead) for each in tasks[number :: len(sizes)])
        for number, size in enumerate(sizes)
    )


class Tracer:
    def __init__(self) -> None:
        self.stack: list[Task] = []

    @contextmanager
    def task(self) -> Iterator[Task]:
        self.stack.append(task := Task())
        start = time.process_time()
        yield task
        self.stack.pop()
        task.serial = time.process_time() - start - task.duration(1)

    def fork(self, job: Callable[..., Any]) -> Callable[..., Any]:
        """`job`, with each call recorded as a task of one fork."""
        tasks: list[Task] = []

        def traced(*arguments: Any) -> Any:
            if not tasks:
                self.stack[-1].forks.append(tasks)
            with self.task() as task:
                tasks.append(task)
                return job(*arguments)

        return traced


def write_recipes(recipe: dict[str, Any], devices: int, folder: Path) -> Path:
    """Each device has its own seed. Returns the library's recipe."""
    entries = {}
    for seed in range(devices):
        keys = recipe | {"cross_validate": FOLDS, "seed": seed}
        (folder / f"n{seed}.yaml").write_text(json.dumps(keys))
        entries[f"n{seed}"] = {"recipe": f"n{seed}.yaml", "vdd": 3.3, "spread": SPREAD}
    (folder / "library.yaml").write_text(json.dumps({"devices": entries}))
    return folder / "library.yaml"


def trace(recipe: dict[str, Any], folder: Path) -> Task:
    tracer, run, at_once, step = Tracer(), Group.run, SearchRunner.at_once, Engine.step

    class Islands(WorkerPool):
        def map(self, job: Any, count: int) -> list[Any]:
            return WorkerPool().map(tracer.fork(job), count)

    def traced_step(engine: Engine, progress: Progress, pool: WorkerPool) -> Progress:
        if not is_evolving(progress, engine.settings, engine.stopping):
            return step(engine, progress, pool)
        return step(replace(engine, should_pause=bool), progress, Islands())

    with (
        mock.patch.object(Group, "run", lambda s, job, jobs: run(s, tracer.fork(job), jobs)),
        mock.patch.object(SearchRunner, "at_once", lambda s, j, n: at_once(s, tracer.fork(j), n)),
        mock.patch.object(Engine, "step", traced_step),
        mock.patch.dict(os.environ, ISLANDGA_THREADS="1"),
        tracer.task() as whole,
    ):
        islandga.library(write_recipes(recipe, 1, folder), out=folder / "library")
    return whole


def start_up() -> float:
    before = os.times()
    subprocess.run([sys.executable, "-c", "import islandga.cli.library"], check=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


def long_searches(observed: Observed, ranks: int, overhead: float) -> tuple[float, float]:
    """An epoch of every fit and fold, with an island for each of a device's ranks.

    Returns its seconds on one core and on the ranks.
    """
    islands = ranks // DEVICES
    waits = slowest_rank(observed, islands) + slowest_rank(observed, islands, FOLDS)
    return ranks * (1 + FOLDS) * observed.mean, waits + (1 + FOLDS) * overhead


def report(
    recipe: dict[str, Any], observed: Observed, link: Link, generations: int, folder: Path
) -> None:
    one, few = trace(recipe, folder), scaling_projection.observe(recipe, 1)
    library = Task(start_up() + DEVICES * one.serial, [each * DEVICES for each in one.forks])
    alone, epochs = library.duration(1), generations / observed.engine.settings.migration.interval
    print(
        f"Measured: a library of the sample with {FOLDS} folds takes {one.duration(1):.1f} s, of "
        f"which {one.duration(sys.maxsize):.1f} s cannot run at once"
    )
    print(f"PROJECTION, not a measurement: {DEVICES} such devices, {alone:.0f} s on one core")
    print(f"         default budget             {generations} more generations, one island a rank")
    print("  ranks  seconds  speed-up  efficiency  seconds  speed-up  efficiency")
    for ranks in RANKS:
        step, saving = at_full_size(observed, max(ranks // DEVICES, 2), folder)
        overhead = step.seconds + step.messages(link)
        # A checkpoint holds the searches of all folds.
        working = 1 - (1 + FOLDS) * scaling_projection.checkpoint_share(saving, link)
        short = library.duration(ranks, overhead) / working
        work, wait = long_searches(
            observed if ranks // DEVICES >= MANY_ISLANDS else few, ranks, overhead
        )
        row = f"  {ranks:5}"
        for serial, seconds in (
            (alone, short),
            (alone + epochs * work, short + epochs * wait / working),
        ):
            row += f"  {seconds:7.1f}  {serial / seconds:8.1f}  {serial / seconds / ranks:10.0%}"
        print(row)
