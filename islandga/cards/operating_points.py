"""The keywords of `simulate`, as a table of instances and biases."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np

from islandga.arrays import Array, Indices
from islandga.errors import InputError, quote, suggest
from islandga.measurements.instance import INSTANCE_KEYS, TEMP, implausibility
from islandga.measurements.source import FLOATING
from islandga.models.model import Model
from islandga.settings import to_number

MOST_POINTS = 10_000_000
MOST_DEVICES = 100_000
_DEFAULT_CELSIUS = 27.0
_CHECKED = {*INSTANCE_KEYS, TEMP} - {"pj"}
"""A discrete diode's perimeter is a pure number, like its area."""


@dataclass(frozen=True)
class OperatingPoints:
    shape: tuple[int, ...]
    inputs: dict[str, Array]
    """The keywords in SI units, each of that shape, and the temperature."""
    bias: Array
    """[point, terminal]: volts, or amperes into a forced terminal."""
    devices: list[tuple[dict[str, float], Indices]]
    """Each distinct instance, and its points."""
    conditions: tuple[str, ...]
    """Such as `floating_b`."""


def operating_points(model: Model, keywords: Mapping[str, Any]) -> OperatingPoints:
    """A terminal that is not named is at the voltage of the reference terminal."""
    given = {name.lower(): value for name, value in keywords.items()}
    terminals = _terminals(model, given)
    floating = [n for n in terminals if isinstance(given[n], str) and given[n].lower() == FLOATING]
    conditions = _conditions(model, terminals, floating)
    numbers = {name: _numbers(name, value) for name, value in given.items() if name not in floating}
    inputs = _broadcast(numbers | {TEMP: numbers.get(TEMP, np.array(_DEFAULT_CELSIUS))})
    flat = {name: values.ravel() for name, values in inputs.items()}
    sizes = {name: values for name, values in flat.items() if name not in terminals}
    return OperatingPoints(
        inputs[TEMP].shape,
        inputs,
        _bias(model, terminals, flat),
        _devices(sizes, conditions),
        conditions,
    )


def _terminals(model: Model, given: Mapping[str, Any]) -> dict[str, str]:
    """The terminal that each bias keyword drives."""
    reference = model.family.reference
    known = {kind + terminal: terminal for kind in "vi" for terminal in model.terminals}
    known |= {f"v{each}{reference}": each for each in model.terminals if each != reference}
    sizes = [name for name in model.instance.defaults if name not in model.conditions]
    for name in given:
        if name not in known and name not in sizes and name != TEMP:
            usual = [*sizes[:3], TEMP, *(f"v{terminal}" for terminal in reversed(model.terminals))]
            hint = suggest(name, [*sizes, *usual], f"use names such as {', '.join(usual)}")
            raise InputError(f"simulate: {model.name} has no size or bias {quote(name)}; {hint}")
    terminals = {name: known[name] for name in given if name in known}
    for terminal in model.terminals:
        if len(names := [name for name in terminals if terminals[name] == terminal]) > 1:
            raise InputError(f"simulate: {' and '.join(names)} drive one terminal; remove one")
    unbiased = set(model.family.terminals) - {reference, *terminals.values()}
    missing = [name for name in model.required_sizes if name not in given]
    if missing := missing + sorted(f"v{terminal}" for terminal in unbiased):
        raise InputError(f"simulate: no value for {', '.join(missing)}; give one for each")
    return terminals


def _conditions(model: Model, terminals: Mapping[str, str], floating: list[str]) -> tuple[str, ...]:
    found = []
    for name, terminal in terminals.items():
        if name in floating or name[0] == "i":
            state, verb = ("floating", "float") if name in floating else ("forced", "be forced")
            if f"{state}_{terminal}" not in model.conditions:
                raise InputError(
                    f"simulate: {name}: terminal {terminal} of {model.name} cannot {verb}; "
                    f"give its voltage as v{terminal}"
                )
            found.append(f"{state}_{terminal}")
    return tuple(found)


def _numbers(name: str, value: Any) -> Array:
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "fiu":
            cells = [to_number(each) for each in array.ravel().tolist()]
            array = np.reshape(cells, array.shape)
    except ValueError as error:
        raise InputError(f"simulate: {name}: {error}") from None
    if not array.size or not np.isfinite(array).all():
        raise InputError(f"simulate: {name} is empty or not finite; give finite numbers")
    return array.astype(float)


def _broadcast(numbers: Mapping[str, Array]) -> dict[str, Array]:
    try:
        shape = np.broadcast_shapes(*(each.shape for each in numbers.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {each.shape}" for name, each in numbers.items() if each.shape)
        raise InputError(
            f"simulate: the shapes do not broadcast ({shapes}); "
            "for every combination, give one of them as a column, like [[0.05], [1.2]]"
        ) from None
    if prod(shape) > MOST_POINTS:
        raise InputError(f"simulate: more than the limit of {MOST_POINTS:,} points; ask for fewer")
    return {name: np.broadcast_to(each, shape) for name, each in numbers.items()}


def _bias(model: Model, terminals: Mapping[str, str], flat: Mapping[str, Array]) -> Array:
    zero = flat.get(f"v{model.family.reference}", np.zeros(len(flat[TEMP])))
    columns = dict.fromkeys(model.terminals, zero)
    for name, terminal in terminals.items():
        is_relative = name[1:] != terminal
        columns[terminal] = flat.get(name, 0 * zero) + zero * is_relative
    return np.column_stack(list(columns.values()))


def _devices(
    sizes: Mapping[str, Array], conditions: tuple[str, ...]
) -> list[tuple[dict[str, float], Indices]]:
    numbers = np.zeros(len(sizes[TEMP]), dtype=np.intp)
    for column in (each for each in sizes.values() if np.ptp(each)):
        own = np.unique(column, return_inverse=True)[1]
        numbers = np.unique(numbers * len(column) + own, return_inverse=True)[1]
    if numbers.max() >= MOST_DEVICES:
        raise InputError(f"simulate: more than the limit of {MOST_DEVICES:,} sizes; ask for fewer")
    order, found = np.argsort(numbers, kind="stable"), []
    for points in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1):
        instance = {name: float(column[points[0]]) for name, column in sizes.items()}
        if cause := implausibility({k: v for k, v in instance.items() if k in _CHECKED}):
            raise InputError(f"simulate: {cause}")
        found.append((instance | dict.fromkeys(conditions, 1.0), points))
    return found
