"""The CPU time of whole default fits and of start-up, and how much of a fit is serial.

Usage: python -m benchmarks.fit_cost [--against CHECKOUT] [--parts PART...] [--rounds N]

CHECKOUT is the folder of another version, built in place. The two take turns, and each figure is
the least of its rounds, of which start-up has three times as many. Both run from compiled bytecode,
as an installed package does.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from benchmarks import accuracy
from benchmarks.evaluation_cases import Case, Sweep
from benchmarks.evaluation_ngspice import seconds_per_candidate
from benchmarks.problems import data_folder
from benchmarks.scaling import mpiexec
from islandga.points.points import Points
from islandga.report.load import load_run

_EVALUATIONS = 20
_CASES = ("nmos-hv", "nmos-lv")
_SMALL_FILE = "ihp-sg13g2/nmos-hv/*dc_idvg~300K.mdm"
_HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class MeasuredCase(Case):
    """Every device gets the first one's sweeps, so that one analysis serves them all."""

    points: Points = field(kw_only=True)

    @property
    def instances(self) -> list[dict[str, float]]:
        return [device.instance for device in self.points.devices]

    @property
    def sweeps(self) -> list[Sweep]:
        points, families = self.points, defaultdict(list)
        for curve in np.flatnonzero(points.curves.device == 0):
            rows = points.bias[points.starts[curve] : points.starts[curve + 1]]
            volts = dict(zip(points.terminals, rows.T, strict=True))
            inner = points.terminals[points.curves.swept[curve]]
            outer, held = ("b", "d") if inner == "g" else ("g", "b")
            families[points.curves.file[curve], inner, outer, held, volts[held][0]].append(volts)
        return [
            Sweep(
                (inner, _even(curves[0][inner])),
                (outer, _even([each[outer][0] for each in curves])),
                {held: value},
            )
            for (_, inner, outer, held, value), curves in families.items()
        ]


def _even(values: list[float]) -> np.ndarray:
    return np.linspace(min(values), max(values), len(values))


