"""The texts of a model's files, from the disk or from a stored copy."""

import os
from collections.abc import Mapping
from pathlib import Path

from islandga.textfile import read_text

LIMIT_MB = 5
"""Of each file."""

_HEADERS = Path(__file__).with_name("headers")
_STANDARD = {
    "constants.vams": "constants.vams",
    "constants.h": "constants.vams",
    "disciplines.vams": "disciplines.vams",
    "disciplines.h": "disciplines.vams",
    "discipline.h": "disciplines.vams",
}


class Sources:
    """A model's main file and those that it includes. A name is relative to the main file."""

    def __init__(self, text: str, path: Path, stored: Mapping[str, str] | None = None) -> None:
        """With `stored`, the disk is not read."""
        self.text = text
        self.path = path
        self._stored = stored
        self.included: dict[str, str | None] = {}
        """Each name that was looked for, with its text if it exists."""

    def find(self, name: str, including: Path) -> tuple[Path, str] | None:
        """A file beside the one that includes it, or beside the main file, or a standard header."""
        for folder in (including.parent, self.path.parent):
            path = Path(os.path.normpath(folder / name))
            key = name if Path(name).is_absolute() else os.path.relpath(path, self.path.parent)
            if folder != _HEADERS and (text := self.read(key)) is not None:
                return path, text
        if name in _STANDARD:
            return _HEADERS / _STANDARD[name], (_HEADERS / _STANDARD[name]).read_text()
        return None

    def read(self, name: str) -> str | None:
        if name not in self.included:
            path = self.path.parent / name
            if self._stored is not None:
                self.included[name] = self._stored.get(name)
            else:
                # Not Path.is_file, which raises for a name that is too long.
                exists = os.path.isfile(path)  # noqa: PTH113
                self.included[name] = read_text(path, LIMIT_MB) if exists else None
        return self.included[name]
