"""Islands, folds, bin trials and a library's devices on groups of ranks."""

import json
from itertools import pairwise

import pytest

from islandga.libraries.fits import DeviceFits
from islandga.parallel.pool import WorkerPool, binomial_tree
from islandga.search.placement import place
from tests.support.cluster import groups, libraries
from tests.support.cluster.launchers import mpiexec, program, run
from tests.support.cluster.recipes import omit_checks, recipe


@pytest.mark.parametrize("ranks", [1, 2, 5, 8, 100])
def test_a_reduction_visits_the_ranks_in_order(ranks):
    def below(rank):
        children = binomial_tree(rank, ranks)[1]
        assert all(binomial_tree(child, ranks)[0] == rank for child in children)
        return [rank, *(each for child in children for each in below(child))]

    assert below(0) == list(range(ranks))


@pytest.mark.parametrize(
    ("islands", "ranks", "threads", "most"),
    [(4, 256, 1, 1), (256, 256, 1, 1), (300, 256, 1, 10), (4096, 256, 1, 128), (500, 256, 2, 2)],
)
def test_every_group_holds_a_few_islands(islands, ranks, threads, most):
    class Cluster(WorkerPool):
        workers = ranks * threads

    pool = Cluster()
    pool.ranks = ranks
    bounds = place(islands, pool).layout.bounds
    counts = [high - low for low, high in pairwise(bounds)]
    assert (bounds[0], sum(counts), min(counts) > 0, max(counts)) == (0, islands, True, most)


def test_jobs_and_islands_on_five_ranks(reports, tmp_path):
    each_rank = reports(run([*mpiexec("mpich", 5), *program("groups", tmp_path)]))
    assert len(each_rank) == 5
    minima = groups.minima()
    for seen in each_rank:
        # One island's population alone has 1,600 words.
        assert 0 < seen.pop("words in an epoch") < 800
        error, steps = seen.pop("signal")
        assert (error, steps >= 4) == ("Stopped('stopped by SIGUSR1')", True)
        assert seen == {
            "minima": minima,
            "reduced": [0, 1, 2, 3, 4],
            "ranks of two jobs": [[0, 1], [2, 3, 4]],
            "ranks of seven": [0, 1, 2, 3, 4, 0, 1],
            "nested": [[[outer, inner] for inner in range(3)] for outer in range(2)],
            "error": ["InputError('bad')", 3],
            "ranks at the end": [1, 1, 1, 5, 1],
            "steps kept": 1,
        }


def test_ranks_stop_in_a_fold_and_resume_to_the_library_of_one_process(
    reports, tmp_path, monkeypatch
):
    for folder in (tmp_path, tmp_path / "alone"):
        libraries.write_recipes(folder)
    ended = run([*mpiexec("mpich", 3), *program("libraries", tmp_path)])
    monkeypatch.setenv("ISLANDGA_THREADS", "1")
    omit_checks(monkeypatch.setattr)
    alone = libraries.write_library(tmp_path / "alone")
    assert alone["fits"]["long"]["cross_validation"]
    for seen in reports(ended):
        assert seen["stop"].startswith("stopped by SIGUSR1")
        assert seen["saved"]
        assert seen["library"] == json.loads(json.dumps(alone).replace("/alone", ""))
    for line in ("long: bins: trying", "long: fold 1/2, stage 1", "long: fold 2/2, stage 1"):
        assert line in ended.stderr


def test_fits_that_share_files_keep_their_order(tmp_path):
    recipes = {
        "first": recipe(),
        "free": recipe(),
        "from the first": recipe(card="out/first/model.lib"),
        "from a later one": recipe(card="elsewhere"),
        "later": recipe(out="elsewhere"),
        "same folder": recipe(out="./elsewhere"),
    }
    for name, keys in recipes.items():
        (tmp_path / f"{name}.yaml").write_text(json.dumps(keys))
    files = {name: tmp_path / f"{name}.yaml" for name in recipes}
    assert DeviceFits(files, {}, tmp_path / "out", progress=False, fresh=False).batches() == [
        ["first", "free", "from a later one"],
        ["from the first", "later"],
        ["same folder"],
    ]
