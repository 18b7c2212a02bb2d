"""MOSFETs so wide that their wiring sets the current, and hides the channel.

At a small drain bias the resistance is R0 + k / (Vgs - Vth). Its values at the full and at half
the overdrive give R0. Wiring has tens of ohms at most, so only a small R0 can be wiring. A device
behind the few ohms of probes and cables still shows its channel, and is kept.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from islandga.measurements.curve import Device
from islandga.measurements.screening.mosfet.iv import (
    IvPoints,
    iv_groups,
    iv_points,
    linear_transfer,
)
from islandga.measurements.screening.mosfet.silicon_limit import on_conductance
from islandga.measurements.screening.sweep_group import Anomaly, SweepGroup

_MAX_WIRING_OHMS = 100.0
_MAX_LEAD_OHMS = 12.0
_MAX_SHARE = 0.8
_MIN_SHARE_WITH_LEADS = 0.6
# The resistance over the channel's own: with more than leads have, and with leads alone.
_MAX_RATIO, _MAX_RATIO_WITH_LEADS = 6.0, 50.0


def find(groups: Sequence[SweepGroup]) -> Iterator[Anomaly]:
    # In a discrete transistor, which states no width, that resistance is its own drift region's.
    devices = {d: own for d, own in iv_groups(groups).items() if "w" in d.parameters}
    ohms = {device: _resistances(iv_points(own)) for device, own in devices.items()}
    limited = {
        device: (total, fixed)
        for device, (total, fixed) in ohms.items()
        if total < _MAX_WIRING_OHMS and fixed > _MAX_SHARE * total
    }
    others = {d: total for d, (total, _) in ohms.items() if d not in limited and total > 0}
    for device, (total, fixed) in limited.items():
        ratio = total / _channel_ohms(device, others)
        if ratio <= (_MAX_RATIO if fixed > _MAX_LEAD_OHMS else _MAX_RATIO_WITH_LEADS):
            continue
        detail = f"{min(fixed / total, 1):.0%} of its {total:.3g} ohms does not depend on the gate"
        yield from (Anomaly(s, detail, excludes=not np.isnan(ratio)) for s in devices[device])


def may_be_slowed_by_leads(biases: IvPoints) -> bool:
    """Whether the on-resistance is that of a few leads, and may be mostly theirs."""
    total, fixed = _resistances(biases)
    is_small = on_conductance(biases) > 1 / (4 * _MAX_LEAD_OHMS)
    return is_small and not fixed < _MIN_SHARE_WITH_LEADS * total


def _channel_ohms(device: Device, others: Mapping[Device, float]) -> float:
    """The on-resistance that the other devices of the nearest length imply; NaN without any."""
    w, l = _size(device)
    sized = [(*_size(other), ohms) for other, ohms in others.items()]
    widths, lengths, ohms = np.array([e for e in sized if np.isfinite(e).all()]).reshape(-1, 3).T
    if not len(ohms) or np.isnan(w * l):
        return np.nan
    distance = np.abs(np.log(lengths / l))
    return float(np.median((ohms * widths / lengths)[distance == distance.min()]) * l / w)


def _size(device: Device) -> tuple[float, float]:
    given = device.parameters
    return given.get("w", np.nan) * given.get("m", 1.0), given.get("l", np.nan)


def _resistances(biases: IvPoints) -> tuple[float, float]:
    """The resistance at full gate drive and its fixed part; NaN if the sweeps do not show them."""
    if (transfer := linear_transfer(biases)) is None:
        return np.nan, np.nan
    gate, conductance, _ = transfer
    slopes = np.diff(conductance) / np.diff(gate)
    steepest = slopes.argmax()
    threshold = gate[steepest] - conductance[steepest] / slopes[steepest]
    if not gate[0] <= threshold < gate[-1]:
        return np.nan, np.nan
    full, half = 1 / conductance[-1], 1 / np.interp((threshold + gate[-1]) / 2, gate, conductance)
    return float(full), float(2 * full - half)
