"""The figures of merit of data and model side by side, as result.json holds them."""

from typing import NamedTuple

import numpy as np

from islandga.analysis.comparison import Comparison
from islandga.arrays import Array
from islandga.formatting import amount
from islandga.points import figures_of_merit
from islandga.points.points import Points
from islandga.points.unsized import THRESHOLD_SHARE
from islandga.result_types import DeviceMerit, Merit, MeritSummary


class Display(NamedTuple):
    title: str
    unit: str
    """The unit in which an error is shown."""
    scale: float
    """Converts the error in result.json to that unit."""
    definition: str


_THRESHOLD = (
    f"Vgs at which Id is {amount(figures_of_merit.THRESHOLD_CURRENT, 'A')} x W/L (without a size, "
    f"the power of ten nearest to {100 * THRESHOLD_SHARE:g} % of the largest Id)"
)
DISPLAYS = {
    "vth_lin": Display("Vth, linear", "mV", 1e3, f"{_THRESHOLD}, at the lowest Vds."),
    "vth_sat": Display("Vth, saturated", "mV", 1e3, f"{_THRESHOLD}, at the highest Vds."),
    "idlin": Display("Idlin", "%", 1.0, "Id with the gate at the supply, at the lowest Vds."),
    "idsat": Display("Idsat", "%", 1.0, "Id with gate and drain at the supply."),
    "ioff": Display("Ioff", "decades", 1.0, "Id at Vgs = 0, at the highest Vds."),
    "swing": Display(
        "Swing",
        "mV/decade",
        1e3,
        "Vgs per decade of Id, one to three decades below Vth, at the lowest Vds.",
    ),
    "dibl": Display("DIBL", "mV/V", 1e3, "The fall of Vth per volt of Vds."),
}


def merit_of(comparison: Comparison) -> Merit | None:
    points = comparison.points
    if "id" not in comparison.modelled:
        return None
    measured = figures_of_merit.measured_figures(points)
    rows = [
        _row(comparison, condition, measured[condition])
        for condition in _by_back_bias(points)
        if any(measured[condition].values())
    ]
    if not rows:
        return None
    squares = {each.label: each.equivalent_squares for each in points.devices}
    for row in rows:
        if own := squares[row["device"]]:
            row["threshold_current"] = float(f"{own * figures_of_merit.THRESHOLD_CURRENT:.6g}")
    summary = {name: _summary(name, least_biased(rows)) for name in figures_of_merit.NAMES}
    return {
        "threshold_current": figures_of_merit.THRESHOLD_CURRENT,
        "summary": summary,
        "devices": rows,
    }


def least_biased_with(comparison: Comparison, readings: Array) -> list[DeviceMerit]:
    """Each device's first row, if these were the measured drain currents."""
    points, rows = comparison.points, dict[int, DeviceMerit]()
    for condition in _by_back_bias(points):
        if condition.device not in rows:
            figures = figures_of_merit.figures_at(points, condition, readings)
            if any(figures.values()):
                rows[condition.device] = _row(comparison, condition, figures)
    return least_biased(list(rows.values()))


def least_biased(rows: list[DeviceMerit]) -> list[DeviceMerit]:
    """Each device's first row, whose body bias is nearest to zero."""
    found: dict[str, DeviceMerit] = {}
    for row in rows:
        found.setdefault(repr((row["device"], row["instance"])), row)
    return list(found.values())


def difference(name: str, row: DeviceMerit) -> float | None:
    """Model minus data; percent for the on-currents, and decades for Ioff."""
    measured, model = row["measured"][name], row["model"][name]
    if measured is None or model is None:
        return None
    if name == "ioff":
        return float(np.log10(model / measured))
    return float(
        100 * (model / measured - 1) if name in figures_of_merit.CURRENTS else model - measured
    )


def _by_back_bias(points: Points) -> list[figures_of_merit.BiasCondition]:
    conditions = figures_of_merit.measured_figures(points)
    return sorted(conditions, key=lambda each: (each.device, *map(abs, each[1:])))


def _row(
    comparison: Comparison,
    condition: figures_of_merit.BiasCondition,
    measured: figures_of_merit.Figures,
) -> DeviceMerit:
    device = comparison.points.devices[condition.device]
    return {
        "device": device.label,
        "instance": device.instance,
        "vbs": condition.vbs,
        "ves": condition.ves,
        "measured": _values(measured),
        "model": _values(comparison.modelled_figures[condition]),
    }


def _values(figures: figures_of_merit.Figures) -> dict[str, float | None]:
    return {name: each.value if each else None for name, each in figures.items()}


def _summary(name: str, rows: list[DeviceMerit]) -> MeritSummary:
    shown = [(difference(name, r), r["device"]) for r in rows if r["measured"][name] is not None]
    both = [(value, device) for value, device in shown if value is not None]
    values = [value for value, _ in both]
    worst, where = max(both, key=lambda each: abs(each[0]), default=(None, None))
    return {
        "devices": len(both),
        "missing_in_model": len(shown) - len(both),
        "median": float(np.median(np.abs(values))) if both else None,
        "offset": float(np.median(values)) if both else None,
        "worst": worst,
        "worst_device": where,
    }
