"""A command imports only what it needs."""

import subprocess
import sys

from islandga.models.registry import NAMES, module_name
from tests.support.fits import SAMPLE

SCRIPT = "import sys, islandga.cli as c; assert not c.main(); print('\\n', *sys.modules)"


def imported(*words):
    command = [sys.executable, "-c", SCRIPT, *map(str, words)]
    return set(subprocess.check_output(command, text=True).splitlines()[-1].split())


def test_inspecting_a_file_needs_no_model_recipe_or_report():
    modules = imported("inspect", SAMPLE / "sample.csv")
    assert "islandga.measurements.load" in modules
    unused = ("cards", "kernel", "models.model", "plots", "recipe", "report", "search", "spice")
    assert not modules & {f"islandga.{name}" for name in unused}


def test_a_fit_imports_one_model_and_one_strategy(tmp_path):
    (recipe := tmp_path / "recipe.yaml").write_text("stopping: {generations: 1}")
    data = ("--data", SAMPLE / "sample.csv", "--fix", "tox=7.6n", "--out", tmp_path / "out")
    modules = imported("fit", recipe, "--model", "bsim3", "--free", "vth0", *data)
    for pattern in ("islandga.models.{}.definition", "islandga.strategies.{}"):
        assert [name for name in NAMES if pattern.format(module_name(name)) in modules] == ["bsim3"]
    assert not modules & {"filelock", "lark", "matplotlib", "pandas"}
