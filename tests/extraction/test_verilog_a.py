"""Verilog-A models of each family through the commands, the dialects and ngspice."""

import json
import os
import re
import shutil
from dataclasses import asdict, replace

import numpy as np
import pytest
import yaml

import islandga
from islandga import InputError
from islandga.families.ports import terminals_by_name
from islandga.spice import osdi as product_osdi
from tests.support.cluster.fault_injection import Fault
from tests.support.cluster.launchers import mpiexec, program, run
from tests.support.fits import TRUTH, command
from tests.support.small_modules import ALL, BIPOLAR, FILM, FIN, JUNCTION
from tests.support.verilog_a import OPENVAF, needs_osdi, osdi

each_module = pytest.mark.parametrize("small", ALL, ids=lambda each: each.name)
SPREAD = {"vth": 0.03, "idsat": 0.1}
LIBRARY_KEYS = {
    "smallfin": {
        "vdd": 0.8,
        "spread": [{"nfin": 2, "l": "20n", **SPREAD}, {"nfin": 5, "l": "40n", **SPREAD}],
        "mismatch": {"avt": "1m", "abeta": 0.01},
        "varies": {"threshold": {"vt": False}, "powers": {"mobility": {"kp": 1}}},
    },
    "film": {
        "vdd": 10,
        "spread": [{"w": "100u", "l": "5u", **SPREAD}],
        "varies": {"threshold": {"vt": True}, "powers": {"mobility": {"k": 1}}},
    },
    "junction": {"variation": {"current": 0.2}, "varies": {"powers": {"current": {"isat": 1}}}},
    "ebers_moll": {"variation": {"gain": 0.2}, "varies": {"powers": {"gain": {"beta": 1}}}},
}


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    """Fits a module once. Its folder has the model, recipe.yaml, data and the run `out`."""
    done = {}

    def fit(small):
        if small.name not in done:
            folder = tmp_path_factory.mktemp(small.name)
            (folder / "recipe.yaml").write_text(yaml.safe_dump(small.write(folder)))
            done[small.name] = islandga.fit(folder / "recipe.yaml", out=folder / "out")
        return done[small.name], done[small.name].folder.parent

    return fit


@pytest.fixture
def with_openvaf(monkeypatch):
    monkeypatch.setenv("PATH", f"{OPENVAF.parent}:{os.environ['PATH']}")


def library_of(fitted, out, **more):
    devices = {
        small.name: {"card": fitted(small)[0].folder, **LIBRARY_KEYS[small.name]} for small in ALL
    }
    return islandga.library({"devices": devices}, out=out, **more)


def finding(verdict, topic):
    return next(each for each in verdict["items"] if each["topic"] == topic)


@pytest.mark.parametrize(
    ("ports", "given", "terminals"),
    [
        ("d g s b", {}, "d g s b"),
        ("d fg s bg", {}, "d g s b"),
        ("d g s e", {"e": "e"}, "d g s e"),
        ("d g s sub bulk", {}, "d g s e b"),
        ("nc nb ne ns", {}, "c b e s"),
        ("c a", {}, "n p"),
        ("x y", {}, "p n"),
        ("n1 nc n2", {}, "p nc n"),
        ("g bi b", {}, "g bi b"),
        ("d x s", {"x": "g"}, "d g s"),
    ],
)
def test_ports_map_by_name_or_by_the_recipe(ports, given, terminals):
    assert list(terminals_by_name(ports.split(), given).values()) == terminals.split()


@each_module
def test_a_fit_finds_the_true_card(fitted, small):
    fit, _ = fitted(small)
    assert dict(fit.model.parameters) == pytest.approx(small.truth, rel=1e-6)
    assert fit.result["verdict"]["status"] == "pass"
    expected = {"smallfin": "pmos", "film": "pmos", "junction": "d", "ebers_moll": "npn"}
    assert fit.result["type"] == expected[small.name]


