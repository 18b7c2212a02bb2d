"""Runs the searches of an extraction, and memoises each under a key.

A resumed run repeats the extraction flow from the top: finished searches return their checkpointed
result, and the interrupted one continues. A search starts again if its starting card has changed,
which happens when an earlier one was given more budget.
"""

import hashlib
import json
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from islandga.arrays import Array
from islandga.errors import InputError, quote
from islandga.extraction.choice.record import Screening
from islandga.extraction.problem.problem import Problem
from islandga.models.parameter_set import ParameterSet
from islandga.models.reference import broken_rules
from islandga.recipe.keys import Stage
from islandga.runs.groups import Group, SharedState, run_at_once
from islandga.runs.progress import ProgressLog, duration
from islandga.runs.status import STARTING
from islandga.runs.supervisor import Supervisor
from islandga.search.engine import (
    Engine,
    Progress,
    begin_search,
    generation,
    is_evolving,
    is_finished,
    storable,
)
from islandga.search.eta import evaluations_done, evaluations_left
from islandga.search.objective import error_of
from islandga.search.settings import Stopping
from islandga.serialisation import Tree, stored_as, structure, unstructure

_USUALLY_CHOSEN = 40


@dataclass(frozen=True)
class SearchRecord:
    """One search, as a checkpoint stores it."""

    title: str
    start_digest: str
    progress: Progress
    given: dict[str, float] | None = field(default=None, metadata=stored_as("stated"))
    """The parameters of the fitted card, once the search is finished."""


@dataclass
class SearchRunner:
    supervisor: Supervisor
    log: ProgressLog
    state: Callable[[], Tree]
    """Returns the state of the whole run, for a checkpoint."""
    known: dict[str, SearchRecord] = field(default_factory=dict)
    screenings: dict[str, Screening] = field(default_factory=dict)
    work_ahead: float = 0.0
    """Estimated residuals x evaluations of the searches that have not begun."""
    visited: dict[str, Problem] = field(default_factory=dict)
    """The searches that this run has reached, in order, without the quiet ones."""
    status: str = STARTING
    _work_done: float = 0.0
    _fraction_done: float = 0.0
    _groups: int = 1
    """How many are at work. The estimates assume that the others do as much as this one."""

    @property
    def best_card(self) -> ParameterSet | None:
        """The best card so far of the last unbinned search."""
        for key, problem in reversed(self.visited.items()):
            progress = self.known[key].progress
            if not problem.grids:
                if progress.point is None or progress.cost == np.inf:
                    return problem.card
                return problem.card_at(progress.point)
        return None

    def at_once(self, job: Callable[[int], Tree], count: int) -> list[Tree]:
        """Run independent jobs on groups of ranks. Their searches must have different keys.

        In a job, `supervisor` is that of its group. A job may be interrupted and called again.
        """
        supervisor, groups = self.supervisor, self._groups
        if supervisor.pool.ranks == 1 or count <= 1:
            return [job(number) for number in range(count)]

        def on_group(number: int, group: Group) -> Tree:
            self.supervisor = supervisor.of_group(group.pool, group)
            self._groups = groups * group.count
            try:
                with self.log.speaking(group.pool.is_master):
                    return job(number)
            finally:
                self.supervisor, self._groups = supervisor, groups

        return run_at_once(on_group, count, supervisor, _SharedRecords(self))

    def card(self, key: str, title: str, problem: Problem, *, quiet: bool = False) -> ParameterSet:
        """Like `point`, but returns the fitted card."""
        point = self.point(key, title, problem, quiet=quiet)
        if (record := self.known[key]).given is None:
            record = self.known[key] = replace(record, given=dict(problem.card_at(point).given))
        assert record.given is not None
        return replace(problem.card, given=record.given)

    def screening(
        self, key: str, title: str, problem: Problem, look: Callable[[str], Screening]
    ) -> Screening:
        """Memoised like a search, so that a resumed search has the variables that it began with."""
        digest = _digest(problem.card)
        if key not in self.screenings or self.screenings[key].start_digest != digest:
            self.status = f"{title}: choosing parameters"
            self.log.update_bar(self.status, self._fraction_done)
            self.screenings[key] = look(digest)
            self.supervisor.after_step(self.state)
        return self.screenings[key]

    def point(self, key: str, title: str, problem: Problem, *, quiet: bool = False) -> Array:
        """Run or resume a search, and return its best point in the unit cube.

        `key` also seeds the search. A `quiet` search is one of many small ones: it logs no start
        and end lines, and forces no checkpoint.
        """
        stage, digest = problem.stage, _digest(problem.card)
        if key not in self.known or self.known[key].start_digest != digest:
            self.known[key] = SearchRecord(title, digest, begin_search(stage.search))
        if not quiet:
            self.visited[key] = problem
        self.work_ahead = max(self.work_ahead - expected_work(problem) * self._groups, 0.0)
        if not is_finished(self.known[key].progress, stage.search, budget(stage)):
            self._search(key, problem, quiet)
        problem.release()
        point = self.known[key].progress.point
        assert point is not None
        return point

    def _search(self, key: str, problem: Problem, quiet: bool) -> None:
        stage, supervisor, title = problem.stage, self.supervisor, self.known[key].title
        stopping, rows = budget(stage), sum(len(each.targets) for each in problem.residuals)
        fast = problem.fast_cost if stopping.generations else problem.cost
        seed = (problem.context.plan.seed, zlib.crc32(key.encode()))
        engine = Engine(
            problem.cost,
            fast,
            stage.search,
            stopping,
            seed,
            problem.start,
            supervisor.should_pause,
        )
        if not quiet:
            self.log.info(f"{title}: {len(problem.unknowns)} unknowns, {rows} residuals")
        self.log.update_bar(f"{title}: starting", self._fraction_done)
        progress, is_over = self.known[key].progress, False

        def record() -> None:
            whole = storable(progress, supervisor.pool)
            self.known[key] = replace(self.known[key], progress=whole, given=None)

        while not is_over:
            before, progress = evaluations_done(progress), engine.step(progress, supervisor.pool)
            work = max(evaluations_done(progress) - before, 0) * rows * self._groups
            if is_over := is_finished(progress, stage.search, stopping):
                record()
                supervisor.pool.from_master(partial(_refuse_failure, problem, progress))
            self._report(title, problem, progress, rows, work)
            supervisor.after_step(self.state, milestone=is_over and not quiet, collect=record)
        if not quiet:
            self.log.info(f"{title}: done, error {error_of(progress.cost):.4g}")
        self.log.update_bar(f"{title}: done", self._fraction_done)

    def _report(
        self, title: str, problem: Problem, progress: Progress, rows: int, work: float
    ) -> None:
        """Update the status after a step that did `work`, in residuals x evaluations."""
        search, stopping = problem.stage.search, budget(problem.stage)
        if is_evolving(progress, search, stopping) or not progress.refinement:
            position = f"generation {generation(progress, search)}"
        else:
            position = f"least-squares step {progress.refinement.steps}"
        left = evaluations_left(progress, len(problem.unknowns), search, stopping) * rows
        left = left * self._groups + self.work_ahead
        self._work_done += work
        # Advance by the step's share of what remained, so a rising estimate cannot undo progress.
        self._fraction_done += (1 - self._fraction_done) * work / max(work + left, 1.0)
        seconds = left * self.supervisor.seconds / max(self._work_done, 1.0)
        error, time_left = f"error {error_of(progress.cost):.4g}", f"about {duration(seconds)} left"
        self.status = shown = f"{title}: {position}, {error}, {time_left}"
        if progress.point is None:  # There is no error until the first epoch ends.
            shown = f"{title}: {position}, {time_left}"
        self.log.update_bar(shown, self._fraction_done)
        if self.log.is_due:
            self.log.info(self.status)


