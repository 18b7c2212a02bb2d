"""The reference extractions, run as a user would and scored through ngspice.

The scoring tools, `score` and `signoff`, are beside the data, in `$ISLANDGA_DATA/../tools`.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import islandga
from benchmarks.problems import SOI_FREE, data_folder
from islandga.arrays import Array
from islandga.report.load import load_run
from islandga.report.verdict import verdict_text

_ACTIVE_VCE = 0.399
_DC = "ihp-sg13g2/{}/*dc_id*{}K.mdm"
_SOI = "--model bsimsoi --data soi-simulated/soi.csv"
_SOI_PROCESS = "--fix tox=19n,tsi=340n,tbox=400n,nch=4.5e16,nsub=8e14,xj=310n"
_HV, _LV = "--model bsim3 --fix tox=7.4n --data ", "--model bsim4 --fix toxe=2.7n --data "
_BY_TEMPERATURE = {f"{k} K": _DC.format("nmos-lv", k) for k in (233, 300, 343, 398)}


@dataclass(frozen=True)
class Case:
    flags: str
    scored: dict[str, str] = field(default_factory=dict)
    """Patterns of files for the scoring tool, by label."""
    floor: float = 1e-10
    left_out: str = "\0"
    """Files with this in their name are not scored."""
    per_file_from: float | None = None
    """If given, relative errors are listed per file, for currents from this size."""
    base_up_to: float = np.inf
    """The highest Vce at which Ib counts: avalanche takes it through zero."""


def _on(flags: str, pattern: str, **more: Any) -> Case:
    return Case(flags + pattern, {"": pattern}, **more)


def _sky130(folder: str, oxide: str) -> Case:
    """The whole folder is fitted, and its healthy single devices are scored."""
    return Case(
        f"--model bsim4 --fix toxe={oxide} --temp 27 --data sky130/{folder}",
        {"": f"sky130/{folder}/*_m1[(_]*IDV*.mdm"},
        floor=5e-8,
        left_out="(26",
    )


def _diode(pattern: str, least: float) -> Case:
    return Case(f"--model diode --temp 27 --data {pattern}", per_file_from=least)


CASES = {
    "nmos-hv": _on(_HV, _DC.format("nmos-hv", 300)),
    "pmos-hv": _on(_HV, _DC.format("pmos-hv", 300)),
    "nmos-lv": _on(_LV, _DC.format("nmos-lv", 300)),
    "nmos-lv-temperatures": Case(_LV + _DC.format("nmos-lv", ""), _BY_TEMPERATURE),
    "nmos-lv-folder": Case(
        "--model bsim4 --data ihp-sg13g2/nmos-lv", _BY_TEMPERATURE, per_file_from=np.inf
    ),
    "nmos-lv-bins": _on("--bins measured " + _LV, _DC.format("nmos-lv", 300)),
    **{
        f"{name}-left-out-bins-{bins}": Case(
            f"--cross-validate 4 --bins {bins} {flags}{_DC.format(name, 300)}"
        )
        for name, flags in (("nmos-lv", _LV), ("pmos-hv", _HV))
        for bins in ("none", "auto")
    },
    "sky130": _sky130("nfet-1v8", "4.1n"),
    "sky130-pfet-lvt": _sky130("pfet-1v8-lvt", "4.2n"),
    "sky130-5v": _sky130("nfet-5v", "11.6n"),
    "soi": Case(
        f"{_SOI} --card soi-simulated/known.lib --free {SOI_FREE}", {"": "soi-simulated/soi.csv"}
    ),
    "soi-process": Case(f"{_SOI} {_SOI_PROCESS}", {"": "soi-simulated/soi.csv"}),
    **{
        f"diode-{kind}-{shape}": _diode(f"sky130/diode/{kind}_diode_{size}*", 1e-7)
        for kind in "np"
        for shape, size in (("area", 40), ("edge", 39))
    },
    **{
        f"diode-ihp-{shape}": _diode(f"ihp-sg13g2/nmos-lv/*di_bd_{shape}~300K.mdm", 1e-11)
        for shape in ("area", "perim")
    },
    "pnp": Case("--model bjt --data ihp-sg13g2/pnp/f*.mdm", per_file_from=1e-8),
    "npn": Case("--model bjt --temp 27 --data sky130/npn/*fgummel*", per_file_from=1e-8),
    "hbt": Case("--model vbic --data ihp-sg13g2/hbt", per_file_from=1e-8, base_up_to=1.3),
    "pnp-vbic": Case("--model vbic --data ihp-sg13g2/pnp/[fr]*.mdm", per_file_from=1e-8),
    "npn-vbic": Case("--model vbic --temp 27 --data sky130/npn", per_file_from=1e-8),
    "2n7000-vdmos": Case("--model vdmos --temp 25 --data instrument-files/*/2n7000_*"),
    "poly-resistor": Case("--model resistor --temp 27 --data sky130/poly-resistor"),
    "mim": Case("--model capacitor --temp 27 --data sky130/mim"),
}
SIGNED_OFF = dict.fromkeys(("nmos-lv", "pmos-hv", "sky130", "sky130-pfet-lvt", "sky130-5v"), "") | {
    "nmos-lv-folder": "300 K"
}
"""The cases that `signoff` judges too, with the label of the files that it takes."""


def fit(case: Case, seed: int, folder: Path, launcher: list[str]) -> dict[str, Any]:
    """Run the fit, and return the contents of result.json."""
    command = [sys.executable, "-m", "islandga", "fit", *case.flags.split(), "--seed", str(seed)]
    done = subprocess.run(
        [*launcher, *command, "--out", folder], cwd=data_folder(), capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return dict(json.loads((folder / "result.json").read_text()))


def score(case: Case, pattern: str, card: Path, tool: str = "score") -> dict[str, float]:
    files = [path for path in sorted(data_folder().glob(pattern)) if case.left_out not in path.name]
    command = [sys.executable, data_folder().parent / "tools" / tool, card, *files, "--json"]
    return dict(json.loads(subprocess.check_output([*command, "--floor", str(case.floor)])))


def on_bounds(result: dict[str, Any]) -> list[str]:
    """A term that ends on a bound of 0 is switched off, and does not count."""
    return [
        name
        for name, each in result["free"].items()
        if each["on_bound"] and each["bounds"][each["on_bound"] == "high"]
    ]


def relative_errors(
    folder: Path, least: float, base_up_to: float = np.inf
) -> Iterator[tuple[str, float]]:
    """In percent, for each file and quantity: capacitances, and forward currents from `least`."""
    comparison, _ = load_run(folder, None)
    points = comparison.points
    forward = points.usable.copy()
    if "p" in points.terminals:
        forward &= points.drive("p") > 0
    if "c" in points.terminals:
        forward &= points.drive("c") >= _ACTIVE_VCE
    for each in comparison.by_quantity:
        counted = points.usable[each.at] & (each.quantity == "c")
        if each.quantity in ("ip", "ic", "ib"):
            counted = forward[each.at] & (np.abs(each.measured) >= least)
        if each.quantity == "ib" and "c" in points.terminals:
            counted &= points.drive("c")[each.at] <= base_up_to + 1e-3
        ratios = each.modelled / each.measured
        files = points.curves.file[points.curve[each.at]]
        for file in np.unique(files[counted]):
            name = "~".join(Path(points.files[file]).stem.split("~")[-3:])
            yield f"{each.quantity} of {name}", _rms(ratios[counted & (files == file)])
        is_forced = points.per_device([d.instance.get("forced_b", 0) for d in points.devices]) > 0
        if (counted := counted & ~is_forced[each.at]).any() and each.quantity in ("ic", "ib"):
            yield f"{each.quantity} of all voltage-driven curves", _rms(ratios[counted])


def _rms(ratios: Array) -> float:
    return 100 * float(np.sqrt(np.mean((ratios - 1) ** 2)))


def median_device(folder: Path) -> float:
    """The median of the devices' linear errors, in percent."""
    devices = islandga.evaluate(folder, folder, all_points=True)["devices"]
    return float(np.median([each["errors"][0]["linear"] or 0.0 for each in devices]))


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _lines(name: str, seed: int, folder: Path, launcher: list[str]) -> Iterator[str]:
    case, started, cpu = CASES[name], time.monotonic(), cpu_of_children()
    result = fit(case, seed, folder, launcher)
    seconds, cpu = time.monotonic() - started, cpu_of_children() - cpu
    yield f"{name}, seed {seed}: {seconds:.0f} s, {cpu:.0f} s of CPU"
    for label, pattern in case.scored.items():
        found = score(case, pattern, folder / "model.lib")
        yield f"  score {label}: {found['linear']:.2f} % / {found['log']:.3f}"
    if name in SIGNED_OFF:
        found = score(case, case.scored[SIGNED_OFF[name]], folder / "model.lib", "signoff")
        yield "  signoff: " + ", ".join(f"{key} {value:.3g}" for key, value in found.items())
        yield f"  on a bound: {', '.join(on_bounds(result)) or 'none'}"
    if left_out := result["cross_validation"]:
        yield f"  left-out sizes: {left_out['linear']:.2f} % / {left_out['log']:.3f}"
    if result["model"] in ("resistor", "capacitor"):
        yield f"  median device, with those that screening excludes: {median_device(folder):.2f} %"
    if case.per_file_from is not None:
        for what, percent in relative_errors(folder, case.per_file_from, case.base_up_to):
            yield f"  {what}: {percent:.2f} %"
    yield verdict_text(result["verdict"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(CASES), help=", ".join(CASES))
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--ranks", type=int, help="run under mpiexec")
    parser.add_argument("--keep", type=Path, help="a folder for the runs")
    options = parser.parse_args()
    launcher = ["mpiexec", "-n", str(options.ranks)] if options.ranks else []
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.cases:
            for seed in range(options.seeds):
                folder = (options.keep or Path(scratch)).resolve() / f"{name}-{seed}"
                print(*_lines(name, seed, folder, launcher), sep="\n", flush=True)


if __name__ == "__main__":
    main()
