"""The benchmark's check that both sides compute the same currents."""

import pytest

from benchmarks import evaluation
from benchmarks.evaluation_cases import CASES


def test_the_check_passes_for_the_same_card_and_fails_for_another(ngspice, monkeypatch):
    fit = evaluation.Fit(CASES[0])
    assert max(evaluation.disagreements(fit)) < 1e-4

    simulate = evaluation.ngspice.main_currents
    monkeypatch.setattr(
        evaluation.ngspice, "main_currents", lambda case, values: simulate(case, 1.001 * values)
    )
    with pytest.raises(SystemExit, match="ngspice's currents differ"):
        evaluation.disagreements(fit)
