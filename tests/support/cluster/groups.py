"""An MPI program that runs small jobs on groups of its five ranks. Usage: groups FOLDER"""

import json
import math
import os
import signal
import sys
import time
from pathlib import Path

import islandga
from islandga.errors import InputError, Stopped
from islandga.parallel.start import open_pool
from islandga.runs import groups, supervisor
from islandga.runs.checkpoint import Checkpoints
from islandga.search import placement
from islandga.settings import merged
from tests.support.cluster.failures import fail_on, own_rank
from tests.support.cluster.recipes import SEARCH, SETTINGS
from tests.support.cluster.searches import pausing, valley

ISLANDS = (3, 5, 36)
"""Fewer than the ranks, as many, and more than a history shows."""


def minima():
    found = []
    for islands in ISLANDS:
        for search in SETTINGS.values():
            keys = merged(SEARCH, search) | {"islands": islands}
            stopping = {"generations": 4}
            best = islandga.minimise(valley, [(-2, 2)] * 3, search=keys, stopping=stopping)
            found.append([best.x.tolist(), best.cost, best.evaluations])
    return found


def words_received(generations):
    """By this rank in a search with one large island on each rank."""
    from islandga.parallel import mpi_pool

    unpacked, counted = mpi_pool._unpacked, []
    mpi_pool._unpacked = lambda message: counted.append(len(message)) or unpacked(message)
    search = SEARCH | {"islands": 5, "population": 400}
    stopping = {"generations": generations, "patience": None}
    islandga.minimise(valley, [(-2, 2)] * 3, search=search, stopping=stopping)
    mpi_pool._unpacked = unpacked
    return sum(counted)


class Counts(groups.SharedState):
    """How many steps each job has taken."""

    def __init__(self):
        self.steps, self.marked = {}, {}

    def snapshot(self):
        return self.steps

    def changes(self):
        return {job: steps for job, steps in self.steps.items() if steps != self.marked.get(job)}

    def merge(self, changes):
        self.steps |= changes

    def mark(self):
        self.marked = dict(self.steps)


def stepping(outer, counts, is_done):
    """A job that takes steps until `is_done(number, pool)`."""

    def job(number, group):
        own = outer.of_group(group.pool, group)
        while not group.pool.any(is_done(number, group.pool)):
            counts.steps[str(number)] = counts.steps.get(str(number), 0) + 1
            time.sleep(0.01)
            own.after_step(dict)
        return group.pool.ranks

    return job


def nested(outer):
    def job(number, group):
        own = outer.of_group(group.pool, group)
        return groups.run_at_once(lambda inner, _: [number, inner], 3, own)

    return groups.run_at_once(job, 2, outer)


def interrupted(pool, folder, act):
    """Endless jobs, and `act` on the last rank. Returns the error, and its job's saved steps."""
    counts = Counts()

    def is_done(number, _):
        if counts.steps.get(str(number)) == 3:
            act()
        return number == 0

    try:
        with supervisor.supervised(pool, folder, None) as outer:
            groups.run_at_once(stepping(outer, counts, is_done), 5, outer, counts)
    except (InputError, Stopped) as error:
        return [repr(error), pool.from_master(lambda: Checkpoints(folder).load(print)["4"])]
    return None


def main(folder):
    groups.IDLE_SECONDS = math.inf
    seen = {"words in an epoch": (words_received(12) - words_received(2)) / 5}
    placement.STEALING_RANKS = 2
    supervisor.Supervisor.should_pause = pausing(own_rank())
    seen["minima"] = minima()
    with open_pool() as pool:
        outer, counts = supervisor.Supervisor(pool), Counts()
        seen["reduced"] = pool.reduce([own_rank()], list.__add__)
        seen["ranks of two jobs"] = groups.run_at_once(
            lambda _, g: g.pool.gather(own_rank()), 2, outer
        )
        seen["ranks of seven"] = groups.run_serial_jobs(lambda _: own_rank(), 7, pool)
        seen["nested"] = nested(outer)
        seen["error"] = interrupted(pool, Path(folder, "a"), lambda: fail_on(4, InputError("bad")))
        seen["signal"] = interrupted(
            pool,
            Path(folder, "b"),
            lambda: own_rank() == 4 and os.kill(os.getpid(), signal.SIGUSR1),
        )
        groups.IDLE_SECONDS = 0.0
        job = stepping(outer, counts, lambda number, own: number != 3 or own.ranks == 5)
        seen["ranks at the end"] = groups.run_at_once(job, 5, outer, counts)
        seen["steps kept"] = len({*pool.gather(counts.steps["3"])})
    (Path(folder) / f"rank {own_rank()}.json").write_text(json.dumps(seen))


if __name__ == "__main__":
    main(*sys.argv[1:])
