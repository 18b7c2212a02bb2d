"""The extraction flow: the stages, then binning, then the same for each fold."""

from dataclasses import dataclass, field, replace

import numpy as np

from islandga.analysis.comparison import Comparison
from islandga.analysis.errors import floor_of
from islandga.analysis.outliers import Outlier, find_outliers
from islandga.arrays import Mask
from islandga.cards.model_card import ModelCard
from islandga.extraction import bins
from islandga.extraction.choice.rounds import Choices
from islandga.extraction.context import FitContext
from islandga.extraction.cross_validation import folds
from islandga.extraction.problem.problem import Problem
from islandga.extraction.search_runner import SearchRunner, expected_work
from islandga.extraction.stages import StageRunner
from islandga.models.parameter_set import ParameterSet
from islandga.points.points import without_curves
from islandga.result_types import Binning
from islandga.serialisation import Tree

SECOND_PASS = "second pass, "


@dataclass(frozen=True)
class Fitted:
    """The result of one pass through the stages."""

    context: FitContext
    """Without the outliers, and with the lead resistance that was found."""
    card: ModelCard
    problems: list[Problem]
    """One per stage, each starting at its own solution."""
    unbinned: ParameterSet
    binning: Binning | None = None
    outliers: list[Outlier] = field(default_factory=list)
    choices: Choices = field(default_factory=Choices)


@dataclass(frozen=True)
class Fold:
    left_out: Mask
    card: ModelCard


def fit_all(context: FitContext, runner: SearchRunner) -> Fitted:
    """If the first card of the main current shows outliers, all starts again without them."""
    everything = np.ones(len(context.points.devices), dtype=bool)
    problems = [Problem(context, stage, context.start, everything) for stage in context.plan.stages]
    runner.work_ahead = sum(map(expected_work, problems)) * (1 + (context.plan.cross_validate or 0))
    stages, outliers = StageRunner(context, runner, everything), []
    if context.plan.seeks_outliers:
        stages.run_to_first_card()
        points = stages.context.points
        outliers = find_outliers(
            Comparison(context.card_of([stages.card]), points, floor_of(points)),
            runner.supervisor.pool,
        )
    for each in outliers:
        runner.log.notice(f"set aside: {context.points.devices[each.device].label}: {each.cause}")
    if outliers:
        kept = without_curves(context.points, [n for each in outliers for n in each.curves])
        stages = StageRunner(replace(context, points=kept), runner, everything, SECOND_PASS)
    sets, binning = _binned_sets(stages)
    context, card = stages.context, stages.context.card_of(sets)
    return Fitted(context, card, stages.solved, stages.card, binning, outliers, stages.choices)


def cross_validate(context: FitContext, runner: SearchRunner) -> list[Fold]:
    """Each fold repeats the stages without its sizes. The set-up is that of the whole fit."""
    everything = np.ones(len(context.points.devices), dtype=bool)
    parts = folds(context, everything, context.plan.cross_validate or 0)
    if context.plan.cross_validate and not parts:
        runner.log.notice("no size lies between the others, so none can be left out")
    context = replace(context, plan=replace(context.plan, fits_leads=False))

    def fit_fold(number: int) -> Tree:
        prefix = f"fold {number + 1}/{len(parts)}, "
        sets, _ = _binned_sets(StageRunner(context, runner, ~parts[number], prefix))
        return [dict(each.given) for each in sets]

    return [
        Fold(left_out, context.card_of(replace(context.start, given=each) for each in found))
        for left_out, found in zip(parts, runner.at_once(fit_fold, len(parts)), strict=True)
    ]


def _binned_sets(stages: StageRunner) -> tuple[list[ParameterSet], Binning | None]:
    """Run the remaining stages, and then the binning."""
    stages.run_to_end()
    context, card = stages.context, stages.card
    if context.plan.bins == "none":
        return [card], None
    task = bins.BinningTask(context, stages.runner, card, stages.devices, stages.prefix)
    return bins.METHODS[context.plan.bins](task)
