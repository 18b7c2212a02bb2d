"""Turning a recipe and the data into a plan."""

from islandga.errors import InputError
from islandga.extraction.plan import Plan
from islandga.extraction.planning.checks import check_binnable, check_stage
from islandga.extraction.planning.parameters import Parameters
from islandga.extraction.planning.simulator import check_expressible
from islandga.extraction.planning.stages import StagePlanner
from islandga.kernel.evaluator import Evaluator
from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.recipe.request import Request
from islandga.spice.writer import check_model_name
from islandga.strategies.strategy import Strategy


def make_plan(
    request: Request,
    evaluator: Evaluator,
    strategy: Strategy,
    coverage: DataCoverage,
    card: ParameterSet,
    default_name: str,
    notices: list[str],
) -> Plan:
    recipe = request.recipe
    parameters = Parameters(request, evaluator, card, strategy.fit_parameters(coverage, card))
    planner = StagePlanner(request, strategy, coverage, parameters, notices)
    stages = planner.stages()
    free = list(dict.fromkeys(name for stage in stages for name in stage.free))
    candidates = list(dict.fromkeys(n for stage in stages for n in stage.choose if n not in free))
    fittable = free + candidates
    _check_required(strategy, card, free)
    for number, stage in enumerate(stages):
        key = ("stages", number) if recipe.stages else ("data",)
        check_stage(stage, request, coverage.points, evaluator, key)
    if unused := [name for name in parameters.bounds if name not in fittable]:
        notices.append(f"the bounds of {', '.join(unused)} are unused: no stage frees them")
    bin_stage = None
    if recipe.bins != "none":
        check_binnable(card, coverage, request.locations)
        bin_stage = planner.for_bins(stages[-1]).model_dump(mode="json")

    is_automatic = recipe.free is None and not recipe.stages
    is_new = is_automatic and not request.has_card and coverage.has_currents
    tied = parameters.tied(fittable) if is_automatic else {}
    assumed = strategy.assumed(coverage, card) if is_new else {}
    assumed = {
        name: v for name, v in assumed.items() if name not in card.given and name not in free
    }
    kept_out = [*parameters.kept_out, *assumed] if is_automatic else []
    kept_out = [
        n for n in dict.fromkeys(kept_out) if n in parameters.lacking and n not in parameters.fixed
    ]
    assumed = {name: value for name, value in assumed.items() if name not in kept_out}
    given = (
        (parameters.switched_off() if is_new else {})
        | assumed
        | {**card.given}
        | parameters.starts(free)
    )
    given |= {other: given[name] for name in free for other in tied.get(name, ())}
    groups = {each.group for each in parameters.fit_parameters.values()}
    fitted_groups = {parameters.fit_parameter(name).group for name in free}
    plan = Plan(
        name=_model_name(request, default_name, card.model.keyword),
        polarity=card.polarity,
        version=card.version.prefix,
        given=dict(card.updated(given).with_changed_defaults().given),
        ranges={name: parameters.range(name) for name in fittable},
        tied=tied,
        stage_keys=[stage.model_dump(mode="json") for stage in stages],
        weight_keys=[each.model_dump(mode="json") for each in recipe.weights],
        unfitted=[*sorted(groups - fitted_groups), "noise"],
        is_built_in=not (recipe.stages or recipe.targets),
        bins=recipe.bins,
        bin_stage_keys=bin_stage,
        cross_validate=recipe.cross_validate,
        seed=recipe.seed,
        limits=parameters.limits(fittable),
        assumed=assumed,
        ngspice=card.ngspice,
        fits_leads=is_automatic and recipe.lead_resistance is None and not recipe.targets,
        seeks_outliers=is_automatic and recipe.screening.enabled and not recipe.targets,
        revision=1,
        kept_out=kept_out,
        strategy=strategy.source,
        unbounded=[name for name in fittable if parameters.is_unbounded(name)],
        candidates={name: parameters.fit_parameter(name).group for name in candidates},
        left_out=parameters.left_out(fittable) if candidates else {},
    )
    check_expressible(request, plan, card.model, coverage, notices)
    return plan


def _check_required(strategy: Strategy, card: ParameterSet, free: list[str]) -> None:
    for name, parameter in strategy.required.items():
        if name not in card.given and name not in free:
            raise InputError(
                f"{card.model.name} needs {parameter.meaning}, which I-V curves do not determine; "
                f"give it, as in --fix {parameter.example}"
            )


def _model_name(request: Request, default: str, keyword: str) -> str:
    try:
        return check_model_name(request.recipe.name or default, keyword)
    except InputError as error:
        raise request.locations.error(("name",), str(error)) from None
