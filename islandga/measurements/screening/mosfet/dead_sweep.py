"""Sweeps during which the contact was lost: another file of the device has far more current."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from pathlib import PurePath

import numpy as np

from islandga.measurements.screening.mosfet.iv import IvPoints, iv_groups, iv_points
from islandga.measurements.screening.mosfet.silicon_limit import share_of_limit
from islandga.measurements.screening.sweep_group import (
    MAX_OUTLIER_SHARE,
    MIN_SIGNAL_TO_NOISE,
    Anomaly,
    SweepGroup,
)

_MIN_FACTOR = 10
_MIN_DEAD_SHARE = 1 / 3
_MIN_POINTS = 2
# Near the threshold, a drift of the device makes a large factor too.
_MIN_SHARE_OF_PEAK = 0.02
_MAX_SWEEPS = 30


def find(groups: Sequence[SweepGroup]) -> Iterator[Anomaly]:
    devices = iv_groups(groups)
    found = [anomalies for own in devices.values() if (anomalies := list(_dead(own)))]
    # In many devices, it is a unit or a bias that is wrong, and either file may have it.
    is_rare = len(found) <= MAX_OUTLIER_SHARE * len(devices)
    for anomalies in found:
        for each in anomalies:
            notice = f"{each.group.file}: {each.detail}; check their units and biases"
            yield each if is_rare else each._replace(excludes=False, notice=notice)


def _dead(sweeps: Sequence[SweepGroup]) -> Iterator[Anomaly]:
    points = {group: iv_points([group]) for group in sweeps[:_MAX_SWEEPS]}
    currents = {group: _by_bias(each) for group, each in points.items()}
    for weak, strong in permutations(points, 2):
        if weak.file == strong.file or weak.has_floating_terminal != strong.has_floating_terminal:
            continue
        if points[weak].polarity != points[strong].polarity:
            continue  # One is the body diode's.
        least = max(_MIN_SHARE_OF_PEAK * strong.peak, MIN_SIGNAL_TO_NOISE * strong.noise)
        shared = currents[weak].keys() & currents[strong].keys()
        on = [bias for bias in shared if currents[strong][bias] > least]
        dead = sum(_MIN_FACTOR * abs(currents[weak][b]) < currents[strong][b] for b in on)
        is_dead = dead >= max(_MIN_POINTS, _MIN_DEAD_SHARE * len(on))
        if is_dead and not share_of_limit(strong.device, points[strong]) > 1:
            yield Anomaly(
                weak,
                f"at {dead} of the {len(on)} biases that it shares with "
                f"{PurePath(strong.file).name}, it has less than a tenth of the current",
            )


def _by_bias(points: IvPoints) -> dict[bytes, float]:
    biases = np.ascontiguousarray(np.round(points[:3], 3).T + 0.0)
    keys = biases.view(f"V{3 * biases.itemsize}").ravel()
    return dict(zip(keys.tolist(), points.current.tolist(), strict=True))
