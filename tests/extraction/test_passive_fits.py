"""Resistors and capacitors from data to a verdict, a page and a library."""

import re

import numpy as np
import pytest

import islandga
from islandga.spice.ngspice import run_netlist
from tests.support import passives
from tests.support.fits import command, write_table

TEMPERATURES = (-40.0, 27.0, 125.0)


def findings(fit):
    return {each["topic"]: each for each in fit.result["verdict"]["items"]}


@pytest.fixture(scope="module", params=["resistor", "capacitor"])
def run(request, tmp_path_factory, ngspice):
    name, folder = request.param, tmp_path_factory.mktemp("run")
    columns = getattr(passives, f"{name}_columns")(temperatures=TEMPERATURES)
    data = write_table(folder / "data.csv", columns)
    return name, data, islandga.fit(model=name, data=data, out=folder / "out"), folder / "out"


def test_the_true_card_comes_back(run):
    name, _, fit, _ = run
    found = dict(fit.model.parameters)
    assert found.pop("tnom") == 27
    assert found == pytest.approx(getattr(passives, name.upper()), rel=0.01, abs=0)
    assert fit.result["verdict"]["status"] == findings(fit)["ngspice"]["status"] == "pass"


def test_the_commands_take_the_run(run, capsys):
    _, data, _, out = run
    assert islandga.evaluate(out / "model.lib", data)["linear"] < 1e-3
    for words in (
        ("eval", out / "model.lib", "--data", data),
        ("verify", out),
        ("report", out),
    ):
        assert command(capsys, *words)[0] == 0
    printed = command(capsys, "simulate", out, "w=1u", "l=1u", "vp=1")[1]
    assert printed.splitlines()[0] in ("w,l,vp,temp,ip,in,gp", "w,l,vp,temp,cpp")
    assert "Size and temperature" in (out / "report.html").read_text()


def test_a_fitted_card_gets_corners_and_mismatch(run, tmp_path):
    name, _, _, out = run
    variation = {{"resistor": "resistance", "capacitor": "capacitance"}[name]: 0.15}
    entry = {"card": str(out), "variation": variation, "mismatch": {"avalue": 0.02}}
    islandga.library({"devices": {"dut": entry}}, out=tmp_path)
    sizes = "w=2u l=8u"
    lines = [
        "v1 a 0 dc 0 ac 1",
        *(f"v{n} a b{n} 0\nx{n} b{n} 0 dut {sizes}" for n in range(2, 202)),
    ]
    prints = [f"print mag(i(v{n}))" for n in range(2, 202)]

    def admittances(section):
        deck = ["t", f".lib library.lib {section}", *lines, ".control", "setseed 1"]
        log = run_netlist("\n".join([*deck, "ac lin 1 1k 1k", *prints, ".endc", ".end"]), tmp_path)
        return np.array(re.findall(r"^mag\(i\(v\d+\)\) = (\S+)", log, re.M), float)

    is_resistor = name == "resistor"
    typical = (
        1 / passives.ohms(2e-6, 8e-6) if is_resistor else 2e3 * np.pi * passives.farads(2e-6, 8e-6)
    )
    fast = typical / 0.85 if is_resistor else typical * 0.85
    np.testing.assert_allclose(admittances("ff"), np.full(200, fast), rtol=1e-3)
    assert np.std(np.log(admittances("tt_mm"))) == pytest.approx(0.02 / np.sqrt(2 * 16), rel=0.25)


def test_only_what_the_data_show_is_fitted():
    columns = passives.grid(sizes=[(2e-6, l * 1e-6) for l in (2, 8)])
    noise = 1 + 1e-3 * np.random.default_rng(0).normal(size=42)
    columns["I"] = noise * columns["V"] / passives.ohms(columns["w"], columns["l"])
    fit = islandga.fit(model="resistor", data=islandga.from_columns(columns))
    assert list(fit.result["free"]) == ["rsh", "rend"]
    assert "no size is left" in findings(fit)["Size law"]["detail"]


@pytest.mark.parametrize("seed", range(3))
def test_mismatch_does_not_leak_into_the_coefficients(seed):
    """Only two devices are measured hot, and the sweeps are one-sided."""
    rng, tables = np.random.default_rng(seed), []
    for number, size in enumerate(passives.SIZES):
        volts = np.linspace(0, 0.4 + 0.2 * number, 21)
        hot = (27.0, 75.0, 125.0) if number in (2, 6) else (27.0,)
        columns = passives.resistor_columns(sizes=[size], temperatures=hot, volts=volts)
        columns["I"] *= 1 + 0.04 * rng.normal() + 1e-5 * rng.normal(size=len(columns["I"]))
        tables.append(islandga.from_columns(columns))
    card = islandga.fit(model="resistor", data=tables).model
    found = card.simulate(w=0.5e-6, l=20e-6, vp=[[0.01], [2.0]], temp=[27, 125])
    ohms = found["vp"] / found["ip"]
    true = passives.ohms(0.5e-6, 20e-6, found["vp"], found["temp"])
    change, expected = (each.ravel()[1:] / each[0, 0] - 1 for each in (ohms, true))
    np.testing.assert_allclose(change, expected, rtol=0.25)


@pytest.mark.parametrize(
    ("model", "reading", "value", "expected"),
    [
        ("resistor", "R", lambda w, l: 50 * (l - 2e-7) / w, {"rsh": 50, "dl": -2e-7}),
        ("capacitor", "C", lambda w, l: 1e-3 * (w - 1e-7) * (l - 1e-7), {"dw": -1e-7, "dl": -1e-7}),
    ],
)
def test_a_device_that_is_smaller_than_drawn(model, reading, value, expected):
    columns = passives.grid()
    columns[reading] = value(columns["w"], columns["l"])
    card = islandga.fit(model=model, data=islandga.from_columns(columns)).model
    assert {name: card[name] for name in expected} == pytest.approx(expected, rel=1e-3)


def test_a_diode_is_no_resistor():
    volts = np.linspace(0.1, 0.8, 30)
    columns = {"vp": volts, "ip": 1e-15 * np.exp(volts / 0.03), "w": 1e-6, "l": 1e-6, "temp": 27}
    fit = islandga.fit(model="resistor", data=islandga.from_columns(columns))
    assert fit.result["verdict"]["status"] == "fail"
    with pytest.raises(islandga.InputError, match='family="resistor"'):
        islandga.fit(model="resistor", data=islandga.load(islandga.from_columns(columns)))


@pytest.mark.parametrize(
    ("model", "folder", "devices", "limit"),
    [("resistor", "poly-resistor", 76, 3.0), ("capacitor", "mim", 5, 2.0)],
)
def test_the_median_sky130_device(shared_data, model, folder, devices, limit):
    data = shared_data / "sky130" / folder
    fit = islandga.fit(model=model, data=data, temp=27)
    assert len(fit.result["devices"]) == devices
    every = islandga.evaluate(fit, data, temp=27, all_points=True)["devices"]
    assert np.median([each["errors"][0]["linear"] for each in every]) < limit
