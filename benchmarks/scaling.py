"""How a fit scales across ranks, and what it costs in checkpoint time and memory.

Usage: python -m benchmarks.scaling [--parts PART...] [--generations N] [--points N]

It needs two idle cores and an mpiexec. With ISLANDGA_DATA it also fits the IHP nmos-hv data.
`--parts projection` takes about a minute, and rests on CPU times but for the messages and the disk.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib.resources import files
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any

import numpy as np

from benchmarks import scaling_library, scaling_projection

SAMPLE = Path(str(files("islandga.sample") / "sample.csv"))
RECIPE = {"model": "bsim3", "data": str(SAMPLE), "fix": {"tox": 7.6e-9}}
BRIEF = {
    "search": {"islands": 2, "least_squares": {"island_steps": 1, "final_steps": 2}},
    "stopping": {"generations": 4},
}
FEW_STAGES = [
    {"free": ["vth0", "u0", "k1", "ua", "vsat", "rdsw"], "points": 300},
    {"free": ["voff", "nfactor"], "size_terms": ["vth0"], "method": "local", "points": 300},
]
ROUNDS = 3
DENSER = 10
"""Points in the large data set's curves for each one in the sample's."""

_seconds = attrgetter("seconds")


@dataclass(frozen=True)
class Run:
    seconds: float
    card: str
    ranks: list[dict[str, float]]
    """What benchmarks.scaling_rank reports."""


def mpiexec(ranks: int) -> list[str]:
    path = shutil.which("mpiexec", path=Path(sys.executable).parent) or shutil.which("mpiexec")
    if path is None:
        sys.exit("no mpiexec is on PATH; load an MPI, or install islandga[mpich]")
    version = subprocess.run([path, "--version"], capture_output=True, text=True).stdout
    is_open_mpi = "Open MPI" in version or "OpenRTE" in version
    return [path, *["--oversubscribe"] * is_open_mpi, "-n", str(ranks)]


def run_ranks(ranks: int, threads: int, module: str, *arguments: str) -> None:
    command = [sys.executable, "-m", module, *arguments]
    ended = subprocess.run(
        [*(mpiexec(ranks) if ranks > 1 else []), *command],
        env=os.environ | {"ISLANDGA_THREADS": str(threads), "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    if ended.returncode:
        sys.exit(ended.stderr)


def launch(ranks: int, threads: int, folder: Path, *arguments: str) -> list[dict[str, float]]:
    run_ranks(ranks, threads, "benchmarks.scaling_rank", str(folder), *arguments)
    return [json.loads(path.read_text()) for path in sorted(folder.glob("rank *.json"))]


def fit(recipe: dict[str, Any], scratch: Path, ranks: int = 1, threads: int = 1) -> Run:
    folder = Path(mkdtemp(dir=scratch))
    (folder / "recipe.yaml").write_text(json.dumps(recipe))
    start = time.perf_counter()
    reports = launch(ranks, threads, folder, "fit", f"{folder}/recipe.yaml", "--out", str(folder))
    return Run(time.perf_counter() - start, (folder / "model.lib").read_text(), reports)


def same(run: Run, alone: Run) -> str:
    return "the same card" if run.card == alone.card else "ANOTHER CARD"


def slower_of_two(recipe: dict[str, Any], scratch: Path) -> Run:
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(fit, [recipe] * 2, [scratch] * 2), key=_seconds)


def timed_round(recipe: dict[str, Any], scratch: Path) -> tuple[Run, Run, Run]:
    """One fit of each kind in a row, so that load on the machine affects all equally."""
    alone, paired = fit(recipe, scratch), fit(recipe, scratch, ranks=2)
    separate = slower_of_two(recipe, scratch)
    print(
        f"  a round: one core {alone.seconds:.1f} s, two ranks {paired.seconds:.1f} s "
        f"({alone.seconds / paired.seconds:.2f} times), two separate runs {separate.seconds:.1f} s"
    )
    return alone, paired, separate


def speed_up(options: argparse.Namespace, scratch: Path) -> None:
    recipe = RECIPE | {"stopping": {"generations": options.generations, "patience": None}}
    print(f"A fit of the sample, {options.generations} generations, start-up and report included")
    rounds = [timed_round(recipe, scratch) for _ in range(ROUNDS)]
    alone, paired, separate = (min(runs, key=_seconds) for runs in zip(*rounds, strict=True))
    ratio, slower = alone.seconds / paired.seconds, separate.seconds
    print(f"  one core     {alone.seconds:6.1f} s, the least of {ROUNDS} as are the others")
    print(f"  two ranks    {paired.seconds:6.1f} s, {ratio:.2f} times (target 1.8), ", end="")
    print(same(paired, alone))
    print(f"  two separate runs at once {slower:.1f} s, so ", end="")
    print(f"this machine's two cores do {2 * alone.seconds / slower:.2f} times the work of one")
    master = paired.ranks[0]
    print(
        f"  {master['saves']} checkpoints took {master['saving'] / paired.seconds:.2%} of that "
        f"(target 2 %), at most {master['longest_gap']:.0f} s apart (target 30 s)"
    )


def projection(options: argparse.Namespace, scratch: Path) -> None:
    link = scaling_projection.Link(**launch(2, 1, Path(mkdtemp(dir=scratch)), "messages")[0])
    islands = min(scaling_projection.RANKS)
    runs = [scaling_projection.observe(RECIPE, islands) for _ in range(ROUNDS)]
    scaling_projection.report(runs, link, scratch)
    scaling_library.report(RECIPE, runs[0], link, options.generations, scratch)


def oversubscribed(_: argparse.Namespace, scratch: Path) -> None:
    alone, many = (fit(RECIPE | BRIEF, scratch, ranks) for ranks in (1, 32))
    print(f"32 ranks on {os.cpu_count()} cores, 2 islands: {same(many, alone)} as one process")


def crowded_library(_: argparse.Namespace, scratch: Path) -> None:
    folder, devices = Path(mkdtemp(dir=scratch)), scaling_library.DEVICES
    recipe = scaling_library.write_recipes(RECIPE | BRIEF | {"stages": FEW_STAGES}, devices, folder)

    def written(ranks: int) -> list[object]:
        out = folder / str(ranks)
        run_ranks(ranks, 1, "islandga", "library", str(recipe), "--out", str(out))
        results = [json.loads(each.read_text()) for each in sorted(out.glob("*/result.json"))]
        return [(out / "library.lib").read_text(), *(each["cross_validation"] for each in results)]

    verdict = "the same library and folds" if written(32) == written(1) else "ANOTHER LIBRARY"
    print(f"32 ranks, {devices} devices with four folds each: {verdict} as one process")


def write_many_points(path: Path, count: int) -> int:
    """The sample's curves, interpolated, and repeated at slightly larger widths."""
    lines = [line for line in SAMPLE.read_text().splitlines() if line[0].isdigit()]
    table = np.loadtxt([line.replace("u", "e-6") for line in lines], delimiter=",")
    is_jump = (np.diff(table[:, :-1], axis=0) < 0).any(axis=1)
    dense = []
    for curve in np.split(table, np.flatnonzero(is_jump) + 1):
        at = np.linspace(0, len(curve) - 1, (len(curve) - 1) * DENSER + 1)
        dense.append(np.transpose([np.interp(at, range(len(curve)), each) for each in curve.T]))
    once = np.vstack(dense)
    copies = -(-count // len(once))
    with path.open("w") as file:
        file.write("w,l,temp,vg,vd,vb,id\n")
        for scale in 1 + 0.002 * np.arange(copies):
            np.savetxt(file, once * [scale, 1, 1, 1, 1, 1, scale], "%.6g", ",")
    return copies * len(once)


def peaks(run: Run) -> str:
    return ", ".join(
        " and ".join(f"{rank[phase]:.0f}" for rank in run.ranks) + f" MB while {phase}"
        for phase in ("reading", "fitting")
    )


def memory(options: argparse.Namespace, scratch: Path) -> None:
    print("Peak memory of each of two ranks, through the built-in stages on a short budget")
    count = write_many_points(scratch / "many.csv", options.points)
    many = fit(RECIPE | BRIEF | {"data": str(scratch / "many.csv")}, scratch, ranks=2)
    print(f"  {count:,} points in one CSV file: {peaks(many)} (target 600 for a million)")
    if data := os.environ.get("ISLANDGA_DATA"):
        pattern = str(Path(data).resolve() / "ihp-sg13g2/nmos-hv/*dc_id*300K.mdm")
        recipe = RECIPE | {"data": pattern, "fix": {"tox": 7.4e-9}}
        print(f"  nmos-hv: {peaks(fit(recipe | BRIEF, scratch, ranks=2))} (target 300)")
    else:
        print("  nmos-hv: not measured, since ISLANDGA_DATA is not set")


PARTS = {
    "speed-up": speed_up,
    "projection": projection,
    "crowded": oversubscribed,
    "library": crowded_library,
    "memory": memory,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--generations", type=int, default=1080, help="of the timed fit")
    parser.add_argument("--points", type=int, default=1_000_000, help="of the large data set")
    options = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    with TemporaryDirectory() as scratch:
        for part in options.parts:
            PARTS[part](options, Path(scratch))


if __name__ == "__main__":
    main()
