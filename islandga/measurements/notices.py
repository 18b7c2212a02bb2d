"""Saying once what holds for many files."""

from collections.abc import Iterable


def merged(notices: Iterable[tuple[str, str]]) -> list[str]:
    """Each notice comes with its file, and begins with that file's name."""
    files: dict[str, dict[str, None]] = {}
    for file, notice in notices:
        files.setdefault(notice.removeprefix(file), {})[file] = None
    return [some_of(list(names)) + text for text, names in files.items()]


def some_of(files: list[str]) -> str:
    return files[0] if len(files) == 1 else f"{files[0]} and {len(files) - 1} more"
