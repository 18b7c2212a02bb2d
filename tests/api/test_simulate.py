"""`simulate`, against ngspice on the seeded random cards of the models' own tests."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest

import islandga
from islandga.spice import ngspice as spice
from islandga.spice.writer import format_card
from tests.support.bsim3_cases import bsim3_case
from tests.support.bsim4_cases import attainable_options, bsim4_case, rounding_noise
from tests.support.bsimsoi_cases import bsimsoi_case
from tests.support.charge_cases import with_charges
from tests.support.fits import TRUTH, command
from tests.support.junction_cases import bjt_case, diode_case, without
from tests.support.random_cards import worst_error

SIZE = {"w": "3u", "l": "0.7u"}
CASES = {
    "bsim3": lambda seed: without(bsim3_case(seed), "rsh"),
    "bsim4": bsim4_case,
    "bsimsoi": lambda seed: bsimsoi_case(seed, "ideal"),
    "diode": lambda seed: without(diode_case(seed), "rs"),
    "bjt": lambda seed: without(bjt_case(seed), "rb", "rbm", "irb", "re", "rc"),
}


def simulated(case, tmp_path):
    (tmp_path / "card.lib").write_text(format_card(case.spice_card()))
    sizes = {name: value for name, value in case.instance.items() if name != "floating_b"}
    biases = {f"v{terminal}": volts for terminal, volts in case.volts.items()}
    return islandga.read_card(tmp_path / "card.lib").simulate(**sizes, **biases)


def currents(case, moved="", step=0.0, *options):
    volts = {name: each + step * (name == moved) for name, each in case.volts.items()}
    return spice.simulate(case.spice_card(), case.instance, volts, *options).currents


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("model", CASES)
def test_currents_agree_with_ngspice(ngspice, tmp_path, model, seed):
    case = CASES[model](seed)
    assert worst_error(simulated(case, tmp_path), currents(case), noise=1e-15) < 1e-6


@pytest.mark.parametrize(("seed", "nodes"), [(0, False), (1, False), (200, True), (201, True)])
@pytest.mark.parametrize(("name", "terminal"), [("gm", "g"), ("gds", "d"), ("gmb", "b")])
def test_conductances_agree_with_ngspice(ngspice, tmp_path, name, terminal, seed, nodes):
    case = bsim4_case(seed, nodes=nodes)
    noise = rounding_noise(case)
    options = [attainable_options(noise)] * nodes
    below, above = (currents(case, terminal, step, *options)["id"] for step in (-2e-5, 2e-5))
    expected, found = (above - below) / 4e-5, simulated(case, tmp_path)[name]
    counted = (abs(above) > 1e-10 + 1e12 * noise["id"]) & (case.volts["d"] != case.volts["s"])
    scale = np.maximum(abs(expected), 1e-3 * abs(above))
    assert counted.sum() > 10
    assert (abs(found - expected)[counted] / scale[counted]).max() < 1e-4


@pytest.mark.parametrize("vds", [None, 0.0, 6e-6, -6e-6])
@pytest.mark.parametrize("seed", range(3))
def test_capacitances_agree_with_ngspice_also_beside_the_kink(ngspice, tmp_path, seed, vds):
    case = with_charges(bsim4_case(seed), seed, capmod=2)
    if vds is not None:
        source = case.volts["s"]
        body = source - case.card.polarity * abs(case.volts["b"] - source)
        case = replace(case, volts=case.volts | {"d": source + vds, "b": body})
    expected = spice.capacitances(case.spice_card(), case.instance, case.volts)
    found, largest = simulated(case, tmp_path), np.abs(list(expected.values())).max(axis=0)
    for (row, column), farads in expected.items():
        error = found[f"c{row}{column}"] * (1 if row == column else -1) - farads
        assert (abs(error) / np.maximum(abs(farads), 1e-3 * largest)).max() < 1e-4, (row, column)


def test_sizes_and_biases_broadcast_and_count_from_the_source(card):
    gates = np.linspace(0, 3, 7)
    grid = card.simulate(w=[["1u"], ["3u"]], l="0.7u", vg=gates, vd=1)
    lifted = card.simulate(**SIZE, vs=0.5, vgs=gates, vds=1)
    assert grid["id"].shape == grid["vg"].shape == (2, 7)
    assert lifted["id"] == pytest.approx(grid["id"][1], rel=1e-12)
    assert grid.to_frame("gm").columns.tolist() == ["w", "l", "vg", "vd", "temp", "gm"]
    assert [len(axes.lines) for axes in grid.plot("gm").axes] == [2]


def test_a_forced_base_and_a_floating_body(tmp_path):
    (tmp_path / "a.lib").write_text(".model q npn bf=80\n.model m nmos level=10 tox=10n\n")
    npn = islandga.read_card(tmp_path / "a.lib", name="q").simulate(ib="1u", vce=2)
    assert (npn["ic"], npn["vb"]) == pytest.approx((80e-6, 0.709), rel=1e-3)
    soi = islandga.read_card(tmp_path / "a.lib", name="m")
    floating, tied = (soi.simulate(**SIZE, vg=1, vd=2, vb=each) for each in ("floating", 0))
    assert floating["id"] > tied["id"]
    assert tied["cgg"] == pytest.approx(sum(tied["cg" + other] for other in "dseb"), rel=1e-6)
    assert "cgg" in floating
    assert "cgb" not in floating


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"w": "3u", "vg": 1}, "no value for l, vd"),
        ({**SIZE, "w": 3, "vg": 1, "vd": 1}, "write 3u"),
        ({**SIZE, "l": "10n", "vg": 1, "vd": 1}, "a simulator would stop"),
        ({**SIZE, "vg": [1, 2], "vd": [1, 2, 3]}, "do not broadcast"),
        ({**SIZE, "vg": 1, "vgs": 1, "vd": 1}, "drive one terminal"),
        ({**SIZE, "vg": 1, "id": 1e-6}, "cannot be forced"),
        ({**SIZE, "vg": np.nan, "vd": 1}, "not finite"),
        ({**SIZE, "vg": 1, "vd": 1, "tmp": 5}, "did you mean 'temp'"),
        ({**SIZE, "vg": np.zeros(4000), "vd": np.zeros((4000, 1))}, "limit of 10,000,000"),
    ],
)
def test_bad_inputs_are_refused(card, inputs, message):
    with pytest.raises(islandga.InputError, match=message):
        card.simulate(**inputs)


def test_the_command_prints_every_combination(card, capsys):
    words = ("w=3u", "l=0.7u", "vd=0.05,1.2", "vg=1.2:0:0.1", "--quantities", "id,cgg")
    status, out, _ = command(capsys, "simulate", TRUTH, *words)
    rows = list(csv.DictReader(io.StringIO(out)))
    gates = np.arange(12, -1, -1) / 10
    expected = card.simulate(**SIZE, vg=gates, vd=[[0.05], [1.2]])
    assert status == 0
    for name in ("vg", "vd", "id", "cgg"):
        assert [float(row[name]) for row in rows] == expected[name].ravel().tolist()


def test_the_command_s_table_reads_back_as_data(capsys, tmp_path):
    words = ("simulate", TRUTH, "w=3u", "l=0.7u,2u", "vg=0:3:0.1", "vd=0.05,3", "--csv")
    assert command(capsys, *words, tmp_path / "a.csv", "--plot", tmp_path / "a.svg")[0] == 0
    assert islandga.evaluate(TRUTH, tmp_path / "a.csv")["linear"] < 1e-9
    assert b"<svg" in (tmp_path / "a.svg").read_bytes()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("vg=0:1",), "START:STOP:STEP"),
        (("vg=0:1:1e-12",), "limit"),
        (("vg",), "is not NAME=VALUE"),
        (("vg=1", "--quantities", "gn"), "unknown quantity 'gn'"),
        (("vg=1", "--plot", "a.png"), "no input varies"),
        (("vg=0,1", "--plot", "a.jpeg"), "use .png"),
        (("vg=0,1", "--csv", "a.png", "--plot", "a.png"), "name two files"),
        (("vg=0,1", "--plot", "a.png", "--csv", "absent/a.csv"), "a folder that exists"),
        (("vg=1", "--csv", "card.lib", "--overwrite"), "is one of the inputs"),
    ],
)
def test_the_command_refuses_in_one_line(capsys, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    files = {"card.lib": TRUTH.read_text(), "mine.csv": "precious"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    status, out, err = command(capsys, "simulate", "card.lib", "w=3u", "l=1u", "vd=1", *words)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files
