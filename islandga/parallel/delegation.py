"""Work of the master's that goes to ranks which would otherwise wait for it.

Threads get no share, since they would only wait for the GIL.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar, cast

from islandga.parallel.pool import WorkerPool
from islandga.serialisation import Tree, structure, unstructure

T = TypeVar("T")
Function: TypeAlias = Callable[[Tree, Sequence[Tree]], Sequence[T]]
"""(what all items have in common, some items) -> a result for each."""


@dataclass(frozen=True)
class Delegate:
    pool: WorkerPool
    functions: Sequence[Function[object]]

    def map(
        self, function: Function[T], kind: type[T], items: Sequence[Tree], common: Tree = None
    ) -> list[T]:
        """The items are divided among the ranks. `kind` is the type of a result."""
        pool, ranks = self.pool, min(self.pool.ranks, len(items))
        if ranks <= 1:
            return list(function(common, items))
        pool.from_master(lambda: {"function": self.functions.index(function), "ranks": ranks})
        pool.exchange({rank: [common, items[rank::ranks]] for rank in range(1, ranks)}, [])
        shares = [function(common, items[::ranks])]
        pool.any(False)
        for share in pool.exchange({}, range(1, ranks)):
            shares.append([structure(kind, each) for each in share])
        return [shares[number % ranks][number // ranks] for number in range(len(items))]

    def serve(self, function: int, ranks: int) -> None:
        """The other ranks' side of `map`."""
        shares = self.pool.exchange({}, [0] * (self.pool.rank < ranks))
        results = [unstructure(list(self.functions[function](*share))) for share in shares]
        self.pool.any(False)
        self.pool.exchange(dict(enumerate(results)), [])


def delegating(
    pool: WorkerPool, task: Callable[[Delegate | None], T], functions: Sequence[Function[object]]
) -> T:
    """Like `pool.from_master`. If there are other ranks, the task may give them these functions."""
    delegate = Delegate(pool, functions)
    with pool.propagating_errors():
        if pool.is_master:
            result = task(delegate if pool.ranks > 1 else None)
            return pool.from_master(lambda: {"result": result})["result"]
        nothing: Callable[[], Tree] = dict
        while "result" not in (message := pool.from_master(nothing)):
            delegate.serve(**message)
        return cast(T, message["result"])


def for_master(pool: WorkerPool, rank: int, task: Callable[[], Tree]) -> Tree:
    """Run a task on one rank. Only the master gets its result. Collective."""
    with pool.propagating_errors():
        found = task() if pool.rank == rank else None
        if rank == 0:
            return found
        pool.any(False)
        outgoing = {0: found} if pool.rank == rank else {}
        return next(iter(pool.exchange(outgoing, [rank] * pool.is_master)), None)
