"""Validation of stages, so that mistakes are reported before the search starts."""

from islandga.errors import quote, suggest
from islandga.kernel.evaluator import Evaluator
from islandga.models.parameter_set import ParameterSet
from islandga.objectives import CEILINGS, DERIVED_QUANTITIES
from islandga.objectives.residuals import fitted_quantities
from islandga.points.coverage import DataCoverage
from islandga.points.points import Points
from islandga.points.selection import SelectionError, selected
from islandga.recipe.keys import Stage
from islandga.recipe.locations import SourceLocations
from islandga.recipe.request import Request
from islandga.recipe.yaml_text import Key


def check_stage(
    stage: Stage, request: Request, points: Points, evaluator: Evaluator, key: Key
) -> None:
    try:
        _check_weights(request, points)
        _check_points(stage, request, points, evaluator)
    except SelectionError as error:
        raise request.locations.error(key, f"{quote(stage.name)} {error}") from None


def check_binnable(card: ParameterSet, coverage: DataCoverage, locations: SourceLocations) -> None:
    model = card.model
    if not model.scaling.binnable:
        raise locations.error(("bins",), f"ngspice cannot bin {model.name}; fit it without bins")
    if len(coverage.sizes) < 2:
        raise locations.error(("bins",), "the data hold one size only; fit it without bins")
    if mixed := [name for name in model.scaling.cross_terms if card.given.get(name)]:
        cause = f"with {mixed[0]}, Leff and Weff depend on each other, and bins would not meet"
        raise locations.error(("bins",), f"{cause}; set it to 0 under `fix`")


def _check_weights(request: Request, points: Points) -> None:
    for number, weight in enumerate(request.recipe.weights):
        try:
            if not selected(points, weight.select, points.usable).any():
                raise SelectionError(f"selects no points; {_selection_hint(points)}")
        except SelectionError as error:
            raise request.locations.error(("weights", number), str(error)) from None


def _check_points(stage: Stage, request: Request, points: Points, evaluator: Evaluator) -> None:
    chosen = selected(points, stage.select, points.usable)
    if not chosen.any() or not stage.objective:
        raise SelectionError(f"selects no points; {_selection_hint(points)}")
    known = [*DERIVED_QUANTITIES, *(name for name in evaluator.quantities if name[0] not in "qc")]
    has_only_ceilings = all(term.error in CEILINGS for term in stage.objective)
    for term in stage.objective:
        if term.quantity not in known:
            hint = suggest(str(term.quantity), known)
            raise SelectionError(f"fits the unknown quantity {quote(term.quantity)}; {hint}")
        fitted = fitted_quantities(term, request.recipe.weights, points, chosen, stage.points)
        if lacking := [name for name in fitted if name not in evaluator.quantities]:
            raise SelectionError(
                f"needs {lacking[0]}, which {evaluator.model.name} lacks; leave those curves out"
            )
        if not fitted and (term.error not in CEILINGS or has_only_ceilings):
            raise SelectionError(
                f"selects no points for its {term.error} error of {term.quantity}: they are not "
                "measured, or lie in the noise; change the objective or the selection"
            )


def _selection_hint(points: Points) -> str:
    if not points.usable.any():
        return "screening has excluded them all (`islandga inspect` says why)"
    return "`islandga inspect` lists the devices and curves; biases are signed as for an NMOS"
