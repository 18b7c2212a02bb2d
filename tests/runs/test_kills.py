"""One run is killed at 50 seeded moments, alone and under both launchers, and resumed each time."""

import json
import os
import random
from collections import defaultdict
from dataclasses import asdict
from itertools import cycle

from islandga.runs.checkpoint import Checkpoints
from tests.support.cluster import victim
from tests.support.cluster.launchers import (
    ended,
    exit_code,
    forked,
    is_gone,
    mpiexec,
    program,
    started,
    wait_until,
)
from tests.support.cluster.recipes import essence_in, every_setting, fit_arguments

MOMENTS = 50
LAUNCHED = [
    ("mpich", 2, "master"),
    ("openmpi", 2, "launcher"),
    ("mpich", 3, "rank 2"),
    ("openmpi", 2, "master"),
    ("mpich", 2, "launcher"),
    ("openmpi", 2, "rank 1"),
]
"""The launcher, its ranks, and whom to kill."""
LONE_KILLS = 0 if os.environ.get("ISLANDGA_KILL_ONLY_LAUNCHED") else 5
"""After each of those, which costs five times as much."""
WAYS = [way for launched in LAUNCHED for way in [launched, *[("alone", 1, "master")] * LONE_KILLS]]


def chosen(moments):
    """In the order of the run, and as many in each phase as it has room for."""
    rng, by_phase = random.Random(8), defaultdict(list)
    for number, (_, phase) in enumerate(moments):
        by_phase[phase].append(number)
    turns = [
        (turn, number)
        for numbers in by_phase.values()
        for turn, number in enumerate(rng.sample(numbers, len(numbers)))
    ]
    return [moments[number] for number in sorted(n for _, n in sorted(turns)[:MOMENTS])]


def kill(orders, launcher, ranks, arguments, notes):
    if launcher == "alone":
        with forked(victim.main, orders, arguments) as process:
            assert exit_code(process) == -9
        return
    command = [*mpiexec(launcher, ranks), *program("victim", json.dumps(asdict(orders)))]
    with started([*command, *arguments], OMPI_MCA_odls_base_sigkill_timeout="0") as process:
        (notes / "launcher").write_text(str(process.pid))
        result = ended(process)
    assert result.returncode not in (0, 1, 2), result.stderr
    for path in (notes / "master", *notes.glob("rank *")):
        wait_until(lambda path=path: is_gone(int(path.read_text())))


def test_a_run_that_is_killed_anywhere_resumes_to_the_same_card(tmp_path):
    keys = every_setting(bins="measured")
    whole, broken = tmp_path / "whole", tmp_path / "broken"
    with forked(victim.main, victim.Orders(str(whole)), fit_arguments(whole, keys)) as process:
        assert exit_code(process) == 0
    log = json.loads((whole / "log").read_text())

    arguments, struck, saves_done = fit_arguments(broken, keys), [], 0
    for (saves, phase), (launcher, ranks, target) in zip(chosen(log["moments"]), cycle(WAYS)):
        notes = tmp_path / f"kill {len(struck) + 1}"
        notes.mkdir()
        orders = victim.Orders(str(notes), phase, saves - saves_done, target)
        kill(orders, launcher, ranks, arguments, notes)
        struck.append((notes / "struck").read_text())
        notices = []
        if state := Checkpoints(broken / "out").load(notices.append):
            # Each checkpoint must be one that the whole run wrote too.
            saves_done = log["saved"].index(victim.fingerprint(state), max(saves_done - 1, 0)) + 1
        assert not any("damaged" in notice for notice in notices)

    assert len(struck) == MOMENTS
    assert set(struck) == victim.PHASES
    with forked(victim.main, victim.Orders(str(broken)), arguments) as process:
        assert exit_code(process) == 0
    assert essence_in(broken / "out") == essence_in(whole / "out")
