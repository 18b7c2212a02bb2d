"""User models, starting from the example in docs/user-models.md."""

import errno
import fcntl
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from islandga.errors import InputError
from islandga.kernel.rows import Form
from islandga.kernel.user_models import evaluator_for, load_model
from islandga.models import reference
from islandga.models.built_in import MODELS
from islandga.models.parameter_set import ParameterSet
from islandga.spice.subcircuit import format_subcircuit
from islandga.spice.subcircuit_reader import read_subcircuit
from islandga.strategies import strategy_of
from tests.support.kernel_cases import fit_near, mosfet_grid
from tests.support.user_models import FILES, PAGE

ROOT = Path(__file__).parents[2]


def saved(folder, *edits, encoding="utf-8"):
    text = FILES["my_model.py"]
    for old, new in edits:
        assert old in text
        text = text.replace(old, new, 1)
    (folder / "my_model.py").write_text(text, encoding=encoding)
    return folder / "my_model.py"


def assert_evaluates(evaluator, rtol=1e-7):
    card = ParameterSet(evaluator.model, 1, evaluator.model.versions[0], {})
    fit = fit_near(card, {"w": 1e-5, "temp": 27.0}, mosfet_grid(), ["vto", "kp", "n"], 20)
    rows = [fit.rows(Form.LOGARITHMIC)]
    expected = fit.costs(rows)
    fit.values[3, 2], expected[3] = 0.9, np.inf
    costs = evaluator.costs([fit.block(evaluator, rows)], fit.candidates(evaluator))
    assert_allclose(costs[0], expected, rtol=rtol)


@pytest.mark.parametrize(("precision", "rtol"), [("double", 1e-7), ("single", 1e-3)])
def test_the_documented_model_is_compiled(tmp_path, precision, rtol):
    evaluator = evaluator_for(load_model(saved(tmp_path)), precision=precision)
    assert evaluator.notice is None
    assert evaluator.lanes > 1
    assert_evaluates(evaluator, rtol)


def test_the_documented_internal_node(tmp_path):
    path = saved(
        tmp_path,
        ('"clm": 0.05', '"clm": 0.05, "rs": 300.0'),
        ("    rules=rules,", '    rules=rules, nodes=("source drop",),'),
        ("    return Bias(", '    volts = {**volts, "s": volts["s"] + nodes[0]}\n    return Bias('),
        ("* current})", "* current}, residual=[nodes[0] - p.rs * p.polarity * current])"),
    )
    assert_evaluates(evaluator_for(load_model(path)), rtol=1e-6)


def test_the_documented_source_and_drain_charge(tmp_path):
    model = load_model(saved(tmp_path, ('{"id":', '{"qds": -1e-15 * at_source, "id":')))
    card = ParameterSet(model, 1, model.versions[0], {})
    assert (reference.respond(card, {"temp": 27.0}, mosfet_grid())["qds"] < 0).all()


def test_processes_that_start_together_compile_once(tmp_path, monkeypatch):
    log, compiler = tmp_path / "log", tmp_path / "compiler"
    compiler.write_text(f'#!/bin/sh\necho ran >> {shlex.quote(str(log))}\nexec cc "$@"\n')
    compiler.chmod(0o755)
    monkeypatch.setenv("CC", shlex.quote(str(compiler)))
    monkeypatch.setenv("ISLANDGA_CACHE", str(tmp_path / "new cache"))
    program = (
        "import pathlib, sys; from islandga.kernel.user_models import *;"
        "sys.exit(evaluator_for(load_model(pathlib.Path(sys.argv[1]))).notice)"
    )
    command = [sys.executable, "-c", program, saved(tmp_path)]
    processes = [subprocess.Popen(command, cwd=ROOT) for _ in range(3)]
    assert [process.wait() for process in processes] == [0, 0, 0]
    assert log.read_text() == "ran\n"

    monkeypatch.setenv("CC", "no-such-compiler")
    commented = saved(tmp_path, ("def rules", "# A comment\ndef rules"), encoding="utf-16")
    assert evaluator_for(load_model(commented)).notice is None
    changed = evaluator_for(load_model(saved(tmp_path, ("273.15", "273.16"))))
    assert "no C compiler" in changed.notice
    assert_evaluates(changed)


@pytest.mark.parametrize(
    ("variable", "value", "cause"),
    [("CC", "false", "the C compiler failed"), ("ISLANDGA_CACHE", "file", "set ISLANDGA_CACHE")],
)
def test_numpy_is_the_fallback_with_a_notice(tmp_path, monkeypatch, variable, value, cause):
    monkeypatch.chdir(tmp_path)
    Path("file").touch()
    monkeypatch.setenv("ISLANDGA_CACHE", "cache")
    monkeypatch.setenv(variable, value)
    evaluator = evaluator_for(load_model(saved(tmp_path)))
    assert cause in evaluator.notice
    assert_evaluates(evaluator)


@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_still_compiles(tmp_path, monkeypatch, code):
    attempts = []

    def flock(*arguments):
        attempts.append(arguments)
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", flock)
    monkeypatch.setenv("ISLANDGA_CACHE", str(tmp_path / "cache"))
    assert evaluator_for(load_model(saved(tmp_path))).notice is None
    assert attempts


@pytest.mark.parametrize("has_xdg", [True, False])
def test_the_default_cache_folder(tmp_path, monkeypatch, has_xdg):
    monkeypatch.delenv("ISLANDGA_CACHE")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "xdg") if has_xdg else "")
    in_home = "Library/Caches" if sys.platform == "darwin" else ".cache"
    assert evaluator_for(load_model(saved(tmp_path))).notice is None
    assert list((tmp_path / ("xdg" if has_xdg else in_home) / "islandga").glob("user_*"))


