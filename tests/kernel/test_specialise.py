"""The specialised kernel: which cards it covers, and that it matches the general one."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from islandga.extraction.preparation import prepare
from islandga.graph.interpret import interpret
from islandga.kernel.compiler.code import general_code, specialised_code
from islandga.kernel.compiler.specialise import inputs_of
from islandga.kernel.compiler.trace import trace
from islandga.kernel.evaluator import Evaluator
from islandga.kernel.rows import Form
from islandga.models.built_in import MODELS
from islandga.models.parameter_set import ParameterSet
from islandga.recipe.request import read_request
from tests.support.bsim3_cases import bsim3_case
from tests.support.bsim4_cases import bsim4_case
from tests.support.bsimsoi_cases import bsimsoi_case
from tests.support.kernel_cases import fit_near, mosfet_grid

CASES = {
    "bsim3": bsim3_case,
    "bsim4": bsim4_case,
    "bsimsoi, contacted": lambda seed: bsimsoi_case(seed, "resistive contact"),
    "bsimsoi, floating": lambda seed: bsimsoi_case(seed, "floating"),
}


@cache
def specialised_condition(model):
    traced = trace(model)
    return traced, specialised_code(general_code(model, traced), model, traced)[1]


def is_specialised(card, instance, quantities=("id",)):
    traced, condition = specialised_condition(card.model)
    wanted = {f"wanted[{i}]": name in quantities for i, name in enumerate(traced.quantities)}
    return bool(np.all(interpret([condition], inputs_of(traced, [card], [instance]) | wanted)))


def example(name, **given):
    model = MODELS[name]
    card, instance = model.examples[1]
    return ParameterSet(model, 1, model.versions[0], card | given), instance


@cache
def specialised_case(kind, seed):
    """A random card with every parameter that the specialised kernel accepts."""
    case = CASES[kind](seed)
    card = replace(case.card, given=case.card.model.examples[0].card)
    instance = case.instance | {"bjtoff": 0} if "soi" in kind else case.instance
    for name, value in case.card.given.items():
        if is_specialised(larger := card.updated({name: value}), instance):
            card = larger
    assert len(card.given) > 40
    return replace(case, card=card, instance=instance)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", CASES)
def test_the_specialised_kernel_is_bit_identical_to_the_general_one(isa, kind, seed):
    case = specialised_case(kind, seed)
    evaluator, arguments = Evaluator(case.card.model, isa), (case.card, case.instance, case.volts)
    specialised, general = (evaluator.evaluate(*arguments, names)["id"] for names in (["id"], None))
    assert np.isfinite(specialised).all()
    assert_array_equal(specialised, general)


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("name", ["bsim3", "bsim4", "bsimsoi"])
def test_a_lane_that_needs_the_general_kernel_changes_no_other_cost(isa, name, precision):
    card, instance = example(name, a1=0.0, a2=0.8)
    fit = fit_near(card, instance, mosfet_grid(card.model.terminals), ["u0", "vsat", "a1"], 3)
    evaluator = Evaluator(card.model, isa, precision)
    blocks = [fit.block(evaluator, [fit.rows(Form.LOGARITHMIC)])]
    specialised = evaluator.costs(blocks, fit.candidates(evaluator))[0]
    fit.values[0, 2] = 0.1
    mixed = evaluator.costs(blocks, fit.candidates(evaluator))[0]
    assert is_specialised(card, instance)
    assert not is_specialised(card.updated({"a1": 0.1}), instance)
    assert np.isfinite(mixed).all()
    assert mixed[0] != specialised[0]
    assert_array_equal(mixed[1:], specialised[1:])


@pytest.mark.parametrize("name", ["bsim3", "bsim4", "bsimsoi"])
def test_other_quantities_and_resistances_use_the_general_kernel(name):
    card, instance = example(name)
    assert not is_specialised(card, instance, ("id", "ib"))
    assert not is_specialised(card.updated({"rsh": 5.0}), instance | {"nrd": 1.0, "nrs": 1.0})


@pytest.mark.parametrize(
    ("model", "data", "fixed"),
    [
        ("bsim3", "ihp-sg13g2/nmos-hv/*dc_id*300K.mdm", {"tox": "7.4n"}),
        ("bsim4", "ihp-sg13g2/nmos-lv", {}),
        ("bsimsoi", "soi-simulated/soi.csv", {"tox": "19n", "tsi": "340n", "tbox": "400n"}),
    ],
)
def test_the_specialised_kernel_covers_what_the_built_in_strategies_free(
    shared_data, model, data, fixed
):
    prepared, _ = prepare(
        read_request(None, {"model": model, "data": shared_data / data, "fix": fixed})
    )
    plan, instance = prepared.plan, prepared.points.devices[0].instance
    free = {
        each: 0.6 * plan.ranges[name].low + 0.4 * plan.ranges[name].high
        for stage in plan.stages
        for name in stage.free
        for each in (name, *plan.tied.get(name, ()))
    }
    assert is_specialised(plan.start(MODELS[model]).updated(free), instance)
