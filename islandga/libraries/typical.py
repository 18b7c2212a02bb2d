"""A device's typical card, and what the fit beside it knows."""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from statistics import mode

from islandga.cards.model_card import ModelCard
from islandga.cards.parameter_sets import LibrarySets, PlainSets
from islandga.cards.read import read_card_file
from islandga.cards.source import CardSource
from islandga.errors import InputError
from islandga.libraries import verilog_a
from islandga.libraries.device import Request
from islandga.libraries.varied_card import VariedCard
from islandga.points.points import Dut
from islandga.report.result_file import card_digest, read_result, stored_card_text
from islandga.report.verdict import HEADLINES
from islandga.report.verdict.finding import Finding, listed
from islandga.result_types import Result, Statistics
from islandga.runs.outputs import CARD, RESULT
from islandga.strategies.variations import variation_of
from islandga.strategies.variations.variation import Variation

_TOPIC = "Typical card"


@dataclass(frozen=True)
class Typical:
    card: ModelCard
    """As it was read."""
    folder: Path
    result: Result | None
    """Of the fit that wrote the card's file."""
    variation: Variation | None = None
    """Of a Verilog-A model."""

    @property
    def statistics(self) -> Statistics | None:
        return self.result.get("statistics") if self.result else None

    @cached_property
    def own_parameters(self) -> dict[str, float]:
        """Those of its model's own that the fitted devices set, with the commonest values."""
        card, fitted = self.card.sets.first, self.result["devices"] if self.result else []
        devices = [Dut("", each["instance"]).own_parameters for each in fitted]
        names = dict.fromkeys(name for each in devices for name in each if card.model.verilog_a)
        usual = {name: float(card.values()[name]) for name in names}
        values = {name: [each.get(name, usual[name]) for each in devices] for name in names}
        return {name: mode(each) for name, each in values.items() if set(each) != {usual[name]}}

    def varied(self, sets: PlainSets) -> VariedCard:
        """A module's threshold parameter may be left to its default."""
        if self.variation is None:
            return VariedCard(sets, variation_of(sets.first.model))
        values, names = sets.first.values(), list(self.variation.threshold or ())[:1]
        return VariedCard(sets.updated({n: float(values[n]) for n in names}), self.variation)

    @property
    def plain(self) -> ModelCard:
        """With numbers alone."""
        return replace(self.card, sets=PlainSets(self.card.sets.all))

    def findings(self) -> list[Finding]:
        return [self._verdict(), *(Finding(_TOPIC, "note", each) for each in self.card.notices)]

    def _verdict(self) -> Finding:
        step = "Compare it with measurements, with `islandga eval`"
        if self.result is None:
            return Finding(_TOPIC, "warn", "No fit vouches for it: it has no result.json", step)
        if card_digest(stored_card_text(self.folder) or "") != self.result["card_sha256"]:
            return Finding(_TOPIC, "warn", "It was edited after its fit", step)
        verdict = self.result["verdict"]
        status, headline = verdict["status"], HEADLINES[verdict["status"]]
        if status == "pass":
            return Finding(_TOPIC, status, headline)
        topics = [each["topic"] for each in verdict["items"] if each["status"] in ("warn", "fail")]
        return Finding(
            _TOPIC,
            "warn" if status == "warn" else "fail",
            f"{headline}: {listed(list(dict.fromkeys(topics)))}",
            f"See the report in {self.folder}",
        )


def read_typical(source: CardSource, request: Request) -> Typical:
    key = "card" if request.entry.card else "recipe"
    path = Path(source.path)
    folder = path if os.path.isdir(path) else path.parent  # noqa: PTH112 (pathlib can raise)
    try:
        is_fitted = (path == folder or path.name == CARD) and (folder / RESULT).exists()
        result = read_result(folder) if is_fitted else None
    except InputError as error:
        raise request.error(str(error), key) from None
    model = verilog_a.model_for(request, result)
    try:
        card = read_card_file(source, model=model)
    except InputError as error:
        raise request.error(str(error), key) from None
    if not (model or card.evaluator.model.levels or card.evaluator.model.macromodel):
        raise request.error(
            f"no simulator has {card.model}, so it can have no corners; fit another model", key
        )
    if _is_wrapped(card):
        raise request.error(
            "the card's wrapper or expressions depend on the instance, and a library would lose "
            "them; give a card of plain numbers",
            key,
        )
    variation = verilog_a.variation_for(request, model, result) if model else None
    return Typical(card, folder, result, variation)


def _is_wrapped(card: ModelCard) -> bool:
    """Whether an instance gets anything but one of the card's sets, or reaches it changed."""
    if not isinstance(card.sets, LibrarySets):
        return False
    if card.sets.library.connections:
        return True
    sizes = card.evaluator.model.required_sizes
    for typical in card.sets.all:
        for share in (0.3, 0.7):
            instance = {"temp": 100 * share, "m": 2.0} | {
                size: (1 - share) * typical.given.get(f"{size}min", 0.0)
                + share * typical.given.get(f"{size}max", 1e-5)
                for size in sizes
            }
            chosen, reached = card.select(instance)
            if chosen.given != typical.given or dict(reached) != instance:
                return True
    return False
