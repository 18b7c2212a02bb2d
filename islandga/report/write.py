"""Writing a run's files. The card comes first, so that nothing later can lose it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TypedDict, cast

import numpy as np
from numpy.typing import NDArray

from islandga.analysis import simulator_check
from islandga.analysis.inherited import checks_of_move, has_old_warnings
from islandga.extraction.outcome import Outcome
from islandga.json_text import as_json, finite
from islandga.measurements.dataset import Dataset
from islandga.parallel.delegation import for_master
from islandga.report.card_header import header
from islandga.report.data_copy import write_data_copy
from islandga.report.page import page_of
from islandga.report.page.payload import encoded
from islandga.report.plots import figure_groups
from islandga.report.result import result_of
from islandga.report.result_file import card_digest
from islandga.report.retargeting import original_of
from islandga.report.verdict import verdict_of
from islandga.result_types import CheckedExtraction, Result
from islandga.runs import outputs
from islandga.runs.run_folder import RunFolder
from islandga.runs.supervisor import Supervisor
from islandga.spice.process import cancellable


class Written(TypedDict):
    card: str
    """The text of model.lib."""
    result: Result
    folder: str | None


def write_results(
    outcome: Outcome, in_memory: Dataset | None, folder: RunFolder | None, supervisor: Supervisor
) -> Written:
    """Without a folder nothing is written. `in_memory` is data that the folder needs a copy of.

    All ranks take part. The second draws the devices while the master checks the card.
    """
    pool, assessment, ready = supervisor.pool, outcome.assessment, {}
    drawing_rank = int(outcome.is_finished and pool.ranks > 1)
    if folder and pool.rank == drawing_rank > 0:
        # It is raised again when the page is made, so that it cannot lose the card.
        with suppress(Exception):
            ready["devices"] = encoded(assessment.figures)

    def on_master(check: Callable[[], None] = lambda: None) -> Written:
        with cancellable(check):
            return _write_card_and_result(outcome, in_memory, folder)

    written = (
        supervisor.finishing(on_master) if outcome.is_finished else supervisor.writing(on_master)
    )

    def page() -> NDArray[np.uint8]:
        groups = figure_groups(assessment.comparison, written["result"], assessment.figures)
        return np.frombuffer(page_of(written["result"], outcome.card, groups, ready), np.uint8)

    if folder:
        contents = for_master(pool, drawing_rank, page)
        supervisor.writing(lambda: str(folder.write(outputs.PAGE, contents.tobytes())))
    return written


def _write_card_and_result(
    outcome: Outcome, in_memory: Dataset | None, folder: RunFolder | None
) -> Written:
    assessment, original = outcome.assessment, original_of(outcome)
    comparison = assessment.comparison
    extraction = finite(result_of(outcome, original))
    text = replace(comparison.card, comments=header(outcome, extraction)).text
    if folder:
        folder.write(outputs.CARD, text.encode())
    checked: CheckedExtraction = {
        **extraction,
        "card_sha256": card_digest(text),
        "merit": finite(assessment.merit),
        "checks": finite(checks_of_move(comparison, original) if original else assessment.checks),
        "verification": finite(
            simulator_check.verify_text(comparison, text, simulator_check.QUICK)
            if outcome.is_finished
            else simulator_check.not_done("the run is unfinished")
        ),
    }
    if original and checked["verification"]["status"] == "warn":
        checked["verification"]["inherited"] = has_old_warnings(checked["verification"], original)
    result = cast(Result, {**checked, "verdict": verdict_of(checked, comparison, original)})
    if folder:
        if in_memory:
            result["data_copy_sha256"] = write_data_copy(in_memory, folder)
        folder.write(outputs.RESULT, as_json(result).encode())
    return {"card": text, "result": result, "folder": str(folder.path) if folder else None}
