"""What a checkpoint holds, and whether a run starts anew or resumes."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

from islandga._version import __version__
from islandga.errors import InputError
from islandga.extraction.choice.record import Screening
from islandga.extraction.plan import Plan
from islandga.extraction.preparation import Prepared
from islandga.extraction.search_runner import SearchRecord
from islandga.runs.archive import archive_run
from islandga.runs.checkpoint import Checkpoints
from islandga.runs.fingerprint import refuse_changes, refuse_other_kind
from islandga.runs.new_file import Notify
from islandga.runs.progress import ProgressLog
from islandga.runs.run_folder import RunFolder
from islandga.runs.status import FINISHED, STARTING
from islandga.serialisation import Tree, stored_as, structure

_KIND = "extraction"


@dataclass(frozen=True)
class RunState:
    fingerprint: Tree = field(metadata=stored_as("definition"))
    plan: Plan
    islandga: str
    isa: str = field(metadata=stored_as("cpu_level"))
    kind: str = _KIND
    status: str = STARTING
    seconds: float = 0.0
    searches: dict[str, SearchRecord] = field(default_factory=dict, metadata=stored_as("steps"))
    kept_card: str = ""
    """The copy of the starting card in the run's folder, if that card was its model.lib."""
    screenings: dict[str, Screening] = field(default_factory=dict)


def initial_state(
    prepared: Prepared, isa: str, checkpoints: Checkpoints | None, log: ProgressLog
) -> RunState:
    """The stored state if there is one, with the budgets of today's recipe."""
    try:
        stored = _stored(prepared, checkpoints, log.notice) if checkpoints else None
    except InputError as error:
        raise InputError(f"{error}. --fresh starts again here, and keeps the old run") from None
    if checkpoints is None or stored is None:
        return RunState(prepared.fingerprint, prepared.plan, __version__, isa)
    state = structure(RunState, stored)
    log.info(f"resuming from {checkpoints.path}")
    if (state.islandga, state.isa) != (__version__, isa):
        log.notice(
            f"the run was saved by islandga {state.islandga} on {state.isa} and goes on with "
            f"{__version__} on {isa}, so it may end on another card than it would have"
        )
    plan = state.plan.with_budgets_of(prepared.plan)
    return replace(state, plan=plan, islandga=__version__, isa=isa)


def start_fresh(
    prepared: Prepared, folder: RunFolder, still_needed: Collection[str], log: ProgressLog
) -> None:
    """Archive the folder's run. A stopped run of this very recipe stays, so that it resumes."""
    if not is_stopped_run(prepared, folder.path) and (kept := archive_run(folder, still_needed)):
        log.notice(f"the old run is kept in {kept}")


def is_stopped_run(prepared: Prepared, folder: Path) -> bool:
    """Whether the folder holds an unfinished run of this recipe."""
    try:
        stored = _stored(prepared, Checkpoints(folder), lambda _: None)
    except InputError:
        return False
    return stored is not None and stored["status"] != FINISHED


def _stored(prepared: Prepared, checkpoints: Checkpoints, notify: Notify) -> Tree:
    if (stored := checkpoints.load(notify)) is not None:
        refuse_other_kind(stored, _KIND, checkpoints.path)
        refuse_changes(stored["definition"], prepared.fingerprint, checkpoints.path)
    return stored
