"""A two-terminal device's W and L, for a model that takes those and not only area and perimeter."""

from collections.abc import Sequence
from dataclasses import replace
from math import isclose

from islandga.families import DIODE
from islandga.measurements.curve import Curve, Device
from islandga.measurements.notices import merged
from islandga.models.model import Model


def with_rectangle(curve: Curve, model: Model) -> Curve:
    if not (curve.device.rectangle and _own_sizes(model)):
        return curve
    return replace(curve, device=_with_rectangle(curve.device, model))


def defaulted_sizes(curves: Sequence[Curve], model: Model) -> list[str]:
    """A notice for each file that lacks a size which its two-terminal model takes."""
    return merged(
        (curve.file, f"{curve.file}: states no {size.upper()}, so {model.name}'s default is used")
        for size in _own_sizes(model)
        for curve in curves
        if curve.family is DIODE and size not in curve.device.parameters
    )


def _own_sizes(model: Model) -> list[str]:
    return [size for size in ("w", "l") if size in model.instance.names]


def _with_rectangle(device: Device, model: Model) -> Device:
    w, l = device.rectangle
    derived = {"area": w * l, "pj": 2 * (w + l)}
    kept = {
        name: value
        for name, value in device.instance
        if name in model.instance.names or not isclose(value, derived.get(name, -1.0))
    }
    return replace(device, instance=tuple(sorted((kept | {"w": w, "l": l}).items())))
