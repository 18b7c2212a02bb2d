"""Telling the user about a library: notices, and lists of its names."""

from collections.abc import Iterable, Iterator

from islandga.errors import quote

_MOST_LISTED = 40


class Notices:
    """Remarks in the order in which they arise, each once."""

    def __init__(self) -> None:
        self._lines: dict[str, None] = {}

    def add(self, place: str, text: str) -> None:
        if text:
            self._lines[f"{place}: {text}"] = None

    def __iter__(self) -> Iterator[str]:
        return iter(self._lines)


def listed(names: Iterable[str]) -> str:
    """The names with commas between them, cut short if they are very many."""
    every = list(names)
    rest = len(every) - _MOST_LISTED
    return ", ".join(map(quote, every[:_MOST_LISTED])) + (f" and {rest} more" if rest > 0 else "")
