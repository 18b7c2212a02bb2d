from dataclasses import replace

import numpy as np
import pytest

from islandga.spice.ngspice import simulate
from tests.support.discrete_cases import capacitance_error, mos1_case
from tests.support.junction_cases import OPTIONS, at_points
from tests.support.random_cards import worst_error

pytestmark = [pytest.mark.usefixtures("ngspice"), pytest.mark.ngspice_version]


@pytest.mark.parametrize("seed", range(30))
def test_currents_agree_with_ngspice(seed):
    case = mos1_case(seed)
    expected = simulate(case.spice_card(), case.instance, case.volts).currents
    # ngspice sums a small current from the large terms of its linearised channel.
    noise = 1e-14 * np.abs(expected["id"]).max()
    for evaluator, found in case.evaluations().items():
        assert worst_error(found, expected, noise) < 1e-6, evaluator


@pytest.mark.parametrize("seed", range(100, 115))
def test_series_resistances_agree_with_ngspice(seed):
    case = mos1_case(seed, resistances=True)
    expected = simulate(case.spice_card(), case.instance, case.volts, OPTIONS).currents
    for evaluator, found in case.evaluations().items():
        assert worst_error(found, expected, noise=1e-13) < 1e-5, evaluator


@pytest.mark.parametrize("seed", range(200, 212))
def test_capacitances_agree_with_ngspice(seed):
    case = mos1_case(seed)
    case = at_points(case, np.random.default_rng(seed).choice(len(case.volts["d"]), 24))
    assert capacitance_error(case) < 1e-6


def test_the_oxide_and_the_doping_give_the_defaults():
    case = mos1_case(0)
    given = {"tox": 2e-8, "nsub": 3e16, "nss": 2e10, "u0": 450.0}
    for sign, gate in ((1, 1), (1, 0), (-1, 1), (-1, -1)):
        card = replace(case.card, polarity=sign, given=given | {"tpg": gate})
        volts = {t: sign * case.card.polarity * each for t, each in case.volts.items()}
        own = replace(case, card=card, volts=volts)
        expected = simulate(own.spice_card(), own.instance, own.volts).currents
        assert worst_error(own.evaluations()["numpy"], expected, noise=1e-16) < 1e-6
