"""Others' models, unchanged, against OpenVAF's builds of them on seeded cards."""

import numpy as np
import pytest

from islandga.kernel.user_models import evaluator_for, load_model
from islandga.models import reference
from islandga.models.parameter_set import instance_values
from tests.support.verilog_a import MODELS, needs_openvaf, osdi
from tests.verilog_a.cases import CASES
from tests.verilog_a.seeded import compare, seeded_card

_COMPILED = (
    *("ekv-n", "psp103-intrinsic", "bsimbulk-intrinsic", "bsimcmg-intrinsic", "bsimimg-intrinsic"),
    *("asmhemt-heated", "mvsg_cmc-heated", "r3_cmc-heated"),
)
"""One card of each model, since a build takes up to a minute. NumPy evaluates the others."""


@needs_openvaf
@pytest.mark.parametrize("case", CASES, ids=str)
def test_currents_and_capacitances(case):
    model, build = load_model(MODELS[case.model]), osdi(MODELS[case.model])
    evaluator = evaluator_for(model)
    assert evaluator.notice is None
    for seed in range(3):
        card = seeded_card(model, case, seed)
        device = model.device(card.values(), instance_values(model, case.instance))
        assert bool(device.equations.unknowns) == case.has_nodes
        evaluate = evaluator.evaluate if str(case) in _COMPILED else reference.respond
        currents, capacitances, expected = compare(evaluate, build, card, case)

        relative, absolute = (1e-4, 1e-13) if case.has_nodes else (1e-6, 1e-15)
        wanted = np.array([each.currents for each in expected])
        np.testing.assert_allclose(currents, wanted, relative, absolute, equal_nan=False)
        assert abs(wanted).max() > 1e-6

        wanted = np.array([each.capacitances for each in expected])
        # Ours are differences of charges, which are rounded.
        floor = 1e-22 + 1e-7 * abs(wanted).max(axis=(1, 2), keepdims=True)
        agrees = abs(capacitances - wanted) <= 1e-4 * abs(wanted) + floor
        if case.has_nodes:
            # Behind a resistor, Im(Y) of a row that conducts has terms that are no charge's.
            by_gate = agrees.reshape(*map(len, case.volts[:2]), -1, *agrees.shape[1:])
            assert agrees[:, 1].all()
            assert by_gate[:, 0].all() or not case.turns_off
        if case.has_nodes and case.turns_off:
            # The charges themselves agree at every bias, with the nodes shared out as when off.
            wanted = np.array([expected[0].shares @ each.charge_slopes for each in expected])
            assert (abs(capacitances - wanted) <= 1e-4 * abs(wanted) + floor).all()
        assert agrees.all() or case.has_nodes
