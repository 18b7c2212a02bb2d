"""The card that an extraction starts from: the user's or a new one, with the fixed values."""

from dataclasses import replace

from islandga.cards.convert import check_choices, check_settings, known_name
from islandga.cards.model_card import ModelCard
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.quantities import CAPACITANCE
from islandga.recipe.request import Request
from islandga.spice.library.bins import LIMITS
from islandga.spice.versions import default_version
from islandga.strategies.strategy import Strategy


def fixed_values(request: Request, model: Model) -> dict[str, float]:
    return {
        known_name(name, model, request.locations.of(("fix", name))): value
        for name, value in request.recipe.fix.items()
    }


def starting_card(
    request: Request,
    given: ModelCard | None,
    model: Model,
    strategy: Strategy,
    coverage: DataCoverage,
) -> ParameterSet:
    if given is None:
        values = {"tnom": coverage.nominal} if "tnom" in model.parameters.names else {}
        values |= strategy.switches(coverage)
        ngspice = request.recipe.ngspice or default_version()
        card = ParameterSet(model, coverage.points.polarity, model.versions[0], values, ngspice)
    else:
        # A user's model is reloaded from its file.
        card = replace(given.sets.first, model=model).without(LIMITS)
    card = card.updated(fixed_values(request, model))

    def location(name: str) -> str:
        return request.locations.of(("fix", name))

    check_settings(card, location)
    if CAPACITANCE in coverage.points.measured:
        check_choices(card, card.version.unsupported_for_charges, location)
    return card
