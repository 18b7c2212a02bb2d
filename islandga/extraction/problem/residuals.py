"""The residuals of a stage. The GA, least squares and every penalty share this one definition."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from islandga.extraction.objectives import ERRORS, quantity_named
from islandga.extraction.objectives.observed import Observed
from islandga.extraction.points import Array, Indices, Kind, Mask, Points
from islandga.extraction.recipe.keys import Term, Weight
from islandga.extraction.selection import SelectionError, selected
from islandga.kernel.rows import Form

_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Residuals:
    """Of one form on one quantity. Every array has one entry per residual."""

    quantity: str
    form: Form
    device: Indices
    sweep: Indices
    """Residuals with the same number stay in one block."""
    bias: Array
    targets: Array
    weights: Array
    partners: Array | None = None
    knees: Array | None = None


def residuals_of(
    terms: Sequence[Term],
    weights: Sequence[Weight],
    points: Points,
    chosen: Mask,
    most_points: int | None = None,
) -> list[Residuals]:
    """Their squares add up to the cost."""
    emphasis = np.ones(len(points))
    for weight in weights:
        emphasis[selected(points, weight.select, points.usable)] *= weight.weight
    chosen = chosen & (emphasis > 0)
    emphasis *= _thinned(points, chosen, most_points)
    return [each for term in terms for each in _of_term(term, points, chosen, emphasis)]


def _of_term(term: Term, points: Points, chosen: Mask, emphasis: Array) -> list[Residuals]:
    assert term.quantity is not None
    if term.select.curves is None:
        chosen = chosen & (points.kind != Kind.JUNCTION_IV)
    parts = []
    for observed in quantity_named(term.quantity)(points, selected(points, term.select, chosen)):
        if len(observed.at):
            misfit = ERRORS[term.error](observed, points)
            if misfit.is_logarithmic and observed.partners is not None:
                raise SelectionError(
                    f"{term.quantity} has no {term.error} error; use relative, scaled or absolute"
                )
            parts.append((observed, misfit, misfit.counted * emphasis[observed.at]))
    total = sum(shares.sum() for _, _, shares in parts)
    return [
        _rows(term, observed, points, misfit.weights, misfit.is_logarithmic, shares / total)
        for observed, misfit, shares in parts
        if shares.any()
    ]


def _rows(
    term: Term,
    observed: Observed,
    points: Points,
    weights: Array,
    is_logarithmic: bool,
    shares: Array,
) -> Residuals:
    kept = np.flatnonzero(shares)
    at, scale = observed.at[kept], np.sqrt(term.weight * shares[kept])
    spans = 1.0 if observed.spans is None else observed.spans[kept]
    linear = Form.LINEAR if observed.partners is None else Form.DIFFERENCE
    return Residuals(
        observed.quantity,
        Form.LOGARITHMIC if is_logarithmic else linear,
        points.device[at],
        points.curve[at],
        observed.bias[kept],
        observed.values[kept] * spans,
        weights[kept] * scale / spans,
        partners=None if observed.partners is None else observed.partners[kept],
        knees=None if term.robust is None else term.robust * scale,
    )


def _thinned(points: Points, chosen: Mask, most: int | None) -> Mask:
    """About `most` points of each kind of curve, evenly along each curve.

    Every curve begins at another phase, so that together they cover the whole sweep.
    """
    if most is None:
        return chosen
    counts = np.bincount(points.kind[chosen], minlength=len(Kind))
    share = np.minimum(most / np.maximum(counts, 1), 1.0)[points.kind]
    position = np.arange(len(points)) - points.starts[points.curve]
    is_due: Mask = (position * share + points.curve * _GOLDEN) % 1 < share
    return chosen & is_due
