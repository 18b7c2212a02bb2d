"""`library`"""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from islandga.api.finished_fit import PathLike
from islandga.cards.source import CardSource
from islandga.errors import InputError
from islandga.libraries.build import build
from islandga.libraries.fits import DeviceFits
from islandga.libraries.keys import anchored, read_recipe
from islandga.libraries.page import HEADLINES, overall, page_of, process_rows
from islandga.libraries.sections import netlist
from islandga.notebook import Displayed, TextTable, View
from islandga.parallel.launcher import lone_task_notice
from islandga.parallel.start import open_pool
from islandga.result_types import Verdict
from islandga.runs.lock import locked
from islandga.runs.new_file import Contents, is_among, warn
from islandga.runs.outputs import LIBRARY, PAGE, RESULT
from islandga.runs.run_folder import RunFolder
from islandga.spice.dialects import DEFAULT, dialect_named


@dataclass(frozen=True, repr=False)
class Library(Displayed):
    """A written model library. `islandga.library` makes one."""

    PUBLIC = ("notices", "path", "process", "status", "text", "verdicts")

    path: Path
    """Of library.lib. The report is beside it."""
    text: str
    verdicts: Mapping[str, Verdict]
    """By the device's name."""
    process: Mapping[str, float]
    """Three sigma of what the MOSFETs' corners move, by the recipe's keys."""
    notices: tuple[str, ...] = ()

    @property
    def status(self) -> str:
        """The worst of the verdicts: pass, warn or fail."""
        return overall(self.verdicts)

    def _view(self) -> View:
        rows = [["device", "status", "topic", "finding"]] + [
            [name, each["status"], each["topic"], each["detail"]]
            for name, verdict in self.verdicts.items()
            for each in verdict["items"]
        ]
        title = f"{self.path}: {HEADLINES[self.status]}"
        return View(title, tables=[TextTable("Verdicts", rows)], notices=self.notices)


def library(
    recipe: PathLike | Mapping[str, Any],
    *,
    out: PathLike,
    dialect: str = DEFAULT,
    progress: bool = False,
    fresh: bool = False,
) -> Library:
    """Write a library with corners, mismatch and Monte Carlo, and its report, into a folder.

    `recipe` is a file, or its keys. Devices with a `recipe` are fitted first, and the same call
    resumes them; with `fresh` they start again.
    """
    source = recipe if isinstance(recipe, Mapping) else Path(recipe)
    return write_library(source, RunFolder(Path(out).absolute(), warn), dialect, progress, fresh)


def write_library(
    source: Path | Mapping[str, Any], folder: RunFolder, dialect: str, progress: bool, fresh: bool
) -> Library:
    writer, (recipe, locations) = dialect_named(dialect), read_recipe(source)
    cards = {
        name: entry.card.model_copy(update={"path": str(anchored(entry.card.path, locations))})
        for name, entry in recipe.devices.items()
        if entry.card
    }
    # A fit for another simulator leaves out what that one lacks.
    keys = {} if dialect == DEFAULT else {"dialect": dialect}
    recipes = {
        name: anchored(entry.recipe, locations)
        for name, entry in recipe.devices.items()
        if entry.recipe is not None
    }
    if progress and (notice := lone_task_notice()):
        folder.notify(notice)
    with open_pool() as pool:
        fitted = DeviceFits(recipes, keys, folder.path, progress, fresh).run(pool)
        cards |= {name: CardSource(path=path) for name, path in fitted.items()}
        _check_folder(folder.path, [each.path for each in cards.values()])
        contents = build(recipe, locations, cards, pool)
        text, verdicts = writer.text(netlist(contents.devices)), contents.verdicts(pool)
        pool.from_master(lambda: _write(folder, text, page_of(contents, verdicts)))
    rows = process_rows(contents.process)
    assumed = ", ".join(f"{n} {limit}" for n, limit, *_ in rows if n in contents.process.assumed)
    notices = (f"three sigma is assumed for {assumed}; state yours under `process`",) * bool(
        assumed
    )
    return Library(folder.path / LIBRARY, text, verdicts, contents.process.limits, notices)


def _write(folder: RunFolder, text: str, page: Contents) -> None:
    with locked(folder.path, folder.notify):
        folder.write(LIBRARY, text.encode())
        folder.write(PAGE, page)


def _check_folder(folder: Path, cards: list[str]) -> None:
    if os.path.exists(folder / RESULT):  # noqa: PTH110 (pathlib raises on a name that is too long)
        raise InputError(f"{folder}: holds a fit, whose report would be lost; name another folder")
    if is_among(folder / LIBRARY, cards):
        raise InputError(f"{folder / LIBRARY}: is one of the inputs; name another folder")