class _SharedRecords(SharedState):
    """Records never change in place, so a new object is a change."""

    def __init__(self, runner: SearchRunner) -> None:
        self._runner = runner
        self.mark()

    def snapshot(self) -> Tree:
        return self._runner.state()

    def changes(self) -> Tree:
        runner = self._runner
        searches = _changed(runner.known, self._known)
        return [searches, _changed(runner.screenings, self._screenings), runner.status]

    def merge(self, changes: Tree) -> None:
        runner, (searches, screenings, status) = self._runner, changes
        runner.known |= structure(dict[str, SearchRecord], searches)
        runner.screenings |= structure(dict[str, Screening], screenings)
        if searches:
            runner.status = status

    def mark(self) -> None:
        self._known, self._screenings = dict(self._runner.known), dict(self._runner.screenings)


def _changed(now: Mapping[str, object], before: Mapping[str, object]) -> Tree:
    return {key: unstructure(each) for key, each in now.items() if each is not before.get(key)}


def budget(stage: Stage) -> Stopping:
    """A stage's stopping criteria. A local stage is a search with no generations."""
    if stage.method == "local":
        return stage.stopping.model_copy(update={"generations": 0})
    return stage.stopping


def expected_work(problem: Problem) -> float:
    """Estimated residuals x evaluations of a whole search."""
    stage = problem.stage
    unknowns = max(len(stage.free), min(len(stage.choose), _USUALLY_CHOSEN))
    evaluations = evaluations_left(
        begin_search(stage.search), unknowns, stage.search, budget(stage)
    )
    return evaluations * problem.point_count * min(len(stage.objective or []), 2)


def _digest(card: ParameterSet) -> str:
    return hashlib.sha256(json.dumps(card.given, sort_keys=True).encode()).hexdigest()


def _refuse_failure(problem: Problem, progress: Progress) -> None:
    if np.isfinite(progress.cost):
        return
    card, context = problem.card_at(problem.start), problem.context
    causes = (
        f"at its start, {rule.message} for {device.label or 'the device'}"
        for device in (*context.points.devices, *context.extremes)
        for rule in broken_rules(card, device.instance).values()
        if rule.fatal
    )
    cause = next(causes, "the model gives no finite value, or ngspice would warn about each")
    raise InputError(
        f"{quote(problem.stage.name)} found no valid card: {cause}; "
        "check the fixed values and the bounds"
    )
