"""Exported modules, compiled by OpenVAF, against the Python equations."""

import re
from dataclasses import replace

import numpy as np
import pytest

import islandga
from islandga.export.module import format_module
from islandga.models.reference import respond
from tests.support import fdsoi_cases
from tests.support.exported import run, simulated
from tests.support.junction_cases import bjt_case, diode_case
from tests.support.user_model_cases import CASES, Case, assert_agrees
from tests.support.user_models import AWKWARD_TEXT, card_of, example, grid
from tests.support.verilog_a import needs_osdi

pytestmark = needs_osdi

FDSOI = fdsoi_cases.B.updated({"delta": 0.05})
FDSOI_SIZE = {"w": 2e-6, "l": 0.4e-6, "m": 3.0, "temp": 27.0}


def assert_runs(folder, case, text, values=""):
    assert_agrees(case, *simulated(folder, text, case.card.model, *case[1:], values))


def as_statement(card):
    values = dict(card.given) | ({"type": -1} if card.polarity < 0 else {})
    return " ".join(f"{name}={value!r}" for name, value in values.items())


@pytest.mark.parametrize("name", CASES)
def test_a_model_takes_its_values_from_the_netlist(tmp_path, name):
    case = CASES[name]
    text = format_module(card_of(case.card.model), "own_va")
    assert_runs(tmp_path, case, text, as_statement(case.card))


@pytest.mark.parametrize("name", ["four terminals", "given defaults"])
def test_a_cards_values_are_the_defaults(tmp_path, name):
    assert_runs(tmp_path, CASES[name], format_module(CASES[name].card, "own_va"))


@pytest.mark.parametrize("card", [FDSOI, fdsoi_cases.A, replace(FDSOI, polarity=-1)])
def test_fdsoi_charge(tmp_path, card):
    volts = {t: card.polarity * v + 0.3 for t, v in fdsoi_cases.random_volts(8).items()}
    text = islandga.export_verilog_a("fdsoi-charge")
    assert_runs(tmp_path, Case(card, FDSOI_SIZE, volts), text, as_statement(card))


@pytest.mark.parametrize(
    ("draw", "volts"),
    [
        (diode_case, grid(p=[-2, 0.3, 0.7], n=0)),
        (bjt_case, grid(b=[0.5, 0.7], c=2, e=0, s=-1)),
    ],
)
def test_a_built_in_card(tmp_path, draw, volts):
    drawn = draw(1)
    volts = {t: drawn.card.polarity * v for t, v in volts.items()}
    case = Case(drawn.card, drawn.instance, volts)
    assert_runs(tmp_path, case, format_module(drawn.card, "own_va"))


def test_a_users_text_stays_text(tmp_path):
    model = example("schottky.py", *AWKWARD_TEXT)
    case = Case(card_of(model, end=2e-3, abs=30.0), {"temp": 27.0}, grid(p=[-1, 0.3, 1], n=0))
    text = format_module(card_of(model), "own_va", ["one\\", 'two */ \n`include "three"'])
    assert_runs(tmp_path, case, text, "end=2e-3 abs=30")
    log = run(tmp_path, text, [".model m own_va abs=999", "n1 a 0 m", "v1 a 0 0"], ["op"])
    assert '100% "of" %g `it`' in log


def test_a_value_out_of_range_is_refused(tmp_path):
    text = format_module(card_of(CASES["self-heating"].card.model), "own_va")
    log = run(tmp_path, text, [".model m own_va rth=-1", "n1 a 0 0 m", "v1 a 0 1"], ["op"])
    assert re.search("rth.*out of bounds", log)


def test_a_transient_conserves_charge(tmp_path):
    """The gate floats on a capacitor, while the drain goes round a loop."""
    elements = [".model m fdsoi_charge_va", "n1 d g 0 0 m", "vd d 0 sin(0 2 1meg)"]
    elements += ["vin in 0 sin(0 3 3meg)", "cin in g 100f", "rleak g 0 1e15"]
    commands = ["tran 2n 1u", "wrdata out.txt d g v(in)"]
    run(tmp_path, islandga.export_verilog_a("fdsoi-charge"), elements, commands)
    time, d, g, drive = np.loadtxt(tmp_path / "out.txt").T
    volts = {"d": d, "g": g, "s": 0 * g, "b": 0 * g}
    stored = respond(card_of(FDSOI.model), {"temp": 27.0}, volts)["qg"]
    assert time[-1] == pytest.approx(1e-6)
    assert np.ptp(stored + 100e-15 * (g - drive)) < 1e-3 * np.ptp(stored)
