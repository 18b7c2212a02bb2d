"""Exported modules, read by the Verilog-A front end, against the Python equations."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from islandga.export.module import format_module
from islandga.kernel.user_models import model_from_text
from islandga.modelling import Parameter
from islandga.models.built_in import MODELS
from islandga.models.reference import broken_rules, respond
from tests.support import fdsoi_cases
from tests.support.bsim3_cases import bsim3_case
from tests.support.user_model_cases import CASES, Case
from tests.support.user_models import AWKWARD_TEXT, card_of, example, grid

FDSOI = Case(fdsoi_cases.B, fdsoi_cases.SIZE | {"m": 2.0}, fdsoi_cases.random_volts(20))


def read_back(card):
    return model_from_text(format_module(card, "own_va"), Path("own.va"))


def assert_same(case, card, quantities=None):
    expected, found = respond(*case), respond(card, case.instance, case.volts)
    for name in quantities or [each for each in expected if each[0] != "v"]:
        least = 1e-9 * np.abs(expected[name]).max()
        assert_allclose(found[name], expected[name], 1e-6, least, equal_nan=False, err_msg=name)


@pytest.mark.parametrize("name", CASES)
def test_a_model_gives_the_same_currents_and_charges(name):
    card = CASES[name].card
    model = read_back(card_of(card.model))
    sign = {"type": card.polarity} if "type" in model.parameters.names else {}
    assert_same(CASES[name], card_of(model, **card.given, **sign))


def test_a_card_of_fdsoi_charge():
    model = read_back(FDSOI.card)
    assert_same(FDSOI, card_of(model), ["id", "is", "qd", "qg", "qb"])
    (rule,) = broken_rules(card_of(model, na=1e18, tsi=1e-5, dcs=1e-5), FDSOI.instance).values()
    assert ("dcs is above half the length" in rule.message, rule.fatal) == (True, False)


def test_a_card_of_a_large_built_in_model():
    drawn = bsim3_case(0)
    case = Case(drawn.card, drawn.instance, drawn.volts)
    assert_same(case, card_of(read_back(drawn.card)), ["id", "ib"])


def test_parameter_records_come_back():
    original = MODELS["fdsoi-charge"]
    model = read_back(card_of(original))
    for name, record in original.parameters.records.items():
        assert model.parameters.records[name] == record
    assert {"w", "l", "m"} <= set(model.instance.names)
    assert model.pins({}) == original.pins({})


def test_a_dependent_default_is_declared_and_follows_its_source():
    text = format_module(card_of(CASES["five terminals"].card.model), "own_va")
    assert "parameter real sharp = 2.0 * alpha from [0.0:inf);" in text
    assert "$param_given(vt)" in text
    model = model_from_text(text, Path("own.va"))
    assert card_of(model, alpha=1.7).values().sharp == 3.4


def test_a_range_is_widened_to_hold_the_cards_value():
    model = read_back(card_of(example("tft.py"), power=3.5))
    assert model.parameters.records["power"].range == (2, 3.5)


def test_a_range_is_left_out_if_a_dependent_default_lies_outside_it():
    text = format_module(card_of(CASES["five terminals"].card.model, alpha=-1), "own_va")
    assert "parameter real sharp = 2.0 * alpha;" in text


@pytest.mark.parametrize(("name", "unit"), [("self-heating", "K"), ("a branch current", "A")])
def test_an_unknown_keeps_its_unit(name, unit):
    assert list(read_back(CASES[name].card).node_units.values()) == [unit]


def test_a_condition_keeps_its_default():
    card = card_of(MODELS["vbic"], rth=500.0)
    case = Case(card, {"temp": 27.0}, grid(b=[0.7, 0.8], c=2, e=0, s=0))
    cold = respond(card.updated({"rth": 0.0}), *case[1:])["ic"]
    assert respond(*case)["ic"][-1] > 1.05 * cold[-1]
    assert_same(case, card_of(read_back(card)), ["ic", "ib"])


def test_a_users_text_stays_text():
    original = example("schottky.py", *AWKWARD_TEXT)
    model = read_back(card_of(original))
    assert model.parameters.records["abs"] == Parameter(
        10.0, "A/m^2", 'µ" *) `include "x" \\ // /* end\\', (1e-3, 1e4)
    )


def test_a_division_stays_under_its_condition():
    text = format_module(card_of(CASES["npn"].card.model), "own_va")
    assert "conductance = rth > 0.0 ? 1.0 / rth : 0.0;" in text
    assert text.index("if (rth > 0.0) begin") < text.index("power = i")
