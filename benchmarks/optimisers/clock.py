"""A cost that records its best value against CPU time, and raises when the time is up."""

import time
from dataclasses import dataclass, field, replace

import numpy as np

from islandga.arrays import Array
from islandga.extraction.problem.cost import Cost
from islandga.parallel.pool import WorkerPool
from islandga.search.objective import Linearisation


class TimeIsUp(Exception):
    pass


@dataclass(frozen=True)
class TimedCost:
    """Wraps the cost of every optimiser in the comparison."""

    cost: Cost
    seconds: float
    started: float = field(default_factory=time.process_time)
    record: list[tuple[float, float, Array]] = field(default_factory=list)
    """The time, the cost and the point of each new best."""
    has_residuals = True

    @property
    def size(self) -> int:
        return self.cost.size

    @property
    def work(self) -> float:
        return self.cost.work

    @property
    def subsampled(self) -> Cost | None:
        """Its CPU time counts, but its values are not recorded."""
        return self.cost.subsampled

    def on(self, cost: Cost) -> "TimedCost":
        """The same clock and record, for the cost in another precision."""
        return replace(self, cost=cost)

    def costs(self, points: Array, pool: WorkerPool) -> Array:
        found = self.cost.costs(points, pool)
        now, best = self._now(), int(np.argmin(found))
        if found[best] < (self.record[-1][1] if self.record else np.inf):
            self.record.append((now, float(found[best]), points[best].copy()))
        return found

    def linearise(self, point: Array, pool: WorkerPool) -> Linearisation:
        self._now()
        return self.cost.linearise(point, pool)

    def _now(self) -> float:
        if (now := time.process_time() - self.started) > self.seconds:
            raise TimeIsUp
        return now
