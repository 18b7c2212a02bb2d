"""A good card passes the checks, and an injected fault of each kind is caught."""

from dataclasses import replace

import numpy as np
import pytest

from islandga.analysis.checks import run_checks
from islandga.analysis.qa_grid import QaGrid
from tests.support.cards import with_sets


def statuses(checks):
    return {name: each["status"] for name, each in checks.items() if each["status"] != "pass"}


def with_values(comparison, **values):
    return replace(comparison, card=comparison.card.replace(values))


def with_currents(comparison, change):
    """For what BSIM3's equations cannot do, but a user's model can."""

    class Changed:
        model, quantities = comparison.card.evaluator.model, comparison.card.evaluator.quantities

        def evaluate(self, card, instance, volts, names):
            found = comparison.card.evaluator.evaluate(card, instance, volts, names)
            return found | change(found, volts)

    return with_sets(comparison, comparison.card.sets.all, Changed())


def in_two_bins(comparison, axis, **second):
    whole = {"lmin": 0, "lmax": 1, "wmin": 0, "wmax": 1}
    card = comparison.card.sets.all[0].updated(whole)
    halves = [{f"{axis}max": 2e-6}, {f"{axis}min": 2e-6} | second]
    return with_sets(comparison, [card.updated(each) for each in halves])


def test_the_true_card_passes(result):
    assert len(result["checks"]) == 6
    assert statuses(result["checks"]) == {}


def test_the_grid_spans_the_measured_sizes_and_goes_past_the_supply(comparison):
    grid = QaGrid(comparison.points)
    sizes = np.array([device.size for device in grid.devices])
    assert sizes.min(axis=0).tolist() == [0.35e-6, 0.4e-6]
    assert sizes.max(axis=0).tolist() == [10e-6, 10e-6]
    for sweeps in (grid.transfers, grid.outputs):
        assert sweeps.max(axis=(0, 1)) == pytest.approx([0, 0, 3.63, 3.63])
        assert sweeps.min(axis=(0, 1))[1] == -3.3


@pytest.mark.parametrize(
    ("check", "values"),
    [
        ("negative_gm", {"ub": 4e-17}),
        ("negative_gds", {"cdscd": -5e-3, "dvt1": 0.2}),
        ("gm_id_bump", {"voff": 0.3}),
    ],
)
def test_a_bad_parameter_is_caught(comparison, check, values):
    found = run_checks(with_values(comparison, **values))[check]
    assert found["status"] == "fail"
    assert found["worst"] > found["tolerance"]
    assert found["device"] in found["detail"]


def test_a_fault_past_the_supply_is_found_where_it_is(comparison):
    def droop(found, volts):
        return {"id": found["id"] * np.where(volts["d"] > 3.5, 0.9, 1.0)}

    found = run_checks(with_currents(comparison, droop))
    assert statuses(found) == {"negative_gds": "fail"}
    assert found["negative_gds"]["bias"]["vd"] == pytest.approx(3.63)
    assert found["negative_gds"]["worst"] == pytest.approx(0.1, abs=0.002)


def test_a_pmos_is_checked_alike(comparison):
    points = comparison.points
    mirrored = replace(points, polarity=-1, bias=-points.bias)
    card = replace(comparison.card.sets.all[0], polarity=-1).updated({"vth0": -0.52})
    pmos = with_sets(replace(comparison, points=mirrored), [card])
    assert statuses(run_checks(pmos)) == {}
    found = run_checks(with_values(pmos, ub=4e-17))["negative_gm"]
    assert (found["status"], found["bias"]["vg"]) == ("fail", pytest.approx(-3.63))


def test_current_at_zero_vds_is_caught(comparison):
    found = run_checks(with_currents(comparison, lambda found, _: {"id": found["id"] + 1e-9}))
    assert statuses(found) == {"current_at_zero_vds": "fail"}


def test_gidl_and_currents_below_the_noise_are_not_faults(comparison):
    def leaky(found, volts):
        gidl = 1e-7 * volts["d"] * np.exp(-volts["g"] / 0.1)
        ripple = 3e-13 * np.sin(40 * volts["g"] + 9 * volts["d"])
        return {"id": found["id"] + gidl + ripple, "ib": found["ib"] - gidl}

    assert statuses(run_checks(with_currents(comparison, leaky))) == {}


def test_a_missing_solution_is_caught(comparison):
    def lost(found, volts):
        return {"id": np.where(volts["g"] > 3.5, np.nan, found["id"])}

    assert statuses(run_checks(with_currents(comparison, lost))) == {"solution": "fail"}


@pytest.mark.parametrize("axis", "lw")
def test_a_step_at_a_bin_edge_is_caught(comparison, axis):
    assert run_checks(in_two_bins(comparison, axis))["bin_steps"]["status"] == "pass"
    faster = 1.003 * comparison.card.sets.all[0].given["u0"]
    found = run_checks(in_two_bins(comparison, axis, u0=faster))
    assert statuses(found) == {"bin_steps": "fail"}
    assert found["bin_steps"]["worst"] == pytest.approx(0.003, rel=0.05)


def test_broken_rules_are_named_with_their_size(comparison):
    assert statuses(run_checks(with_values(comparison, noff=9))) == {"model_rules": "warn"}
    found = run_checks(with_values(comparison, lpclm=-0.4))["model_rules"]
    assert (found["status"], found["faulty"]) == ("fail", 6)
    assert found["detail"] == "pclm is not positive at W/L 0.4/0.35 27 C"
