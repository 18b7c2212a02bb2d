"""`islandga export` and `export_verilog_a`."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import islandga
from islandga.models.built_in import MODELS
from islandga.spice.ngspice import run_netlist
from islandga.spice.subcircuit import format_subcircuit
from tests.support.fits import QUICK, SAMPLE, TRUTH, command
from tests.support.user_models import FILES, PAGE, card_of, example
from tests.support.verilog_a import needs_osdi, osdi

BINS = """.model n.1 nmos level=54 lmin=1e-7 lmax=1e-6 wmin=1e-7 wmax=1e-4
.model n.2 nmos level=54 lmin=1e-6 lmax=1e-4 wmin=1e-7 wmax=1e-4
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    Path("tft.lib").write_text(format_subcircuit(card_of(example("tft.py"), -1, vto=-1 / 3), "p1"))


@needs_osdi
def test_the_pages_commands_lead_to_a_simulation(capsys, tmp_path):
    shutil.copy(SAMPLE / "sample.csv", ".")
    fit = islandga.fit("mine.yaml", out="mine", stopping=QUICK)
    for line in re.findall(r"^islandga (export .*)", PAGE, re.M):
        assert command(capsys, *shlex.split(line))[0] == 0
    assert "module small_mosfet_va(d, g, s, b);" in Path("my_model.va").read_text()
    shutil.copy(osdi(tmp_path / "nch.va"), "nch.osdi")
    log = run_netlist(re.search(r"```spice\n(.*?)```", PAGE, re.S)[1], tmp_path)
    expected = fit.model.simulate(w="10u", l="10u", vg=1.5, vd=1.5)["id"]
    assert -float(re.search(r"i\(vd\) = (\S+)", log)[1]) == pytest.approx(expected, rel=1e-5)
    assert islandga.export_verilog_a(fit) == Path("nch.va").read_text()


@pytest.mark.parametrize("name", MODELS)
def test_every_built_in_model_is_written(capsys, name):
    status, out, err = command(capsys, "export", name)
    assert (status, err) == (0, "")
    assert f"\nmodule {name.replace('-', '_')}_va(" in out
    assert "<+" in out


def test_a_card_gives_its_values_and_polarity(capsys):
    status, out, _ = command(capsys, "export", "tft.lib", "--model", "tft.py")
    assert (status, out) == (0, islandga.export_verilog_a("tft.lib", model="tft.py"))
    assert "module tft_p1(d, g, s);" in out
    assert f"parameter real vto = {-1 / 3!r} from [-5.0:5.0];" in out
    assert "parameter integer type = -1 from [-1:1] exclude 0;" in out


def test_values_that_no_equation_reads_are_named():
    text = islandga.export_verilog_a(islandga.read_card(TRUTH).replace(kf=1e-27))
    assert re.search(r"// Left out, since no equation reads them:.* kf\b", text)


def test_the_equations_keep_their_names():
    text = islandga.export_verilog_a(Path("my_model.py"))
    assert "pinch_off = (gate - type * vto) / n;" in text
    assert "I(d, s) <+ id;" in text


def test_a_file_in_the_way_is_kept(capsys):
    Path("tft.va").write_text("mine")
    with pytest.raises(islandga.InputError, match="exists already"):
        islandga.export_verilog_a("tft.py", out="tft.va")
    status, _, err = command(capsys, "export", "tft.py", "--out", "tft.va")
    assert (status, Path("tft.kept-1.va").read_text()) == (0, "mine")
    assert "tft.kept-1.va" in err
    assert Path("tft.va").read_text() == islandga.export_verilog_a("tft.py")


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["fdsoi_charge"], "neither a file nor a model; did you mean"),
        (["absent.py"], "absent.py: no such file"),
        (["tft.lib"], "name that model, or its file"),
        (["tft.va"], "is Verilog-A already"),
        (["bins.lib"], "has bins"),
        (["diode"], "write ./diode for the card"),
        (["tft.py", "--name", "p1"], "is a model"),
        (["tft.py", "--out", "tft.py"], "is one of the inputs"),
        (["tft.lib", "--model", "tft.py", "--out", "tft.lib"], "is one of the inputs"),
        (["tft.py", "--out", "absent/tft.va"], "name a file in a folder that exists"),
    ],
)
def test_bad_input_gives_one_line(capsys, words, expected):
    Path("bins.lib").write_text(BINS)
    Path("diode").mkdir()
    status, out, err = command(capsys, "export", *words)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert expected in err
