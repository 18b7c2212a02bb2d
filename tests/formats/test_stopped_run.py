"""A run that an earlier release stopped in the middle of an epoch resumes and finishes."""

import shutil
from pathlib import Path

import pytest

import islandga
from islandga.extraction.search_runner import SearchRecord
from islandga.runs.checkpoint import Checkpoints
from islandga.search.objective import error_of
from islandga.serialisation import structure, to_bytes, unstructure

STOPPED = Path(__file__).parent / "stopped_v1"
FINAL_ERROR = 0.0026536
"""Of the second stage, in an uninterrupted run of the release that wrote the checkpoint."""


@pytest.fixture
def searches():
    return Checkpoints(STOPPED).load(pytest.fail)["steps"]


def test_the_checkpoint_holds_every_kind_of_search_state(searches):
    finished, stopped = (structure(SearchRecord, each) for each in searches.values())
    assert finished.given
    assert finished.progress.refinement.has_converged
    assert stopped.progress.earlier_best
    archipelago = stopped.progress.archipelago
    assert archipelago.annealer.run.trials > 0
    assert not archipelago.annealer.run.is_over
    first, second, _ = archipelago.islands
    assert not first.lm.has_converged
    assert first.incumbent
    assert first.population.meta_genes.size
    assert second.isolated_until > archipelago.epoch


def test_every_stored_field_is_read_and_written_under_its_stored_name(searches):
    # A field that is renamed without `stored_as` would silently take its default.
    for stored in searches.values():
        written = unstructure(structure(SearchRecord, stored))
        progress = written["progress"]
        islands = progress["archipelago"]["islands"]
        for lm in filter(None, [progress["refinement"], *(each["descent"] for each in islands)]):
            assert lm.pop("watchdog") is None  # The release had none.
        assert to_bytes(written) == to_bytes(stored)


def test_the_run_continues_where_it_stopped_and_finishes(searches, tmp_path, capsys):
    folder = shutil.copytree(STOPPED, tmp_path / "run")
    result = islandga.fit(STOPPED / "recipe.yaml", out=folder, progress=True).result
    log = capsys.readouterr().err
    assert ("stage 1/2" in log, "stage 2/2" in log, result["finished"]) == (False, True, True)
    before = searches["stage 2"]["progress"]["history"]
    after = result["stages"][1]["history"]
    assert len(after) > len(before)
    # Another CPU rounds differently, so the results are not compared bit for bit.
    assert [entry["best"] for entry in after[: len(before)]] == pytest.approx(
        [error_of(entry["best"]) for entry in before], rel=1e-4
    )
    assert result["stages"][1]["error"] == pytest.approx(FINAL_ERROR, rel=1e-3)
