"""The scaling benchmark's projections, which replay a real search's messages at full size."""

import pytest

from benchmarks import scaling_library, scaling_projection
from benchmarks.scaling_library import Task
from islandga.runs.checkpoint import Checkpoints
from tests.support.cluster.recipes import omit_checks, recipe


def test_only_a_checkpoint_grows_with_the_islands(tmp_path, monkeypatch):
    saved, keys = [], recipe(search={"population": 32})
    del keys["stopping"]
    omit_checks(monkeypatch.setattr)
    monkeypatch.setattr(scaling_projection, "GENERATIONS", 8)
    observed = scaling_projection.observe(keys, 256)
    monkeypatch.setattr(Checkpoints, "save", lambda _, tree: saved.append(tree))

    few, few_saved = scaling_projection.at_full_size(observed, 64, tmp_path)
    many, many_saved = scaling_projection.at_full_size(observed, 256, tmp_path)

    assert [island["number"] for island in saved[-1]["archipelago"]["islands"]] == list(range(256))
    assert many_saved.bytes / few_saved.bytes == pytest.approx(4, rel=0.1)
    assert (few.hops, many.hops) == (4 * 6 + 1, 4 * 8 + 1)
    assert 1 < many.bytes / few.bytes < 1.4


@pytest.mark.parametrize(("ranks", "seconds"), [(1, 16), (2, 11.5), (3, 7.5), (9, 6.5)])
def test_tasks_are_laid_on_ranks_in_groups(ranks, seconds):
    nested = Task(2, [[Task(2), Task(2)]])
    assert Task(1, [[nested, Task(5), Task(4)]]).duration(ranks, 0.5) == seconds


def test_a_trace_keeps_a_forks_time_out_of_the_serial_part(monkeypatch):
    ticks, tracer = iter([0, 1, 4, 4, 9, 11]), scaling_library.Tracer()
    monkeypatch.setattr(
        scaling_library, "time", type("Clock", (), {"process_time": ticks.__next__})
    )
    with tracer.task() as whole:
        job = tracer.fork(abs)
        assert [job(-1), job(-2)] == [1, 2]
    assert whole == Task(3, [[Task(3), Task(5)]])
