"""Which quantities and terms of an objective the data can support."""

from islandga.objectives import direct
from islandga.objectives.residuals import fitted_quantities
from islandga.objectives.terms import Term
from islandga.points.coverage import DataCoverage
from islandga.quantities import Kind
from islandga.strategies.strategy import Keys

_MIN_POINTS = 20


def is_measurable(coverage: DataCoverage, quantity: str, kind: Kind = Kind.IV) -> bool:
    """Whether enough readings of a quantity are above the noise."""
    [observed] = direct.observe(quantity, coverage.points, coverage.points.of_kind(kind))
    return bool(observed.above_noise.sum() >= _MIN_POINTS)


def with_points(coverage: DataCoverage, terms: list[Keys]) -> list[Keys]:
    """The terms for which there is something to fit."""
    points = coverage.points
    return [
        term
        for term in terms
        if fitted_quantities(Term.model_validate(term), [], points, points.usable)
    ]
