"""Writing a run's files."""

from pathlib import Path
from typing import Any

from islandga.extraction.outcome import Outcome
from islandga.extraction.prediction import Predictor, binned
from islandga.extraction.scoring import compare, usual_floor
from islandga.report import card_file, result
from islandga.runs.files import write_whole


def publish(outcome: Outcome, folder: Path | None) -> dict[str, Any]:
    """The card's text, and what result.json holds."""
    points = outcome.bench.points
    predictor = Predictor(outcome.bench.evaluator, binned(outcome.cards))
    comparisons = compare(points, predictor, points.usable, usual_floor(points))
    found = result.finite(result.result_of(outcome, comparisons))
    card = card_file.card_text(outcome, found)
    if folder:
        write_whole(folder / card_file.NAME, card.encode())
        write_whole(folder / result.NAME, result.as_json(found).encode())
    return {"card": card, "result": found, "folder": str(folder) if folder else None}
