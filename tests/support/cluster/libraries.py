"""An MPI program that writes a library: it is stopped in a fold, and resumed.

Usage: libraries FOLDER, in which `write_recipes` has been called.
"""

import json
import os
import signal
import sys
from pathlib import Path

import numpy as np

import islandga
from islandga.extraction.search_runner import SearchRunner
from islandga.runs import groups
from islandga.runs.checkpoint import Checkpoints
from tests.support.cluster.failures import own_rank
from tests.support.cluster.recipes import SEARCH, omit_checks, outcome_in, recipe
from tests.support.library_decks import SPREAD, VDD

DIODE = {"model": "diode", "data": "d.csv", "temp": 27, "search": SEARCH}
RECIPES = {
    "quick": DIODE | {"stopping": {"generations": 2}},
    "long": recipe(cross_validate=2, bins="auto"),
    "second": DIODE | {"stopping": {"generations": 0}, "card": "library/quick"},
}


def write_recipes(folder):
    folder.mkdir(exist_ok=True)
    volts = np.linspace(0.3, 0.7, 21)
    rows = np.c_[volts, 1e-15 * np.expm1(volts / 0.0285)]
    np.savetxt(folder / "d.csv", rows, delimiter=",", header="vp,ip", comments="")
    for name, keys in RECIPES.items():
        (folder / f"{name}.yaml").write_text(json.dumps(keys))
    devices = {name: {"recipe": f"{name}.yaml"} for name in RECIPES}
    devices["long"] |= {"vdd": VDD, "spread": SPREAD[:1]}
    process = {"oxide": 0.02, "length": 1e-9, "width": 1e-9}
    (folder / "library.yaml").write_text(json.dumps({"devices": devices, "process": process}))


def write_library(folder):
    library = islandga.library(folder / "library.yaml", out=folder / "library", progress=True)
    fits = {name: outcome_in(folder / "library" / name) for name in RECIPES}
    return {"text": library.text, "fits": fits, "verdicts": library.verdicts}


def main(folder):
    omit_checks()
    groups.IDLE_SECONDS = 0.0
    point, seen = SearchRunner.point, {}

    def signalling(runner, key, *arguments, **keywords):
        found = point(runner, key, *arguments, **keywords)
        if key == "fold 2/2, stage 1":
            os.kill(os.getpid(), signal.SIGUSR1)
        return found

    SearchRunner.point = signalling
    try:
        write_library(folder)
    except islandga.Stopped as stop:
        saved = Checkpoints(folder / "library" / "long").load(print)["steps"]
        seen = {"stop": str(stop), "saved": "stated" in saved["fold 2/2, stage 1"]}
    SearchRunner.point = point
    seen["library"] = write_library(folder)
    (folder / f"rank {own_rank()}.json").write_text(json.dumps(seen))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
