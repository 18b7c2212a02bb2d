"""Topologies, migration, reseeding, variants, restarts and stopping."""

from dataclasses import replace

import numpy as np
import pytest

from islandga.search import migration
from islandga.search.island import Island, advance
from islandga.search.levenberg_marquardt import begin_lm
from islandga.search.operators import REPLACEMENTS, TOPOLOGIES
from islandga.search.settings import Search
from tests.support.landscapes import (
    POOL,
    LinearResiduals,
    RecordingObjective,
    bowl,
    context_of,
    plain,
    run_search,
    with_costs,
)


def islands_of(*populations):
    return [Island(number, with_costs(*costs)) for number, costs in enumerate(populations)]


def costs_of(islands):
    return [island.population.costs.tolist() for island in islands]


def migrated(islands, epoch, context):
    elites = migration.elites_of(islands, context)
    offered = migration.leaders(elites, context) or elites
    return migration.migrated(islands, offered, len(islands), epoch, context)


def flat(cost):
    return RecordingObjective(lambda points: np.full(len(points), cost), 2)


@pytest.mark.parametrize(
    ("topology", "island", "islands", "sources"),
    [
        ("ring", 0, 5, {4}),
        ("ring", 3, 5, {2}),
        ("torus", 0, 12, {1, 3, 4, 8}),
        ("torus", 6, 12, {2, 5, 7, 10}),
        ("torus", 0, 7, {1, 6}),
        ("full", 2, 4, {0, 1, 3}),
    ],
)
def test_neighbours(topology, island, islands, sources):
    assert TOPOLOGIES[topology](island, islands) == sources


@pytest.mark.parametrize("topology", TOPOLOGIES.values())
def test_topologies_are_connected_and_have_no_self_loops(topology):
    for count in range(1, 20):
        reached = {0}
        for _ in range(count):
            reached = reached.union(*(topology(each, count) for each in reached))
        assert reached == set(range(count))
        assert not any(each in topology(each, count) for each in reached)


@pytest.mark.parametrize(("policy", "left"), [("if_fitter", [1, 2, 3, 5]), ("worst", [1, 2, 3, 9])])
def test_replacement_policies(policy, left):
    found = REPLACEMENTS[policy](with_costs(1, 3, 5, 7), with_costs(2, 9), None)
    assert found.costs.tolist() == found.points.ravel().tolist() == left


def test_random_replacement_spares_only_the_fittest():
    rng = np.random.default_rng(0)
    found = {
        tuple(REPLACEMENTS["random"](with_costs(1, 3, 5, 7), with_costs(8, 9), rng).costs)
        for _ in range(30)
    }
    assert found == {(1, 3, 8, 9), (1, 5, 8, 9), (1, 7, 8, 9)}


@pytest.mark.parametrize(
    ("keys", "after"),
    [
        ({"count": 0}, [[1, 2, 3], [4, 5, 6], [7, 8, 9]]),
        ({"count": 1}, [[1, 2, 3], [1, 4, 5], [4, 7, 8]]),
        ({"count": 2, "topology": "full"}, [[1, 2, 3], [1, 2, 4], [1, 2, 7]]),
        ({"count": 99, "replace": "worst"}, [[1, 7, 8], [1, 2, 4], [4, 5, 7]]),
    ],
)
def test_migrants_are_the_neighbours_elites_from_before_the_exchange(keys, after):
    islands = islands_of([1, 2, 3], [4, 5, 6], [7, 8, 9])
    assert costs_of(migrated(islands, 0, context_of(migration=keys))) == after


def test_migration_happens_once_per_interval():
    progress = run_search(bowl(), 12, islands=2, migration={"interval": 4})
    epochs = [entry.evaluations for entry in progress.history if entry.islands]
    assert epochs == [2 * 20 * generations for generations in (4, 8, 12)]


def test_a_stalled_island_is_reseeded_unless_it_is_the_best():
    context = context_of(reseed_after=6, migration={"interval": 2})
    islands = islands_of([1, 2], [3, 4], [9, 9.5])
    for epoch in range(4):
        assert all(island.population for island in islands)
        islands[2] = replace(islands[2], population=with_costs(8 - epoch, 9))
        islands = migration.reseeded(islands, epoch, context, POOL)
    assert [island.population is None for island in islands] == [False, True, False]


def test_a_reseeded_island_is_isolated_for_a_while():
    leader, other = islands_of([1, 2], [5, 6])
    islands = [leader, replace(other, isolated_until=3)]
    for epoch, costs in ((2, [5, 6]), (3, [1, 5])):
        assert costs_of(migrated(islands, epoch, context_of()))[1] == costs
        assert costs_of(migration.with_annealed(islands, with_costs(1), epoch))[1] == costs


def test_reseeding_keeps_the_best_and_the_count_of_evaluations():
    landscape = bowl(floor=1.0)
    progress = run_search(landscape, 40, islands=3, reseed_after=2)
    tried = np.vstack(landscape.batches)
    assert any(island.isolated_until for island in progress.archipelago.islands)
    assert (progress.cost, progress.evaluations) == (landscape.function(tried).min(), len(tried))


