"""Fits of Verilog-A models, run as a user would and judged through OpenVAF's builds.

The PSP cases need the measured data, the `score` tool beside them, and an ngspice with OSDI.
"""

import argparse
import json
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.accuracy import cpu_of_children
from benchmarks.problems import data_folder
from benchmarks.verilog_a_data import FINFET, GAN, SMALL, Process, currents, write_measurements
from benchmarks.verilog_a_files import IHP_LIBRARIES, MODELS, osdi
from islandga.report.verdict import verdict_text

_NMOS_LV = "ihp-sg13g2/nmos-lv/*dc_id*300K.mdm"
_IHP_CARD = {
    "path": str(IHP_LIBRARIES / "cornerMOSlv.lib"),
    "section": "mos_tt",
    "name": "sg13_lv_nmos",
}
_FLOOR = 1e-10

Case = Callable[[int, Path], Iterator[str]]


def fit(keys: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """Run the fit, and return the contents of result.json."""
    recipe = folder / "recipe.yaml"
    recipe.write_text(json.dumps({**keys, "out": "out"}))
    command = [sys.executable, "-m", "islandga", "fit", str(recipe)]
    with (folder / "console.txt").open("w") as console:
        if subprocess.run(command, stdout=console, stderr=console).returncode:
            raise RuntimeError((folder / "console.txt").read_text()[-4000:])
    return dict(json.loads((folder / "out/result.json").read_text()))


def _timed_fit(keys: Mapping[str, Any], folder: Path) -> tuple[dict[str, Any], str]:
    before = cpu_of_children()
    result = fit(keys, folder)
    seconds, strategy = cpu_of_children() - before, result["strategy"]["name"]
    return result, f"strategy {strategy}, {len(result['free'])} fitted, {seconds:.0f} s of CPU"


def _silicon(model: str, keys: Mapping[str, Any], seed: int, folder: Path) -> Iterator[str]:
    data = str(data_folder() / _NMOS_LV)
    result, line = _timed_fit(
        {"model": str(MODELS[model]), "data": data, "seed": seed, **keys}, folder
    )
    yield line
    yield "score: {:.2f} % / {:.3f}".format(*_score(MODELS[model], result, folder))
    yield verdict_text(result["verdict"])


def _score(model: Path, result: Mapping[str, Any], folder: Path) -> tuple[float, float]:
    """By the tool's own netlist and figures. The device's line is replaced, for OSDI.

    ngspice's absolute tolerance is 10 fA, since it never reaches less across a gate resistance.
    """
    tool = runpy.run_path(str(data_folder().parent / "tools/score"))
    values = " ".join(f"{name}={value!r}" for name, value in result["parameters"].items())
    card = folder / "scored.lib"
    card.write_text(
        f".control\npre_osdi {osdi(model)}\n.endc\n.model unused nmos\n"
        f".model fitted {result['verilog_a']['module']} {values}\n"
    )
    plain = tool["instance_line"]
    tool["simulate"].__globals__.update(
        instance_line=lambda device, _: f"n{plain(device, 'fitted')[1:]}",
        OPTIONS=tool["OPTIONS"].replace("abstol=1e-17", "abstol=1e-14"),
    )
    found = [
        tool["errors"](device, curves, tool["simulate"](card, device, curves), _FLOOR)
        for device, curves in tool["read"](sorted(data_folder().glob(_NMOS_LV))).items()
    ]
    linear, log = map(tool["rms"], zip(*found, strict=True))
    return 100 * linear, log


def _simulated(process: Process, keys: Mapping[str, Any], seed: int, folder: Path) -> Iterator[str]:
    write_measurements(process, seed, folder / "data.csv")
    recipe = {"model": str(process.model), "data": "data.csv", "fix": dict(process.given)}
    result, line = _timed_fit({**recipe, "seed": seed, **keys}, folder)
    yield line
    yield f"against the noisy data: {result['linear']:.2f} % / {result['log']:.4f}"
    true, fitted = (currents(process, card) for card in (process.truth(seed), result["parameters"]))
    errors = (fitted / np.where(true, true, 1.0) - 1)[np.abs(true) > _FLOOR]
    yield f"against the true card, above 100 pA: {100 * np.sqrt(np.mean(errors**2)):.2f} % RMS"
    if process is SMALL:
        misses = parameter_errors(process.truth(seed), result["parameters"])
        worst = max(misses, key=misses.__getitem__)
        yield f"worst of {len(misses)} parameters: {worst}, off by {100 * misses[worst]:.2f} %"
    yield verdict_text(result["verdict"])


def parameter_errors(truth: Mapping[str, float], fitted: Mapping[str, float]) -> dict[str, float]:
    return {name: abs(fitted.get(name, np.inf) / value - 1) for name, value in truth.items()}


_AUTOMATIC = {"strategy": "automatic"}
_PSP_OXIDE = {"fix": {"toxo": 2.24e-9}}
CASES: dict[str, Case] = {
    "psp-refit": partial(_silicon, "psp103", {"card": _IHP_CARD}),
    "psp": partial(_silicon, "psp103", _PSP_OXIDE),
    "psp-automatic": partial(_silicon, "psp103", _PSP_OXIDE | _AUTOMATIC),
    "finfet": partial(_simulated, FINFET, {}),
    "finfet-automatic": partial(_simulated, FINFET, _AUTOMATIC),
    "gan": partial(_simulated, GAN, {}),
    "small": partial(_simulated, SMALL, {}),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(CASES), help=", ".join(CASES))
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument("--keep", type=Path, help="a folder for the runs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.cases:
            for seed in options.seeds:
                folder = (options.keep or Path(scratch)).resolve() / f"{name}-{seed}"
                folder.mkdir(parents=True, exist_ok=True)
                print(f"{name}, seed {seed}", *CASES[name](seed, folder), sep="\n  ", flush=True)


if __name__ == "__main__":
    main()
