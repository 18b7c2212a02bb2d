"""Writing a run's files. The card comes first, so that nothing later can lose it."""

import tempfile
from pathlib import Path
from typing import Any

from islandga.extraction.outcome import Outcome
from islandga.report import card_file, page, result, verification
from islandga.report.checks import run_checks
from islandga.report.figures import merit_of
from islandga.report.plots import galleries_of
from islandga.report.subject import Subject
from islandga.report.verdict import verdict_of
from islandga.runs.files import write_whole


def publish(outcome: Outcome, folder: Path | None) -> dict[str, Any]:
    """The card's text, and what result.json holds."""
    subject = Subject(outcome.bench.points, outcome.bench.evaluator, outcome.cards)
    found = result.finite(result.result_of(outcome, subject.comparisons))
    card = card_file.card_text(outcome, found)
    if folder:
        write_whole(folder / card_file.NAME, card.encode())
    found |= result.finite(
        {
            "card_sha256": card_file.digest(card),
            "merit": merit_of(subject),
            "checks": run_checks(subject),
            "verification": _replayed(subject, card, outcome),
        }
    )
    found["verdict"] = verdict_of(found)
    if folder:
        write_whole(folder / result.NAME, result.as_json(found).encode())
        write_whole(folder / page.NAME, page.page_of(found, galleries_of(subject, found)))
    return {"card": card, "result": found, "folder": str(folder) if folder else None}


def _replayed(subject: Subject, card: str, outcome: Outcome) -> dict[str, Any]:
    if not outcome.is_finished:
        return verification.not_done("the run is unfinished")
    try:
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, card_file.NAME)
            path.write_bytes(card.encode())
            return verification.verify(subject, path, outcome.bench.plan.name, verification.QUICK)
    except OSError as error:
        return verification.not_done(f"no temporary file can be written ({error.strerror})")