def test_variants_are_assigned_round_robin_and_inherit_unset_keys():
    variants = [{"population": 6}, {"mutation": {"rate": 0.5}}]
    islands = run_search(bowl(), 2, islands=3, variants=variants).archipelago.islands
    assert [len(island.population) for island in islands] == [6, 20, 6]
    stored = Search.model_validate(plain(variants=variants).model_dump(mode="json"))
    second = stored.of_island(1)
    assert (second.population, second.mutation.kind, second.mutation.rate) == (20, "count", 0.5)


@pytest.mark.parametrize(("error", "restarts"), [(0.09, 0), (0.11, 2)])
def test_a_search_restarts_while_its_error_is_above_the_threshold(error, restarts):
    progress = run_search(flat(error**2), 3, restart={"above": 0.1, "times": 2})
    assert progress.restarts == restarts
    assert progress.evaluations == (restarts + 1) * 3 * 20 + 1


def test_each_restart_has_a_new_seed_and_the_best_of_all_is_kept():
    landscape = bowl(floor=1.0)
    progress = run_search(landscape, 1, restart={"above": 0.1, "times": 5})
    attempts = [landscape.function(batch).min() for batch in landscape.batches[:6]]
    assert len(set(attempts)) == 6
    assert progress.cost == min(attempts) < attempts[-1]


def test_a_search_ends_in_the_generation_that_meets_the_target():
    progress = run_search(bowl(), 500, stopping={"target": 0.05})
    errors = [entry.best**0.5 for entry in progress.history if entry.islands]
    assert errors[-1] <= 0.05 < errors[-2]


def test_a_search_ends_when_patience_runs_out():
    assert run_search(flat(1.0), 500, stopping={"patience": 7}).archipelago.epoch == 1 + 7


def test_the_first_island_runs_lm_from_the_start_before_the_ga():
    objective, start = LinearResiduals(np.eye(3), [0.2, 0.4, 0.6]), np.full(3, 0.9)
    context = context_of(objective, islands=2, least_squares={"island_steps": 5})
    context = replace(context, start=start)
    pausing = replace(context, should_pause=lambda: True)
    [first], [second] = (advance([Island(number)], 0, pausing, POOL) for number in range(2))
    assert (first.lm.steps, len(first.population)) == (1, 1)
    assert first.lm.cost < 0.1 * objective.costs(start[None], POOL)[0]
    assert (second.lm, len(second.population)) == (None, 20)

    [resumed], [uninterrupted] = (advance([each], 0, context, POOL) for each in (first, Island(0)))
    assert (uninterrupted.iterations, len(uninterrupted.population)) == (6, 20)
    assert uninterrupted.fittest.costs[0] < 1e-6
    assert resumed.population.costs.tolist() == uninterrupted.population.costs.tolist()


@pytest.mark.parametrize(("migrant", "incumbent"), [(0.995, 1.0), (0.98, 0.98)])
def test_a_migrant_replaces_the_incumbent_only_if_clearly_better(migrant, incumbent):
    context = context_of(LinearResiduals([[0]], [2.0]), least_squares={"island_steps": 5})
    island = Island(0, with_costs(migrant, 1.0), incumbent=with_costs(1.0), lm_runs=1, iterations=1)
    [island] = advance([island], 1, context, POOL)
    assert island.lm_runs > 1
    assert island.incumbent.costs.tolist() == [incumbent]


def test_a_slightly_better_lm_result_becomes_the_incumbent():
    context = context_of(LinearResiduals([[0]], [0.999]), least_squares={"island_steps": 3})
    island = Island(0, with_costs(1.0, 1.0), incumbent=with_costs(1.0), lm_runs=1, iterations=1)
    assert advance([island], 1, context, POOL)[0].incumbent.costs.tolist() == [0.999**2]


@pytest.mark.parametrize("start", [None, np.full(3, 0.9)])
def test_warm_starts_count_as_steps_only_among_many_islands(start):
    objective, subsampled = (LinearResiduals(np.eye(3), [0.2, 0.4, 1.6]) for _ in range(2))
    objective.subsampled, objective.work, subsampled.work = subsampled, 1, 1

    def after_an_epoch(islands, pauses=False):
        context = context_of(objective, islands=islands, least_squares={"island_steps": 30})
        context = replace(context, start=start, should_pause=lambda: pauses)
        found = [Island(number) for number in range(3)]
        while any(island.iterations < 31 for island in found):
            found = advance(found, 0, context, POOL)
        assert [(island.iterations, len(island.population)) for island in found] == [(31, 20)] * 3
        return [island.evaluations for island in found]

    few, many = after_an_epoch(15), after_an_epoch(16)
    assert max(many) < 0.8 * min(few)
    assert after_an_epoch(16, pauses=True) == many


@pytest.mark.parametrize(("islands", "relieved"), [(15, 0), (16, 2)])
def test_among_many_islands_the_annealer_takes_steps_from_the_first(monkeypatch, islands, relieved):
    steps = []
    monkeypatch.setattr("islandga.search.island.lm_step", lambda lm, *_: steps.append(lm) or lm)
    keys = {"least_squares": {"island_steps": 30}, "annealing": {"schedule": "adaptive"}}
    context = context_of(LinearResiduals(np.eye(2), [0.2, 0.4]), islands=islands, **keys)
    running = begin_lm(np.zeros(2), 0.2)
    for number, expected in enumerate([30 - relieved, 30]):
        steps.clear()
        island = Island(number, with_costs(1.0, 1.0), running, iterations=1)
        assert advance([island], 1, context, POOL)[0].iterations == 31
        assert len(steps) == expected
