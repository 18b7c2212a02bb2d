"""QA checks of a card at unmeasured sizes and biases. Register a new check here."""

from collections.abc import Callable

from islandga.analysis.checks import (
    bin_edges,
    gm_over_id,
    negative_slopes,
    rules,
    solution,
    zero_vds,
)
from islandga.analysis.checks.qa_sweeps import QaSweeps
from islandga.analysis.comparison import Comparison
from islandga.analysis.qa_grid import QaGrid
from islandga.result_types import CheckResult

Check = Callable[[QaSweeps], CheckResult | None]
"""Returns None if the check does not apply."""

_ON_SWEEPS: dict[str, Check] = {
    "solution": solution.check,
    "negative_gm": negative_slopes.along_gate,
    "negative_gds": negative_slopes.along_drain,
    "gm_id_bump": gm_over_id.check,
    "current_at_zero_vds": zero_vds.check,
    "bin_steps": bin_edges.check,
}
_ON_ANY_CARD: dict[str, Check] = {"model_rules": rules.check}


def run_checks(comparison: Comparison) -> dict[str, CheckResult]:
    grid = QaGrid(comparison.points, comparison.card.evaluator.model.isothermal)
    return checks_of(QaSweeps(comparison, grid))


def checks_of(qa: QaSweeps) -> dict[str, CheckResult]:
    checks = (_ON_SWEEPS if qa.grid.has_channel else {}) | _ON_ANY_CARD
    return {name: found for name, check in checks.items() if (found := check(qa))}
