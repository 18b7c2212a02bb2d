"""Subcircuits of user models with any terminals and internal nodes."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from islandga.graph.capacitances import capacitance_matrix
from islandga.kernel.user_models import evaluator_for
from islandga.models.reference import respond
from islandga.spice.circuit import Circuit
from islandga.spice.ngspice import run_netlist, small_signal, sweep
from islandga.spice.subcircuit import format_subcircuit
from islandga.spice.subcircuit_reader import read_subcircuit
from tests.support.user_model_cases import CASES, assert_agrees
from tests.support.user_models import card_of, charge_slopes, example, grid

pytestmark = [pytest.mark.usefixtures("ngspice"), pytest.mark.ngspice_version]


def circuit_of(card, instance, volts):
    return Circuit(format_subcircuit(card, "own"), "own", card.model, instance, volts)


def printed(tmp_path, card, elements, commands):
    lines = ["*", format_subcircuit(card, "own"), *elements, ".control", *commands, "quit", ".endc"]
    run_netlist("\n".join([*lines, ".end"]), tmp_path)
    return np.loadtxt(tmp_path / "out.txt", ndmin=2)[:, 1::2].T


@pytest.mark.parametrize("name", CASES)
def test_ngspice_agrees_and_the_values_read_back(tmp_path, name):
    case = CASES[name]
    lifted = circuit_of(case.card, case.instance, {t: v + 0.25 for t, v in case.volts.items()})
    simulated = sweep(lifted)
    assert not simulated.complaints
    assert_agrees(case, simulated.currents, small_signal(lifted))
    (tmp_path / "own.lib").write_text(lifted.cards)
    assert read_subcircuit(tmp_path / "own.lib", [case.card.model]) == ("own", case.card)


@pytest.mark.parametrize("name", ["crossed residuals", "npn", "64 nodes"])
def test_the_kernel_solves_the_nodes_too(name):
    case = CASES[name]
    evaluator = evaluator_for(case.card.model)
    assert evaluator.notice is None
    found = evaluator.evaluate(*case)
    for quantity, expected in respond(*case).items():
        assert_allclose(found[quantity], expected, 1e-7, equal_nan=False)


def test_crossed_residuals_have_their_solution():
    volts = CASES["crossed residuals"].volts["p"]
    found = respond(*CASES["crossed residuals"])
    assert_allclose(found["ip"], 1e-3 * (np.tanh(volts) + volts / 2), 1e-9)
    assert_allclose(capacitance_matrix(*CASES["crossed residuals"])["p", "p"], 3e-13 * volts**2 / 8)


@pytest.mark.parametrize("name", ["a branch current", "npn", "64 nodes"])
def test_capacitances_include_the_nodes_response(name):
    case = CASES[name]
    matrix = capacitance_matrix(*case)
    for moved in case.volts:
        slopes = charge_slopes(*case, moved)
        for sensed in (t for t in case.volts if f"q{t}" in slopes):
            found = matrix[sensed, moved] * (1 if sensed == moved else -1)
            assert_allclose(found, slopes[f"q{sensed}"], 1e-5, 1e-20, equal_nan=False)


@pytest.mark.parametrize(
    ("name", "pins", "kinds"),
    [
        ("three terminals", "dgs", "nmos pmos"),
        ("five terminals", "dgsbe", "nmos pmos"),
        ("npn", "cbes", "npn pnp"),
        ("crossed residuals", "pn", "d"),
    ],
)
def test_pins_and_types_are_the_familys(name, pins, kinds):
    model = CASES[name].card.model
    assert ("".join(model.pins({})), " ".join(model.kinds)) == (pins, kinds)
    assert model.polarity("nmos") == 1, "as stored results have it"


@pytest.mark.parametrize(
    ("returned", "expected"),
    [
        ('"qds": -4.0', {"qd": -2, "qs": -2, "qg": 4}),
        ('"qds": -4.0, "qd": -1.0', {"qd": -1, "qs": -3, "qg": 4}),
        ('"qd": -1.0, "qs": -3.0', {"qds": -4, "qg": 4}),
        ('"qg": 4.0, "qd": -1.0', {"qs": -3, "qds": -4}),
    ],
)
def test_charges_that_are_left_out_are_implied(returned, expected):
    model = example("tft.py", ('"qds": -p.polarity * charge', returned))
    found = respond(card_of(model), {"temp": 27.0}, grid(g=3, d=1, s=0))
    assert {name: found[name][0] for name in expected} == expected
    assert found["is"] == -found["id"]
    assert "ig" not in found


@pytest.mark.parametrize(
    ("name", "terminal"), [("npn", "b"), ("pnp without heating", "e"), ("a branch current", "p")]
)
def test_a_forced_current_gives_the_voltage_that_draws_it(name, terminal):
    card, instance, volts = CASES[name]
    volts = {t: v[3:] for t, v in volts.items()}  # In forward bias.
    drives = volts | {terminal: respond(card, instance, volts)[f"i{terminal}"]}
    instance = instance | {f"forced_{terminal}": 1.0}
    simulated = sweep(circuit_of(card, instance, drives)).quantities
    compiled = evaluator_for(card.model).evaluate(card, instance, drives)
    for found in (respond(card, instance, drives), simulated, compiled):
        assert_allclose(found[f"v{terminal}"], volts[terminal], 1e-7, 1e-9, equal_nan=False)


def test_a_multiplier_leaves_each_devices_heating_alone():
    card, instance, volts = CASES["self-heating"]
    found = sweep(circuit_of(card, instance | {"m": 4.0}, volts)).currents["id"]
    assert_allclose(found, 4 * respond(card, instance, volts)["id"], 1e-7)


def test_names_that_ngspice_or_the_subcircuit_uses_can_be_terminals():
    edits = [('"p"', '"node_1"'), ('volts["n"]', 'volts["gnd"]'), ('=("n", ', '=("gnd", ')]
    edits += [('"ip"', '"inode_1"'), ('"qp"', '"qnode_1"'), ('"current"', '"a\\n.end"')]
    card = replace(CASES["a branch current"].card, model=example("schottky.py", *edits))
    volts = grid(node_1=[0.7, 1.2], gnd=0.2)
    found = sweep(circuit_of(card, {"temp": 27.0}, volts)).currents["inode_1"]
    assert_allclose(found, respond(card, {"temp": 27.0}, volts)["inode_1"], 1e-7)


def test_the_temperature_rise_can_be_probed(tmp_path):
    elements = ["x1 d 0 0 own", "rload vdd d 100", "vdd vdd 0 28"]
    probes = "wrdata out.txt v(d) i(vdd) v(x1.node_3)"
    volts, amperes, rise = printed(tmp_path, CASES["self-heating"].card, elements, ["op", probes])
    assert rise > 50
    assert rise == pytest.approx(0.02 / 100e-6 * volts * -amperes, rel=1e-3)


def test_a_rectifier_runs_at_default_tolerances(tmp_path):
    elements = ["vin in 0 sin(0 20 1meg)", "x1 in out own", "c1 out 0 100p", "r1 out 0 100k"]
    commands = ["tran 5n 3u", "wrdata out.txt time v(out)"]
    time, volts = printed(tmp_path, CASES["a branch current"].card, elements, commands)
    assert time[-1] == pytest.approx(3e-6)
    assert 19.3 < volts.max() < 19.8
    assert volts[-1] > 17
