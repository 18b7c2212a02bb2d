"""The convergence history of a search, thinned to a bounded size."""

from dataclasses import dataclass, field

_MAX_ENTRIES = 400
MAX_ISLANDS = 32


@dataclass(frozen=True)
class HistoryEntry:
    evaluations: int
    best: float
    islands: list[float] = field(default_factory=list)
    """The first islands' lowest costs; empty for a step of the final refinement."""
    annealed: float | None = None


def appended(history: list[HistoryEntry], entry: HistoryEntry) -> list[HistoryEntry]:
    """Append an entry. A full history drops the one closest to its predecessor on a log axis."""
    entries = [*history, entry]
    if len(entries) > _MAX_ENTRIES:
        inner = range(1, len(entries) - 1)
        del entries[min(inner, key=lambda n: entries[n].evaluations / entries[n - 1].evaluations)]
    return entries
