"""Any card beside measurements, without fitting it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from islandga.errors import InputError
from islandga.extraction.cards import model_of, parameter_set
from islandga.extraction.engines import open_evaluator
from islandga.extraction.points import Points, Specimen
from islandga.extraction.prediction import Predictor
from islandga.extraction.recipe.keys import CardSource
from islandga.extraction.scoring import USUAL_FLOOR, Comparison, compare, summarise
from islandga.extraction.tabulation import tabulate
from islandga.measurements.curve import Dataset
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet
from islandga.spice.library import CardSet, read_model


@dataclass(frozen=True)
class Appraisal:
    name: str
    points: Points
    predictor: Predictor
    floor: float
    notices: list[str]

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """On every point, whatever screening thinks of it."""
        return compare(self.points, self.predictor, np.ones(len(self.points), bool), self.floor)

    def summary(self) -> dict[str, Any]:
        figures = summarise(self.points, self.comparisons)
        doubted = int((~self.points.usable).sum())
        note = f"{doubted} points that screening would keep out of a fit are counted here"
        return {
            "model": self.predictor.evaluator.model.name,
            "name": self.name,
            "floor": self.floor,
            "points": len(self.points),
            **figures,
            "notices": self.notices + [note] * bool(doubted),
        }


def appraise(source: CardSource, dataset: Dataset, floor: float | None = None) -> Appraisal:
    """Of a file with both types of transistor, the data pick theirs."""
    path, notices = Path(source.path), list(dataset.notices)
    cards = read_model(path, kind=_likely_kind(dataset), name=source.name, section=source.section)
    first = cards.cards[0]
    model = model_of(first)
    table = tabulate(dataset, model, floor)
    points = table.points.with_polarity(model.polarity(first.kind))
    if model.kind(points.polarity) != first.kind:
        raise InputError(
            f"{first.place()}: the card is {first.kind}, but the data are "
            f"{model.kind(points.polarity)}; give a card of that type"
        )
    notices += [*cards.notices, *table.notices]
    server = _Server(cards, model, notices)
    predictor = Predictor(open_evaluator(model.name), server.card_for)
    name = first.name.rpartition(".")[0] if len(cards.cards) > 1 else first.name
    return Appraisal(name, points, predictor, floor or USUAL_FLOOR, notices)


@dataclass
class _Server:
    cards: CardSet
    model: Model
    notices: list[str]
    _served: dict[str, tuple[ParameterSet, Mapping[str, float]]] = field(default_factory=dict)

    def card_for(self, device: Specimen) -> tuple[ParameterSet, Mapping[str, float]]:
        key = repr(device.instance)
        if key not in self._served:
            conditions = {k: v for k, v in device.instance.items() if k in self.model.conditions}
            stated = {k: v for k, v in device.instance.items() if k not in conditions}
            card, instance = self.cards.for_instance(stated, celsius=conditions["temp"])
            found: list[str] = []
            self._served[key] = parameter_set(card, self.model, found), instance | conditions
            self.notices += found if len(self._served) == 1 else []
        return self._served[key]


def _likely_kind(dataset: Dataset) -> str | None:
    drains = [
        c.voltage("d").sum() for c in dataset.curves if "id" in c.measured and "s" in c.terminals
    ]
    return None if not drains else "nmos" if sum(drains) >= 0 else "pmos"