@each_module
@pytest.mark.parametrize("dialect", ["ngspice", "xyce", "hspice", "spectre"])
def test_each_dialect_reads_back(fitted, small, dialect, tmp_path):
    fit, folder = fitted(small)
    path = fit.model.save(tmp_path / "card.lib", dialect=dialect)
    card = islandga.read_card(path, model=folder / f"{small.name}.va", **small.keys)
    assert (card.name, card.type, card.parameters) == (
        fit.model.name,
        fit.model.type,
        fit.model.parameters,
    )
    assert not [each for each in card.notices if "Spectre's models" not in each]
    assert islandga.evaluate(card, folder / "data")["errors"] == fit.comparison.summary()["errors"]


def test_each_simulator_gets_its_own_form(fitted):
    (fin, folder), (film, _) = fitted(FIN), fitted(FILM)
    assert "Its nodes are c b e." in fitted(BIPOLAR)[0].card
    assert ".model pch smallfin\n+ type=-1 " in fin.card
    spectre = fin.model.in_dialect("spectre").text
    assert f'ahdl_include "{folder}/smallfin.va"\nmodel pch SmallFin\n+ TYPE=-1 VT=' in spectre
    assert f'.hdl "{folder}/smallfin.va"' in fin.model.in_dialect("hspice").text
    assert "\nn1 g d s pch_card _mfactor={m}\n" in film.card
    assert "\nx1 g d s pch_card\n" in film.model.in_dialect("hspice").text
    assert "\nyfilm n1 g d s pch_card\n" in film.model.in_dialect("xyce").text
    with pytest.raises(InputError, match="LTspice cannot load Verilog-A"):
        fin.model.in_dialect("ltspice")


def test_a_run_and_its_card_know_their_model(fitted, capsys, tmp_path):
    fit, folder = fitted(FIN)
    alone = shutil.copy(folder / "out/model.lib", tmp_path)
    named = (alone, "--model", folder / "smallfin.va")
    for card in ([folder / "out"], [folder / "out/model.lib"], named):
        status, out, _ = command(capsys, "eval", *card, "--data", folder / "data", "--json")
        assert status == 0
        assert json.loads(out)["devices"][0]["instance"].keys() >= {"nfin", "dvt"}
        assert json.loads(out)["errors"] == fit.result["errors"]
        status, out, _ = command(capsys, "simulate", *card, "l=20n", "nfin=1,3", "vg=-1", "vd=-1")
        header, *rows = (line.split(",") for line in out.splitlines())
        one, three = (float(row[header.index("id")]) for row in rows)
        assert three == pytest.approx(3 * one)
    status, _, error = command(capsys, "eval", alone, "--data", folder / "data")
    assert status == 2
    assert "if that is a Verilog-A module, name its file" in error


def test_a_card_is_compared_with_a_built_in_models(fitted):
    _, folder = fitted(FILM)
    (other := folder / "other.lib").write_text(".model p pmos level=1 vto=-1.5 kp=1u\n")
    found = islandga.compare(folder / "out", folder / "data", against=other)
    assert (found.card.model, found.against.card.model) == ("film", "mos1")


def test_a_current_drives_a_base_or_a_diode(fitted):
    fit, _ = fitted(BIPOLAR)
    assert any(each["instance"].get("forced_b") for each in fit.result["devices"])
    assert fit.model.simulate(ib=2e-6, vc=0.7)["ic"] == pytest.approx(150 * 2e-6, rel=1e-3)
    volts = fitted(JUNCTION)[0].model.simulate(ip=1e-3)["vp"]
    assert volts == pytest.approx(1.1 * 0.025865 * np.log(1e-3 / 3e-14) + 25e-3, rel=1e-4)


