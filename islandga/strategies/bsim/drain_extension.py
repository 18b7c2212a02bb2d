"""A drain-extended MOSFET: how its curves tell it, and the parameters in which its sides differ.

A resistance at the source takes gate drive away, and one at the drain does not. So an extended
drain raises the on-resistance, and leaves the saturation current much as it is. Their product is
half the overdrive by the square law. Velocity saturation and the bulk charge lower it, and equal
resistances on both sides raise it only if they dwarf the channel's.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from islandga.arrays import Mask
from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.quantities import Kind
from islandga.strategies.strategy import FitParameter, guess

_LEAST_KNEE = 0.65
"""Of the overdrive."""
_LEAST_OVERDRIVE = 1.0
"""Volts. With less, moderate inversion and DIBL raise the product too."""
_LINEAR, _SATURATED = 0.1, (0.8, 1.5)
"""Vds over the overdrive."""
_SAME_VOLTS = 0.02


def switches(coverage: DataCoverage) -> dict[str, float]:
    return {"rdsmod": 1.0} if _is_extended(coverage) else {}


def sides_differ(coverage: DataCoverage, card: ParameterSet) -> bool:
    p = card.values()
    return bool(p.rdsmod == 1) and (bool(p.rdw != p.rsw) or _is_extended(coverage))


def resistances(coverage: DataCoverage) -> dict[str, FitParameter]:
    """The gate accumulates part of the drift region, and the drain's voltage narrows it."""
    drift = _ohm_microns(coverage)
    return {
        "rsw": guess(0.0, 0.3 * drift, 0.02 * drift, knee=0.02 * drift),
        "rdw": guess(0.0, 1.5 * drift, 0.4 * drift, knee=0.2 * drift, sizes="lw"),
        "rdwmin": guess(0.0, drift, 0.3 * drift, knee=0.2 * drift),
        "prwg": guess(0.0, 3.0 / coverage.supply, 0.0, knee=0.3, sizes="lw"),
        "prwb": guess(-0.5 / coverage.supply, 3.0 / coverage.supply, 0.0, sizes="lw"),
    }


def untied(
    coverage: DataCoverage, fit_parameters: dict[str, FitParameter]
) -> dict[str, FitParameter]:
    """The drain's overlap and junction capacitances, where a meter read each side alone."""
    found: dict[str, FitParameter] = {}
    for name, each in fit_parameters.items():
        is_overlap = name.startswith(("cgs", "ckappa"))
        is_junction = name.startswith(("cj", "mj", "pb"))
        kind = Kind.CV if is_overlap else Kind.JUNCTION_CV
        if each.tied and (is_overlap or is_junction) and _reads_each_side(coverage, kind):
            found |= dict.fromkeys((name, *each.tied), replace(each, tied=()))
    return found


def _reads_each_side(coverage: DataCoverage, kind: Kind) -> bool:
    points = coverage.points
    curves = np.unique(points.curve[points.of_kind(kind)])
    probes = (points.curves.high | points.curves.low)[curves]
    drain, source = (probes[:, points.terminals.index(side)] for side in "ds")
    return bool((drain & ~source).any() and (source & ~drain).any())


def _is_extended(coverage: DataCoverage) -> bool:
    """By the median of the shortest devices, in which the channel hides the least."""
    knees = [knee for knee, _ in _at_full_drive(coverage)]
    return bool(knees) and bool(np.median(knees) >= _LEAST_KNEE)


def _ohm_microns(coverage: DataCoverage) -> float:
    """The on-resistance of the shortest devices, or else a usual one for this supply."""
    found = [ohms for _, ohms in _at_full_drive(coverage)]
    return float(np.median(found)) if found else 1500 * coverage.supply


def _at_full_drive(coverage: DataCoverage) -> Iterator[tuple[float, float]]:
    """For each of the shortest devices: Idsat Ron over the overdrive, and Ron W in ohm um."""
    points, estimate = coverage.points, coverage.threshold_estimate
    if estimate is None:
        return
    vgs, vds, current = points.drive("g"), points.drive("d"), points.polarity * points.reading("id")
    chosen = coverage.currents & (coverage.temperatures == coverage.nominal)
    chosen &= (current > 0) & (vds > 0) & (np.abs(points.drive("b")) < _SAME_VOLTS)
    for number in np.unique(points.device[chosen]):
        device, own = points.devices[number], chosen & (points.device == number)
        own &= vgs > vgs[own].max() - _SAME_VOLTS
        overdrive = float(vgs[own].max()) - estimate.threshold
        if device.length > 1.5 * coverage.shortest or overdrive < _LEAST_OVERDRIVE:
            continue
        linear: Mask = own & (vds <= _LINEAR * overdrive)
        saturated = own & (vds >= _SATURATED[0] * overdrive) & (vds <= _SATURATED[1] * overdrive)
        if linear.any() and saturated.any():
            ohms = float(np.median(vds[linear] / current[linear]))
            knee = float(np.median(current[saturated])) * ohms / overdrive
            yield knee, ohms * 1e6 * device.area / device.length
