"""`compare` and `evaluate`"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from islandga.analysis.comparison import Comparison, compare_card
from islandga.analysis.errors import DEFAULT_FLOOR
from islandga.api.arguments import (
    CardLike,
    DataLike,
    as_card,
    card_entry,
    family_of_card,
    model_keys_for,
)
from islandga.api.data import load_for
from islandga.api.finished_fit import PathLike
from islandga.cards.model_card import ModelCard
from islandga.cards.modules import OtherModelError
from islandga.measurements.dataset import Dataset
from islandga.recipe import own_model
from islandga.recipe.request import read_request
from islandga.result_types import Evaluation


def compare(
    card: CardLike,
    data: "DataLike",
    *,
    against: CardLike | None = None,
    temp: float | str | None = None,
    floor: float | str | None = None,
    all_points: bool = False,
    ngspice: int | None = None,
    model: PathLike | None = None,
) -> Comparison:
    """A card on data, with the errors that `fit` would give it. `against` is a second card.

    `temp` is for files that state none. `floor`, in amperes, is by default that of the data, as in
    a fit. With `all_points`, the points that screening excludes count too. `ngspice` and `model`
    are as for `read_card`.
    """
    amperes = read_request(None, {"floor": floor}).recipe.floor
    keys = {"model": model}
    about = {"temp": temp, "model": model_keys_for(card, keys).get("model")}
    dataset = load_for(family_of_card(card, keys), data, about, {})
    return compare_cards(card, against, dataset, amperes, all_points, keys, ngspice)


def evaluate(
    card: CardLike,
    data: "DataLike",
    *,
    temp: float | str | None = None,
    floor: float | str | None = None,
    all_points: bool = False,
    ngspice: int | None = None,
    model: PathLike | None = None,
) -> Evaluation:
    """What `eval --json` prints: the summary of `compare`, with a default floor of 100 pA."""
    floor = DEFAULT_FLOOR if floor is None else floor
    return compare(
        card, data, temp=temp, floor=floor, all_points=all_points, ngspice=ngspice, model=model
    ).summary()


def compare_cards(
    card: CardLike,
    against: CardLike | None,
    dataset: Dataset,
    floor: float | None,
    all_points: bool,
    model_keys: Mapping[str, Any] | None = None,
    ngspice: int | None = None,
) -> Comparison:
    first = compare_card(
        as_card(card, dataset, model_keys, ngspice), dataset, floor, all_points=all_points
    )
    if against is None:
        return first
    if first.card.evaluator.model.verilog_a:
        # A plain file is tried as the first card's model, and then as a built-in one.
        is_plain = not (model_keys_for(against) or isinstance(card_entry(against), ModelCard))
        model_keys = own_model.keys_of(first.card) if is_plain else None
    try:
        other = as_card(against, dataset, model_keys, ngspice)
    except OtherModelError:
        other = as_card(against, dataset, None, ngspice)
    return replace(first, against=compare_card(other, dataset, floor, all_points=all_points))
