"""One run is killed at 50 seeded moments, alone and under both launchers, and resumed each time."""

import json
import os
import random
from collections import defaultdict
from dataclasses import asdict
from itertools import cycle

from islandga import cli
from islandga.runs.checkpoint import Checkpoints
from tests.support.cluster import fault_injection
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
from tests.support.cluster.recipes import every_setting, fit_arguments, outcome_in, recipe

MOMENTS = 50
BINS_OF_FOLDS = 20
"""Saves after which two ranks have both reached the bins of their folds."""
LAUNCHED = [
    ("mpich", 2, "master"),
    ("openmpi", 2, "launcher"),
    ("mpich", 3, "rank 2"),
    ("openmpi", 2, "master"),
    ("mpich", 2, "launcher"),
    ("openmpi", 2, "rank 1"),
]
"""The launcher, its ranks, and the process to kill."""
PLAIN_KILLS = 0 if os.environ.get("ISLANDGA_KILL_ONLY_LAUNCHED") else 5
"""Kills without a launcher after each launched one, which takes five times as long."""
SETUPS = [
    setup for launched in LAUNCHED for setup in [launched, *[("alone", 1, "master")] * PLAIN_KILLS]
]


def sample_moments(moments):
    """A sample in run order, spread as evenly over the phases as their sizes allow."""
    rng, by_phase = random.Random(8), defaultdict(list)
    for number, (_, phase) in enumerate(moments):
        by_phase[phase].append(number)
    turns = [
        (turn, number)
        for numbers in by_phase.values()
        for turn, number in enumerate(rng.sample(numbers, len(numbers)))
    ]
    return [moments[number] for number in sorted(n for _, n in sorted(turns)[:MOMENTS])]


def kill(fault, launcher, ranks, arguments, notes):
    if launcher == "alone":
        with forked(fault_injection.main, fault, arguments) as process:
            assert exit_code(process) == -9
        return
    command = [*mpiexec(launcher, ranks), *program("fault_injection", json.dumps(asdict(fault)))]
    with started([*command, *arguments], OMPI_MCA_odls_base_sigkill_timeout="0") as process:
        (notes / "launcher").write_text(str(process.pid))
        result = ended(process)
    assert result.returncode not in (0, 1, 2), result.stderr
    for path in (notes / "master", *notes.glob("rank *")):
        wait_until(lambda path=path: is_gone(int(path.read_text())))


def test_a_run_that_is_killed_anywhere_resumes_to_the_same_card(tmp_path):
    keys = every_setting(bins="measured")
    reference, killed = tmp_path / "reference", tmp_path / "killed"
    with forked(
        fault_injection.main, fault_injection.Fault(str(reference)), fit_arguments(reference, keys)
    ) as process:
        assert exit_code(process) == 0
    log = json.loads((reference / "log").read_text())

    arguments, fired, saves_done = fit_arguments(killed, keys), [], 0
    for (saves, phase), (launcher, ranks, target) in zip(
        sample_moments(log["moments"]), cycle(SETUPS)
    ):
        notes = tmp_path / f"kill {len(fired) + 1}"
        notes.mkdir()
        fault = fault_injection.Fault(str(notes), phase, saves - saves_done, target)
        kill(fault, launcher, ranks, arguments, notes)
        fired.append((notes / "fired").read_text())
        notices = []
        if state := Checkpoints(killed / "out").load(notices.append):
            # Each checkpoint must be one that the reference run wrote too.
            saves_done = (
                log["saved"].index(fault_injection.fingerprint(state), max(saves_done - 1, 0)) + 1
            )
        assert not any("damaged" in notice for notice in notices)

    assert len(fired) == MOMENTS
    assert set(fired) == fault_injection.PHASES
    with forked(fault_injection.main, fault_injection.Fault(str(killed)), arguments) as process:
        assert exit_code(process) == 0
    assert outcome_in(killed / "out") == outcome_in(reference / "out")


def test_ranks_that_are_killed_in_the_bins_of_all_folds_resume_alone(fit, tmp_path):
    keys = {"cross_validate": 2, "bins": "measured"}
    fit(**keys, folder=tmp_path / "straight")
    before_folds = fit_arguments(tmp_path, recipe(bins="measured"))
    assert cli.main(before_folds) == 0
    fault = fault_injection.Fault(str(tmp_path), "binning", saves=BINS_OF_FOLDS, in_order=False)
    kill(fault, "mpich", 2, fit_arguments(tmp_path, recipe(**keys)), tmp_path)
    saved = Checkpoints(tmp_path / "out").load(print)
    assert {key[:14] for key in saved["steps"]} >= {"fold 1/2, bins", "fold 2/2, bins"}
    assert saved["status"].startswith("fold ")
    assert fit(**keys)[0] == 0
    assert outcome_in(tmp_path / "out") == outcome_in(tmp_path / "straight" / "out")
