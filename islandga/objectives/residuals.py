"""The residuals of a stage. The GA, least squares and every penalty share this one definition."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from islandga.arrays import Array, Indices, Mask
from islandga.kernel.rows import Form
from islandga.objectives import ERRORS, quantity_named
from islandga.objectives.observed import Misfit, Observed
from islandga.objectives.terms import Term, Weight
from islandga.points.points import Points, cached_by_points
from islandga.points.selection import SelectionError, selected
from islandga.quantities import Kind

_GOLDEN_RATIO = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Residuals:
    """Residuals of one form on one quantity. All arrays but one have an entry for each."""

    quantity: str
    form: Form
    device: Indices
    sweep: Indices
    """Residuals with the same number stay in one block."""
    bias_table: Array
    targets: Array
    weights: Array
    partners: Array | None = None
    """The bias at the second point of a finite-difference stencil."""
    huber_deltas: Array | None = None
    seconds: Array | None = None
    """The bias at its third point."""
    bias_rows: Indices | None = None
    """Each residual's row of `bias_table`, if they are not in the same order."""

    @property
    def bias(self) -> Array:
        return self.bias_of(np.arange(len(self.targets)))

    def bias_of(self, at: Indices) -> Array:
        return self.bias_table.take(at if self.bias_rows is None else self.bias_rows[at], axis=0)


def residuals_of(
    terms: Sequence[Term],
    weights: Sequence[Weight],
    points: Points,
    chosen: Mask,
    max_points: int | None = None,
) -> list[Residuals]:
    """The weighted residuals of `terms` on the chosen points. Their squares sum to the cost."""
    point_weights = _point_weights(weights, points)
    chosen = chosen & (point_weights > 0)
    measures = [(term, _measured(term, points, chosen)) for term in terms]
    # Terms on one quantity keep the same points, so that the model is evaluated once for them all.
    counted: dict[str | None, Mask] = defaultdict(lambda: np.zeros(len(points), dtype=bool))
    for term, parts in measures:
        for observed, misfit in parts:
            counted[term.quantity][observed.at[misfit.counted]] = True
    kept = {quantity: _thinned(points, mask, max_points) for quantity, mask in counted.items()}
    found = []
    for term, parts in measures:
        shares = [m.counted * kept[term.quantity][o.at] * point_weights[o.at] for o, m in parts]
        total = sum(each.sum() for each in shares)
        found += [
            _rows(term, observed, misfit, points, share / total)
            for (observed, misfit), share in zip(parts, shares, strict=True)
            if share.any()
        ]
    return found


def fitted_quantities(
    term: Term,
    weights: Sequence[Weight],
    points: Points,
    chosen: Mask,
    max_points: int | None = None,
) -> list[str]:
    """The quantities of a term's residuals, without making those. Empty if it has none."""
    chosen = chosen & (_point_weights(weights, points) > 0) if weights else chosen
    unweighted = term.model_copy(update={"weight": 1.0, "robust": None})
    known, key = _known_quantities(points), (repr(unweighted), np.packbits(chosen).tobytes())
    if (*key, max_points) not in known:
        parts = [(o.quantity, o.at[m.counted]) for o, m in _measured(term, points, chosen)]
        counted = np.zeros(len(points), dtype=bool)
        for _, at in parts:
            counted[at] = True
        kept = _thinned(points, counted, max_points)
        known[*key, max_points] = [quantity for quantity, at in parts if kept[at].any()]
    return known[*key, max_points]


@cached_by_points
def _known_quantities(_points: Points) -> dict[tuple[str, bytes, int | None], list[str]]:
    """Most stages have the same terms."""
    return {}


def _point_weights(weights: Sequence[Weight], points: Points) -> Array:
    found = np.ones(len(points))
    for weight in weights:
        found[selected(points, weight.select, points.usable)] *= weight.weight
    return found


def _measured(term: Term, points: Points, chosen: Mask) -> list[tuple[Observed, Misfit]]:
    assert term.quantity is not None
    if term.select.curves is None:
        chosen = chosen & (points.kind != Kind.JUNCTION_IV)
    observations = quantity_named(term.quantity)(points, selected(points, term.select, chosen))
    parts = [(each, ERRORS[term.error](each, points)) for each in observations if len(each.at)]
    if any(misfit.form != Form.LINEAR and each.partners is not None for each, misfit in parts):
        raise SelectionError(
            f"asks for a {term.error} error of {term.quantity}; use relative, scaled or absolute"
        )
    return parts


def _rows(
    term: Term, observed: Observed, misfit: Misfit, points: Points, shares: Array
) -> Residuals:
    kept = np.flatnonzero(shares)
    at, scale = observed.at[kept], np.sqrt(term.weight * shares[kept])
    spans = 1.0 if observed.spans is None else observed.spans[kept]
    targets = observed.values if misfit.targets is None else misfit.targets
    return Residuals(
        observed.quantity,
        misfit.form if observed.partners is None else Form.DIFFERENCE,
        points.device[at],
        points.curve[at],
        observed.bias_table,
        targets[kept] * spans,
        misfit.weights[kept] * scale / spans,
        partners=None if observed.partners is None else observed.partners[kept],
        huber_deltas=None if term.robust is None else term.robust * scale,
        bias_rows=kept if observed.bias_rows is None else observed.bias_rows[kept],
    )


def _thinned(points: Points, chosen: Mask, most: int | None) -> Mask:
    """About `most` points of each kind of curve, evenly along each curve.

    Every curve begins at another phase, so that together they cover the whole sweep.
    """
    if most is None:
        return chosen
    counts = np.bincount(points.kind[chosen], minlength=len(Kind))
    if counts.max() <= most:
        return chosen
    share = np.minimum(most / np.maximum(counts, 1), 1.0)[points.kind]
    position = np.arange(len(points)) - points.starts[points.curve]
    phase = position * share + points.curve * _GOLDEN_RATIO
    is_kept: Mask = phase - np.floor(phase) < share
    return chosen & is_kept
