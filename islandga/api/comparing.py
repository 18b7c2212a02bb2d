"""`compare` and `evaluate`"""

from dataclasses import replace

from islandga.analysis.comparison import Comparison, compare_card
from islandga.analysis.errors import DEFAULT_FLOOR
from islandga.api.arguments import CardLike, DataLike, as_card, family_of_card
from islandga.api.data import load_for
from islandga.api.finished_fit import PathLike
from islandga.measurements.dataset import Dataset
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
) -> Comparison:
    """A card on data, with the errors that `fit` would give it. `against` is a second card.

    `temp` is for files that state none. `floor`, in amperes, is by default that of the data, as in
    a fit. With `all_points`, the points that screening excludes count too. `ngspice` is as
    for `read_card`.
    """
    amperes = read_request(None, {"floor": floor}).recipe.floor
    dataset = load_for(family_of_card(card), data, {"temp": temp, "screening": None}, {})
    return compare_cards(card, against, dataset, amperes, all_points, ngspice=ngspice)


def evaluate(
    card: CardLike,
    data: "DataLike",
    *,
    temp: float | str | None = None,
    floor: float | str | None = None,
    all_points: bool = False,
    ngspice: int | None = None,
) -> Evaluation:
    """What `eval --json` prints: the summary of `compare`, with a default floor of 100 pA."""
    floor = DEFAULT_FLOOR if floor is None else floor
    return compare(
        card, data, temp=temp, floor=floor, all_points=all_points, ngspice=ngspice
    ).summary()


def compare_cards(
    card: CardLike,
    against: CardLike | None,
    dataset: Dataset,
    floor: float | None,
    all_points: bool,
    model: PathLike | None = None,
    ngspice: int | None = None,
) -> Comparison:
    first = compare_card(
        as_card(card, dataset, model, ngspice), dataset, floor, all_points=all_points
    )
    if against is None:
        return first
    second = compare_card(
        as_card(against, dataset, model, ngspice), dataset, floor, all_points=all_points
    )
    return replace(first, against=second)
