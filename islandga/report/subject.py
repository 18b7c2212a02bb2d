"""A card beside its data: what every part of a report looks at."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from islandga.extraction.points import Array, Points
from islandga.extraction.prediction import Predictor, binned
from islandga.extraction.scoring import Comparison, compare, usual_floor
from islandga.kernel.evaluator import Evaluator
from islandga.models.parameter_set import ParameterSet


@dataclass(frozen=True)
class Subject:
    points: Points
    evaluator: Evaluator
    cards: list[ParameterSet]
    """One, or the bins."""

    @cached_property
    def predictor(self) -> Predictor:
        return Predictor(self.evaluator, binned(self.cards))

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return compare(self.points, self.predictor, self.points.usable, usual_floor(self.points))

    @cached_property
    def modelled(self) -> dict[str, Array]:
        """Like `points.measured`; NaN at the excluded points."""
        found: dict[str, Array] = {}
        for each in self.comparisons:
            values = found.setdefault(each.quantity, np.full(len(self.points), np.nan))
            values[each.at] = each.modelled
        return found
