"""Lists of a library's names, for messages."""

from collections.abc import Iterable

from islandga.errors import quote

_MOST_LISTED = 40


def listed(names: Iterable[str]) -> str:
    """The names with commas between them, cut short if they are very many."""
    shown = [quote(name) for name in names]
    rest = len(shown) - _MOST_LISTED
    return ", ".join(shown[:_MOST_LISTED]) + (f" and {rest} more" if rest > 0 else "")
