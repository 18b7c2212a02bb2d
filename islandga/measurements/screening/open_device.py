"""Open circuits: a probe that missed its pad, or a broken structure."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from islandga.families import BIPOLAR, DIODE, MOSFET, RESISTOR
from islandga.measurements.screening.sweep_group import Anomaly, SweepGroup

_NOISE_PEAK_SIGMAS = 8
# Cables and probe cards leak this much; a transistor that is on passes more.
_LEAKAGE_AMPERES = 1e-10
_JUNCTION_ON_VOLTS = 0.7


def find(groups: Sequence[SweepGroup]) -> Iterator[Anomaly]:
    devices = defaultdict(list)
    for group in groups:
        if group.primary[0] == "c" and not np.any(group.values):
            yield Anomaly(group, "every reading is zero")
        elif group.usable.any() and group.primary[0] == "i" and _drive(group) > 0:
            devices[group.device].append(group)
    for device_groups in devices.values():
        strongest = max(map(_drive, device_groups))
        # A sweep below the threshold is expected to show no current.
        driven = [group for group in device_groups if _drive(group) >= 0.9 * strongest]
        dead = [s for s in driven if s.peak < max(_NOISE_PEAK_SIGMAS * s.noise, _LEAKAGE_AMPERES)]
        for group in device_groups if len(dead) == len(driven) else dead:
            detail = f"{group.primary} never exceeds {group.peak:.2g} A"
            yield Anomaly(group, f"{detail}; it is broken, or a probe is off or on another pad")


def _drive(group: SweepGroup) -> float:
    """How far the sweep turns the device on, in volts; zero or less if it does not."""
    return _DRIVES[group.family](group) if group.family in _DRIVES else 0.0


def _mosfet_drive(group: SweepGroup) -> float:
    if not group.is_mosfet_iv:
        return 0.0
    vds = group.voltage("d")
    return float(np.max(np.sign(vds.sum()) * group.voltage("g") * (vds != 0)))


def _bipolar_drive(group: SweepGroup) -> float:
    if group.primary != "ic" or "b" not in group.drives:
        return 0.0
    return float(np.max(np.abs(group.voltage("b")))) - _JUNCTION_ON_VOLTS


def _diode_drive(group: SweepGroup) -> float:
    return float(np.max(group.voltage("p"))) - _JUNCTION_ON_VOLTS


def _resistor_drive(group: SweepGroup) -> float:
    return float(np.max(np.abs(group.voltage("p"))))


_DRIVES = {
    MOSFET: _mosfet_drive,
    BIPOLAR: _bipolar_drive,
    DIODE: _diode_drive,
    RESISTOR: _resistor_drive,
}
