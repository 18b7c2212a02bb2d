"""What the strategies of the resistor and the capacitor share.

A device's level shows the size and temperature terms, and the shape of its curve the voltage
coefficients. A term is fitted only if the data can tell it from those before it.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from islandga.arrays import Array, Indices, Mask
from islandga.points.coverage import DataCoverage
from islandga.strategies.strategy import (
    BRIEF,
    TEMPERATURE,
    FitParameter,
    Keys,
    grouped,
    guess,
    vary,
)

VOLTAGE = "voltage dependence"
_DISTINCT_SHARE = 0.03
"""How much of a term must be unlike all earlier terms, over the measured sizes."""
_SIGMAS = 4.0
_LEAST_CHANGE = 1e-5
"""A voltage coefficient that changes no reading by this share is left out."""
_MOST_CHANGE = 0.5
_CURVATURE_CELSIUS = 20.0


@dataclass(frozen=True)
class Readings:
    """Ohms or farads of a single device (M = 1), at the points where they can be read."""

    device: Indices
    volts: Array
    values: Array
    width: Array
    length: Array
    celsius: Array

    @classmethod
    def of(cls, coverage: DataCoverage, values: Array, chosen: Mask) -> "Readings":
        points = coverage.points
        chosen = chosen & np.isfinite(values) & (values > 0)
        sizes = np.array([each.size for each in points.devices])[points.device]
        columns = (points.drive("p"), values, *sizes.T[::-1], coverage.temperatures)
        return cls(points.device[chosen], *(each[chosen] for each in columns))

    def levels(self) -> "Readings":
        """One reading for each device: its median."""
        numbers, first = np.unique(self.device, return_index=True)
        medians = np.array([np.median(self.values[self.device == each]) for each in numbers])
        rest = (each[first] for each in (self.width, self.length, self.celsius))
        return Readings(numbers, np.zeros(len(first)), medians, *rest)


def distinct_terms(terms: Mapping[str, Array]) -> list[str]:
    """Those that are no combination of earlier ones. Each is relative to the device's value."""
    found: list[str] = []
    for name, column in terms.items():
        rest = column
        if found:
            earlier = np.column_stack([terms[each] / np.linalg.norm(terms[each]) for each in found])
            rest = column - earlier @ np.linalg.lstsq(earlier, column, rcond=None)[0]
        if np.linalg.norm(rest) > _DISTINCT_SHARE * np.linalg.norm(column):
            found.append(name)
    return found


def voltage_coefficients(readings: Readings, terms: Mapping[str, Array]) -> dict[str, FitParameter]:
    """`terms` are what each coefficient multiplies. The least significant go first."""
    change = _less_device_mean(readings, np.log(readings.values))
    shapes = {name: _less_device_mean(readings, each) for name, each in terms.items()}
    reach = {name: float(np.abs(each).max(initial=0.0)) or 1.0 for name, each in terms.items()}
    varied = {n: each for n, each in shapes.items() if np.abs(each).sum() > 1e-6 * reach[n]}
    names, found = distinct_terms(varied), dict[str, float]()
    while names and not found:
        design = np.column_stack([shapes[name] / reach[name] for name in names])
        effects, errors = _regression(design, change, readings.device)
        significance = np.abs(effects) / np.maximum(_SIGMAS * errors, _LEAST_CHANGE)
        if significance.min() > 1:
            found = dict(zip(names, effects.tolist(), strict=True))
        else:
            del names[int(significance.argmin())]
    coefficients = {}
    for name in terms:
        effect = found.get(name, 0.0)
        most = (min(3 * abs(effect), _MOST_CHANGE) or _MOST_CHANGE) / reach[name]
        start = float(np.clip(effect / reach[name], -most, most))
        coefficients[name] = guess(-most, most, start, when=name in found)
    return grouped(VOLTAGE, coefficients)


def _less_device_mean(readings: Readings, values: Array) -> Array:
    """A device's own level, with its mismatch, says nothing about the voltage."""
    means = np.bincount(readings.device, values) / np.maximum(np.bincount(readings.device), 1)
    return np.asarray(values - means[readings.device])


def _regression(design: Array, target: Array, device: Indices) -> tuple[Array, Array]:
    """Least squares, and standard errors that allow for devices whose curves differ."""
    inverse = np.linalg.pinv(design.T @ design)
    effects = inverse @ design.T @ target
    residuals = target - design @ effects
    freedom = len(target) - len(np.unique(device)) - len(effects)
    if freedom < 1:
        return effects, np.full(len(effects), np.inf)
    by_point = np.diag(inverse) * (residuals @ residuals) / freedom
    scores = np.array([np.bincount(device, column * residuals) for column in design.T])
    by_device = np.sum((inverse @ scores) ** 2, axis=1)
    return effects, np.sqrt(np.maximum(by_point, by_device))


def temperature_coefficients(celsius: Array) -> dict[str, FitParameter]:
    """The quadratic one takes a third temperature, well inside the other two."""
    coldest, hottest = (celsius.min(), celsius.max()) if len(celsius) else (0.0, 0.0)
    inside = np.minimum(celsius - coldest, hottest - celsius) >= _CURVATURE_CELSIUS
    coefficients = {
        "tc1": vary(-5e-3, 8e-3, 0.0, when=has_temperatures(celsius), limits=(-0.1, 0.1)),
        "tc2": guess(-3e-5, 3e-5, 0.0, when=inside.any()),
    }
    return grouped(TEMPERATURE, coefficients)


def has_temperatures(celsius: Array) -> bool:
    return bool(len(celsius) and np.ptp(celsius) >= 5.0)


def stages(_coverage: DataCoverage, fit_parameters: dict[str, FitParameter]) -> list[Keys]:
    """The problem is nearly linear, so a brief search finds its basin."""
    return [
        {"name": "search", "free": list(fit_parameters)} | BRIEF,
        {"name": "polish", "free": list(fit_parameters), "method": "local"},
    ]
