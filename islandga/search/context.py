"""The inputs that stay constant during one search."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from islandga.arrays import Array
from islandga.search.objective import Objective
from islandga.search.settings import Search


class Stream(IntEnum):
    """The first part of a random stream's key, which keeps the streams independent."""

    ISLAND = 0
    ANNEALING = 1
    MIGRATION = 2


@dataclass(frozen=True)
class Context:
    objective: Objective
    settings: Search
    seed: tuple[int, ...]
    start: Array | None
    """The initial guess, if there is one."""
    should_pause: Callable[[], bool]
    """Polled during long work, which then returns early with a state that can be resumed."""

    def rng(self, stream: Stream, *position: int) -> np.random.Generator:
        return np.random.default_rng(
            np.random.SeedSequence(self.seed, spawn_key=(stream, *position))
        )

    def also_pausing_if(self, reason: Callable[[], bool]) -> "Context":
        return replace(self, should_pause=lambda: reason() or self.should_pause())

    def island_settings(self, number: int) -> Search:
        return self._variants[number % len(self._variants)]

    @cached_property
    def _variants(self) -> list[Search]:
        return [self.settings.of_island(n) for n in range(len(self.settings.variants) or 1)]
