"""The card that an extraction starts from: the user's or a new one, with the fixed values."""

from pathlib import Path

from islandga.errors import InputError
from islandga.extraction.cards import check_settings, known_name, parameter_set
from islandga.extraction.recipe.request import Request
from islandga.extraction.strategies.strategy import Strategy
from islandga.extraction.survey import Survey
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet
from islandga.spice.card import Card
from islandga.spice.library import read_model


def read_start(request: Request, kind: str | None, notices: list[str]) -> Card | None:
    if (source := request.recipe.card) is None:
        return None
    found = read_model(Path(source.path), kind=kind, name=source.name, section=source.section)
    if len(found.cards) > 1:
        raise InputError(
            f"{source.path}: holds {len(found.cards)} bins, and a fit starts from one card; "
            f"name one, as in `card: {{path: ..., name: {found.cards[0].name}}}`"
        )
    notices += found.notices
    return found.cards[0]


def fixed_values(request: Request, model: Model) -> dict[str, float]:
    return {
        known_name(name, model, request.places.of(("fix", name))): value
        for name, value in request.recipe.fix.items()
    }


def starting_card(
    request: Request,
    given: Card | None,
    model: Model,
    strategy: Strategy,
    survey: Survey,
    notices: list[str],
) -> ParameterSet:
    polarity = survey.points.polarity
    if given is None:
        card = ParameterSet(model, polarity, model.versions[0], strategy.switches(survey))
        if "tnom" in model.parameters.names:
            card = card.updated({"tnom": survey.nominal})
    else:
        card = parameter_set(given, model, notices)
        if card.polarity != polarity:
            raise InputError(
                f"{given.place()}: the card is {given.kind}, but the data are "
                f"{model.kind(polarity)}; give a card of that type"
            )
        card = card.without(("lmin", "lmax", "wmin", "wmax"))
    card = card.updated(fixed_values(request, model))
    check_settings(card, lambda name: request.places.of(("fix", name)))
    return card
