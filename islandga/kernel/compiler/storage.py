"""The places in `held` and `flags`, which a module's routines share with set-up."""

from collections.abc import Hashable, Sequence

from islandga.kernel.compiler.set_up import Export
from islandga.kernel.compiler.symbols import Graph, Symbol


class Storage:
    def __init__(self, graph: Graph, first_flags: Sequence[Symbol]) -> None:
        self.held: dict[Hashable, int] = {}
        self.flags: dict[Hashable, int] = {}
        self._exports: dict[Hashable, Export] = {}
        self._demands: set[Hashable] = set()
        self.always = graph.lift(True)
        for place, condition in enumerate(first_flags):
            self.flag_from_set_up(place, condition)

    @property
    def exports(self) -> list[Export]:
        return list(self._exports.values())

    def hold(self, key: Hashable) -> str:
        return f"held[{self.held.setdefault(key, len(self.held))}]"

    def flag(self, key: Hashable) -> str:
        return f"flags[{self.flags.setdefault(key, len(self.flags))}]"

    def hold_from_set_up(self, value: Symbol, demand: Symbol) -> str:
        """All routines share the place."""
        key = ("value", value.number)
        export = self._exports.setdefault(key, Export(value, demand, len(self.held), is_flag=False))
        if (key, demand.number) not in self._demands and demand is not export.demand:
            self._exports[key] = export._replace(demand=export.demand | demand)
        self._demands.add((key, demand.number))
        return self.hold(key)

    def flag_from_set_up(self, key: Hashable, condition: Symbol) -> str:
        if key not in self.flags:
            self._exports[key] = Export(condition, self.always, len(self.flags), is_flag=True)
        return self.flag(key)
