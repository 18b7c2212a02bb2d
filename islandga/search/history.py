"""How a search converged, in a record that stays small however long it runs."""

from dataclasses import dataclass, field, replace

_MOST_ENTRIES = 400
_MOST_ISLANDS = 32


@dataclass(frozen=True)
class Entry:
    evaluations: int
    best: float
    islands: list[float] = field(default_factory=list)
    """Each one's lowest cost; empty for a step of the final refinement."""
    annealed: float | None = None


def recorded(history: list[Entry], entry: Entry) -> list[Entry]:
    """Once the record is full, the entry that is closest to the one before it goes."""
    entries = [*history, replace(entry, islands=entry.islands[:_MOST_ISLANDS])]
    if len(entries) > _MOST_ENTRIES:
        inner = range(1, len(entries) - 1)
        del entries[min(inner, key=lambda n: entries[n].evaluations / entries[n - 1].evaluations)]
    return entries
