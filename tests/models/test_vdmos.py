from dataclasses import replace

import numpy as np
import pytest

from islandga.models import reference
from islandga.spice.ngspice import simulate
from tests.support.discrete_cases import capacitance_error, vdmos_case
from tests.support.junction_cases import at_points, without
from tests.support.random_cards import worst_error

pytestmark = [pytest.mark.usefixtures("ngspice"), pytest.mark.ngspice_version]
OPTIONS = "reltol=1e-8 abstol=1e-10 vntol=1e-10 gmin=1e-25 itl1=500 itl2=500"
"""ngspice cannot converge below the rounding of the current through some milliohms."""


def rounding(case):
    """Amperes: ngspice gets a resistor's current from its two potentials."""
    ohms = min(case.card.given.get(name, 1.0) for name in ("rd", "rs", "rb"))
    return 1e-14 * np.abs(case.volts["d"]).max() * case.instance.get("m", 1) / ohms


@pytest.mark.parametrize("seed", range(30))
def test_currents_agree_with_ngspice(seed):
    case = vdmos_case(seed)
    expected = simulate(case.spice_card(), case.instance, case.volts).currents
    for evaluator, found in case.evaluations().items():
        assert worst_error(found, expected) < 1e-6, evaluator


@pytest.mark.parametrize("seed", range(100, 120))
def test_resistances_and_quasi_saturation_agree_with_ngspice(seed):
    case = vdmos_case(seed, resistances=True)
    expected = simulate(case.spice_card(), case.instance, case.volts, OPTIONS).currents
    for evaluator, found in case.evaluations().items():
        assert worst_error(found, expected, rounding(case)) < 1e-5, evaluator


@pytest.mark.parametrize("seed", range(200, 212))
def test_self_heating_agrees_with_ngspice(seed):
    cold = vdmos_case(seed, resistances=True)
    cold = without(cold, "trs1", "trs2") if cold.card.ngspice < 46 else cold
    vds = cold.volts["d"] - cold.volts["s"]
    cold = at_points(cold, (abs(vds) < 10) & (cold.card.polarity * vds > -0.45))
    isothermal = reference.respond(cold.card, cold.instance, cold.volts)["id"]
    per_watt = 1 / np.max(abs(isothermal * (cold.volts["d"] - cold.volts["s"])))
    # Without RB, the body diode's thermal runaway is a second solution, which ngspice may find.
    card = cold.card.updated({"rthjc": 10 * per_watt, "rthca": 50 * per_watt, "rb": 0.5})
    case = replace(cold, card=card, instance=cold.instance | {"thermal": 1.0})
    expected = simulate(case.spice_card(), case.instance, case.volts, OPTIONS).currents
    assert worst_error({"id": isothermal}, {"id": expected["id"]}, 1e-6) > 0.02
    for evaluator, found in case.evaluations().items():
        assert worst_error(found, expected, rounding(case)) < 1e-5, evaluator


@pytest.mark.parametrize("seed", range(300, 312))
def test_capacitances_agree_with_ngspice(seed):
    case = vdmos_case(seed)
    below_breakdown = np.flatnonzero(abs(case.volts["d"] - case.volts["s"]) < 16)
    case = at_points(case, np.random.default_rng(seed).choice(below_breakdown, 24))
    assert capacitance_error(case) < 1e-4


@pytest.mark.parametrize("change", [{}, {"eg": 0.05}, {"fc": 0.97}])
def test_warnings_are_those_of_ngspice(change):
    case = vdmos_case(0)
    case = replace(case, card=case.card.updated(change))
    simulated = simulate(case.spice_card(), case.instance, case.volts)
    assert bool(simulated.complaints) == bool(change)
    assert bool(reference.broken_rules(case.card, case.instance)) == bool(change)
    assert worst_error(case.evaluations()["numpy"], simulated.currents) < 1e-6
