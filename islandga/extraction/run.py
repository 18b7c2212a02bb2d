"""One run of `fit`, from the request to the files. Every rank goes through it."""

import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from islandga.errors import Stopped
from islandga.extraction import flow
from islandga.extraction.choice.summary import choice_lines
from islandga.extraction.context import FitContext
from islandga.extraction.outcome import Outcome, outcome_of, outcome_so_far
from islandga.extraction.preparation import Prepared
from islandga.extraction.retargeting.correction import Correction
from islandga.extraction.run_inputs import keep_starting_card, read_inputs
from islandga.extraction.run_state import RunState, initial_state, start_fresh
from islandga.extraction.search_runner import SearchRunner
from islandga.kernel.isa import ISAS, usable_isas
from islandga.measurements.dataset import Dataset
from islandga.measurements.read_ahead import read_files
from islandga.measurements.screening.noise import noises_of
from islandga.parallel.delegation import Delegate, delegating
from islandga.parallel.pool import WorkerPool
from islandga.recipe.request import Request
from islandga.runs.groups import Preempted
from islandga.runs.outputs import CARD
from islandga.runs.progress import ProgressLog
from islandga.runs.run_folder import RunFolder
from islandga.runs.status import FINISHED
from islandga.runs.supervisor import Meetings, Supervisor, supervised
from islandga.serialisation import Tree, structure, unstructure

WriteResults = Callable[[Outcome, Dataset | None, RunFolder | None, Supervisor], Tree]
"""(the outcome, data to keep a copy of, the folder, who writes): writes the files. Collective."""

_CHECKING = "checking the fitted card"


def run_extraction(
    read_request: Callable[[], Request],
    pool: WorkerPool,
    log: ProgressLog,
    write_results: WriteResults,
    default_folder: Path | None,
    fresh: bool = False,
    *,
    meetings: Meetings | None = None,
    began: float | None = None,
) -> Tree:
    """All ranks get what `write_results` returns.

    A fit that runs beside others has `meetings`, and the monotonic time at which they all `began`.
    """
    began, in_memory, own_points = began or time.monotonic(), None, None

    def prepare_on_master(delegate: Delegate | None) -> Tree:
        nonlocal in_memory, own_points
        inputs = read_inputs(read_request(), default_folder, fresh, log.notice, delegate)
        in_memory, own_points = inputs.in_memory, inputs.prepared.points
        return [unstructure(inputs.prepared), inputs.card_is_in_the_way]

    tree, card_is_in_the_way = delegating(pool, prepare_on_master, [read_files, noises_of])
    prepared = structure(Prepared, tree)
    del tree
    if own_points is not None:  # They keep what planning has derived from them.
        prepared = replace(prepared, points=own_points)
    for notice in (*prepared.notices, *prepared.provenance["findings"]):
        log.notice(notice)
    path = Path(prepared.out) if prepared.out else default_folder
    folder = RunFolder(path, log.warn) if path else None
    isa = _common_isa(pool, log)
    # A user's model is compiled before signals are caught, so that they end the compiler too.
    evaluators = [prepared.source.evaluator(isa, each) for each in ("double", "single")]
    with supervised(pool, path, prepared.wall_time, began, log.warn, meetings) as supervisor:

        def start_on_master() -> Tree:
            if fresh and folder:
                start_fresh(prepared, folder, [CARD] if card_is_in_the_way else [], log)
            state = initial_state(prepared, isa, supervisor.checkpoints, log)
            if card_is_in_the_way and folder:
                state = replace(state, kept_card=keep_starting_card(prepared, folder))
            return unstructure(state)

        state = structure(RunState, supervisor.writing(start_on_master))
        library, points = prepared.library, prepared.points
        correction = Correction(library, prepared.source.model, points) if library else None
        context = FitContext(state.plan, points, evaluators[0], evaluators[1], correction)

        def snapshot() -> Tree:
            seconds = state.seconds + supervisor.seconds
            now = replace(state, searches=runner.known, screenings=runner.screenings)
            return unstructure(replace(now, status=runner.status, seconds=seconds))

        runner = SearchRunner(
            supervisor, log, snapshot, dict(state.searches), dict(state.screenings)
        )
        if not state.searches or card_is_in_the_way:
            supervisor.save(snapshot)
        return _fit_and_write(
            prepared,
            context,
            runner,
            lambda outcome: write_results(outcome, in_memory, folder, supervisor),
            path,
        )


def _fit_and_write(
    prepared: Prepared,
    context: FitContext,
    runner: SearchRunner,
    write: Callable[[Outcome], Tree],
    folder: Path | None,
) -> Tree:
    supervisor, fitted, outcome = runner.supervisor, None, None
    try:
        fitted = flow.fit_all(context, runner)
        folds = flow.cross_validate(fitted.context, runner)
        outcome = outcome_of(prepared, runner, fitted, folds)
        for line in choice_lines(outcome.choice, outcome.free) if outcome.choice else ():
            runner.log.info(line)
        written = write(outcome)
    except Preempted:
        raise
    except Stopped as stop:
        if outcome:
            runner.status = _CHECKING
            supervisor.save(runner.state)
        so_far = outcome or outcome_so_far(prepared, context, runner, fitted)
        write(replace(so_far, is_finished=False))
        raise Stopped(
            f"{stop}; the best card so far is in {folder}, and the same command resumes"
        ) from None
    runner.status = FINISHED
    supervisor.save(runner.state)
    return written


def _common_isa(pool: WorkerPool, log: ProgressLog) -> str:
    """The best instruction set that every rank has, so that all compute the same bits."""
    usable = pool.gather(list(usable_isas()))
    if any(each != usable[0] for each in usable):
        log.notice(
            "the ranks run on different kinds of CPU, so the card may depend on their number"
        )
    shared = [isa for isa in ISAS if all(isa in each for each in usable)]
    return shared[-1] if shared else str(usable_isas()[-1])
