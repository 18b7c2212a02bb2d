"""`minimise`: the search on a user's own cost function. docs/python.md describes it."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from islandga.arrays import Array
from islandga.errors import InputError
from islandga.parallel.start import open_pool
from islandga.recipe.keys import Bounds
from islandga.recipe.locations import SourceLocations
from islandga.recipe.validation import validated
from islandga.runs.fingerprint import fingerprint, refuse_changes, refuse_other_kind
from islandga.runs.status import FINISHED, STARTING
from islandga.runs.supervisor import Supervisor, supervised
from islandga.search.engine import Engine, Progress, begin_search, is_finished, storable
from islandga.search.function import FunctionObjective
from islandga.search.objective import error_of
from islandga.search.ranges import Scales, between
from islandga.search.settings import RunStopping, Search
from islandga.serialisation import Tree, structure, unstructure
from islandga.settings import Count, Number, Settings

_KIND = "minimisation"
_MAX_VARIABLES = 10_000


@dataclass(frozen=True)
class Minimum:
    """The best point found, its cost, and the number of evaluations used."""

    x: Array
    cost: float
    evaluations: int


class _Arguments(Settings):
    bounds: list[Bounds] = Field(min_length=1, max_length=_MAX_VARIABLES)
    start: list[Number] | None
    search: Search
    stopping: RunStopping
    seed: Count


def minimise(
    cost: Callable[[Array], ArrayLike],
    bounds: Sequence[tuple[float, float]] | Array,
    *,
    start: Sequence[float] | Array | None = None,
    search: Mapping[str, Any] | None = None,
    stopping: Mapping[str, Any] | None = None,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
) -> Minimum:
    """Minimise a vectorised function within bounds.

    `cost` takes an array of shape (candidates, variables). It returns either costs of shape
    (candidates,) or residuals of shape (candidates, residuals); only residuals enable least
    squares. `search` and `stopping` take the keys of a recipe. With `out`, the run is checkpointed
    in that folder, and the same call resumes it.
    """
    given = {"bounds": _listed(bounds), "start": _listed(start), "seed": seed}
    given |= {"search": search or {}, "stopping": stopping or {}}
    arguments = validated(_Arguments, given, SourceLocations())
    scales = Scales([between(*each) for each in arguments.bounds])
    first = _start(arguments, scales)
    folder, limits = Path(out) if out else None, arguments.stopping
    # A user's function may not be thread-safe, so only ranks run it in parallel.
    with open_pool(threads=1) as pool, supervised(pool, folder, limits.wall_time) as supervisor:
        objective = FunctionObjective(cost, scales, len(arguments.bounds))
        state = pool.from_master(lambda: _state(arguments, supervisor))
        settings = Search.model_validate(state["search"])
        engine = Engine(
            objective,
            objective,
            settings,
            limits,
            (arguments.seed,),
            first,
            supervisor.should_pause,
        )
        progress = structure(Progress, state["progress"])

        def snapshot() -> Tree:
            status = f"{progress.evaluations} evaluations, error {error_of(progress.cost):.4g}"
            return state | {
                "progress": unstructure(progress),
                "status": FINISHED if is_finished(progress, settings, limits) else status,
                "seconds": state["seconds"] + supervisor.seconds,
            }

        def collect() -> None:
            nonlocal progress
            progress = storable(progress, pool)

        while not is_finished(progress, settings, limits):
            progress = engine.step(progress, pool)
            is_over = is_finished(progress, settings, limits)
            supervisor.after_step(snapshot, milestone=is_over, collect=collect)
    if progress.point is None or progress.cost == np.inf:
        raise InputError(
            "cost: gave no finite value within the bounds; check the function and the bounds"
        )
    return Minimum(scales.values(progress.point), progress.cost, progress.evaluations)


def _listed(values: object) -> object:
    if isinstance(values, np.ndarray):
        return values.tolist()
    return [_listed(each) for each in values] if isinstance(values, list | tuple) else values


def _start(arguments: _Arguments, scales: Scales) -> Array | None:
    if arguments.start is None:
        return None
    if len(arguments.start) != len(arguments.bounds):
        raise InputError(f"start: has {len(arguments.start)} values; give one for each bound")
    for number, (value, (low, high)) in enumerate(
        zip(arguments.start, arguments.bounds, strict=True), 1
    ):
        if not low <= value <= high:
            raise InputError(
                f"start.{number}: {value:g} is outside its bounds; move it or widen the bounds"
            )
    return scales.point(np.array(arguments.start))


def _state(arguments: _Arguments, supervisor: Supervisor) -> Tree:
    complete, explicit = arguments.model_dump(mode="json"), arguments.stated()
    del complete["stopping"], explicit["stopping"]
    definition, checkpoints = fingerprint(complete, explicit), supervisor.checkpoints
    if checkpoints and (stored := checkpoints.load(warnings.warn)):
        refuse_other_kind(stored, _KIND, checkpoints.path)
        refuse_changes(stored["definition"], definition, checkpoints.path)
        return stored
    progress = unstructure(begin_search(arguments.search))
    return {
        "kind": _KIND,
        "definition": definition,
        "search": complete["search"],
        "progress": progress,
        "status": STARTING,
        "seconds": 0.0,
    }
