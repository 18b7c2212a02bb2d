"""Several programs at a time."""

import sys

import pytest

from islandga.errors import Stopped
from islandga.spice.process import at_once, cancellable, run_program
from tests.support.cluster.launchers import is_gone, wait_until

WAITING = """
import os, pathlib, sys, time
pathlib.Path(sys.argv[1] + ".new").write_text(str(os.getpid()))
pathlib.Path(sys.argv[1] + ".new").rename(sys.argv[1])
while not pathlib.Path(sys.argv[2]).exists():
    time.sleep(0.01)
print(sys.argv[1], end="")
"""


@pytest.fixture
def waiting(tmp_path, monkeypatch):
    """A program that writes its id into one file, and waits for another."""
    monkeypatch.setenv("ISLANDGA_THREADS", "2")
    return lambda names: run_program([sys.executable, "-S", "-c", WAITING, *names], tmp_path).log


def test_they_run_together_and_their_results_come_in_order(waiting):
    with at_once(waiting, ["ac", "ba", "cb"]) as results:
        assert list(results) == ["a", "b", "c"]


def test_leaving_the_block_ends_those_that_run_and_starts_no_others(waiting, tmp_path):
    with at_once(waiting, ["ax", "bx", "cx"]):
        wait_until((tmp_path / "a").exists)
        wait_until((tmp_path / "b").exists)
    assert all(is_gone(int((tmp_path / name).read_text())) for name in "ab")
    assert not (tmp_path / "c").exists()


def test_a_stop_reaches_the_caller(waiting, tmp_path):
    def check():
        if (tmp_path / "a").exists():
            raise Stopped("stopped")

    with pytest.raises(Stopped), cancellable(check), at_once(waiting, ["ax"]) as results:
        next(results)
