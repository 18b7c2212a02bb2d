"""`fit`"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from islandga.api.arguments import card_entry, data_entries
from islandga.api.finished_fit import Fit, Origin, PathLike
from islandga.cards.model_card import ModelCard
from islandga.errors import InputError
from islandga.extraction.run import run_extraction
from islandga.measurements.dataset import Dataset
from islandga.measurements.in_memory import InMemoryData
from islandga.parallel.launcher import ALONE_HINT, lone_task_notice
from islandga.parallel.start import open_pool
from islandga.recipe.request import read_request
from islandga.report.write import Written, write_results
from islandga.runs.progress import open_progress


def fit(
    recipe: PathLike | None = None, *, progress: bool = False, fresh: bool = False, **keys: Any
) -> Fit:
    """Extract a card. The keywords are a recipe's keys, and override those of the file.

    `data` and `card` take paths, objects and fits. With `out`, the same call resumes; with `fresh`
    too, it starts again there and keeps the old run. Without `out`, nothing is written.
    """
    keys |= {"data": data_entries(keys.get("data")), "card": card_entry(keys.get("card"))}
    written = extract(Path(recipe) if recipe else None, keys, progress=progress, fresh=fresh)
    objects = {
        "data": [each for each in keys["data"] or () if isinstance(each, Dataset | InMemoryData)],
        "card": keys["card"] if isinstance(keys["card"], ModelCard) else None,
    }
    folder = Path(written["folder"]).absolute() if written["folder"] else None
    origin = Origin(folder, objects={key: each for key, each in objects.items() if each})
    return Fit.of(written["card"], written["result"], origin)


def extract(
    recipe: Path | None,
    keys: Mapping[str, Any],
    *,
    progress: bool,
    fresh: bool = False,
    as_flags: bool = False,
    default_folder: Path | None = None,
) -> Written:
    with open_pool() as pool, open_progress(progress, pool.is_master) as log:
        if as_flags and len(set(pool.gather(f"{recipe} {keys['out']}"))) > 1:
            raise InputError(
                "the ranks share one fit, but were given different recipes or folders; "
                f"give all the same command, or {ALONE_HINT}"
            )
        if notice := lone_task_notice():
            log.notice(notice)
        written: Written = run_extraction(
            lambda: read_request(recipe, keys, as_flags=as_flags),
            pool,
            log,
            write_results,
            default_folder,
            fresh,
        )
    return written
