"""The strategy for a user's model: the recipe gives the bounds, and one search fits them all."""

from islandga.extraction.points import CAPACITANCE
from islandga.extraction.strategies.mosfet import DRAIN_CURRENT
from islandga.extraction.strategies.strategy import Keys, Strategy, all_at_once
from islandga.extraction.survey import Survey


def _objective(survey: Survey, _groups: set[str]) -> list[Keys]:
    main = survey.points.quantities[0]
    terms = [term | {"quantity": main} for term in DRAIN_CURRENT if main != CAPACITANCE]
    return survey.with_points([*terms, {"quantity": CAPACITANCE, "error": "scaled"}])


STRATEGY = Strategy(lambda _survey, _card: {}, _objective, all_at_once)
