"""A finished fit, from `fit` or from its folder."""

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from islandga.analysis import simulator_check, tables
from islandga.analysis.comparison import Comparison
from islandga.cards.model_card import ModelCard
from islandga.errors import InputError
from islandga.json_text import finite
from islandga.measurements.curve import Device
from islandga.measurements.dataset import Dataset
from islandga.notebook import Displayed, View
from islandga.report import load
from islandga.report.page import page_of
from islandga.report.plots import figure_groups
from islandga.report.result_file import (
    card_digest,
    read_result,
    refuse_edited_card,
    stored_card_text,
)
from islandga.report.verdict import HEADLINES, verdict_table
from islandga.result_types import Result, Verification
from islandga.runs import checkpoint
from islandga.runs.new_file import check_target, warn, write_new
from islandga.runs.outputs import CARD, DATA_COPY, PAGE, RESULT
from islandga.runs.run_folder import RunFolder
from islandga.spice.card_file import library_files

if TYPE_CHECKING:
    import matplotlib.figure
    import pandas as pd

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Origin:
    """Where a fit's data and model are."""

    folder: Path | None = None
    moved_to: list[str] | None = None
    objects: Mapping[str, Any] | None = None
    model_keys: Mapping[str, Any] | None = None


@dataclass(frozen=True, repr=False)
class Fit(Displayed):
    """A finished extraction. `islandga.fit` and `islandga.load_fit` make one."""

    PUBLIC = (
        "card", "comparison", "data", "folder", "model", "plot", "report", "result", "to_frame",
        "verify",
    )  # fmt: skip

    card: str
    """The text of model.lib."""
    result: Result
    """What result.json holds."""

    # Not a field: a fit is compared and copied by its card and its result alone.
    _origin = Origin()

    @classmethod
    def of(cls, card: str, result: Result, origin: Origin) -> "Fit":
        fit = cls(card, result)
        vars(fit)["_origin"] = origin
        return fit

    @property
    def folder(self) -> Path | None:
        """Where its files are; None if `fit` was given no `out`."""
        return self._origin.folder

    @cached_property
    def model(self) -> ModelCard:
        """The fitted card."""
        card = load.restore_card(self.result, self._place, self._origin.model_keys)
        if card_digest(self.card) != self.result["card_sha256"]:
            return card
        header = self.card.removesuffix(card.text).splitlines()
        return replace(card, comments=tuple(line.removeprefix("* ") for line in header))

    @cached_property
    def data(self) -> Dataset:
        """The fitted data. Files are read again, and refused if they have changed."""
        origin = self._origin
        return load.restore_data(self.result, self._place, origin.moved_to, origin.objects)

    @cached_property
    def comparison(self) -> Comparison:
        """The fitted card on the fitted data."""
        return load.restore_comparison(self.result, self._place, self.model, self.data)

    def plot(self, device: Device | str | None = None) -> "matplotlib.figure.Figure":
        """The key plots of each device, or all plots of one. `device` is words of its label."""
        return self.comparison.plot(device)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each fitted parameter: its value, uncertainty, bounds and description."""
        import pandas as pd

        rows = {
            name: {
                "value": each["value"],
                "uncertainty": each["uncertainty"],
                "unit": self.model.describe(name).unit,
                "low": each["bounds"][0],
                "high": each["bounds"][1],
                "on_bound": each["on_bound"] or "",
                "determined": each["determined"],
                "varies_with_size": each["varies_with_size"],
                "description": self.model.describe(name).description,
            }
            for name, each in self.result["free"].items()
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("parameter")

    def report(self, path: PathLike | None = None, *, overwrite: bool = False) -> Path:
        """Write the report: to `path`, or else to report.html in the fit's folder."""
        page = page_of(self.result, self.model, figure_groups(self.comparison, self.result))
        if path is not None:
            check_target(Path(path), self._input_files())
            return write_new(Path(path), page, overwrite)
        if self.folder is None:
            raise InputError("report: this fit has no folder; name a file, such as 'report.html'")
        refuse_edited_card(self.folder, self.result)
        return RunFolder(self.folder, warn).write(PAGE, page)

    def verify(self) -> Verification:
        """Simulate `card` in ngspice at every point. Returns what `verify --json` prints."""
        thorough = simulator_check.THOROUGH
        return finite(simulator_check.verify_text(self.comparison, self.card, thorough))

    def __getstate__(self) -> dict[str, Any]:
        """A compiled model cannot be sent to another process. It is restored there on demand."""
        origin = replace(self._origin, objects=None)
        return {"card": self.card, "result": self.result, "_origin": origin}

    @property
    def _place(self) -> Path:
        return self.folder or Path()

    def _input_files(self) -> Iterator[str | Path]:
        yield from (*self.data.digests, self.model.model_file)
        if self.folder:
            yield from (self.folder / name for name in (CARD, RESULT, DATA_COPY, checkpoint.NAME))
        if card := self.result["recipe"].get("card"):
            yield from library_files(card["path"], card.get("section"))

    def _view(self) -> View:
        result, verdict = self.result, self.result["verdict"]
        return View(
            f"{result['name']}, {result['model']}: {tables.headline(result)}. "
            + HEADLINES[verdict["status"]],
            tables.fit_table_legend(result),
            [verdict_table(verdict), tables.fit_table(result)],
            [*result["notices"], *result["findings"]],
        )


def load_fit(
    folder: PathLike,
    *,
    data: PathLike | Sequence[PathLike] | None = None,
    model: PathLike | None = None,
    osdi: PathLike | None = None,
) -> Fit:
    """The fit that `fit` wrote into a folder.

    `data` and `model` are where its files are, if they have moved. `osdi` is as in a recipe.
    """
    files = {"model": model, "osdi": osdi}
    keys = {key: str(Path(each).absolute()) for key, each in files.items() if each}
    path = Path(folder).absolute()
    result = read_result(Path(folder))
    text = stored_card_text(path) or load.restore_card(result, path, keys).text
    if card_digest(text) != result["card_sha256"]:
        warnings.warn(
            f"{path / CARD}: is missing or was edited; `model` is the card as it was fitted, and "
            "`read_card` reads the file as it is",
            stacklevel=2,
        )
    paths = [data] if isinstance(data, str | os.PathLike) else data or ()
    return Fit.of(
        text, result, Origin(path, [str(Path(each).absolute()) for each in paths], None, keys)
    )