def test_the_example_of_the_first_release_still_works():
    evaluator = evaluator_for(load_model(Path(__file__).with_name("released_model.txt")))
    assert evaluator.notice is None
    assert_evaluates(evaluator)


def test_a_built_in_model_needs_no_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ISLANDGA_CACHE", str(tmp_path))
    assert evaluator_for(MODELS["bsim3"]).notice is None
    assert not list(tmp_path.iterdir())


def test_the_documented_error_message(tmp_path):
    with pytest.raises(InputError) as raised:
        load_model(saved(tmp_path, ("p.vto", "p.vt0")))
    assert f"\n{str(raised.value).removeprefix(f'{tmp_path}/')}\n" in PAGE


@pytest.mark.parametrize(
    ("old", "new", "line_holds", "cause"),
    [
        ("def rules(device):", "def rules(device)", "def rules", "SyntaxError"),
        ("import numpy as np", "import nompy as np", "nompy", "No module named"),
        ("import numpy as np", "raise SystemExit('a\\nb')", "raise", "SystemExit: a b"),
        ("np.exp(", "np.sin(", "np.sin", "np.sin cannot be compiled"),
        ("np.exp(", "__import__('math').exp(", "math", "not math.exp"),
        ("abs(bias.drain - bias.source)", "max(bias.drain, 0)", "max(", "use np.where"),
        ('volts["b"]', 'volts["e"]', 'volts["e"]', "unknown parameter or terminal 'e'"),
        ("instance.w", "p.w", "p.w", "where it is declared"),
        ("    rules=rules,\n", "", "MODEL =", "missing 1 required"),
        ('"small-mosfet"', '"My FET"', "MODEL =", "invalid model name"),
        ('"kp": 2e-4', '"kp": "200u"', "MODEL =", "give it a number"),
        ('"kp": 2e-4', '"KP": 2e-4', "MODEL =", "invalid parameter name"),
        ('("b", "s", "d", "g")', '"bsdg"', "MODEL =", "not a tuple"),
        ("return Bias(*", "return list(", "MODEL =", "must return a NamedTuple"),
        ("return Response(", "return (", "MODEL =", "must return Response"),
        ('{"id":', '{"ids":', "MODEL =", "choose from ib, is, id"),
        ("rules=rules", 'rules=rules, nodes=("x",)', "MODEL =", "1 residuals"),
        ("rules=rules", 'rules=rules, nodes=("x", "x")', "MODEL =", "without duplicates"),
        ("rules=rules", "rules=rules, nodes=(1,)", "MODEL =", "names in quotes"),
        ("rules=rules", "rules=rules, nodes=(*map(str, range(65)),)", "MODEL =", "limit of 64"),
        ("rules=rules", 'rules=rules, node_units={"x": "K"}', "MODEL =", "unknown node 'x'"),
        ("rules=rules", 'rules=rules, node_units=["K"]', "MODEL =", "not a dict"),
        ("rules=rules", 'rules=rules, nodes=("x",), node_units={"x": "C"}', "MODEL =", "V, K, A"),
        ("rules=rules", 'rules=rules, nodes=("x",), abstol={"x": -1}', "MODEL =", "positive"),
        ("rules=rules", 'rules=rules, pins=lambda _: ("d", "g")', "MODEL =", "each terminal once"),
        ("rules=rules", 'rules=rules, family="fet"', "MODEL =", "unknown family 'fet'"),
        ("rules=rules", 'rules=rules, family="resistor"', "MODEL =", "has the terminal p"),
        ("    evaluate=evaluate,\n", "", "MODEL =", "needs `evaluate`"),
        ("rules=rules", "rules=rules, respond=evaluate", "MODEL =", "both `evaluate` and"),
    ],
)
def test_a_definition_error_is_one_line_with_its_location(tmp_path, old, new, line_holds, cause):
    path = saved(tmp_path, (old, new))
    with pytest.raises(InputError, match=cause) as raised:
        load_model(path)
    line = re.fullmatch(rf"{re.escape(str(path))}:(\d+): .*", str(raised.value))[1]
    assert line_holds in path.read_text().splitlines()[int(line) - 1]


@pytest.mark.parametrize(
    ("residual", "cause"),
    [
        ("[nodes[0], current]", "residual of 'y' reads no unknown"),
        ("[nodes[0], nodes[0] - current]", "no residual reads the unknown 'y'"),
    ],
)
def test_nodes_that_nothing_determines_are_refused(tmp_path, residual, cause):
    nodes = ("rules=rules", 'rules=rules, nodes=("x", "y")')
    with pytest.raises(InputError, match=cause):
        load_model(saved(tmp_path, nodes, ("* current})", f"* current}}, {residual})")))


def test_a_model_that_is_named_like_a_built_in_one_stays_the_users(tmp_path):
    model = load_model(saved(tmp_path, ("small-mosfet", "mos1")))
    assert strategy_of(model) is not strategy_of(MODELS["mos1"])
    card = ParameterSet(model, 1, model.versions[0], {"clm": 0.2})
    stored = format_subcircuit(card, "nch").replace("model_mos1_py", "model_mos1")
    (tmp_path / "model.lib").write_text(stored)
    assert read_subcircuit(tmp_path / "model.lib", [model]) == ("nch", card)


def test_a_file_without_a_model(tmp_path):
    with pytest.raises(InputError, match="defines 0 models"):
        load_model(saved(tmp_path, ("MODEL = Model(", "Model(")))
    with pytest.raises(InputError, match="no such file"):
        load_model(tmp_path / "absent.py")