@dataclass(frozen=True)
class Checkout:
    name: str
    root: Path
    scratch: Path

    def run(self, *arguments: str, launcher: Sequence[str] = (), threads: int = 1) -> float:
        """Python with these arguments. Returns the CPU seconds of all its processes."""
        environment = os.environ | {
            "PYTHONPATH": str(self.root),
            "PYTHONPYCACHEPREFIX": str(self.scratch / "bytecode"),
            "PYTHONDONTWRITEBYTECODE": "",
            "ISLANDGA_THREADS": str(threads),
        }
        before = accuracy.cpu_of_children()
        done = subprocess.run(
            [*launcher, sys.executable, "-P", *arguments],
            cwd=data_folder(),
            env=environment,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            sys.exit(done.stderr)
        return accuracy.cpu_of_children() - before

    def fit_arguments(self, case: str) -> tuple[list[str], Path]:
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        return ["fit", *accuracy.CASES[case].flags.split(), "--out", str(folder)], folder


def least(
    measure: Callable[[Checkout], float], checkouts: list[Checkout], rounds: int
) -> list[float]:
    found = [[measure(each) for each in checkouts] for _ in range(rounds)]
    return [min(each) for each in zip(*found, strict=True)]


def side_by_side(seconds: list[float]) -> str:
    own, *others = seconds
    return f"{own:.3g} s" + "".join(f" against {each:.3g} s: {own / each:.2f}" for each in others)


def start_up(checkouts: list[Checkout], rounds: int) -> None:
    small = str(min(data_folder().glob(_SMALL_FILE)))
    commands = {
        "Python alone": ["-c", "pass"],
        "--help": ["-m", "islandga", "--help"],
        "inspect on one small file": ["-m", "islandga", "inspect", small],
    }
    for name, command in commands.items():
        seconds = least(lambda each, words=command: each.run(*words), checkouts, 3 * rounds)
        print(f"{name}: {side_by_side(seconds)}")


def fits(checkouts: list[Checkout], rounds: int) -> None:
    for case in _CASES:
        folders: dict[Checkout, Path] = {}

        def fit(checkout: Checkout, case: str = case, folders: dict = folders) -> float:
            arguments, folders[checkout] = checkout.fit_arguments(case)
            return checkout.run("-m", "islandga", *arguments)

        seconds = least(fit, checkouts, rounds)
        print(f"{case} on one core: {side_by_side(seconds)}")
        one = ngspice_seconds(folders[checkouts[0]], rounds) if case == "nmos-hv" else None
        for checkout, own in zip(checkouts, seconds, strict=True):
            result = json.loads((folders[checkout] / "result.json").read_text())
            cost = f"; {own / one:.0f} evaluations in ngspice of {1e3 * one:.0f} ms" if one else ""
            print(f"  {checkout.name}: {result['linear']:.2f} % / {result['log']:.3f}{cost}")


def ngspice_seconds(folder: Path, rounds: int) -> float:
    """Of one evaluation of a run's card on its data."""
    comparison, result = load_run(folder, None)
    card, points = result["parameters"], comparison.points
    varied = {name: card[name] for name in result["free"]}
    case = MeasuredCase("bsim3", 0.0, 0.0, card, varied, points=points)
    swept = len(case.volts["g"]) * len(case.instances)
    if swept != len(points):
        raise SystemExit(f"ngspice would sweep {swept} points, and the data have {len(points)}")
    candidates = np.tile(list(varied.values()), (_EVALUATIONS, 1))
    return min(seconds_per_candidate(case, candidates) for _ in range(rounds))


def on_two_ranks(checkout: Checkout, case: str) -> tuple[float, float]:
    """The CPU seconds in which one rank works alone, and those that both work in all.

    Between two collectives, the rank that has more to do is alone for the difference. Polling does
    not count as work. What both ranks repeat, such as their imports, counts twice in the second.
    """
    arguments, folder = checkout.fit_arguments(case)
    checkout.run(str(_HERE / "fit_cost_rank.py"), str(folder), *arguments, launcher=mpiexec(2))
    one, other = (np.array(json.loads(each.read_text())) for each in folder.glob("work *.json"))
    return float(np.abs(one - other).sum()), float((one + other).sum())


def ranks(checkouts: list[Checkout], rounds: int) -> None:
    """Only of this checkout, since it watches the pool's internals."""
    own = checkouts[0]
    for case in _CASES:
        whole = min(own.run("-m", "islandga", *own.fit_arguments(case)[0]) for _ in range(rounds))
        alone, both = min(on_two_ranks(own, case) for _ in range(rounds))
        print(
            f"{case} on two ranks: one works alone for {alone:.2f} s, {alone / whole:.0%} of the "
            f"{whole:.1f} s on one core (target 15%) and {alone / both:.0%} of the {both:.1f} s "
            "that both work"
        )


def on_two_threads(checkout: Checkout, case: str) -> tuple[float, float]:
    """The same from the wall time, which is right only if both cores are otherwise idle."""
    start = time.perf_counter()
    seconds = checkout.run("-m", "islandga", *checkout.fit_arguments(case)[0], threads=2)
    return 2 * (time.perf_counter() - start) - seconds, seconds


def threads(checkouts: list[Checkout], rounds: int) -> None:
    for case in _CASES:
        print(f"{case} on two threads")
        found = [[on_two_threads(each, case) for each in checkouts] for _ in range(rounds)]
        for checkout, runs in zip(checkouts, zip(*found, strict=True), strict=True):
            alone, both = min(runs)
            print(
                f"  {checkout.name}: one works alone for {alone:.2f} s, {alone / both:.0%} of the "
                f"{both:.1f} s that both work (target 15%)"
            )


PARTS = {"start-up": start_up, "fits": fits, "ranks": ranks, "threads": threads}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    roots = {"this checkout": _HERE.parent}
    roots |= {str(options.against): options.against.resolve()} if options.against else {}
    with tempfile.TemporaryDirectory() as scratch:
        checkouts = [Checkout(name, root, Path(scratch)) for name, root in roots.items()]
        for each in checkouts:
            each.run("-m", "compileall", "-q", str(each.root / "islandga"))
            each.run("-c", "import h5py, numpy.ma, islandga.cli.fit, islandga.cli.inspect")
        for part in options.parts:
            PARTS[part](checkouts, options.rounds)


if __name__ == "__main__":
    main()
