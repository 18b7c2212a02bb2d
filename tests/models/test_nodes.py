"""The node solvers on equations with known roots, and the continuation over a block's points."""

import numpy as np
import pytest

from islandga.kernel.continuation import NO_POINT, predecessors, sweep_order
from islandga.models.nodes import bracket
from islandga.models.nodes.limits import BY_UNIT
from islandga.models.nodes.newton import Newton


@np.errstate(all="ignore")
def by_bracket(function, start, abstol=0.0):
    """The solution (NaN without convergence), and the number of evaluations."""
    state = bracket.State(np.float64(start))
    for evaluations in range(1, bracket.MAX_ITERATIONS):
        residual = function(state.unknown)
        if not bracket.unconverged(state, residual, abstol):
            return state.unknown, evaluations
        state = bracket.step(state, residual, abstol)
    return np.nan, bracket.MAX_ITERATIONS


@np.errstate(all="ignore")
def by_newton(function, start, abstol=0.0):
    calls = []

    def residual(unknowns, _):
        calls.append(unknowns)
        return function(unknowns)

    newton = Newton(residual, [BY_UNIT["V"]._replace(abstol=abstol)], stable_sign=1.0)
    return newton.solve(np.array([[start]], dtype=float))[0, 0], len(calls)


SOLVERS = pytest.mark.parametrize("solve", [by_bracket, by_newton])


@SOLVERS
@pytest.mark.parametrize(
    ("residual", "root"),
    [
        (lambda x: x - 30, 30),
        (lambda x: np.exp((x - 0.7) / 0.026) - 1, 0.7),
        (lambda x: np.tanh(200 * (x + 1.3)), -1.3),
        (lambda x: 1e-3 * (x - 2), 2),
    ],
    ids=["far", "steep", "step-like", "flat"],
)
def test_a_single_node_finds_its_root(solve, residual, root):
    found, evaluations = solve(residual, 0.0)
    assert found == pytest.approx(root, rel=1e-5)
    assert evaluations < 60


@SOLVERS
@pytest.mark.parametrize(("start", "root"), [(0, 0.3), (0.59, 0.3), (0.61, 0.9), (2, 0.9)])
def test_a_bistable_node_converges_to_the_state_in_whose_basin_it_starts(solve, start, root):
    found, _ = solve(lambda x: 10 * (x - 0.3) * (x - 0.6) * (x - 0.9), start)
    assert found == pytest.approx(root, rel=1e-7)


@SOLVERS
def test_an_equation_without_a_root_never_converges(solve):
    assert np.isnan(solve(lambda x: 1 + x**2, 0.0)[0])


@SOLVERS
def test_abstol_bounds_the_unknown_where_the_residual_is_flat(solve):
    found, _ = solve(lambda x: 1e-4 * np.expm1(x - 0.1), 0.0, abstol=1e-7)
    assert found == pytest.approx(0.1, abs=2e-7)


@pytest.mark.parametrize("polarity", [1, -1])
def test_sweep_order_is_unique_and_runs_away_from_the_first_terminal(polarity):
    table = polarity * np.array([[0, 2.0], [0, 0.5], [0, 2.0], [0, 0.0]])
    ordered, places = sweep_order(table)
    assert list(polarity * ordered[:, 1]) == [0, 0.5, 2]
    assert (ordered[places] == table).all()


def test_a_parabola_along_an_uneven_sweep_is_predicted_exactly():
    volts = np.array([0, 0.1, 0.25, 0.35, 0.55, 3.0])
    chains, weights = predecessors(np.column_stack([0 * volts, volts]))
    true = 0.1 * volts**2 + 0.2 * volts
    for point in (3, 4):
        earlier = [bracket.Solution(true[each]) for each in chains[point]]
        assert bracket.begin(earlier, weights[point]).unknown == pytest.approx(true[point])
    assert (chains[[0, 5]] == NO_POINT).all()


def test_a_high_voltage_sweep_is_continued_in_long_steps():
    volts = np.linspace(0, 100, 21)
    chains, _ = predecessors(np.column_stack([0 * volts, volts]))
    assert list(chains[5]) == [4, 3, 2]
