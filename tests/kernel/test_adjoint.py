"""Jacobians by reverse-mode differentiation, against finite differences in the compiled kernels."""

from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from benchmarks.evaluation_cases import CASES
from islandga.graph.operations import OPERATIONS
from islandga.graph.symbols import topological_order
from islandga.kernel.compiler.code import general_code
from islandga.kernel.compiler.trace import trace
from islandga.kernel.evaluator import Candidates, Evaluator
from islandga.kernel.rows import Form, Rows
from islandga.kernel.user_models import evaluator_for
from islandga.modelling import Model, Response, Table
from islandga.models.parameter_set import ParameterSet
from tests.support.kernel_cases import Fit, mosfet_grid

STEP = 1e-7
WITHOUT_NODES = {
    case.model + case.remark: case
    for case in CASES
    if case.model in ("bsim3", "bsim4") and not {"rsh", "rgatemod"} & {*case.fixed, *case.varied}
}
Bias = namedtuple("Bias", "x")
SMOOTH = {
    "signs": lambda a, b, x: abs(a * x - 1) * -(b + x),
    "roots": lambda a, b, x: np.sqrt(a + x) / (b + x),
    "logarithms": lambda a, b, x: np.log(a + x) + np.log1p(b * x) + np.exp(-a * x),
    "softplus": lambda a, b, x: np.log1p(np.exp(a * x - b)),
    "limits": lambda a, b, x: np.minimum(a * x, b + x / 9) - np.maximum(a - x, b * x),
    "products": lambda a, b, x: ((a + x) * (b - x) - (a / x)) / (np.exp(b * x) - (a - x) * (b + x)),
    "steps": lambda a, b, x: np.floor(a * x) * b + np.where(a * x < b, a + x, x / b),
    "no_value_in_the_other_branch": lambda a, b, x: np.where(x > a, np.sqrt(x - a), b * x),
    "no_bias": lambda a, b, x: a * b,
}
AT_ZERO = {
    "switch": lambda z, x: np.where(z > 0, z * x, 0.0),
    "reciprocal": lambda z, x: x / (x + 1 / z),
    "near_reciprocal": lambda z, x: x / (x + 1 / (z + 1e-12)),
    "kink": lambda z, x: np.minimum(-z * x, 0.0),
    "root": lambda z, x: np.sqrt((z * x) ** 2),
}


def evaluate(p, bias, nodes):
    smooth = {f"i{name}": each(p.a, p.b, bias.x) for name, each in SMOOTH.items()}
    return Response(smooth | {f"i{name}": each(p.z, bias.x) for name, each in AT_ZERO.items()})


MODEL = Model(
    name="slopes",
    parameters=Table({"a": 1.3, "b": 0.7, "z": 0.0}),
    instance=Table({}),
    terminals=("y", "x"),
    device=lambda p, instance: p,
    rules=lambda p: (),
    bias=lambda p, volts, nodes: Bias(volts["x"]),
    evaluate=evaluate,
)
X = np.linspace(0.11, 2.9, 37)


def both_ways(evaluator, blocks, candidates):
    sums = np.zeros(len(blocks), np.intp)
    return [
        evaluator.grams(blocks, replace(candidates, first_order=first_order), sums)[0]
        for first_order in (True, False)
    ]


def assert_agree(found, expected, tolerance=1e-4):
    """Each entry to the scale of its two columns, and no finer than the differences' rounding."""
    sizes = np.sqrt(np.diag(expected)) + 1e-9 * np.sqrt(expected[0, 0])
    assert_allclose(found / np.outer(sizes, sizes), expected / np.outer(sizes, sizes), 0, tolerance)


def of_function(isa, name):
    evaluator, card = evaluator_for(MODEL, isa), ParameterSet(MODEL, 1, MODEL.versions[0], {})
    assert evaluator.notice is None
    rows = Rows(f"i{name}", Form.LINEAR, np.arange(len(X)), np.cos(X), np.ones(len(X)))
    block = evaluator.block({}, {"x": X, "y": 0 * X}, [rows])
    values = [1.3, 0.7, 0.0] + STEP * np.eye(4)[:, 1:]
    candidates = Candidates(evaluator.card(card), evaluator.positions("abz"), values)
    return both_ways(evaluator, [block], candidates)


def stepped(case, **given):
    card, varied = case.card.updated(given), list(case.varied)
    centre = np.array([float(card.values()[name]) for name in varied])
    values = centre + STEP * np.eye(len(varied) + 1)[:, 1:] * list(case.varied.values())
    instance = case.instances[0] | {"nrd": 1}
    grid = mosfet_grid(card.model.terminals)
    volts = {name: each * case.supply / 2 for name, each in grid.items()}
    return Fit(card, instance, volts | {"b": 0 * grid["b"] - 0.3}, varied, values)


