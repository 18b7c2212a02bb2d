"""The compound GA's schedule, and the adaptive one."""

import numpy as np
import pytest

from islandga.search.annealing import Annealer, anneal, begin_walk
from islandga.search.archipelago import evolve, settle
from islandga.search.population import individual
from tests.support.landscapes import TEAM, Landscape, bowl, context_of, searched

COMPOUND = {"schedule": "compound", "lag": 0, "threshold": None, "t0": 0, "dt": 0, "l": 8, "s": 1}
START = individual(np.full(4, 0.5), 1.0)


def in_turn(*costs):
    """Each batch has the next cost throughout, and the last one lasts."""
    left = list(costs)
    return Landscape(lambda p: np.full(len(p), left.pop(0) if len(left) > 1 else left[0]), 4)


def walked(landscape, annealer=None, epoch=0, **keys):
    context = context_of(landscape, annealing=COMPOUND | keys)
    begun = begin_walk(annealer or Annealer(), START, context.settings.annealing)
    return anneal(begun, epoch, context, TEAM)


def test_the_temperature_falls_from_t0_by_dt_and_stops_at_zero():
    annealer, temperatures = Annealer(), []
    for _ in range(5):
        annealer = walked(in_turn(9.0), annealer, t0=0.5, dt=0.2)
        temperatures.append(annealer.walk.temperature)
    assert temperatures == pytest.approx([0.5, 0.3, 0.1, 0, 0])


@pytest.mark.parametrize(("t0", "share"), [(0, 0), (0.25, np.exp(-2)), (1, np.exp(-0.5))])
def test_a_worse_move_is_accepted_by_the_metropolis_rule(t0, share):
    walks = [walked(in_turn(1.5), epoch=n, t0=t0, l=1).walk for n in range(600)]
    assert np.mean([walk.current.costs[0] == 1.5 for walk in walks]) == pytest.approx(
        share, abs=0.05
    )
    assert all(walk.best.costs[0] == 1.0 for walk in walks)


def test_an_invalid_point_is_refused_however_hot_it_is():
    assert walked(in_turn(np.inf), t0=1e30).walk.current.costs[0] == 1.0


@pytest.mark.parametrize(("l", "s"), [(5, 1), (40, 1), (40, 3)])
def test_a_temperature_ends_after_s_idle_chains_of_l_trials(l, s):
    landscape = in_turn(9.0)
    assert walked(landscape, l=l, s=s).evaluations == len(np.vstack(landscape.batches)) == l * s


def test_a_new_solution_starts_the_count_of_idle_chains_again():
    annealer = walked(in_turn(9.0, 0.5, 9.0, 0.25, 9.0), l=1, s=2)
    assert (annealer.evaluations, annealer.walk.best.costs[0]) == (6, 0.25)


@pytest.mark.parametrize(("threshold", "anneals"), [(0.19, False), (0.21, True)])
def test_annealing_waits_for_the_error_to_fall_below_the_threshold(threshold, anneals):
    progress = searched(in_turn(0.2**2), 3, annealing=COMPOUND | {"threshold": threshold})
    assert progress.archipelago.annealer.rounds == 3 * anneals


def test_without_lag_each_generations_fittest_is_annealed_and_rejoins_it():
    landscape = bowl()
    state = evolve(settle(1), context_of(landscape, annealing=COMPOUND), TEAM)
    bred = landscape.function(landscape.batches[0]).min()
    assert state.islands[0].population.costs[:2].tolist() == [state.last_annealed, bred]


def test_with_lag_the_last_epochs_fittest_is_annealed():
    context = context_of(islands=2, annealing=COMPOUND | {"lag": 1})
    first = evolve(settle(2), context, TEAM)
    assert first.annealer.evaluations == 0
    assert first.annealer.walk.current.costs == first.best.costs
    assert evolve(first, context, TEAM).annealer.rounds == 1


def test_the_adaptive_schedule_is_the_same_in_any_unit_of_cost():
    scaled = Landscape(lambda points: 2.0**-40 * bowl().function(points), 4)
    keys = {"schedule": "adaptive", "lag": 1}
    one, other = (searched(each, 10, annealing=keys) for each in (bowl(), scaled))
    assert any(entry.annealed for entry in one.history)
    assert one.point.tolist() == other.point.tolist()


@pytest.mark.parametrize("keys", [COMPOUND, {"schedule": "adaptive", "lag": 1, "l": 64}])
def test_annealing_goes_on_where_the_ga_stalls(keys):
    landscape = bowl(8)
    annealed = searched(landscape, 30, annealing=keys)
    alone = searched(bowl(8), annealed.evaluations // 20)
    assert annealed.cost < alone.cost / 3
    assert np.abs(np.vstack(landscape.batches) - 0.5).max() <= 0.5
