"""The parts of a report that ranks compute side by side."""

from types import SimpleNamespace

import pytest

from islandga.analysis import assessment
from islandga.analysis.alignment import align
from islandga.analysis.assessment import Assessment
from islandga.json_text import finite
from islandga.serialisation import from_bytes, to_bytes

SENT = ("aligned", "statistics", "checks")


def sent(tree):
    return from_bytes(memoryview(to_bytes(tree)))


def pool_of(ranks, answer):
    """`answer(job, rank)` stands for a rank's work."""
    return SimpleNamespace(
        ranks=ranks, map=lambda job, count: [sent(answer(job, rank)) for rank in range(count)]
    )


def computed_on(ranks, comparison):
    """One assessment plays every rank in turn, and forgets each one's parts."""
    found = Assessment(comparison)

    def answer(job, rank):
        own = job(rank, None)
        for name in ("merit", "statistics", "checks"):
            vars(found).pop(name, None)
        return own

    found.compute_on(pool_of(ranks, answer))
    return found


@pytest.mark.parametrize("ranks", [2, 3, 5])
def test_ranks_give_every_part_as_one_process_does(comparison, ranks):
    found, alone = vars(computed_on(ranks, comparison)), Assessment(comparison)
    for name in (*SENT, "merit"):
        assert finite(found[name]) == finite(getattr(alone, name))


def test_a_part_that_fails_does_so_only_when_it_is_needed(comparison, monkeypatch):
    monkeypatch.setattr(assessment, "run_checks", lambda _: 1 / 0)
    master = computed_on(2, comparison)
    assert "aligned" in vars(master)
    with pytest.raises(ZeroDivisionError):
        master.checks  # noqa: B018


@pytest.mark.parametrize("ranks", [2, 50])
def test_ranks_align_the_devices_as_one_process_does(comparison, ranks):
    shared = align(comparison, pool_of(ranks, lambda job, rank: job(rank, None)))
    assert [to_bytes(vars(each)) for each in shared] == [
        to_bytes(vars(each)) for each in align(comparison)
    ]
