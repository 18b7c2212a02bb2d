"""What users stored with a release opens in every later one. Each folder is one format version."""

import json
import shutil
from pathlib import Path

import pytest

import islandga
from tests.support.fits import SAMPLE, command

VERSIONS = sorted(path for path in Path(__file__).parent.glob("v*") if path.is_dir())


@pytest.fixture(params=VERSIONS, ids=lambda path: path.name)
def stored(request, tmp_path):
    return request.param / "recipe.yaml", shutil.copytree(request.param, tmp_path / "run")


def test_a_finished_run_resumes_to_its_own_card(stored):
    recipe, folder = stored
    before = json.loads((folder / "result.json").read_text())
    assert islandga.fit(recipe, out=folder).result["parameters"] == before["parameters"]


def test_a_stored_search_goes_on_with_more_budget(stored):
    recipe, folder = stored
    before = json.loads((folder / "result.json").read_text())["stages"][0]
    after = islandga.fit(recipe, out=folder, stopping={"generations": 8}).result["stages"][0]
    assert after["history"][0] == before["history"][0]
    assert after["evaluations"] > before["evaluations"]


def test_a_stored_result_gives_its_report_and_status(stored, capsys):
    _, folder = stored
    assert command(capsys, "report", folder, "--data", SAMPLE / "sample.csv")[0] == 0
    assert "W/L 0.4/0.35" in (folder / "report.html").read_text()
    assert json.loads(command(capsys, "status", folder, "--json")[1])["state"] == "finished"
