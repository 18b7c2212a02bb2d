"""A card compared with data."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from islandga.analysis import tables
from islandga.analysis.errors import QuantityErrors, floor_of, quantity_errors, summarise
from islandga.analysis.plotting import comparison_figure
from islandga.analysis.point_table import point_columns
from islandga.arrays import Array
from islandga.cards.model_card import ModelCard
from islandga.cards.points import matched, refuse_fatal
from islandga.errors import InputError
from islandga.formatting import counted
from islandga.json_text import finite
from islandga.measurements.curve import Device
from islandga.measurements.dataset import Dataset
from islandga.notebook import Displayed, TextTable, View
from islandga.points.build import build_points
from islandga.points.figures_of_merit import BiasCondition, Figures, figures
from islandga.points.points import Points
from islandga.result_types import ErrorSummary, Evaluation

if TYPE_CHECKING:
    import matplotlib.figure
    import pandas as pd

_COUNT_ALL = "--all-points (all_points=True) counts them"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Displayed):
    """A card compared with data. `islandga.compare` makes one."""

    PUBLIC = (
        "against", "card", "device_errors", "floor", "linear", "log", "notices", "plot",
        "summary", "to_frame",
    )  # fmt: skip

    card: ModelCard
    points: Points
    floor: float
    """Amperes. Smaller currents do not count in the log error."""
    all_points: bool = False
    """Whether the points that screening excludes count too."""
    notices: tuple[str, ...] = ()
    """What was assumed or left out, one line each."""
    against: "Comparison | None" = None
    """A second card, on the same data."""

    @property
    def linear(self) -> float | None:
        """The RMS linear error of the main quantity, in percent."""
        return self.without_leads.errors["linear"]

    @property
    def log(self) -> float | None:
        """The RMS log error of the main quantity, in decades."""
        return self.without_leads.errors["log"]

    def summary(self) -> Evaluation:
        """What `eval --json` prints."""
        errors = self.without_leads.errors
        found: Evaluation = {
            "model": self.card.model,
            "name": self.card.name,
            "floor": self.floor,
            "points": len(self.points),
            "linear": errors["linear"],
            "log": errors["log"],
            "errors": errors["errors"],
            "devices": errors["devices"],
            "notices": list(self.notices),
        }
        if self.against:
            found["against"] = self.against.summary()
        return finite(found)

    def device_errors(self) -> "pd.DataFrame":
        """A row of error figures for each device and quantity."""
        import pandas as pd

        rows = [
            {"device": each["device"], **each["instance"], **errors}
            for each in self.errors["devices"]
            for errors in each["errors"]
        ]
        return pd.DataFrame(rows).astype(dict.fromkeys(("linear", "log", "relative"), float))

    def to_frame(self) -> "pd.DataFrame":
        """A row for each reading, with its `measured` and its `model` value."""
        import pandas as pd

        return pd.DataFrame(self.columns())

    def plot(self, device: Device | str | None = None) -> "matplotlib.figure.Figure":
        """The key plots of each device, or all plots of one. `device` is words of its label."""
        from islandga.plots.draw import draw

        return draw(comparison_figure(self, device))

    # The rest is internal.

    @cached_property
    def by_quantity(self) -> list[QuantityErrors]:
        chosen = self.points.usable | self.all_points
        return quantity_errors(self.points, lambda _: self.card, chosen, self.floor)

    @cached_property
    def without_leads(self) -> "Comparison":
        """The card alone at the biases as they were set, which is what a simulator gives."""
        if not self.points.lead_resistance:
            return self
        return replace(self, points=replace(self.points, lead_resistance=0.0))

    @cached_property
    def errors(self) -> ErrorSummary:
        return summarise(self.points, self.by_quantity)

    @cached_property
    def modelled(self) -> dict[str, Array]:
        """Like `points.measured`; NaN at the points that do not count."""
        found: dict[str, Array] = {}
        for each in self.by_quantity:
            values = found.setdefault(each.quantity, np.full(len(self.points), np.nan))
            values[each.at] = each.modelled
        return found

    @cached_property
    def modelled_figures(self) -> dict[BiasCondition, Figures]:
        return figures(self.points, self.modelled["id"], is_model=True)

    def columns(self) -> dict[str, np.ndarray]:
        """Of every point, whether it counts or not."""
        is_whole = self.all_points or self.points.usable.all()
        whole = self if is_whole else replace(self, all_points=True)
        return point_columns(self.points, whole.by_quantity)

    def table(self) -> TextTable:
        if self.against:
            return tables.two_card_table(self.errors, self.against.errors)
        return tables.error_table(self.errors)

    def _view(self) -> View:
        devices = counted(len(self.errors["devices"]), "device")
        title = f"{self.card.name} on {devices}: {tables.headline(self.errors)}"
        lines, notices = [tables.floor_line(self.floor)], self.notices
        if other := self.against:
            lines += [f"A: {self.card.place}", f"B: {other.card.place}"]
            title += f"; against {other.card.name}: {tables.headline(other.errors)}"
            notices = tuple(dict.fromkeys([*notices, *other.notices]))
        return View(title, lines, [self.table()], notices)


def compare_card(
    card: ModelCard, dataset: Dataset, floor: float | None = None, *, all_points: bool = False
) -> Comparison:
    """Without a floor, it takes that of the data, as a fit does."""
    built = build_points(dataset, card.evaluator.model, floor)
    points = matched(built.points, card)
    refuse_fatal(points, card)
    notices = [
        *dataset.notices,
        *card.notices,
        *built.notices,
        *card.faults(d.instance for d in points.devices),
    ]
    if excluded := int((~points.usable).sum()):
        notices.append(
            f"{excluded} points that screening would keep out of a fit are counted here"
            if all_points
            else f"screening excludes {counted(excluded, 'point')}, as in a fit; {_COUNT_ALL}"
        )
    if excluded == len(points) and not all_points:
        raise InputError(f"screening excludes every point; see `islandga inspect`. {_COUNT_ALL}")
    comparison = Comparison(card, points, floor or floor_of(points), all_points, tuple(notices))
    if not comparison.by_quantity:
        raise InputError(
            f"{card.place}: {card.model} has none of the measured quantities "
            f"({', '.join(points.quantities)}); give other data, or another card"
        )
    return comparison
