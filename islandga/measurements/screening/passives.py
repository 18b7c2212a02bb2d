"""Checks of resistors and capacitors: a limited voltage, and a value that belies the size."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from islandga.arrays import Array
from islandga.families import RESISTOR, Family
from islandga.measurements.screening.sweep_group import MAX_OUTLIER_SHARE, Anomaly, SweepGroup

_FLATNESS = 1e-3
_MIN_RATIO = 1.3
"""Process spread stays within this factor of the law that the other devices follow."""
_MIN_SIGMAS = 5.0
_SIGMA_PER_MEDIAN = 1.4826
_MIN_SPARE_DEVICES = 3
_REWEIGHTINGS = 50


def voltage_compliance(groups: Sequence[SweepGroup]) -> Iterator[Anomaly]:
    """A source that cannot force its current holds the voltage, whatever current it is set to."""
    for group in groups:
        if group.family is RESISTOR and group.usable.any():
            volts, amperes = np.abs(group.voltage("p")), np.abs(group.values)
            limit = volts[group.usable].max()
            top = group.usable & (volts >= (1 - _FLATNESS) * limit)
            is_swept = (group.usable & ~top).any()
            if is_swept and top.sum() > 2 and np.ptp(amperes[top]) > 0.05 * amperes[top].max():
                yield Anomaly(group, f"the voltage is clipped at {limit:.3g} V", top)


def wrong_size(family: Family, groups: Sequence[SweepGroup]) -> Iterator[Anomaly]:
    """Each value is compared with a robust fit of the body and the ends, or area and edge."""
    alike = defaultdict(list)
    for group in groups:
        is_sized = {"w", "l"} <= group.device.parameters.keys()
        if group.family is family and is_sized and (value := _value(group)) > 0:
            alike[group.device.temperature].append((group, value))
    for members in alike.values():
        design = np.array([np.divide(_terms(group), value) for group, value in members])
        design /= np.linalg.norm(design, axis=0)
        if len(members) < np.linalg.matrix_rank(design) + _MIN_SPARE_DEVICES:
            continue
        excess = _log_ratios(design)
        sigma = _SIGMA_PER_MEDIAN * np.median(np.abs(excess))
        odd = np.flatnonzero(np.abs(excess) > max(np.log(_MIN_RATIO), _MIN_SIGMAS * sigma))
        for number in odd.tolist() if len(odd) <= MAX_OUTLIER_SHARE * len(members) else ():
            group = members[number][0]
            noun = "resistance" if group.family is RESISTOR else "capacitance"
            detail = f"its {noun} is {np.exp(excess[number]):.3g} times what the others imply"
            yield Anomaly(group, detail)


def _value(group: SweepGroup) -> float:
    """The ohms or the farads of one of the M devices; zero if they cannot be read."""
    count, volts = group.device.parameters.get("m", 1.0), group.voltage("p")
    if group.family is RESISTOR:
        is_clear = np.abs(volts) >= 0.2 * np.abs(volts).max()
        values = (count * volts / group.values)[group.usable & is_clear]
    else:
        values = group.values[group.usable] / count
    values = values[np.isfinite(values)]
    return float(np.median(values)) if len(values) else 0.0


def _terms(group: SweepGroup) -> list[float]:
    w, l = (group.device.parameters[name] for name in "wl")
    return [l / w, 1 / w, l / w**2, 1.0] if group.family is RESISTOR else [w * l, w + l]


def _log_ratios(design: Array) -> Array:
    """Of each value to the law of least absolute log error. `design` is relative to the values."""
    # The first term alone is a start that no far value can pull.
    law = design[:, 0] / np.median(design[:, 0])
    for _ in range(_REWEIGHTINGS):
        excess = -np.log(law)
        weights = 1 / np.sqrt(np.maximum(np.abs(excess), 0.01) * (1 + excess**2))
        rows = design * (weights / law)[:, None]
        step = np.linalg.lstsq(rows, weights * (1 + excess), rcond=None)[0]
        law = np.clip(design @ step, law / 2, 2 * law)
    return np.asarray(-np.log(law))
