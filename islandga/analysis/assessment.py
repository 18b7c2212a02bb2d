"""The parts of a fit's report that do not depend on each other, so that ranks can share them."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from islandga.analysis.alignment import aligned_summary
from islandga.analysis.checks import run_checks
from islandga.analysis.comparison import Comparison
from islandga.analysis.merit import merit_of
from islandga.analysis.plotting import device_figures
from islandga.analysis.statistics.summary import statistics_of
from islandga.parallel.pool import WorkerPool
from islandga.plots.plot import FigureGroup
from islandga.result_types import Aligned, CheckResult, Merit, Statistics
from islandga.serialisation import Tree


@dataclass(frozen=True)
class Assessment:
    """Each part is computed when it is first needed, unless `compute_on` has done so."""

    comparison: Comparison

    @cached_property
    def aligned(self) -> Aligned | None:
        return aligned_summary(self.comparison)

    @cached_property
    def statistics(self) -> Statistics | None:
        return statistics_of(self.comparison, self.aligned)

    @cached_property
    def checks(self) -> dict[str, CheckResult]:
        return run_checks(self.comparison)

    @cached_property
    def merit(self) -> Merit | None:
        return merit_of(self.comparison)

    @cached_property
    def figures(self) -> FigureGroup:
        return device_figures(self.comparison)

    def compute_on(self, pool: WorkerPool) -> None:
        """All ranks take part, and get all parts but the figures, which are too large to send."""
        if pool.ranks == 1:
            return
        vars(self)["aligned"] = aligned_summary(self.comparison, pool)

        def compute(rank: int, _: WorkerPool) -> Tree:
            found = {}
            for name in ("merit", "statistics", "checks")[rank :: pool.ranks]:
                # It is raised again when that part is needed, so that it cannot lose the card.
                with suppress(Exception):
                    found[name] = getattr(self, name)
            return found

        for found in pool.map(compute, pool.ranks):
            vars(self).update(found)
