"""Single precision: its agreement with double, and the fallback where it is too inaccurate."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from benchmarks.evaluation_cases import CASES
from islandga.kernel.evaluator import Evaluator
from islandga.kernel.rows import Form, Rows
from islandga.models.built_in import MODELS
from tests.support.kernel_cases import fit_near, mosfet_grid

TYPICAL = {case.model: case for case in CASES if case.model in MODELS}


def typical_fit(model="bsim3", **given):
    case = TYPICAL[model]
    card, volts = case.card.updated(given), mosfet_grid(case.card.model.terminals)
    return fit_near(card, case.instances[0] | {"nrd": 1}, volts, list(case.varied), 37)


def single_and_double(fit, rows, isa):
    evaluators = [Evaluator(fit.card.model, isa, each) for each in ("single", "double")]
    block = fit.block(evaluators[0], rows)
    return [each.costs([block], fit.candidates(each))[0] for each in evaluators]


@pytest.mark.parametrize("model", TYPICAL)
@pytest.mark.parametrize("form", [Form.LINEAR, Form.LOGARITHMIC, Form.DIFFERENCE])
def test_costs_agree(model, form, isa):
    fit = typical_fit(model)
    assert_allclose(*single_and_double(fit, [fit.rows(form, huber_delta=1.0)], isa), rtol=1e-3)


def test_single_precision_is_used_where_it_is_reported(isa):
    fit = typical_fit()
    single, double = single_and_double(fit, [fit.rows(Form.LOGARITHMIC)], isa)
    evaluator, exact = (Evaluator(fit.card.model, isa, each) for each in ("single", "double"))
    used = evaluator.precision == "single"
    assert used or isa == "baseline"
    assert (single == single.astype(np.float32)).all() == used
    assert (single != double).any() == used
    assert evaluator.lanes == exact.lanes * (1 + used)


def test_active_nodes_fall_back(isa):
    fit = typical_fit(rsh=100.0)
    assert_array_equal(*single_and_double(fit, [fit.rows(Form.LOGARITHMIC)], isa))


@pytest.mark.parametrize(("ohms", "is_supported"), [(0.0, True), (100.0, False)])
def test_supports_single_excludes_devices_with_active_nodes(isa, ohms, is_supported):
    fit = typical_fit(rsh=ohms)
    single, double = (Evaluator(fit.card.model, isa, each) for each in ("single", "double"))
    expected = is_supported and single.precision == "single"
    assert single.supports_single(fit.card, [fit.instance]) == expected
    assert not double.supports_single(fit.card, [fit.instance])


def test_a_difference_that_cancels_falls_back(isa):
    fit = typical_fit()
    fit.volts = dict.fromkeys("sb", np.zeros(2)) | {"d": np.ones(2), "g": np.array([2, 2.00001])}
    slope = Rows("id", Form.DIFFERENCE, np.array([1]), np.zeros(1), np.ones(1), np.array([0]))
    assert_array_equal(*single_and_double(fit, [slope], isa))


def test_an_overflow_falls_back(isa):
    fit = typical_fit()
    rows = fit.rows(Form.LINEAR)
    single, double = single_and_double(fit, [replace(rows, weights=1e25 * rows.weights)], isa)
    assert np.isfinite(double).all()
    assert_array_equal(single, double)


def test_grams_and_evaluate_are_in_double(isa):
    fit = typical_fit()
    both = [Evaluator(fit.card.model, isa, each) for each in ("single", "double")]
    blocks = [fit.block(both[0], [fit.rows(Form.LINEAR)])]
    candidates = replace(fit.candidates(both[0]), approximate=True)
    assert_array_equal(*(each.grams(blocks, candidates, [0]) for each in both))
    assert_array_equal(*(each.evaluate(fit.card, fit.instance, fit.volts)["id"] for each in both))
