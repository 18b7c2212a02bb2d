"""The strategy for a user's model: one search over all parameters that have bounds.

Bounds come from the recipe, or else from the parameter's physical range.
"""

import math

from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.quantities import CAPACITANCE
from islandga.strategies.applicability import with_points
from islandga.strategies.current_terms import current_terms
from islandga.strategies.strategy import FitParameter, Keys, Strategy, all_at_once, vary


def _fit_parameters(_coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    table = card.model.parameters
    return {
        name: vary(*record.range)
        for name, record in table.records.items()
        if all(map(math.isfinite, record.range)) and name not in table.switches
    }


def _objective(coverage: DataCoverage, _groups: set[str]) -> list[Keys]:
    main = coverage.points.quantities[0]
    terms = current_terms(main) if main != CAPACITANCE else []
    others = [name for name in coverage.points.family.currents if name != main]
    terms += [term for name in others for term in current_terms(name)]
    return with_points(coverage, [*terms, {"quantity": CAPACITANCE, "error": "scaled"}])


STRATEGY = Strategy(_fit_parameters, _objective, all_at_once)