def test_a_back_gate_drives_the_fourth_terminal(fitted):
    card = fitted(FIN)[0].model
    gates = np.linspace(0, -0.8, 9)
    amperes = card.simulate(l=2e-8, nfin=2, vg=gates, vd=-0.5, vb=0.3)["id"]
    columns = {"vg": gates, "vd": -0.5, "vbg": 0.3, "id": amperes}
    data = islandga.from_columns(columns, device={"l": 2e-8, "nfin": 2}, temp=27)
    assert islandga.evaluate(card, data)["errors"][0]["linear"] < 1e-9


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"terminals": {"x": "d"}}, "terminals.x: SmallFin has no electrical port 'x'"),
        ({"terminals": {"e": "q"}}, "unknown terminal 'q'"),
        ({"terminals": {"e": "drain"}}, "the ports d and e are both the terminal d"),
        ({"terminals": {"g": "p", "d": "d"}}, "do not say which terminals they are"),
        ({"fix": {"type": 1}}, "it is the card's polarity"),
        ({"card": str(TRUTH)}, "is a nmos, but the module of smallfin.va is SmallFin"),
        ({"dialect": "ltspice"}, "LTspice cannot load Verilog-A"),
        ({"model": "bsim3", "osdi": "a.osdi"}, "osdi: applies to a Verilog-A model"),
    ],
)
def test_mistakes_are_refused_before_the_search(fitted, keys, message):
    with pytest.raises(InputError, match=re.escape(message)):
        islandga.fit(fitted(FIN)[1] / "recipe.yaml", **keys)


def test_ranks_and_a_kill_change_nothing_and_a_changed_file_is_noticed(fitted, tmp_path, capsys):
    fit, _ = fitted(FIN)
    (recipe := tmp_path / "recipe.yaml").write_text(yaml.safe_dump(FIN.write(tmp_path)))
    arguments = ["fit", recipe, "--out", out := tmp_path / "out"]
    fault = json.dumps(asdict(Fault(str(tmp_path), "genetic algorithm", saves=2)))
    assert run([*mpiexec("mpich", 2), *program("fault_injection", fault), *arguments]).returncode
    assert not (out / "model.lib").exists()
    for name, words in (("smooth.include", "smooth.include"), ("smallfin.va", "the model")):
        text = (tmp_path / name).read_text()
        (tmp_path / name).write_text(text.replace("1.0 +", "1.1 +").replace("100n", "90n"))
        status, _, error = command(capsys, *arguments)
        assert (status, f"the digest of {words} was" in error) == (2, True)
        (tmp_path / name).write_text(text)
    unharmed = program("fault_injection", json.dumps(asdict(Fault(str(tmp_path)))))
    ended = run([*mpiexec("mpich", 3), *unharmed, *arguments])
    assert "resum" in ended.stderr
    assert (out / "model.lib").read_text() == fit.card


def test_a_finished_run_opens_with_its_model_moved_but_not_changed(tmp_path, capsys):
    islandga.fit(**FIN.write(first := tmp_path / "first"), out=(out := tmp_path / "out"))
    (second := tmp_path / "second").mkdir()
    for name in ("smallfin.va", "smooth.include"):
        (first / name).rename(second / name)
    moved = second / "smallfin.va"
    assert "say where to with --model" in command(capsys, "report", out)[2]
    assert command(capsys, "report", out, "--model", moved)[0] == 0
    assert islandga.load_fit(out, model=moved).model["vt"] == pytest.approx(0.35)
    (second / "smooth.include").write_text("`define SOFT(x) ln(1.01 + exp(x))\n")
    error = command(capsys, "report", out, "--model", moved)[2]
    assert "smooth.include: has changed since the fit" in error
    assert "differs from the file" in islandga.read_card(out, model=moved).notices[-1]


