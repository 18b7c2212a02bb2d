from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

import islandga
from islandga.kernel.evaluator import Evaluator
from islandga.models import reference
from islandga.models.parameter_set import ParameterSet
from islandga.models.vbic.definition import VBIC
from islandga.spice.circuit import Call, Circuit
from islandga.spice.ngspice import NgspiceError, capacitances, simulate, sweep
from islandga.spice.versions import default_version
from tests.support.junction_cases import OPTIONS, at_points, without, worst_capacitance_error
from tests.support.random_cards import Case, draw, worst_error
from tests.support.vbic_cases import COMMON, vbic_case
from tests.support.verilog_a import IHP_LIBRARIES, needs_models

pytestmark = [pytest.mark.usefixtures("ngspice"), pytest.mark.ngspice_version]
RESISTOR_NOISE = 1e-14
"""ngspice gets a resistor's current from its two potentials. This is for the default 0.1 ohm."""


def noise(case):
    return RESISTOR_NOISE * case.instance.get("m", 1) * case.instance.get("area", 1)


def with_ngspice(cases):
    """The cases that ngspice solves without a singular matrix, and their results."""
    solved = []
    for case in cases:
        with suppress(NgspiceError):
            result = simulate(case.spice_card(), case.instance, case.volts, OPTIONS)
            solved += [(case, result)] * ("singular" not in str(result.complaints))
    assert len(solved) >= 0.6 * len(cases)
    return solved


@pytest.mark.parametrize("heated", [False, True], ids=["isothermal", "self-heating"])
def test_currents_agree_with_ngspice(heated):
    cases = [vbic_case(100 * heated + seed, heated=heated) for seed in range(25)]
    for case, expected in with_ngspice(cases):
        for evaluator, found in case.evaluations().items():
            assert worst_error(found, expected.currents, noise(case)) < 1e-4, (evaluator, case)


@pytest.mark.parametrize("seed", range(200, 220))
def test_capacitances_agree_with_ngspice(seed):
    """At low currents and with ngspice's least resistances, so that those add no phase."""
    case = without(vbic_case(seed), "re", "rbx", "rcx", "rs", "vo", "vbbe")
    card = case.card.updated({"rci": 0, "rbi": 0, "rbp": 0, "ikf": 1e-9, "fc": seed % 5 / 6 + 0.2})
    volts = {terminal: 0.55 * each for terminal, each in case.volts.items()}
    instance = case.instance | {"temp": card.given.get("tnom", 27.0) + 10 * (seed % 3 - 1)}
    case = at_points(Case(card, instance, volts), slice(seed % 4, None, 4))
    options = OPTIONS.replace("abstol=1e-13", "abstol=1e-11")
    expected = capacitances(case.spice_card(), case.instance, case.volts, options)
    assert worst_capacitance_error(case, expected) < 1e-4


def forced_case(seed, terminal):
    case = without(vbic_case(seed, heated=seed % 2), "vbbe")
    amperes, collector = np.meshgrid([1e-7, 3e-6], np.linspace(0, 3, 16), indexing="ij")
    drives = dict.fromkeys("cbes", np.zeros(amperes.size)) | {"c": collector.ravel()}
    drives[terminal] = amperes.ravel() * (1 if terminal == "b" else -300)
    volts = {name: case.card.polarity * values for name, values in drives.items()}
    return replace(case, instance=case.instance | {f"forced_{terminal}": 1.0}, volts=volts)


@pytest.mark.parametrize("terminal", ["b", "e"])
def test_current_driven_output_curves_agree_with_ngspice(terminal):
    for case, expected in with_ngspice([forced_case(seed, terminal) for seed in range(300, 310)]):
        for evaluator, found in case.evaluations().items():
            assert worst_error(found, expected.currents, noise(case)) < 1e-4, evaluator
            assert found[f"v{terminal}"] == pytest.approx(expected.volts[f"v{terminal}"], abs=1e-6)


@pytest.mark.parametrize("drive", ["voltage", "b"])
def test_the_nodes_converge_for_nearly_every_card(drive):
    rng, evaluator = np.random.default_rng(0), Evaluator(VBIC)
    level, collector = np.meshgrid(np.linspace(0, 1, 5), np.linspace(0, 4, 21), indexing="ij")
    base = 0.6 + 0.5 * level if drive == "voltage" else 1e-9 * 1e6**level
    drives = dict.fromkeys("es", np.zeros(base.size)) | {"c": collector.ravel(), "b": base.ravel()}
    instance = {"temp": 27.0, "forced_b": float(drive == "b")}
    ranges = COMMON | {"rth": (10, 2000), "avc2": (6, 25), "wbe": (0, 1)}
    cards = (ParameterSet(VBIC, 1, VBIC.versions[0], draw(rng, ranges), 46) for _ in range(100))
    solved = [np.isfinite(evaluator.evaluate(card, instance, drives)["ic"]).all() for card in cards]
    assert np.mean(solved) >= 0.97


