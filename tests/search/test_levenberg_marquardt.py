"""Levenberg-Marquardt within the unit cube."""

from dataclasses import replace

import numpy as np
import pytest

import islandga
from islandga.search import levenberg_marquardt
from islandga.search.levenberg_marquardt import LMState, Watchdog, begin_lm, lm_step, warm_start
from islandga.search.objective import Linearisation
from islandga.serialisation import structure, unstructure
from tests.support.landscapes import POOL, LinearResiduals, run_search


def lm_minimum(objective, start):
    start = np.array(start, float)
    lm = begin_lm(start, objective.costs(start[None], POOL)[0])
    while not lm.has_converged:
        before, lm = lm, lm_step(lm, objective, 1e-12, POOL)
        assert lm.cost <= before.cost
        assert np.abs(lm.point - 0.5).max() <= 0.5
        assert lm.steps < 100
    return lm.point


def test_it_finds_the_least_squares_solution():
    line = LinearResiduals([[1, 0], [1, 1], [1, 2]], [0.1, 0.6, 0.8])
    assert lm_minimum(line, [1, 0]) == pytest.approx([0.15, 0.35], abs=1e-7)


def test_free_variables_compensate_for_one_at_its_bound():
    # Without bounds, the solution is (1.5, 0.1). Clipping that would leave the second at 0.1.
    coupled = LinearResiduals([[1, 0], [1, 1]], [1.5, 1.6])
    assert lm_minimum(coupled, [0.2, 0.9]) == pytest.approx([1.0, 0.6], abs=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_the_result_satisfies_the_kkt_conditions(seed):
    rng = np.random.default_rng(seed)
    objective = LinearResiduals(rng.normal(size=(12, 8)), 3 * rng.normal(size=12))
    point = lm_minimum(objective, rng.integers(2, size=8))
    downhill = np.clip(point - objective.linearise(point, POOL).gradient, 0, 1)
    assert downhill == pytest.approx(point, abs=1e-5)


def test_a_variable_without_effect_does_not_move():
    assert lm_minimum(LinearResiduals([[1, 0]], [0.4]), [0.9, 0.7]) == pytest.approx([0.4, 0.7])


def test_a_nan_derivative_does_not_stop_the_other_variables():
    class Failing(LinearResiduals):
        def linearise(self, point, pool):
            model = super().linearise(point, pool)
            return replace(model, gradient=model.gradient * [1, np.nan])

    found = lm_minimum(Failing(np.eye(2), [0.4, 0.4]), [0.9, 0.7])
    assert found == pytest.approx([0.4, 0.7], abs=1e-6)


@pytest.mark.parametrize(("subsample_minimum", "reached"), [(0.31, 0.31), (1.0, 0.8)])
def test_a_warm_start_is_kept_only_if_it_lowers_the_full_cost(subsample_minimum, reached):
    objective, start = LinearResiduals(np.eye(2), [0.3, 0.3]), np.full(2, 0.8)
    subsampled = LinearResiduals(np.eye(2), [subsample_minimum] * 2)
    lm, steps = warm_start(begin_lm(start, 0.5), objective, subsampled, POOL)
    assert lm.point == pytest.approx([reached] * 2)
    assert lm.cost == pytest.approx(2 * (reached - 0.3) ** 2)
    assert steps > 0


def test_the_warm_start_ends_once_a_step_improves_little():
    objective = LinearResiduals([[1], [0]], [0.3, 5.0])
    assert warm_start(begin_lm(np.array([0.8]), 25.25), objective, objective, POOL)[1] == 1


class CurvedValley:
    """Rosenbrock's, with steep sides and a cost that never reaches zero."""

    def residuals(self, points):
        x, y = 4 * points.T - 2
        return np.array([100 * (y - x**2), 1 - x, 3 + 0 * x]).T

    def costs(self, points, _pool):
        return (self.residuals(points) ** 2).sum(axis=-1)

    def linearise(self, point, _pool):
        jacobian = 4 * np.array([[-200 * (4 * point[0] - 2), 100], [-1, 0], [0, 0]])
        residuals = self.residuals(point)
        return Linearisation(residuals @ residuals, residuals @ jacobian, jacobian.T @ jacobian)


def descent(objective, start, stored=lambda lm: lm):
    states = [begin_lm(np.array(start), objective.costs(np.array([start]), POOL)[0])]
    while not states[-1].has_converged:
        states.append(stored(lm_step(states[-1], objective, 1e-6, POOL)))
    return states


def test_relaxed_steps_shorten_the_way_along_a_curved_valley(monkeypatch):
    watched = descent(CurvedValley(), [0.2, 0.86])
    monkeypatch.setattr(levenberg_marquardt, "_RELAXED_ADVANTAGE", 1e300)
    monotone = descent(CurvedValley(), [0.2, 0.86])
    assert watched[-1].point == pytest.approx([0.75, 0.75], abs=1e-3)
    assert watched[-1].steps < 0.6 * monotone[-1].steps
    assert any(lm.watchdog and lm.watchdog.cost > lm.cost for lm in watched)
    assert (np.diff([lm.cost for lm in watched]) <= 0).all()


def test_a_run_resumes_in_the_middle_of_a_relaxed_step():
    resumed = descent(CurvedValley(), [0.2, 0.86], lambda lm: structure(LMState, unstructure(lm)))
    assert [lm.cost for lm in resumed] == [lm.cost for lm in descent(CurvedValley(), [0.2, 0.86])]


def test_a_relaxed_step_that_leads_nowhere_is_given_up():
    class TwoMinima(LinearResiduals):
        def costs(self, points, pool):
            return np.where(points[:, 0] > 0.5, 2.0, super().costs(points, pool))

    objective, best = TwoMinima([[1], [0]], [0.1, 1]), np.array([0.1])
    lm = replace(begin_lm(best, 1.0), stalled_steps=3, watchdog=Watchdog(np.ones(1), 2.0, 1e9, 1.0))
    assert not lm.has_converged
    for _ in range(2):
        lm = lm_step(lm, objective, 1e-6, POOL)
    assert (lm.has_converged, lm.cost, lm.point) == (True, 1.0, best)


@pytest.mark.parametrize("steps", [{"final_steps": 30}, {"island_steps": 30}])
def test_least_squares_on_the_islands_or_at_the_end_converges_after_the_ga(steps):
    objective = LinearResiduals(np.tri(5), np.tri(5) @ np.full(5, 0.3))
    assert run_search(objective, 2).cost > 1e-3
    assert run_search(objective, 2, least_squares=steps).point == pytest.approx(np.full(5, 0.3))


def test_it_follows_the_boundary_of_an_infeasible_region():
    def residuals(x):
        return np.where(x[:, :1] > 0.5, np.nan, x - [0.9, 0.8])

    found = islandga.minimise(
        residuals, [(0, 1), (0, 1)], start=[0.49999, 0.1], stopping={"generations": 0}
    )
    assert found.x == pytest.approx([0.5, 0.8], abs=1e-3)
