"""Junction test structures: a MOSFET's source or drain diode, measured on its own."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

import numpy as np

from islandga.families import MOSFET
from islandga.measurements.curve import Curve, Device, Drive, Terminal

_MAX_FORWARD_VOLTS = 1.5
_DIFFUSIONS = ("d", "s")


def junction_structures(curves: Iterable[Curve]) -> set[Device]:
    """The devices on which no curve ever uses the gate."""
    uses_gate: dict[Device, bool] = {}
    # Hashing a device is slow, and its curves mostly follow each other.
    for device, own in groupby(curves, key=lambda curve: curve.device):
        uses_gate[device] = uses_gate.get(device, False) or not all(map(_is_junction_curve, own))
    return {device for device, used in uses_gate.items() if not used}


def _is_junction_curve(curve: Curve) -> bool:
    if curve.family is not MOSFET or not {"g", "b"} <= curve.terminals.keys():
        return False
    if curve.probes:
        return not any("g" in curve.tied_with(t) for sides in curve.probes.values() for t in sides)
    gate, body = curve.terminals["g"], curve.terminals["b"]
    return body.drive is not Drive.FLOATING and bool((gate.values == body.values).all())


def as_diode(curve: Curve) -> Curve:
    """A junction's curve as that of a diode with the junction's area and perimeter."""
    sides = [t[0] for pair in curve.probes.values() for t in pair] or [
        curve.swept,
        curve.primary[1:],
    ]
    side = next((t for t in sides if t in _DIFFUSIONS), "d")
    joined = [t for t in curve.tied_with(side) if t in _DIFFUSIONS]
    given, reading = curve.device.parameters, curve.measured[curve.primary]
    sizes = {
        "area": sum(given.get(f"a{t}", 0.0) for t in joined) or 1.0,
        "m": given.get("m", 1.0),
        "pj": sum(given.get(f"p{t}", 0.0) for t in joined),
    }
    above_body = curve.terminals[side].values - curve.terminals["b"].values
    sign = -1.0 if _is_cathode(above_body, reading) else 1.0
    order = np.argsort(sign * above_body, kind="stable")
    current = reading * sign * (-1.0 if curve.primary == "ib" else 1.0)
    drives = {"p": sign * above_body[order], "n": np.zeros(len(curve))}
    return replace(
        curve,
        device=replace(curve.device, instance=tuple(sizes.items())),
        terminals={name: Terminal(Drive.VOLTAGE, values) for name, values in drives.items()},
        swept="p",
        measured={"cpn": reading[order]} if curve.probes else {"ip": current[order]},
        probes={"cpn": ("p", "n")} if curve.probes else {},
        exclusions={reason: points[order] for reason, points in curve.exclusions.items()},
        noises={},
    )


def _is_cathode(above_body: np.ndarray, reading: np.ndarray) -> bool:
    """Whether the diffusion is n-type: forward bias is small, and raises both I and C."""
    if np.abs(above_body).max() > _MAX_FORWARD_VOLTS:
        return bool(above_body[np.argmax(np.abs(above_body))] > 0)
    magnitude = np.nan_to_num(np.abs(reading))
    return bool(magnitude[np.argmin(above_body)] > magnitude[np.argmax(above_body)])
