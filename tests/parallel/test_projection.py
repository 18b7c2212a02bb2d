"""The scaling benchmark's projection, which replays a real search's messages at full size."""

import pytest

from benchmarks import scaling, scaling_projection
from islandga.runs.checkpoint import Checkpoints


def test_the_replayed_epoch_holds_an_island_for_each_rank(tmp_path, monkeypatch):
    saved = []
    monkeypatch.setattr(scaling_projection, "GENERATIONS", 8)
    observed = scaling_projection.observe(scaling.RECIPE)
    monkeypatch.setattr(Checkpoints, "save", lambda _, tree: saved.append(tree))

    *_, few = scaling_projection.at_full_size(observed, 16, tmp_path)
    *_, many = scaling_projection.at_full_size(observed, 64, tmp_path)

    assert [island["number"] for island in saved[-1]["archipelago"]["islands"]] == list(range(64))
    assert many / few == pytest.approx(4, rel=0.25)
