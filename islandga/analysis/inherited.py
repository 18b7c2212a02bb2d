"""The QA checks of a moved library, with the faults that its original had told apart."""

import re

import numpy as np

from islandga.analysis.checks import bin_edges, run_checks
from islandga.analysis.checks.check_result import tolerance_check
from islandga.analysis.checks.qa_sweeps import QaSweeps
from islandga.analysis.comparison import Comparison
from islandga.analysis.qa_grid import BIN_STEP, QaGrid
from islandga.analysis.simulator_check import QUICK, verify_text
from islandga.result_types import CheckResult, Verification

_NUMBER = re.compile(r"(?<![\w.])[-+]?\d[\d.e+-]*")
_GROWTH = 1.5
"""A move shifts the curves against the grid's biases, so a fault that was there changes in size."""


def checks_of_move(moved: Comparison, original: Comparison) -> dict[str, CheckResult]:
    checks = run_checks(moved)
    before = run_checks(original) if any(c["status"] != "pass" for c in checks.values()) else {}
    for name, each in checks.items():
        if each["status"] != "pass" and name in before:
            each["inherited"] = _is_no_worse(each, before[name])
    if "bin_steps" in checks:
        checks["new_bin_steps"] = _new_steps(moved, original)
        checks["bin_steps"]["inherited"] = (
            checks["bin_steps"]["status"] != checks["new_bin_steps"]["status"] == "pass"
        )
    return checks


def has_old_warnings(verification: Verification, original: Comparison) -> bool:
    """Whether ngspice gives the original each of these warnings too, but for their numbers."""
    before = verify_text(original, original.card.text, QUICK)
    now, then = ({_NUMBER.sub("", each) for each in v["warnings"]} for v in (verification, before))
    return now <= then


def _is_no_worse(now: CheckResult, before: CheckResult) -> bool:
    if before["status"] != now["status"]:
        return False
    if now["worst"] is None or before["worst"] is None:
        return now["faulty"] <= before["faulty"]
    return now["worst"] <= _GROWTH * before["worst"] and now["faulty"] <= _GROWTH * before["faulty"]


def _new_steps(moved: Comparison, original: Comparison) -> CheckResult:
    """Edge by edge, so that a large old step hides no new one."""
    grid = QaGrid(moved.points, moved.card.evaluator.model.isothermal)
    now, before = (bin_edges.steps(QaSweeps(each, grid)) for each in (moved, original))
    assert now is not None
    assert before is not None
    allowed = _GROWTH * np.nan_to_num(before[1]).max(axis=(1, 2), keepdims=True)
    template = "Id steps by {} more than the original explains"
    return tolerance_check("New steps at bin edges", template, now[0], now[1] - allowed, BIN_STEP)
