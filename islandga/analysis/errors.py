"""Errors of a card against the measurements. docs/results.md defines each."""

from dataclasses import dataclass

import numpy as np

from islandga.analysis.prediction import CardFor, Prediction
from islandga.arrays import Array, Indices, Mask
from islandga.families import RESISTOR
from islandga.kernel.rows import LEAST_RATIO
from islandga.objectives import quantity_named
from islandga.objectives.linear_errors import LEAST_SHARE_OF_PEAK
from islandga.points import channel
from islandga.points.points import Points, peaks
from islandga.quantities import CAPACITANCE, Kind
from islandga.result_types import DeviceErrors, Errors, ErrorSummary

DEFAULT_FLOOR = 1e-10


@dataclass(frozen=True)
class QuantityErrors:
    """Per-point errors of one quantity on one kind of curve; NaN where a point does not count."""

    quantity: str
    kind: Kind
    at: Indices
    measured: Array
    modelled: Array
    linear: Array
    log: Array
    relative: Array

    def figures(self, among: Mask | slice = slice(None)) -> Errors:
        return {
            "quantity": self.quantity,
            "curves": self.kind.name.lower(),
            "points": len(self.at[among]),
            "linear": rms(100 * self.linear[among]),
            "log": rms(self.log[among]),
            "relative": rms(100 * self.relative[among]),
        }


def quantity_errors(
    points: Points, card_for: CardFor, chosen: Mask, floor: float
) -> list[QuantityErrors]:
    """For every quantity that is measured and that the model has. The main one comes first."""
    available = card_for(int(points.device[chosen][0])).evaluator.quantities
    prediction, found = Prediction(points, card_for), []

    def predicted(name: str, among: Mask) -> tuple[Indices, Array] | None:
        parts = quantity_named(name)(points, among)
        if not (parts := [each for each in parts if len(each.at) and each.quantity in available]):
            return None
        at = np.concatenate([each.at for each in parts])
        order = np.argsort(at)
        return at[order], np.concatenate([prediction.values(each) for each in parts])[order]

    for kind in Kind:
        among = chosen & (points.kind == kind)
        for name in points.quantities if among.any() else ():
            if values := predicted(name, among):
                found.append(_compared(name, kind, points, *values, floor))
    return found


def summarise(points: Points, by_quantity: list[QuantityErrors]) -> ErrorSummary:
    """`linear` and `log` are those of the main quantity."""
    devices: dict[int, DeviceErrors] = {}
    for each in by_quantity:
        numbers = points.device[each.at]
        for number in np.unique(numbers).tolist():
            device = points.devices[number]
            entry = DeviceErrors(device=device.label, instance=device.instance, errors=[])
            devices.setdefault(number, entry)["errors"].append(each.figures(numbers == number))
    errors = [each.figures() for each in by_quantity]
    return {
        "linear": errors[0]["linear"] if errors else None,
        "log": errors[0]["log"] if errors else None,
        "errors": errors,
        "devices": [devices[number] for number in sorted(devices)],
    }


def floor_of(points: Points) -> float:
    """The floor of the error figures: 100 pA, or the data's median floor if that is higher."""
    typical = np.median(points.floor(points.quantities[0]))
    return max(DEFAULT_FLOOR, float(f"{typical:.1g}"))


@np.errstate(divide="ignore", invalid="ignore")
def _compared(
    name: str, kind: Kind, points: Points, at: Indices, modelled: Array, floor: float
) -> QuantityErrors:
    measured = points.measured[name][at]
    size, peak = np.abs(measured), peaks(measured, points.curve[at])
    if kind == Kind.IV and channel.is_drain_current(points, name):
        least_on = [channel.ON_CURRENT * device.squares for device in points.devices]
        is_on = peak >= points.per_device(least_on)[at]
        is_clear = channel.is_channel_current(points, floor)[at]
    else:
        least = 0.0 if name == CAPACITANCE or name.startswith("v") else floor
        is_on, is_clear = peak > least, size > least
    if points.family is RESISTOR:  # Near zero bias it has only the instrument's offset.
        is_clear &= size >= LEAST_SHARE_OF_PEAK * peak
    # A point without a solution counts as zero.
    known = np.nan_to_num(modelled, nan=0.0, posinf=0.0, neginf=0.0)
    linear = (known - measured) / np.maximum(size, LEAST_SHARE_OF_PEAK * peak)
    ratio = np.where(is_clear, known / measured, np.nan)
    del size, peak, known
    log = np.log10(np.maximum(ratio, LEAST_RATIO))
    return QuantityErrors(
        name, kind, at, measured, modelled, np.where(is_on, linear, np.nan), log, ratio - 1
    )


def rms(errors: Array) -> float | None:
    counted = np.minimum(np.abs(errors[~np.isnan(errors)]), 1e100)
    return float(np.sqrt(np.mean(counted**2))) if len(counted) else None