def test_the_functions_hold_every_operation_that_has_a_derivative():
    roots = general_code(MODEL, trace(MODEL)).results.values()
    used = {each.operation for each in topological_order(roots) if each.depends_on}
    assert {name for name, each in OPERATIONS.items() if each.derivative} - used == {"loop"}


@pytest.mark.parametrize("name", SMOOTH)
def test_each_operation(isa, name):
    found, expected = of_function(isa, name)
    assert (np.diag(expected)[:3] > 0).all()
    assert_agree(found, expected, 1e-5)


@pytest.mark.parametrize("name", AT_ZERO)
def test_a_parameter_at_zero_has_the_slope_of_the_side_that_it_moves_to(isa, name):
    found, expected = of_function(isa, name)
    assert found[3, 3] == pytest.approx(STEP**2 * X @ X, rel=1e-4, abs=0)
    assert_agree(found, expected)


@pytest.mark.parametrize("name", WITHOUT_NODES)
@pytest.mark.parametrize("form", Form)
@pytest.mark.parametrize("huber_delta", [None, 0.3])
def test_each_form_of_row(isa, name, form, huber_delta):
    fit = stepped(WITHOUT_NODES[name])
    evaluator = Evaluator(fit.card.model, isa)
    rows = fit.rows(form, huber_delta=huber_delta)
    rows = replace(rows, targets=0.9 * rows.targets)
    found, expected = both_ways(
        evaluator, [fit.block(evaluator, [rows])], fit.candidates(evaluator)
    )
    assert (found != expected).any()
    assert_agree(found, expected)


@pytest.mark.parametrize("name", ["bsim3", "bsim4"])
def test_effects_that_start_switched_off_have_their_slopes(isa, name):
    case = WITHOUT_NODES[name]
    off = {"alpha0", "dvt0", "dvtp0", "k3", "pdiblc1", "pdiblc2", "pvag", "rdsw", "eta0", "ags"}
    fit = stepped(case, **dict.fromkeys(off & set(case.varied), 0.0))
    evaluator = Evaluator(fit.card.model, isa)
    blocks = [fit.block(evaluator, [fit.rows(Form.LOGARITHMIC)])]
    assert_agree(*both_ways(evaluator, blocks, fit.candidates(evaluator)), 1e-3)


def test_rows_on_several_quantities_and_on_some_of_the_points(isa):
    fit = stepped(WITHOUT_NODES["bsim4, gate tunnelling and GIDL"])
    evaluator = Evaluator(fit.card.model, isa)
    rows = [fit.rows(Form.LOGARITHMIC, name)[n::3] for n, name in enumerate(["id", "ig", "ib"])]
    blocks = [fit.block(evaluator, each) for each in (rows, [], [fit.rows(Form.DIFFERENCE, "qg")])]
    assert_agree(*both_ways(evaluator, blocks, fit.candidates(evaluator)))


@pytest.mark.parametrize("ohms", [0.0, 50.0])
def test_nodes_in_any_candidate_call_for_finite_differences(isa, ohms):
    case = WITHOUT_NODES["bsim3"]
    fit = stepped(replace(case, varied={**case.varied, "rsh": 100.0}), rsh=ohms)
    evaluator = Evaluator(fit.card.model, isa)
    blocks = [fit.block(evaluator, [fit.rows(Form.LOGARITHMIC)])]
    assert_array_equal(*both_ways(evaluator, blocks, fit.candidates(evaluator)))


def test_no_sum_depends_on_other_blocks_other_cards_or_threads(isa):
    fits = [stepped(WITHOUT_NODES["bsim3"], nch=(1 + n / 10) * 1e17) for n in range(20)]
    shared = Evaluator(fits[0].card.model, isa)
    blocks = [fits[0].block(shared, [fits[0].rows(Form.LINEAR, name)]) for name in ("ib", "id")]

    def last_sum(evaluator, fit, blocks):
        candidates = replace(fit.candidates(evaluator), first_order=True)
        return evaluator.grams(blocks, candidates, np.arange(len(blocks)))[-1]

    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda fit: last_sum(shared, fit, blocks), fits * 2))
    alone = [last_sum(Evaluator(fit.card.model, isa), fit, blocks[1:]) for fit in fits]
    assert len({each.tobytes() for each in alone}) == len(fits)
    assert_array_equal(found, alone * 2)