def test_self_heating_is_a_rise_of_the_ambient_temperature():
    values = {"re": 5.0, "xre": 1.0, "vef": 30.0, "avc1": 1.0, "avc2": 15.0}
    card = ParameterSet(VBIC, -1, VBIC.versions[0], values | {"rth": 2e3}, 46)
    volts = {"c": np.array([-3.0]), "b": np.array([-0.8]), "e": np.zeros(1), "s": np.zeros(1)}
    hot = reference.respond(card, {"temp": 27.0, "m": 2.0}, volts)
    [rise] = 2e3 / 2 * (hot["ic"] * volts["c"] + hot["ib"] * volts["b"])
    same = reference.respond(card.without(["rth"]), {"temp": 27.0 + rise, "m": 2.0}, volts)
    assert rise > 10
    assert worst_error(hot, {name: same[name] for name in ("ic", "ib")}) < 1e-7


def faults(tmp_path, text, **keywords):
    (tmp_path / "q.lib").write_text(text)
    return islandga.read_card(tmp_path / "q.lib").simulate(**keywords).faults


def test_the_faults_that_are_blamed_on_ngspice_are_its_own(tmp_path):
    volts = {"c": np.array([-1.0]), "b": np.array([-0.7]), "e": np.zeros(1), "s": np.zeros(1)}
    pnp = Case(ParameterSet(VBIC, -1, VBIC.versions[0], {"rth": 1e3}), {"temp": 27.0}, volts)
    theirs = simulate(pnp.spice_card(), pnp.instance, volts, OPTIONS).currents
    assert worst_error(pnp.evaluations()["numpy"], theirs) > 0.05
    assert "PNP" in faults(tmp_path, ".model q pnp level=9 rth=1k", vb=-0.7, vc=-1)[0]

    cold = without(pnp, "rth")
    more = volts | {"b": volts["b"] - 0.05}
    at = [simulate(cold.spice_card(), {"temp": 127.0}, each, OPTIONS) for each in (volts, more)]
    kelvin = 0.05 / 8.617e-5 / np.log(at[1].currents["ib"] / at[0].currents["ib"])[0]
    is_blamed = bool(faults(tmp_path, ".model q npn level=4", vb=0.7, vc=1, temp=127))
    assert is_blamed == (default_version() < 41) == (kelvin < 390)
    assert not faults(tmp_path, ".model q npn level=4 rth=1k", vb=0.7, vc=1)


def in_ngspice(text, name, volts, celsius=27.0):
    call = Call("x", {})
    return sweep(Circuit(text, name, VBIC, {"temp": celsius}, volts, OPTIONS, call)).currents


@pytest.mark.parametrize(
    "body",
    [
        "q1 c b e s qm",
        "q1 c b e s 0 qm",
        "q1 c b e s t qm m=2\nrt t 0 1k",
        "q1 c b e x t qm\nrt 0 t r={2*ohms}\nrsub x s {ohms}",
    ],
)
def test_a_wrapper_sets_the_thermal_and_substrate_resistances(tmp_path, body):
    text = (
        f".subckt part c b e s\n.param ohms=500\n{body}\n.ends\n"
        ".model qm npn level=9 re=5 rbx=50 rcx=20 rs=10 isp=1e-16 ibcip=1e-15 rth=1500\n"
    )
    (tmp_path / "q.lib").write_text(text)
    vc = np.linspace(0, 2, 21)
    expected = in_ngspice(text, "part", {"c": vc, "b": 0.8 + 0 * vc, "e": 0 * vc, "s": 0 * vc})
    found = islandga.read_card(tmp_path / "q.lib", name="part").simulate(vc=vc, vb=0.8)
    assert worst_error(found, expected, RESISTOR_NOISE) < 1e-4


@needs_models
@pytest.mark.parametrize("name", ["npn13G2", "npn13G2l", "npn13G2v"])
def test_the_transistors_of_ihp_agree_with_ngspice(name):
    path = IHP_LIBRARIES / "cornerHBT.lib"
    vb, vc = (each.ravel() for each in np.meshgrid([0.7, 0.9], np.arange(21) / 10, indexing="ij"))
    volts = {"c": vc, "b": vb, "e": 0 * vc, "s": 0 * vc}
    expected = in_ngspice(f'.lib "{path}" hbt_typ', name, volts)
    found = islandga.read_card(path, name=name, section="hbt_typ").simulate(vc=vc, vb=vb)
    assert worst_error(found, expected, 10 * RESISTOR_NOISE) < 1e-4
