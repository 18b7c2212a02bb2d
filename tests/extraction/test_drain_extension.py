"""BSIM4's strategy on a simulated MOSFET whose resistance is at the drain, or on both sides."""

import numpy as np
import pytest

import islandga
from islandga.extraction.preparation import prepare
from islandga.recipe.request import read_request
from tests.support.fits import write_table

CHANNEL = "toxe=12n vth0=0.8 k1=0.7 k2=0 u0=0.05 ua=5e-10 ub=1e-18 vsat=1e5 ndep=1e17 prwg=0.1"
EXTENDED, SYMMETRIC = "rdw=3000 rdwmin=4000 rsw=200", "rdw=600 rsw=600"


def simulated(folder, resistances):
    (folder / "true.lib").write_text(f".model n nmos level=54 rdsmod=1 {CHANNEL} {resistances}\n")
    swept, card = np.linspace(0, 5, 26), islandga.read_card(folder / "true.lib")
    for name, (vg, vd) in {
        "transfer": np.meshgrid(swept, [0.1, 5.0]),
        "output": np.meshgrid(swept, [2.0, 3.0, 4.0, 5.0])[::-1],
    }.items():
        bias = {"w": 2e-5, "l": 1e-6, "temp": 27.0, "vg": vg.ravel(), "vd": vd.ravel(), "vb": 0.0}
        write_table(folder / f"{name}.csv", bias | {"id": card.simulate(**bias)["id"]})
    return {"model": "bsim4", "data": folder / "*.csv", "fix": {"toxe": "12n"}}


def plan_of(keys):
    return prepare(read_request(None, keys))[0].plan


def test_an_extended_drain_gets_its_own_resistance(tmp_path):
    fit = islandga.fit(**simulated(tmp_path, EXTENDED), stopping={"generations": 4})
    found = fit.result["parameters"]
    assert found["rdw"] + found["rdwmin"] == pytest.approx(7000, rel=0.15)
    assert found["rsw"] < 700
    assert fit.result["linear"] < 0.5


def test_a_symmetric_device_keeps_one_resistance(tmp_path):
    plan = plan_of(simulated(tmp_path, SYMMETRIC))
    assert "rdsmod" not in plan.given
    assert {"rdsw"} == plan.ranges.keys() & {"rdsw", "rdw", "rsw", "rdwmin"}


def test_the_recipe_overrides_the_data(tmp_path):
    equal = plan_of(simulated(tmp_path, EXTENDED) | {"fix": {"toxe": "12n", "rdsmod": 0}})
    assert {"rdsw"} == equal.ranges.keys() & {"rdsw", "rdw", "rsw", "rdwmin"}
    keys = {"fix": {"toxe": "12n", "rdsmod": 1}, "bounds": {"rdw": [0, 1e4]}}
    apart = plan_of(simulated(tmp_path, SYMMETRIC) | keys)
    assert "rdw" in apart.ranges
    assert "rdw" not in apart.tied.get("rsw", ())
