"""The table of graph operations, and differentiation by its rules."""

import inspect
import re
from pathlib import Path

import numpy as np
import pytest

from islandga.graph.derivatives import derivatives
from islandga.graph.interpret import interpret
from islandga.graph.jacobian import jacobian
from islandga.graph.operations import OPERATIONS, PRIMITIVES
from islandga.graph.symbols import POINT_BIT, Graph
from islandga.kernel.compiler.identities import apply_identities
from islandga.kernel.compiler.reassociate import reassociate
from islandga.kernel.compiler.table import OPCODES

EXT = Path(__file__).parents[2] / "ext"
X = np.linspace(0.11, 2.9, 30)
DIFFERENTIABLE = [
    name for name, each in OPERATIONS.items() if each.derivative and name not in ("where", "loop")
]


def derivative_of(function, at, order=1):
    x = Graph().input("x", POINT_BIT)
    roots = [x.graph.lift(function(x))]
    for _ in range(order):
        roots = derivatives(roots, x)
    return interpret(roots, {"x": at})[0]


def central_difference(function, at, step=1e-6):
    return (function(at + step) - function(at - step)) / (2 * step)


def test_every_operation_has_a_c_form_and_every_primitive_a_spice_form():
    declared = set(re.findall(r"vec (vec_\w+)\(", (EXT / "vector.pxd").read_text()))
    assert all({each.c, each.c_hot or each.c} <= declared for each in OPERATIONS.values())
    assert all(each.spice for each in PRIMITIVES.values())


def test_only_conditions_lack_a_derivative_rule():
    for name, each in OPERATIONS.items():
        is_condition = {"d->?", "dd->?"} & set(getattr(each.numpy, "types", ()))
        assert (each.derivative is None) == bool(is_condition), name


def test_the_opcodes_match_the_c_enum():
    enum = re.search(r"enum \{(.*?)\}", (EXT / "steps.h").read_text(), re.S)[1]
    assert tuple(re.findall(r"\w+", enum.lower())) == OPCODES


@pytest.mark.parametrize("name", DIFFERENTIABLE)
def test_each_rule_against_a_finite_difference(name):
    function = OPERATIONS[name].numpy
    count = getattr(function, "nin", None) or len(inspect.signature(function).parameters)

    def operands(x):
        return (x * x - 2 if name == "absolute" else x * x + 0.1, 3.5 - x, 7 * x)[:count]

    expected = central_difference(lambda x: function(*operands(x)), X)
    found = derivative_of(lambda x: x.graph.apply(name, *operands(x)), X)
    assert found == pytest.approx(expected, rel=1e-7)


def test_conditions_and_powers_against_a_finite_difference():
    def function(x):
        return np.where((x > 1) & ~(x >= 2) | (x == 5), x**2.5, 2.0**x) + x**x

    assert derivative_of(function, X) == pytest.approx(central_difference(function, X), rel=1e-7)


def test_a_compiled_graph_with_a_cache_point_keeps_its_value_and_derivative():
    def function(v):
        return v * np.log(1 + np.exp(v)) + np.log(1 + v) - v * v

    x = Graph().input("x", POINT_BIT)
    roots = reassociate([function(x.graph.cache_point(2 * x, 0))])
    value, derivative = interpret([*roots, *derivatives(roots, x)], {"x": X})
    assert value == pytest.approx(function(2 * X), rel=1e-12)
    assert derivative == pytest.approx(2 * central_difference(function, 2 * X), rel=1e-7)


def test_a_derivative_can_be_differentiated():
    assert derivative_of(lambda x: x * np.log(x), X, order=2) == pytest.approx(1 / X)


def test_a_piecewise_constant_has_a_zero_derivative():
    assert derivative_of(lambda x: np.where(x > 1, 2.0, 3.0), X) == 0


def test_an_infinite_derivative_in_the_branch_not_taken_is_ignored():
    assert derivative_of(lambda x: np.where(x > 0, np.sqrt(x), x), np.float64(0)) == 1


def test_kinks_that_cancel_have_the_right_derivative():
    at = np.float64(0)
    assert derivative_of(lambda x: np.maximum(x, 0.0) - abs(x) / 2, at) == 0.5
    assert derivative_of(lambda x: np.minimum(x, 0.0) + abs(x) / 2, at) == 0.5


def random_terms(graph, seed):
    """Shared terms with every sign, constant and kind of branch, in three variables."""
    rng = np.random.default_rng(seed)
    variables = [graph.input(name, POINT_BIT) for name in "xyz"]
    terms = [*variables, *map(graph.constant, (0.0, 1.0, -1.0, 2.5))]
    forms = [
        lambda a, b, c: a * b + c,
        lambda a, b, c: -a - b * c,
        lambda a, b, c: a / (-2 - b * b),
        lambda a, b, c: np.minimum(a, b + 0.1) * -c,
        lambda a, b, c: np.where(a > 0.3, np.sqrt(a - 0.3), -b),
        lambda a, b, c: np.where(a < 0.2, 1.0, 0.0) * b - c,
    ]
    for _ in range(40):
        terms.append(
            forms[rng.integers(len(forms))](*(terms[i] for i in rng.choice(len(terms), 3)))
        )
    return variables, terms[-8:], {name: rng.uniform(-1, 1, 50) for name in "xyz"}


@pytest.mark.parametrize("seed", range(10))
def test_the_jacobian_agrees_with_plain_forward_mode(seed):
    graph = Graph()
    variables, roots, at = random_terms(graph, seed)
    gradients = jacobian(roots, variables)
    for index, variable in enumerate(variables):
        found = interpret([graph.lift(each.get(index, 0.0)) for each in gradients], at)
        for one, other in zip(found, interpret(derivatives(roots, variable), at), strict=True):
            np.testing.assert_allclose(one - other, 0, atol=1e-10)


@pytest.mark.parametrize("seed", range(10))
def test_identities_change_no_value(seed):
    _, roots, at = random_terms(Graph(), seed)
    roots = reassociate(roots)
    simplified = apply_identities(roots)
    for one, other in zip(interpret(simplified, at), interpret(roots, at), strict=True):
        np.testing.assert_array_equal(one - other, 0)


def test_identities_absorb_signs_zeros_and_ones():
    graph = Graph()
    x, y = (graph.input(name, POINT_BIT) for name in "xy")
    assert apply_identities([1.0 * x + (-x * -1.0) * -y + 0.0 * y])[0] is x - x * y
