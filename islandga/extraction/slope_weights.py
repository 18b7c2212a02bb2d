"""The weight of gm and gds, in proportion to what the first card leaves unexplained.

A slope is far noisier than a current. It deserves weight where the model falls short of the data,
and would only add its noise to a card that already follows them.
"""

from islandga.objectives.terms import Term
from islandga.recipe.keys import Stage

_SLOPES = ("gm_chord", "gds_chord")
_FULL_WEIGHT_COST = 0.045**2


def has_slopes(stage: Stage) -> bool:
    return any(term.quantity in _SLOPES for term in stage.objective or ())


def with_slopes_weighted(stage: Stage, first_cost: float) -> Stage:
    share = min(max(first_cost / _FULL_WEIGHT_COST, 1e-12), 1.0)
    terms = [_scaled(t, share) if t.quantity in _SLOPES else t for t in stage.objective or ()]
    return stage.model_copy(update={"objective": terms})


def _scaled(term: Term, share: float) -> Term:
    """The better the card, the smaller the error that counts as an outlier."""
    robust = term.robust and term.robust * share**0.5
    return term.model_copy(update={"weight": share * term.weight, "robust": robust})
