"""Runs the command line, and sends a signal at a chosen point of its progress.

Usage: fault_injection FAULT ARGUMENTS..., where FAULT is a `Fault` as JSON. The run pauses and
saves after every iteration, so the count of saves measures progress on any number of ranks.
"""

import hashlib
import json
import os
import signal
import sys
import time
import traceback
from dataclasses import dataclass
from pathlib import Path

from islandga import cli, serialisation
from islandga.extraction.search_runner import SearchRunner
from islandga.kernel.evaluator import Evaluator
from islandga.parallel.launcher import is_first_rank
from islandga.runs import checkpoint, lock, supervisor
from tests.support.cluster.recipes import omit_checks

EVALUATING = {
    "annealing": "search/annealing",
    "island least squares": "search/levenberg_marquardt search/island.py",
    "genetic algorithm": "search/island.py",
    "binning": "extraction/bins/",
    "refinement": "search/levenberg_marquardt",
    "assessing": "extraction/uncertainty",
}
"""A call of the kernel belongs to the first phase whose modules are all on the stack."""
RENAMING = {
    checkpoint.PREVIOUS_NAME: "checkpoint written",
    checkpoint.NAME: "checkpoint between renames",
    "model.lib": "writing the card",
    "result.json": "writing the result",
}
LAST_PHASE = "writing the result"
PHASES = {*EVALUATING, *RENAMING.values(), "reading", "locking", "checkpoint half written"}


@dataclass
class Fault:
    notes: str
    """A folder for the ranks' process ids and the log."""
    phase: str | None = None
    """The phase in which to send the signal. With None, the run is only logged."""
    saves: int = 0
    """The number of saves before the signal."""
    target: str = "master"
    signal: int = signal.SIGKILL
    in_order: bool = True
    """Whether folds and bins run one after another, so that all ranks write the same saves."""


def fingerprint(state):
    return hashlib.sha256(serialisation.to_bytes(state["steps"])).hexdigest()


class Injector:
    def __init__(self, fault):
        self.fault, self.notes = fault, Path(fault.notes)
        self.saved, self.moments, self.has_fired = [], {}, False

    def install(self):
        sys.addaudithook(self.on_audit)
        for name in ("costs", "grams"):
            before(Evaluator, name, self.on_evaluation)
        before(os, "fsync", self.on_flush)
        save = checkpoint.Checkpoints.save

        def counted(checkpoints, state):
            save(checkpoints, state)
            self.saved.append(fingerprint(state))

        checkpoint.Checkpoints.save = counted

    def on_audit(self, event, details):
        if event == "open" and str(details[0]).endswith(".csv"):
            self.reach("reading")
        elif event == "os.rename" and Path(details[1]).name in RENAMING:
            self.reach(RENAMING[Path(details[1]).name])

    def on_evaluation(self, *_):
        stack = " ".join(frame.f_code.co_filename for frame, _ in traceback.walk_stack(None))
        for phase, modules in EVALUATING.items():
            if all(module in stack for module in modules.split()):
                return self.reach(phase)
        return None

    def on_flush(self, descriptor):
        path, phase = Path(f"/proc/self/fd/{descriptor}").readlink(), "checkpoint half written"
        if path.name == lock.NAME:
            self.reach("locking")
        elif checkpoint.NAME in path.name:
            if self.is_due(phase):
                # The bytes go out in one call, so leave what a kill inside that call would.
                path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
            self.reach(phase)

    def is_due(self, phase):
        if self.has_fired or self.fault.phase is None:
            return False
        is_requested = phase == self.fault.phase and len(self.saved) >= self.fault.saves
        return is_requested or phase == LAST_PHASE

    def reach(self, phase):
        self.moments[len(self.saved), phase] = None
        if not self.is_due(phase):
            return
        self.has_fired = True
        (self.notes / "fired").write_text(phase)
        os.kill(int((self.notes / self.fault.target).read_text()), self.fault.signal)
        while self.fault.signal == signal.SIGKILL:
            time.sleep(1)


def before(owner, name, hook):
    original = getattr(owner, name)

    def hooked(*arguments):
        hook(*arguments)
        return original(*arguments)

    setattr(owner, name, hooked)


def main(fault, arguments):
    supervisor.SAVE_SECONDS = supervisor.STEP_SECONDS = 0.0
    omit_checks()
    if fault.in_order:
        SearchRunner.at_once = lambda _, job, count: [job(number) for number in range(count)]
    injector = Injector(fault)
    rank = os.environ.get("OMPI_COMM_WORLD_RANK") or os.environ.get("PMI_RANK")
    (injector.notes / ("master" if is_first_rank() else f"rank {rank}")).write_text(
        str(os.getpid())
    )
    if is_first_rank():
        injector.install()
    status = cli.main(arguments)
    log = {"saved": injector.saved, "moments": list(injector.moments)}
    if is_first_rank():
        (injector.notes / "log").write_text(json.dumps(log))
    return status


if __name__ == "__main__":
    sys.exit(main(Fault(**json.loads(sys.argv[1])), sys.argv[2:]))
