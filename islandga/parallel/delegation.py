"""A task of the master's that hands part of its work to the ranks that would wait for it."""

from collections.abc import Callable, Sequence
from typing import TypeAlias, TypeVar, cast

from islandga.parallel.pool import WorkerPool
from islandga.serialisation import Tree

T = TypeVar("T")
Delegate: TypeAlias = Callable[[Sequence[Tree]], list[Tree]]
"""Applies one function to each item, with the items divided among the ranks."""


def delegating(
    pool: WorkerPool, task: Callable[[Delegate | None], T], function: Callable[[Tree], Tree]
) -> T:
    """Like `pool.from_master`. The task gets a delegate for `function`, if there are other ranks.

    Threads get no share, since they would only wait for the GIL.
    """

    def delegate(items: Sequence[Tree]) -> list[Tree]:
        ranks = min(pool.ranks, len(items))
        pool.from_master(lambda: {"ranks": ranks})
        pool.exchange({rank: items[rank::ranks] for rank in range(1, ranks)}, [])
        own = [function(item) for item in items[:: ranks or 1]]
        pool.any(False)
        shares = [own, *pool.exchange({}, range(1, ranks))]
        return [shares[number % ranks][number // ranks] for number in range(len(items))]

    def serve(is_needed: bool) -> None:
        shares = pool.exchange({}, [0] * is_needed)
        results = [[function(item) for item in share] for share in shares]
        pool.any(False)
        pool.exchange(dict(enumerate(results)), [])

    with pool.propagating_errors():
        if pool.is_master:
            result = task(delegate if pool.ranks > 1 else None)
            return pool.from_master(lambda: {"result": result})["result"]
        nothing: Callable[[], Tree] = dict
        while "result" not in (message := pool.from_master(nothing)):
            serve(pool.rank < message["ranks"])
        return cast(T, message["result"])
