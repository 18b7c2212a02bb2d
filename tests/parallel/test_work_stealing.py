"""Work stealing: a worker that is done preempts the others and takes some of their islands."""

import pytest

from islandga.parallel.pool import WorkerPool
from islandga.search.archipelago import evolve, new_archipelago
from islandga.serialisation import to_bytes, unstructure
from tests.support.cluster.launchers import mpiexec, program, run
from tests.support.landscapes import context_of


@pytest.mark.parametrize(("launcher", "ranks", "threads"), [("mpich", 2, 2), ("openmpi", 3, 1)])
def test_each_preemption_reaches_every_rank_once(reports, tmp_path, launcher, ranks, threads):
    command = [*mpiexec(launcher, ranks), *program("preemption", tmp_path)]
    workers = list(range(ranks * threads))
    expected = {
        "results": [workers] * (1 + len(workers)),
        "preempted at the start": [False] * threads,
    }
    assert reports(run(command, ISLANDGA_THREADS=str(threads))) == [expected] * ranks


class UnevenPool(WorkerPool):
    """Two workers, of which the second finishes during the first one's fifth iteration."""

    workers = 2

    def run_until_first_done(self, job):
        answers = iter([False] * 4 + [True])
        results = [job(0, WorkerPool(), answers.__next__), job(1, WorkerPool(), bool)]
        self.preempted = {i["number"]: i["moves"] for islands, _ in results for i in islands}
        return results

    def map(self, job, count):
        results = super().map(job, count)
        self.order = [island["number"] for [island], _ in results]
        return results


def test_a_slow_workers_islands_are_redistributed_first_with_the_same_result():
    context, pool = context_of(islands=4, migration={"interval": 6}), UnevenPool()
    ended, alone = (evolve(new_archipelago(4), context, each) for each in (pool, WorkerPool()))
    assert pool.preempted == {0: 3, 1: 6, 2: 2, 3: 6}
    assert pool.order[:2] == [2, 0]
    assert ended.epoch == 1
    assert to_bytes(unstructure(ended)) == to_bytes(unstructure(alone))
