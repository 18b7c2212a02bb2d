"""IHP's own PSP library, with its wrappers and corner sections, on IHP's measurements."""

import numpy as np
import pytest

import islandga
from islandga.api.arguments import as_card
from islandga.spice.circuit import Call, Circuit
from islandga.spice.ngspice import sweep
from tests.support.verilog_a import IHP_LIBRARIES, MODELS, needs_osdi, osdi

pytestmark = needs_osdi
LIBRARY = IHP_LIBRARIES / "cornerMOSlv.lib"
TYPICAL = {"path": LIBRARY, "section": "mos_tt", "name": "sg13_lv_nmos"}


@pytest.fixture(scope="module")
def psp():
    return {"model": MODELS["psp103"], "osdi": osdi(MODELS["psp103"])}


@pytest.mark.parametrize(
    ("section", "name", "sign"),
    [("mos_tt", "sg13_lv_nmos", 1), ("mos_ss", "sg13_lv_nmos", 1), ("mos_ff", "sg13_lv_pmos", -1)],
)
def test_a_wrapped_device_is_as_in_ngspice(psp, section, name, sign):
    card = as_card({"path": LIBRARY, "section": section, "name": name}, model_keys=psp)
    gates, size = sign * np.linspace(0, 1.2, 13), {"w": 2e-6, "l": 0.13e-6, "m": 3.0}
    ours = card.simulate(**size, nf=2, temp=85, vg=gates, vd=sign * 1.2, vb=sign * -0.3)
    volts = {"g": gates, "d": ours["vd"], "b": ours["vb"], "s": 0 * gates}
    text, call = f".lib {LIBRARY} {section}", Call("x", size | {"ng": 2})
    theirs = sweep(Circuit(text, name, card.evaluator.model, {"temp": 85}, volts, call=call))
    assert card.type == name[-4:]
    assert ours["id"] == pytest.approx(theirs.currents["id"], rel=1e-5, abs=1e-13)


def test_the_typical_card_has_its_known_error(psp, shared_data):
    data = shared_data / "ihp-sg13g2/nmos-lv/*dc_id*300K.mdm"
    found = islandga.evaluate(TYPICAL, data, model=psp["model"])
    assert (found["linear"], found["log"]) == pytest.approx((11.3, 0.133), rel=0.01)


def test_it_starts_a_refit_that_ngspice_replays(psp, shared_data):
    data = shared_data / "ihp-sg13g2/nmos-lv/*W10u0_L1u2*dc_id*300K.mdm"
    stage = {"free": ["vfbo", "uo"], "method": "local"}
    bounds = {"vfbo": [-1.2, -0.7], "uo": [0.02, 0.08]}
    fit = islandga.fit(**psp, card=TYPICAL, data=data, stages=[stage], bounds=bounds)
    before = islandga.evaluate(TYPICAL, data, model=psp["model"])
    assert fit.result["linear"] < before["linear"] / 2
    assert fit.model["toxo"] == 2.2404e-9
    assert fit.result["verification"]["status"] == "pass"
    assert any("flat .model without the wrapper" in each for each in fit.result["notices"])
