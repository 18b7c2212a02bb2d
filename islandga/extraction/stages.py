"""One pass through a plan's stages."""

from dataclasses import dataclass, field, replace

from islandga.arrays import Mask
from islandga.extraction.choice.rounds import Choices, Rounds
from islandga.extraction.context import FitContext
from islandga.extraction.leads import lead_resistance
from islandga.extraction.problem.offsets import Scores
from islandga.extraction.problem.problem import Problem
from islandga.extraction.retargeting.problem import CorrectionProblem
from islandga.extraction.search_runner import SearchRunner
from islandga.extraction.slope_weights import has_slopes, with_slopes_weighted
from islandga.models.parameter_set import ParameterSet
from islandga.recipe.keys import Stage

_MIN_SIZE_TERM_GAIN = 0.1
"""Fraction of the cost. Fitting the noise alone gains a few percent."""


def stage_key(number: int, prefix: str = "") -> str:
    return f"{prefix}stage {number + 1}"


@dataclass
class StageRunner:
    context: FitContext
    runner: SearchRunner
    devices: Mask
    prefix: str = ""
    """Of the searches' keys."""
    solved: list[Problem] = field(default_factory=list)
    """Each stage's problem, starting at its own solution."""
    choices: Choices = field(default_factory=Choices)
    _done: int = 0
    _keeps_size_terms: bool | None = None
    """None until they have been tried."""
    _first_cost: float | None = None
    """Of a strategy's first card of the main quantity, if that was fitted without slopes."""

    @property
    def card(self) -> ParameterSet:
        return self.solved[-1].card if self.solved else self.context.start

    @property
    def _scores(self) -> Scores:
        return self.solved[-1].scores if self.solved else {}

    def run_to_first_card(self) -> None:
        """Up to the first stage that fits the main quantity, and no further."""
        while self._done < len(self.context.plan.stages):
            if self._fits_main_quantity(self._run_next()):
                return

    def run_to_end(self) -> None:
        while self._done < len(self.context.plan.stages):
            self._run_next()

    def _fits_main_quantity(self, stage: Stage) -> bool:
        main = self.context.points.quantities[0]
        return any(term.quantity == main for term in stage.objective or ())

    def _run_next(self) -> Stage:
        stages, number = self.context.plan.stages, self._done
        stage, key = stages[number], stage_key(number, self.prefix)
        self._done += 1
        if self._keeps_size_terms is False:
            stage = stage.model_copy(update={"size_terms": {}})
        if self._first_cost is not None:
            stage = with_slopes_weighted(stage, self._first_cost)
        kind = CorrectionProblem if self.context.correction else Problem
        problem = kind(self.context, stage, self.card, self.devices, scores=self._scores)
        # A fold or a second pass may have left out every device of a stage.
        if self.prefix and not problem.residuals:
            return stage
        named = "" if stage.name == stage_key(number) else f", {stage.name}"
        title = f"{key}/{len(stages)}{named}"
        problem = Rounds(problem, self.runner, self.choices, key, title).last_problem()
        self.context = problem.context
        self.choices.chosen |= dict.fromkeys(problem.stage.free)
        if not problem.stage.free:
            self.runner.log.info(f"{title}: no parameter would gain anything")
            return stage
        card = self.runner.card(key, title, problem)
        if self._is_trial_of_size_terms(stage) and not self._has_gained(key):
            self.runner.log.info(f"{self.prefix}size terms gain too little, and are left out")
        else:
            self.solved.append(problem.solved(card, self.runner.known[key].progress.point))
        if self._fits_main_quantity(stage):
            key = (self.context.plan.fits_leads and self._fit_leads()) or key
            if self.context.plan.is_built_in and self._first_cost is None and not has_slopes(stage):
                self._first_cost = self.runner.known[key].progress.cost
        return stage

    def _fit_leads(self) -> str | None:
        """Once, on the first card. If there are any, the key of its new search with them."""
        plan = replace(self.context.plan, fits_leads=False)
        ohms = lead_resistance(self.solved[-1], self.runner, self.prefix)
        points = replace(self.context.points, lead_resistance=ohms)
        self.context = replace(
            self.context, plan=plan, points=points if ohms else self.context.points
        )
        if not ohms:
            return None
        self.runner.log.notice(f"each lead has {ohms:.3g} ohms, which stay out of the card")
        problem = replace(self.solved.pop(), context=self.context)
        key = f"{self.prefix}with leads"
        self.solved.append(replace(problem, card=self.runner.card(key, key, problem)))
        return key

    def _is_trial_of_size_terms(self, stage: Stage) -> bool:
        plan = self.context.plan
        is_first = self._keeps_size_terms is None and bool(stage.size_terms)
        return (
            plan.is_built_in
            and is_first
            and stage.method == "local"
            and self._done < len(plan.stages)
        )

    def _has_gained(self, key: str) -> bool:
        progress = self.runner.known[key].progress
        self._keeps_size_terms = (
            progress.cost < (1 - _MIN_SIZE_TERM_GAIN) * progress.history[0].best
        )
        return self._keeps_size_terms
