"""Allocation of the arrays `cache` and `flags`, which a module's functions share with set-up."""

from collections.abc import Hashable, Sequence
from functools import reduce
from operator import or_

from islandga.graph.symbols import Graph, Symbol
from islandga.kernel.compiler.table import Export


class Storage:
    """Gives each key a slot, and returns it as a Cython expression such as `cache[3]`."""

    def __init__(self, graph: Graph, first_flags: Sequence[Symbol]) -> None:
        self.cache: dict[Hashable, int] = {}
        self.flags: dict[Hashable, int] = {}
        self._demands: dict[Hashable, tuple[Symbol, dict[int, Symbol]]] = {}
        """For each cached value from set-up: the value, and the demands for it by symbol number."""
        self._conditions: dict[Hashable, Symbol] = {}
        self.always = graph.lift(True)
        for index, condition in enumerate(first_flags):
            self.flag_from_set_up(index, condition)

    @property
    def exports(self) -> list[Export]:
        values = [
            Export(value, reduce(or_, demands.values()), self.cache[key], is_flag=False)
            for key, (value, demands) in self._demands.items()
        ]
        return values + [
            Export(condition, self.always, self.flags[key], is_flag=True)
            for key, condition in self._conditions.items()
        ]

    def cache_slot(self, key: Hashable) -> str:
        return f"cache[{self.cache.setdefault(key, len(self.cache))}]"

    def flag(self, key: Hashable) -> str:
        return f"flags[{self.flags.setdefault(key, len(self.flags))}]"

    def cache_slot_from_set_up(self, value: Symbol, demand: Symbol) -> str:
        """The slot of a value that set-up computes. All functions share it."""
        key = ("value", value.number)
        self._demands.setdefault(key, (value, {}))[1][demand.number] = demand
        return self.cache_slot(key)

    def flag_from_set_up(self, key: Hashable, condition: Symbol) -> str:
        self._conditions.setdefault(key, condition)
        return self.flag(key)
