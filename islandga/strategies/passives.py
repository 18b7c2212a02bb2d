"""What the strategies of the resistor and the capacitor share.

The devices' levels show the size terms. Voltage and temperature coefficients change a value by less
than devices differ, so they are estimated within each device, and held near those estimates.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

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
"""How much of a term must be unlike all earlier terms."""
_SIGMAS = 4.0
_LEAST_CHANGE = 1e-5
"""A voltage coefficient that changes no reading by this share is left out."""
_MOST_CHANGE = 0.5
_MARGIN_SIGMAS, _MARGIN_SHARE = 2.0, 0.03
_DISTINCT_CELSIUS, _CURVATURE_CELSIUS = 5.0, 20.0
_ITERATIONS = 5


@dataclass(frozen=True)
class Readings:
    """Ohms or farads of a single device (M = 1), at the points where they can be read."""

    device: Indices
    structure: Indices
    """The same for one test structure at all its temperatures."""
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
        structures = np.unique([each.structure for each in points.devices], return_inverse=True)[1]
        columns = (points.drive("p"), values, *sizes.T[::-1], coverage.temperatures)
        device = points.device[chosen]
        return cls(device, structures[device], *(each[chosen] for each in columns))

    def levels(self) -> "Readings":
        """One reading for each device: its median."""
        numbers, first = np.unique(self.device, return_index=True)
        medians = np.array([np.median(self.values[self.device == each]) for each in numbers])
        rest = (each[first] for each in (self.width, self.length, self.celsius))
        return Readings(numbers, self.structure[first], np.zeros(len(first)), medians, *rest)


def distinct_terms(terms: Mapping[str, Array]) -> list[str]:
    """Those that the data can tell from the earlier ones: they are no combination of them."""
    found: list[str] = []
    for name, column in terms.items():
        rest = column
        if found:
            earlier = _unit_columns([terms[each] for each in found])
            rest = column - earlier @ np.linalg.lstsq(earlier, column, rcond=None)[0]
        if np.linalg.norm(rest) > _DISTINCT_SHARE * np.linalg.norm(column):
            found.append(name)
    return found


def shares(values: Array, terms: Mapping[str, Array]) -> dict[str, Array]:
    """The part of each value that each term makes, by linear least squares."""
    design = _unit_columns([each / values for each in terms.values()])
    parts = design * np.linalg.lstsq(design, np.ones(len(values)), rcond=None)[0]
    return dict(zip(terms, parts.T, strict=True))


def _unit_columns(columns: list[Array]) -> Array:
    return np.column_stack([each / np.linalg.norm(each) for each in columns])


def offset(sizes: Array, **more: Any) -> FitParameter:
    """Electrical minus drawn size."""
    least = float(sizes.min())
    return vary(-0.5 * least, least, 0.0, limits=(-0.9 * least, 4 * least), **more)


def voltage_coefficients(readings: Readings, terms: Mapping[str, Array]) -> dict[str, FitParameter]:
    """`terms` are what each coefficient multiplies. The least significant are left out in turn."""
    within = _Within(readings.device, readings.values, terms)
    names = within.distinct()
    while names:
        effects, errors = within.regression(names)
        significance = np.abs(effects) / np.maximum(_SIGMAS * errors, _LEAST_CHANGE)
        if significance.min() > 1:
            break
        del names[int(significance.argmin())]
    most = {name: _MOST_CHANGE / each for name, each in within.reach.items()}
    unseen = {name: guess(-each, each, 0.0, when=False) for name, each in most.items()}
    return grouped(VOLTAGE, unseen | within.fit_parameters(names))


def temperature_coefficients(
    levels: Readings, tnom: float, **shares_of: Array
) -> dict[str, FitParameter]:
    """`shares_of` gives further linear coefficients, each with the share of a value that it moves.

    If no structure was measured at two temperatures, they come from comparing devices.
    """
    celsius, rise = levels.celsius, levels.celsius - tnom
    has_slope = bool(np.ptp(celsius) >= _DISTINCT_CELSIUS)
    inside = np.minimum(celsius - celsius.min(), celsius.max() - celsius)
    has_curvature = inside.max() >= _CURVATURE_CELSIUS
    found = {
        "tc1": vary(-5e-3, 8e-3, 0.0, when=has_slope, limits=(-0.1, 0.1)),
        "tc2": guess(-3e-5, 3e-5, 0.0, when=has_curvature),
    } | dict.fromkeys(shares_of, guess(-5e-3, 5e-3, 0.0, when=False))
    if has_slope:
        terms = {"tc1": rise} | ({"tc2": rise**2} if has_curvature else {})
        terms |= {name: share * rise for name, share in shares_of.items()}
        within = _Within(levels.structure, levels.values, terms)
        found |= within.fit_parameters(within.distinct())
    return grouped(TEMPERATURE, found)


class _Within:
    """Regression of value = level (1 + sum of coefficient x term), with a level for each group.

    An effect is a coefficient times the largest size of its term.
    """

    def __init__(self, groups: Indices, values: Array, terms: Mapping[str, Array]) -> None:
        self._groups, self._logs = groups, np.log(values)
        self.reach = {name: float(np.abs(each).max()) or 1.0 for name, each in terms.items()}
        self._terms = {name: each / self.reach[name] for name, each in terms.items()}

    def distinct(self) -> list[str]:
        centred = {name: self._centred(each) for name, each in self._terms.items()}
        return distinct_terms({n: each for n, each in centred.items() if np.abs(each).max() > 1e-3})

    def regression(self, names: list[str]) -> tuple[Array, Array]:
        """The effects by Gauss-Newton, and standard errors that allow for groups that differ."""
        terms, effects = np.column_stack([self._terms[n] for n in names]), np.zeros(len(names))
        for _ in range(_ITERATIONS):
            factor = np.maximum(1 + terms @ effects, 0.1)
            design = np.column_stack([self._centred(each / factor) for each in terms.T])
            inverse = np.linalg.pinv(design.T @ design)
            residuals = self._centred(self._logs - np.log(factor))
            effects = effects + inverse @ design.T @ residuals
        freedom = len(residuals) - len(np.unique(self._groups)) - len(names)
        if freedom < 1:
            return effects, np.full(len(names), np.inf)
        by_point = np.diag(inverse) * (residuals @ residuals) / freedom
        scores = np.array([np.bincount(self._groups, each * residuals) for each in design.T])
        return effects, np.sqrt(np.maximum(by_point, np.sum((inverse @ scores) ** 2, axis=1)))

    def fit_parameters(self, names: list[str]) -> dict[str, FitParameter]:
        if not names:
            return {}
        effects, errors = self.regression(names)
        least = max(_MARGIN_SHARE * np.abs(effects).max(), _LEAST_CHANGE)
        margins = np.maximum(_MARGIN_SIGMAS * np.nan_to_num(errors, posinf=0.0), least)
        reaches = np.array([self.reach[name] for name in names])
        estimates = zip(names, (effects / reaches).tolist(), margins / reaches, strict=True)
        return {name: vary(at - margin, at + margin, at) for name, at, margin in estimates}

    def _centred(self, values: Array) -> Array:
        means = np.bincount(self._groups, values) / np.maximum(np.bincount(self._groups), 1)
        return np.asarray(values - means[self._groups])


def stages(_coverage: DataCoverage, fit_parameters: dict[str, FitParameter]) -> list[Keys]:
    """The problem is nearly linear, so a brief search finds its basin."""
    return [
        {"name": "search", "free": list(fit_parameters)} | BRIEF,
        {"name": "polish", "free": list(fit_parameters), "method": "local"},
    ]