def test_without_osdi_nothing_counts_as_replayed(fitted, monkeypatch, capsys, tmp_path, ngspice):
    monkeypatch.setattr(product_osdi, "has_osdi", lambda: False)
    fit = islandga.fit(fitted(BIPOLAR)[1] / "recipe.yaml", out=tmp_path / "out")
    item = finding(fit.result["verdict"], "ngspice")
    assert (fit.result["verification"]["status"], item["status"]) == ("skipped", "note")
    assert item["detail"].startswith("Not simulated: this ngspice lacks OSDI")
    status, _, error = command(capsys, "verify", fit.folder)
    assert (status, "lacks OSDI" in error) == (1, True)
    library = library_of(fitted, tmp_path / "library", dialect="spectre")
    assert {finding(each, "ngspice")["status"] for each in library.verdicts.values()} == {"note"}
    assert library.text.count("ahdl_include") == 11 * len(ALL)


def test_a_library_must_know_what_a_corner_moves(fitted, tmp_path):
    entry = {"card": fitted(FIN)[0].folder, **LIBRARY_KEYS["smallfin"], "varies": None}
    with pytest.raises(InputError, match="say which parameters of smallfin a corner moves"):
        islandga.library({"devices": {"p": entry}}, out=tmp_path)


@needs_osdi
@each_module
def test_ngspice_replays_the_card(fitted, small, with_openvaf):
    fit, _ = fitted(small)
    found = islandga.load_fit(fit.folder).verify()
    assert (found["status"], found["points"]) == ("pass", fit.result["errors"][0]["points"])
    assert found["largest_difference"] < 1e-8


@needs_osdi
def test_capacitances_are_fitted_and_replayed(fitted, with_openvaf):
    card = fitted(FIN)[0].model
    size, bias = {"l": 4e-8, "nfin": 500}, {"vg": np.linspace(0, -0.8, 9), "vd": 0.0}
    farads = card.replace(cg=8e-17).simulate(**size, **bias)["cgg"]
    data = islandga.from_columns(bias | {"cgg": farads}, device=size, temp=27)
    stage = {"free": "cg", "method": "local", "objective": {"quantity": "c", "error": "scaled"}}
    fit = islandga.fit(card=card, data=data, stages=[stage], bounds={"cg": [1e-17, 1e-16]})
    assert fit.model["cg"] == pytest.approx(8e-17, rel=1e-4, abs=0)
    assert (fit.result["verification"]["status"], fit.result["verification"]["points"]) == (
        "pass",
        6,
    )


@needs_osdi
def test_a_compiled_file_serves_without_a_compiler(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(product_osdi, "_COMPILERS", ())
    fit = islandga.fit(**JUNCTION.write(tmp_path), out=tmp_path / "out", dialect="hspice")
    assert "no junction.osdi beside junction.va" in fit.result["verification"]["detail"]
    shutil.copy(osdi(source := tmp_path / "junction.va"), source.with_suffix(".osdi"))
    status, out, _ = command(capsys, "verify", fit.folder)
    assert (status, "junction.osdi" in out, "not in HSPICE" in out) == (0, True, True)
    (other := tmp_path / "other.va").write_text(source.read_text().replace("/ rs", "/ (1.01 * rs)"))
    status, out, _ = command(capsys, "verify", fit.folder, "--osdi", osdi(other))
    assert (status, out[:4]) == (1, "fail")


@needs_osdi
def test_a_module_that_ngspice_mistakes_for_its_own_fails(tmp_path, with_openvaf):
    small = replace(JUNCTION, name="diode", text=JUNCTION.text.replace("junction", "diode"))
    verdict = islandga.fit(**small.write(tmp_path)).result["verdict"]
    assert verdict["status"] == "fail"
    assert "rename the module" in finding(verdict, "ngspice")["detail"]


@needs_osdi
def test_a_librarys_corners_hold_in_ngspice(fitted, tmp_path, with_openvaf):
    library = library_of(fitted, tmp_path)
    for verdict in library.verdicts.values():
        assert finding(verdict, "ngspice")["status"] == "pass", verdict
    assert ".subckt smallfin d g s b nfin=1 l=1e-06 nf=1 m=1 dvt=" in library.text
