"""Columns of cells under their headings, as numbers in SI units."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from islandga.arrays import Array, Indices, Mask
from islandga.errors import quote
from islandga.measurements.instance import TEMP, celsius, metadata_key
from islandga.measurements.readers.column_names import quantity_of
from islandga.measurements.readers.table import IN_CELLS, RawTable
from islandga.measurements.readers.units import (
    UNCALCULATED,
    is_per_width,
    read_cell,
    split_unit,
    temperature_scale,
    unit_exponent,
)
from islandga.measurements.source import label_key

Cells = Sequence[str] | Array

NOT_CALCULATED = "has no stored value; open the workbook in a spreadsheet program, and save it"
_WRONG_UNITS: dict[str, tuple[str, ...]] = {
    "v": ("A", "F"),
    "i": ("V", "F"),
    "c": ("V", "A"),
    TEMP: ("V", "A"),
} | dict.fromkeys("wl", ("V", "A", "s"))


class _Numbers(NamedTuple):
    values: Array
    flagged: Mask
    unit: str
    bad_row: int = 0
    cause: str = ""
    """What is wrong with the first faulty row, if there is one."""


def table_of(
    headings: Sequence[str], cells: Iterable[Cells], lines: Indices, file: str
) -> RawTable:
    """A long table: one column for each quantity."""
    columns: dict[str, Array] = {}
    texts, cell_errors, units = {}, {}, {}
    flagged = np.zeros(len(lines), dtype=bool)
    for number, (heading, column) in enumerate(zip(headings, cells, strict=True), start=1):
        name, unit = name_and_unit(heading)
        name = f"{name} #{number}" if name in columns else name
        if label_key(name) and not isinstance(column, np.ndarray):
            columns[name], texts[name] = np.full(len(lines), np.nan), list(column)
            continue
        columns[name], flags, units[name], bad_row, cause = _numbers(name, unit, column)
        flagged |= flags
        if cause:
            cell_errors[name] = (
                f"{file}:{lines[bad_row]}: {quote(column[bad_row])} under {quote(name)} {cause}"
            )
            texts[name] = [str(cell) for cell in column]
    return RawTable(
        lines, columns, units=units, texts=texts, cell_errors=cell_errors, flagged=flagged
    )


def name_and_unit(heading: str) -> tuple[str, str]:
    """`T` is the temperature only if its unit says so."""
    name, unit = split_unit(heading)
    return TEMP if name.lower() == "t" and temperature_scale(unit) else name, unit


def cell_value(name: str, unit: str, cell: str) -> tuple[float, str]:
    """The SI value of one cell, given its name and unit, and what is wrong with it, or ''."""
    numbers = _numbers(name, unit, [cell])
    return math.nan if numbers.cause else float(numbers.values[0]), numbers.cause


def in_celsius(values: Array, unit: str) -> Array:
    scale = temperature_scale(unit)
    return np.array([celsius(value, scale) for value in values.tolist()])


def _numbers(name: str, unit: str, column: Cells) -> _Numbers:
    exponent = unit_exponent(unit) or 0
    flags = np.zeros(len(column), dtype=bool)
    is_temperature = metadata_key(name) == TEMP
    if isinstance(column, np.ndarray):
        values = column * 10.0**exponent
        return _Numbers(in_celsius(values, unit) if is_temperature else values, flags, unit)
    if not unit:
        with suppress(ValueError):
            return _Numbers(np.array(column, dtype=float), flags, unit)
    values = np.full(len(column), np.nan)
    quantity = quantity_of(name)
    wrong_units = _WRONG_UNITS.get(quantity.kind if quantity else metadata_key(name), ())
    source = unit
    for row, cell in enumerate(column):
        reading = read_cell(cell.upper() if is_temperature else cell, exponent)
        if reading is None:
            cause = NOT_CALCULATED if cell == UNCALCULATED else "is not a number; correct the line"
            return _Numbers(values, flags, unit, row, cause)
        values[row], own_unit, flags[row] = reading
        source = IN_CELLS if own_unit and not is_per_width(unit) else source
        if is_temperature:
            values[row] = celsius(values[row], temperature_scale(own_unit or unit))
        if (own_unit or unit).endswith(wrong_units):
            cause = f"is in {own_unit or unit}, which does not fit the name; correct the heading"
            return _Numbers(values, flags, unit, row, cause)
    return _Numbers(values, flags, source, *_mixed_decimal_marks(column))


def _mixed_decimal_marks(column: Sequence[str]) -> tuple[int, str]:
    comma = next((row for row, cell in enumerate(column) if "," in cell), None)
    if comma is not None and any("." in cell for cell in column):
        return comma, "has a comma where others have a point; use one decimal mark and no grouping"
    return 0, ""
