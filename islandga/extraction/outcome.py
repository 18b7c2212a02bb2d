"""The results of an extraction, ready to be written."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from islandga.analysis.assessment import Assessment
from islandga.analysis.comparison import Comparison
from islandga.analysis.outliers import Outlier
from islandga.cards.model_card import ModelCard
from islandga.extraction.choice.summary import choice_of
from islandga.extraction.context import FitContext
from islandga.extraction.flow import SECOND_PASS, Fitted, Fold
from islandga.extraction.preparation import Prepared
from islandga.extraction.search_runner import SearchRunner
from islandga.extraction.stages import stage_key
from islandga.extraction.uncertainty import assess
from islandga.models.parameter_set import ParameterSet
from islandga.recipe.keys import Stage
from islandga.result_types import Binning, Choice, FittedParameter
from islandga.search.engine import Progress
from islandga.spice.dialects import DEFAULT, dialect_named


@dataclass(frozen=True)
class Outcome:
    prepared: Prepared
    context: FitContext
    card: ModelCard
    searches: list[tuple[Stage, Progress]]
    """One per stage that has begun."""
    is_finished: bool
    free: dict[str, FittedParameter] = field(default_factory=dict)
    binning: Binning | None = None
    folds: list[Fold] = field(default_factory=list)
    outliers: list[Outlier] = field(default_factory=list)
    changes: ParameterSet | None = None
    """The last stage's values. For a moved library, these are its correction."""
    choice: Choice | None = None

    @cached_property
    def assessment(self) -> Assessment:
        dialect = dialect_named(self.prepared.provenance["recipe"].get("dialect", DEFAULT))
        card = replace(self.card, dialect=dialect.name)
        return Assessment(Comparison(card, self.context.points, self.prepared.floor))

    @property
    def unfitted(self) -> list[str]:
        """The groups of which no parameter was fitted."""
        plan = self.context.plan
        chosen = {plan.candidates.get(name) for stage, _ in self.searches for name in stage.free}
        return [group for group in plan.unfitted if group not in chosen]

    @property
    def assumed(self) -> dict[str, float]:
        """Those that no stage went on to choose."""
        given = self.changes.given if self.changes else {}
        assumed = self.context.plan.assumed.items()
        return {name: value for name, value in assumed if given.get(name, value) == value}


def outcome_of(
    prepared: Prepared, runner: SearchRunner, fitted: Fitted, folds: list[Fold]
) -> Outcome:
    """A parameter is assessed in the last stage that freed it. All ranks take part."""
    free: dict[str, FittedParameter] = {}
    for problem in reversed(fitted.problems):
        if set(problem.unknowns.names) - set(free):
            found = assess(replace(problem, card=fitted.unbinned), runner.supervisor.pool)
            free |= {name: entry for name, entry in found.items() if name not in free}
    outcome = replace(
        outcome_so_far(prepared, fitted.context, runner, fitted),
        is_finished=True,
        free={name: free[name] for name in fitted.context.plan.ranges if name in free},
        binning=fitted.binning,
        folds=folds,
        choice=choice_of(fitted.context.plan, fitted.choices, free),
    )
    outcome.assessment.compute_on(runner.supervisor.pool)
    return outcome


def outcome_so_far(
    prepared: Prepared, context: FitContext, runner: SearchRunner, fitted: Fitted | None
) -> Outcome:
    """The best card of the last stage that has begun."""
    searches = _searches(context, runner)
    if fitted is None:
        best = runner.best_card or context.start
        return Outcome(prepared, context, context.card_of([best]), searches, False, changes=best)
    return Outcome(
        prepared,
        fitted.context,
        fitted.card,
        searches,
        False,
        outliers=fitted.outliers,
        changes=fitted.unbinned,
    )


def _searches(context: FitContext, runner: SearchRunner) -> list[tuple[Stage, Progress]]:
    """Of the last pass that has begun."""
    prefix = SECOND_PASS * any(key.startswith(SECOND_PASS) for key in runner.visited)
    keys = (stage_key(number, prefix) for number in range(len(context.plan.stages)))
    stages = zip(context.plan.stages, keys, strict=True)
    return [
        (stage.model_copy(update={"free": begun.stage.free}), runner.known[key].progress)
        for stage, key in stages
        if (begun := runner.visited.get(key))
    ]
