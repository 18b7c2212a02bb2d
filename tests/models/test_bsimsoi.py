from dataclasses import replace

import numpy as np
import pytest

from islandga.models import reference
from islandga.models.bsimsoi.definition import BSIMSOI
from islandga.spice.ngspice import NgspiceError, simulate
from tests.support.bsimsoi_cases import (
    BODIES,
    LATER_SWITCHES,
    NODE_OPTIONS,
    bsimsoi_case,
    has_one_state,
    rounding_noise,
)
from tests.support.random_cards import worst_error

pytestmark = pytest.mark.usefixtures("ngspice")
IDEAL, RESISTIVE, FLOATING = BODIES
SEEDS = {IDEAL: range(70), RESISTIVE: range(100, 165), FLOATING: range(200, 265)}


@pytest.mark.parametrize("seed", SEEDS[IDEAL])
def test_random_cards_without_internal_nodes_agree_with_ngspice(seed):
    case = bsimsoi_case(seed, IDEAL)
    expected = simulate(case.spice_card(), case.instance, case.volts).currents
    for evaluator, found in case.evaluations().items():
        assert worst_error(found, expected, rounding_noise(case)) < 1e-6, evaluator


@pytest.mark.parametrize(
    ("body", "seed"), [(body, seed) for body in (RESISTIVE, FLOATING) for seed in SEEDS[body]]
)
def test_random_cards_with_internal_nodes_agree_with_ngspice(body, seed):
    case = bsimsoi_case(seed, body)
    simulated = simulate(case.spice_card(), case.instance, case.volts, NODE_OPTIONS).currents
    unique = has_one_state(case)
    assert unique.mean() > 0.7
    expected = {name: values[unique] for name, values in simulated.items()}
    for evaluator, everywhere in case.evaluations().items():
        assert np.isfinite(everywhere["id"]).all(), evaluator
        found = {name: values[unique] for name, values in everywhere.items()}
        assert worst_error(found, expected, rounding_noise(case)) < 1e-4, evaluator


@pytest.mark.parametrize("body", BODIES)
def test_the_random_cards_take_every_value_of_every_switch(body):
    cards = [bsimsoi_case(seed, body).card.given for seed in SEEDS[body]]
    for name, choices in BSIMSOI.parameters.switches.items():
        assert name in LATER_SWITCHES or {card[name] for card in cards} == set(choices), name


@pytest.mark.parametrize(
    "fault",
    [{"lint": 1e-4}, {"pclm": 0.0}, {"tbox": -1e-7}, {"dlcb": 1e-4}, {"lpeb": -1.0}, {"nigc": -9}],
)
def test_fatal_rules_are_those_of_ngspice(fault):
    case = bsimsoi_case(0, IDEAL)
    case = replace(case, card=case.card.updated(fault))
    assert not case.is_valid()
    with pytest.raises(NgspiceError):
        simulate(case.spice_card(), case.instance, case.volts)


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"rdsw": -1.0},
        {"rdsw": 0.0},
        {"moinfd": 2.0},
        {"noff": 5.0},
        {"rdsmod": 1.0, "rdw": -1.0},
        {"ketas": -0.1},
        {"paramchk": 1.0},
        {"paramchk": 1.0, "ketas": -0.1},
        {"paramchk": 1.0, "xj": 2e-7},
        {"paramchk": 1.0, "cgidl": 0.0},
        {"paramchk": 1.0, "a2": 1.5},
        {"paramchk": 1.0, "cgeo": -1e-10},
        {"paramchk": 1.0, "rth0": -0.1},
    ],
)
def test_warnings_are_those_of_ngspice(change):
    card = replace(bsimsoi_case(0, IDEAL).card, given={"vgstcvmod": 1.0} | change)
    instance = {"l": 1e-6, "w": 1e-5, "pd": 1e-4, "ps": 1e-4, "temp": 27.0}
    volts = {terminal: np.zeros(2) for terminal in "dgseb"}
    case = replace(bsimsoi_case(0, IDEAL), card=card, instance=instance, volts=volts)
    complaints = simulate(case.spice_card(), instance, volts).complaints
    assert bool(complaints) == bool(reference.broken_rules(card, instance))


def test_ngspice_knows_every_parameter():
    case = bsimsoi_case(0, IDEAL)
    table, values = BSIMSOI.parameters, case.card.values()
    active = {name: float(values[name]) for name in table.defaults}
    # ngspice picks a bin by these limits, and then finds that its model has no use for them.
    limits = ("lmin", "lmax", "wmin", "wmax")
    passive = {name: 1.0 for name in table.names if name not in (*active, *limits)}
    off = dict(case.card.version.unsupported)
    case = replace(case, card=case.card.updated(passive | active | off))
    complaints = simulate(case.spice_card(), case.instance, case.volts).complaints
    assert not [line for line in complaints if "unrecognized" in line]
