"""Every example of docs/user-models.md, from its file to a card that ngspice agrees with."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import islandga
from islandga.models.reference import respond
from tests.support.fits import SAMPLE, command, write_table
from tests.support.user_models import FILES, PAGE, card_of, charge_slopes, example, grid

pytestmark = [pytest.mark.usefixtures("ngspice"), pytest.mark.ngspice_version]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    Path("measured").mkdir()


def measure(card, size, volts, *quantities):
    """Write a file of currents, or of one capacitance."""
    instance = size | {"temp": 27.0}
    columns = instance | {f"v{terminal}": values for terminal, values in volts.items()}
    for name in quantities:
        if name[0] == "c":
            slopes = charge_slopes(card, instance, volts, name[1])
            columns[name] = -slopes["qds" if name == "cgc" else f"q{name[2]}"]
        else:
            columns[name] = respond(card, instance, volts)[name]
    write_table(Path(f"measured/{len(list(Path('measured').iterdir()))}.csv"), columns)


def verified(capsys, out):
    status, printed, _ = command(capsys, "verify", out, "--json")
    found = json.loads(printed)
    assert (status, found["status"]) == (0, "pass"), found["detail"]
    return found


def assert_recovered(capsys, file, truth):
    status, _, said = command(capsys, "fit", "--model", file, "--data", "measured")
    assert status == 0, said
    fit = islandga.load_fit("out")
    assert fit.result["parameters"] == pytest.approx(truth.given, rel=0.01)
    assert fit.result["type"] == truth.model.kind(truth.polarity)
    assert verified(capsys, "out")["largest_difference"] < 1e-5
    assert islandga.read_card("out/model.lib", model=file).parameters == fit.result["parameters"]
    return fit


def test_each_example_has_a_test():
    assert len(re.findall("```python", PAGE)) == 4
    assert set(FILES) == {"my_model.py", "mine.yaml", "tft.py", "hemt.py", "schottky.py"}


def test_the_small_mosfet_fits_the_sample(capsys):
    Path("sample.csv").write_bytes((SAMPLE / "sample.csv").read_bytes())
    fit = islandga.fit("mine.yaml", out="mine")
    assert fit.result["stages"][0]["error"] < 0.1
    assert fit.result["parameters"]["vto"] == pytest.approx(0.52, abs=0.1)
    assert ".subckt nch d g s b " in fit.card
    verified(capsys, "mine")
    _, printed, _ = command(capsys, "eval", "mine/model.lib", "--recipe", "mine.yaml", "--json")
    assert json.loads(printed)["linear"] == pytest.approx(fit.result["linear"])


@pytest.mark.parametrize("sign", [1, -1])
def test_three_terminals_and_qds(capsys, sign):
    truth = card_of(example("tft.py"), sign, vto=sign * 1.4, vss=0.2, mu=2e-3, power=2.4, cox=2e-4)
    size, gate = {"w": 200e-6, "l": 20e-6}, sign * np.linspace(-1, 10, 45)
    measure(truth, size, grid(g=gate, d=sign * np.array([0.1, 10]), s=0), "id")
    measure(truth, size, grid(g=gate, d=0, s=0), "cgc")
    fit = assert_recovered(capsys, "tft.py", truth)
    assert re.search(r"\.subckt [np]ch d g s m=", fit.card)


def test_series_resistance_and_self_heating(capsys):
    values = {"ipk": 600, "vpk": -2, "slope": 1.3, "alpha": 0.8, "rs": 7e-4, "rd": 1.5e-3}
    truth, size = card_of(example("hemt.py"), **values, rth=0.015), {"w": 100e-6, "l": 0.25e-6}
    measure(truth, size, grid(g=np.linspace(-6, 1, 36), d=[0.1, 10], s=0), "id")
    measure(truth, size, grid(d=np.linspace(0, 20, 41), g=[-2, -1, 0], s=0), "id")
    fit = assert_recovered(capsys, "hemt.py", truth)
    assert fit.model.simulate(**size, vg=0, vd=20)["gds"] < 0
    assert fit.result["checks"]["negative_gds"]["status"] == "pass"


def test_two_terminals_with_w_and_l(capsys):
    truth = card_of(example("schottky.py"), js=30, n=1.15, rsh=250, cj=2e-3, vj=0.6)
    for size in ({"w": 20e-6, "l": 80e-6}, {"w": 80e-6, "l": 20e-6}):
        measure(truth, size, grid(p=np.linspace(-1, 2, 61), n=0), "ip")
        measure(truth, size, grid(p=np.linspace(-5, 0.4, 28), n=0), "cpn")
    fit = assert_recovered(capsys, "schottky.py", truth)
    assert ".subckt diode p n m=1.0 w=" in fit.card
    sizes = {re.search(r"W/L \S+", each["device"])[0] for each in fit.result["devices"]}
    assert sizes == {"W/L 20/80", "W/L 80/20"}
