"""The search ranks candidates in single precision wherever no node has to be solved."""

import numpy as np
import pytest

from islandga.kernel.blocks import Candidates
from islandga.kernel.evaluator import Evaluator
from islandga.kernel.rows import Form, Rows
from islandga.models import reference
from tests.support.fdsoi_cases import SIZE, B, terminal_volts
from tests.support.junction_cases import bjt_case, diode_case, without
from tests.support.random_cards import SMALLEST_CURRENT, Case

TRANSFER = terminal_volts(*np.meshgrid(np.linspace(-0.5, 5, 111), [0.1, 4]))
CASES = {
    "id": Case(B.updated({"delta": 0.05}), SIZE, TRANSFER),
    "ip": without(diode_case(1), "rs"),
    "ic": without(bjt_case(1), "rb", "rbm", "re", "rc"),
}


@pytest.mark.parametrize("quantity", CASES)
def test_single_precision_is_good_to_a_tenth_of_a_percent(quantity):
    case = CASES[quantity]
    true = reference.respond(case.card, case.instance, case.volts)[quantity]
    points = np.flatnonzero(abs(true) > SMALLEST_CURRENT)
    rows = Rows(quantity, Form.LOGARITHMIC, points, true[points], np.ones(len(points)))
    evaluator = Evaluator(case.card.model, precision="single")
    block = evaluator.block(case.instance, case.volts, [rows])
    itself = Candidates(evaluator.card(case.card), evaluator.positions([]), np.empty((1, 0)))
    assert np.sqrt(evaluator.costs([block], itself).item()) < 1e-3
