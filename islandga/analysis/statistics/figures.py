"""Each device's Vth and Idsat, and how a shift and a gain move them."""

from dataclasses import dataclass

import numpy as np

from islandga.analysis.comparison import Comparison
from islandga.analysis.statistics.sample import Sample, members
from islandga.arrays import Array
from islandga.points import figures_of_merit
from islandga.points.coverage import DataCoverage
from islandga.points.points import Dut
from islandga.spans import commonest

_LINEAR_VDS = 0.05
_GATE_STEPS = 601
_STEP = 5e-3
_LEAST_SHARE_MEASURED = 0.8


@dataclass(frozen=True)
class Figures:
    vdd: float
    values: Array
    """[device, (Vth, the logarithm of Idsat)], each but for a constant of its size. May be NaN."""
    sensitivities: Array
    """[size, figure, (shift, gain)]"""


def figures_of(comparison: Comparison, sample: Sample, offsets: Array) -> Figures:
    """As read from the curves. Where those do not show one, it follows from shift and gain."""
    vdd, measured = _measured(comparison)
    values = np.array([measured.get(each.label, (np.nan, np.nan)) for each in sample.devices])
    sensitivities = []
    for own in members(sample.size):
        sensitivities.append(_sensitivities(comparison, sample.devices[own[0]], vdd))
        is_shown = np.isfinite(values[own]).mean(axis=0) >= _LEAST_SHARE_MEASURED
        values[own] = np.where(is_shown, values[own], offsets[own] @ sensitivities[-1].T)
    return Figures(vdd, values, np.array(sensitivities))


def _measured(comparison: Comparison) -> tuple[float, dict[str, tuple[float, float]]]:
    """The commonest supply, and by label the figures without body bias."""
    points = comparison.points
    gate, rows = points.terminals.index("g"), {}
    for condition, each in figures_of_merit.measured_figures(points).items():
        if not condition.vbs and not condition.ves:
            vth, idsat = each["vth_lin"], each["idsat"]
            rows[points.devices[condition.device].label] = (
                vth.value if vth else np.nan,
                np.log(idsat.value) if idsat else np.nan,
                round(abs(idsat.operating_points[0].bias[gate]), 2) if idsat else np.nan,
            )
    supplies = np.array([supply for *_, supply in rows.values() if supply > 0])
    vdd = float(commonest(supplies)) if len(supplies) else DataCoverage(points).supply
    return vdd, {
        label: (vth, idsat if supply == vdd else np.nan)
        for label, (vth, idsat, supply) in rows.items()
    }


def _sensitivities(comparison: Comparison, device: Dut, vdd: float) -> Array:
    points = comparison.points
    is_gate, is_drain = (np.array(points.terminals) == terminal for terminal in "gd")

    def log_current(gates: Array, drain: float) -> Array:
        bias = points.polarity * (np.outer(gates, is_gate) + drain * is_drain)
        current = comparison.card.evaluate(device.instance, bias, ["id"])["id"]
        return np.asarray(np.log(np.abs(np.nan_to_num(current)) + 1e-30))

    gates = np.linspace(-vdd, vdd, _GATE_STEPS)
    rising = np.minimum.accumulate(log_current(gates, _LINEAR_VDS)[::-1])[::-1]
    level = np.log(figures_of_merit.THRESHOLD_CURRENT * device.squares)
    steps = np.array([_STEP, -_STEP])
    [vth_per_gain] = np.diff(np.interp(level + steps, rising, gates)) / (2 * _STEP)
    [idsat_per_shift] = np.diff(log_current(vdd + steps, vdd)) / (2 * _STEP)
    return np.array([[1.0, vth_per_gain], [idsat_per_shift, 1.0]])
