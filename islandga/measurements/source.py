"""One entry of a recipe's `data:` list: where the files are, and what they leave out."""

import glob
from pathlib import Path
from typing import Self

from pydantic import Field

from islandga.settings import Celsius, Number, Settings


class DataSource(Settings):
    """What is given here holds for every file of `path`, and overrides what the files state."""

    path: str = Field(min_length=1)
    """A file, a folder or a pattern."""
    device: dict[str, Number] = Field(default_factory=dict)
    temp: Celsius | None = None
    bias: dict[str, Number] = Field(default_factory=dict)

    def relative_to(self, folder: Path) -> Self:
        """The same source, with its paths taken from `folder`."""
        path = Path(self.path).expanduser()
        is_pattern = not (folder / path).exists() and glob.escape(self.path) != self.path
        base = Path(glob.escape(str(folder))) if is_pattern else folder
        return self.model_copy(update={"path": str(base / path)})
