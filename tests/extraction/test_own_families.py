"""Users' models of the families that docs/user-models.md has no example of."""

import numpy as np
import pytest

import islandga
from islandga.kernel.user_models import load_model
from islandga.models.reference import respond
from tests.support.fits import QUICK
from tests.support.user_models import card_of, grid

pytestmark = [pytest.mark.usefixtures("ngspice"), pytest.mark.ngspice_version]

FRAME = """
from collections import namedtuple
import numpy as np
from islandga.modelling import Model, Parameter, Response, Table
Bias = namedtuple("Bias", "one other", defaults=[0.0])
{}
MODEL = Model(
    name="own", parameters=Table(TABLE), instance=Table(SIZES), rules=lambda _: (),
    device=lambda p, i: (p, i), bias=bias, evaluate=evaluate, **MORE,
)
"""
BIPOLAR = """
TABLE = {"js": Parameter(1e-16, "", "", (1e-18, 1e-14)), "bf": Parameter(50, "", "", (10, 500))}
SIZES, MORE = {}, {"terminals": ("e", "c", "b")}
def bias(device, v, _):
    return Bias(*(device[0].polarity * (v[t] - v["e"]) for t in "bc"))
def evaluate(device, bias, _):
    p = device[0]
    flow = p.polarity * p.js * (np.exp(bias.one / 0.026) - 1)
    return Response({"ic": flow * (1 + bias.other / 30), "ib": flow / p.bf})
"""
RESISTOR = """
TABLE = {"rsh": Parameter(100, "", "", (10, 1e3)), "dw": Parameter(0, "", "", (-2e-7, 2e-7))}
SIZES, MORE = {"w": 1e-6, "l": 1e-6}, {"terminals": ("n", "p"), "family": "resistor"}
def bias(device, v, _):
    return Bias(v["p"] - v["n"])
def evaluate(device, bias, _):
    p, size = device
    return Response({"ip": bias.one * (size.w + p.dw) / (p.rsh * size.l)})
"""


def saved(folder, equations):
    (folder / "own.py").write_text(FRAME.format(equations))
    return folder / "own.py"


def table(card, instance, drives, *quantities):
    found = respond(card, instance | {"temp": 27.0}, drives)
    columns = {("i" if f"forced_{t}" in instance else "v") + t: v for t, v in drives.items()}
    sizes = {name: value for name, value in instance.items() if name in "wl"}
    columns |= {name: found[name] for name in quantities}
    return islandga.from_columns(columns, device=sizes, temp=27)


def assert_recovered(path, truth, data):
    fit = islandga.fit(model=path, data=data, stopping=QUICK, out=path.with_name("out"))
    assert fit.result["parameters"] == pytest.approx(truth.given, rel=1e-3)
    assert fit.result["verification"]["status"] == "pass"
    return fit


def test_a_pnp_with_a_forced_base_current(tmp_path):
    path = saved(tmp_path, BIPOLAR)
    truth = card_of(load_model(path), -1, js=3e-16, bf=120)
    gummel = table(truth, {}, grid(b=-np.linspace(0.5, 0.8, 16), c=-2, e=0), "ic", "ib")
    drives = grid(c=-np.linspace(1, 5, 9), b=[-1e-6, -1e-5], e=0)
    output = table(truth, {"forced_b": 1.0}, drives, "ic", "vb")
    assert ".subckt qpnp c b e " in assert_recovered(path, truth, [gummel, output]).card


def test_a_gummel_plot_gives_the_gain_by_the_base_current(tmp_path):
    path = saved(tmp_path, BIPOLAR)
    truth = card_of(load_model(path), js=3e-16, bf=120)
    gummel = table(truth, {}, grid(b=np.linspace(0.5, 0.8, 16), c=2, e=0), "ic", "ib")
    assert_recovered(path, truth, gummel)
    saved(tmp_path, BIPOLAR.replace(', "ib": flow / p.bf', ""))
    without_ib = islandga.fit(model=path, data=gummel, stopping=QUICK, fix={"bf": 50})
    assert without_ib.result["parameters"]["js"] == pytest.approx(3e-16, rel=1e-3)


def test_a_resistor(tmp_path):
    path = saved(tmp_path, RESISTOR)
    truth, volts = card_of(load_model(path), rsh=320, dw=-5e-8), grid(p=np.linspace(-1, 1, 9), n=0)
    data = [table(truth, {"w": w, "l": 1e-5}, volts, "ip") for w in (5e-7, 4e-6)]
    assert assert_recovered(path, truth, data).result["type"] == "r"
