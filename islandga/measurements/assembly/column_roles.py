"""Column classification: a drive, a reading, a size, a label, or unknown."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from islandga.arrays import Array
from islandga.errors import InputError, quote
from islandga.families import BIPOLAR, family_of
from islandga.measurements.assembly.channels import name_by_context, name_channels
from islandga.measurements.assembly.columns import Columns
from islandga.measurements.assembly.given_biases import add_biases
from islandga.measurements.instance import TEMP, metadata_key
from islandga.measurements.metadata.metadata import Bias
from islandga.measurements.readers.cells import in_celsius
from islandga.measurements.readers.column_names import Quantity, quantity_of
from islandga.measurements.readers.table import IN_CELLS, RawTable
from islandga.measurements.readers.units import (
    is_per_width,
    split_unit,
    temperature_scale,
    unit_exponent,
)
from islandga.measurements.source import IGNORE, label_key

_Value = TypeVar("_Value")

_TIME_COLUMNS = re.compile(r"time.*|date.*", re.I)
_INDEX_COLUMNS = re.compile(r"index|no\.?|n|#|item|point|row|t|unnamed.*|", re.I)
_RATIO_UNIT = re.compile(r".*[(\[ _][munpk]?[af] ?/.*", re.I)


def classify_columns(
    table: RawTable,
    file: str,
    renamed: Mapping[str, str],
    bias: Mapping[str, Bias],
    in_name: Mapping[str, float],
) -> Columns:
    """`renamed` and `bias` come from the recipe, and `in_name` from the file's name."""
    columns = Columns()
    keys = _keys(table, renamed)
    meanings = {heading: renamed[key] for heading, key in keys.items()}
    named = _name_columns(table, file, meanings, columns)
    aliases = _aliases({q.terminal for q in (*named.values(), *_by_quantity(bias, {}))})
    given = _by_quantity(bias, aliases)
    named = {heading: _aliased(quantity, aliases) for heading, quantity in named.items()}
    name_by_context(table, file, named, columns, has_body=any(q.terminal == "b" for q in given))
    per_width = {h for h in named if _is_per_width(table.units.get(h, ""), meanings.get(h, ""))}
    for heading in _superfluous(table, named, per_width):
        del named[heading]
        columns.unread.append(heading)
    name_channels(table, file, named, columns)
    forced = table.forced & named.keys() or _likely_forced(table, named)
    for heading in sorted(named, key=lambda heading: named[heading].scale < 0):
        quantity = named[heading]
        _add(columns, heading, quantity, table.columns[heading], heading in forced, file)
        meaning = meanings.get(heading, "-" * (quantity.scale < 0) + quantity.name)
        columns.headings.setdefault(quantity.name, (keys.get(heading, heading), meaning))
        if heading in per_width:
            columns.per_width.add(replace(quantity, scale=1.0))
    add_biases(columns, given, _by_quantity(in_name, aliases), len(table.lines), file)
    return columns


def named_columns(
    table: RawTable, file: str, renamed: Mapping[str, str]
) -> tuple[dict[str, Quantity], Columns]:
    """The first step alone: the quantities that headings name, and the sizes and labels."""
    columns = Columns()
    meanings = {heading: renamed[key] for heading, key in _keys(table, renamed).items()}
    return _name_columns(table, file, meanings, columns), columns


def unmatched(renamed: Mapping[str, str], tables: Sequence[RawTable], file: str) -> list[str]:
    """A notice for each key of the recipe's `columns` that matches no column."""
    headings = {heading.lower() for table in tables for heading in table.columns}
    headings |= {str(number + 1) for table in tables for number in range(len(table.columns))}
    return [
        f"{file}: has no column {quote(key)}, which `columns` names"
        for key in renamed
        if split_unit(key)[0].lower() not in headings
    ]


def _keys(table: RawTable, renamed: Mapping[str, str]) -> dict[str, str]:
    """By heading, the key of `columns` that names it, by its text or by its number."""
    wanted = {split_unit(key)[0].lower(): key for key in renamed}
    return {
        heading: key
        for number, heading in enumerate(table.columns, start=1)
        if (key := wanted.get(heading.lower(), wanted.get(str(number)))) is not None
    }


def _name_columns(
    table: RawTable, file: str, meanings: Mapping[str, str], columns: Columns
) -> dict[str, Quantity]:
    named = {}
    for heading, values in table.columns.items():
        meaning = meanings.get(heading)
        name, unit = split_unit(meaning) if meaning else (heading, "")
        scale = _rescaling(table, heading, unit, file, columns) if meaning else 1.0
        quantity = (None if meaning else table.meanings.get(heading)) or quantity_of(name)
        if heading in table.cell_errors and (quantity or metadata_key(name)):
            raise InputError(table.cell_errors[heading])
        if quantity and quantity.kind != "x":
            named[heading] = replace(quantity, scale=quantity.scale * scale)
        elif (key := metadata_key(name)) == TEMP:
            own = table.units.get(heading, "")
            is_converted = own == IN_CELLS or temperature_scale(own) in ("k", "f")
            columns.sizes[key] = values if is_converted or not unit else in_celsius(values, unit)
            columns.headings[key] = (heading, key)
        elif key:
            columns.sizes[key] = values * scale
        elif key := label_key(name):
            columns.labels[key] = table.texts.get(heading) or [f"{v:.15g}" for v in values]
        elif name.lower() != IGNORE and not _says_nothing(table, heading):
            columns.unread.append(heading)
    return named


def _rescaling(table: RawTable, heading: str, unit: str, file: str, columns: Columns) -> float:
    """The recipe's unit replaces the heading's. A cell's own unit stands."""
    own = table.units.get(heading, "")
    if not unit and _RATIO_UNIT.fullmatch(heading):
        columns.notices.append(
            f"{file}: the unit in {quote(heading)} is not understood, so its numbers are unscaled"
        )
    if not unit or own == IN_CELLS:
        return 1.0
    given, stated = unit_exponent(unit) or 0, unit_exponent(own) or 0
    if stated not in (0, given):
        columns.notices.append(f"{file}: {quote(heading)} is in {own}, but `columns` says {unit}")
    return 10.0 ** (given - stated)


def _is_per_width(stated_unit: str, meaning: str) -> bool:
    return is_per_width(split_unit(meaning)[1] or stated_unit)


def _says_nothing(table: RawTable, heading: str) -> bool:
    """Whether a column is empty, a time or an index. A `T` that holds its value is neither."""
    values = table.columns[heading]
    if _TIME_COLUMNS.fullmatch(heading):
        return True
    if _INDEX_COLUMNS.fullmatch(heading):
        return 2 * int(np.count_nonzero(np.diff(values) == 0)) < len(values)
    return heading not in table.texts and bool(np.isnan(values).all())


def _superfluous(table: RawTable, named: Mapping[str, Quantity], per_width: set[str]) -> list[str]:
    """A reading per width beside the reading itself, and a MOSFET's fixed `Uc` or `Vp`."""
    whole = {quantity.name for heading, quantity in named.items() if heading not in per_width}
    is_mosfet = {"d", "g"} <= {quantity.terminal for quantity in named.values()}
    return [
        heading
        for heading, quantity in named.items()
        if (heading in per_width and quantity.name in whole)
        or (
            is_mosfet and quantity.name in ("vc", "vp", "vn") and not np.ptp(table.columns[heading])
        )
    ]


def _by_quantity(
    values: Mapping[str, _Value], aliases: Mapping[str, str]
) -> dict[Quantity, _Value]:
    return {_aliased(q, aliases): value for key, value in values.items() if (q := quantity_of(key))}


def _aliased(quantity: Quantity, aliases: Mapping[str, str]) -> Quantity:
    return replace(quantity, terminal=aliases.get(quantity.terminal, quantity.terminal))


def _aliases(terminals: set[str]) -> dict[str, str]:
    """`sub` is the body, or the substrate if there is a body. A lone back gate is the gate."""
    if family_of(terminals) is BIPOLAR:
        return {"sub": BIPOLAR.substrate}
    aliases = {"sub": "e" if "b" in terminals else "b"}
    return aliases | ({"e": "g"} if "d" in terminals and "g" not in terminals else {})


def _likely_forced(table: RawTable, named: Mapping[str, Quantity]) -> set[str]:
    """Voltages are forced, except at a bipolar's base whose current takes few distinct values."""
    forced = {heading for heading, quantity in named.items() if quantity.kind == "v"}
    if family_of({q.terminal for q in named.values()}) is BIPOLAR:
        base = {q.kind: heading for heading, q in named.items() if q.terminal == "b"}
        distinct = {kind: len(np.unique(table.columns[heading])) for kind, heading in base.items()}
        if "i" in base and 3 * distinct["i"] <= distinct.get("v", len(table.lines)):
            # A measured current is constant too, but only under reverse bias.
            repeats = np.unique(table.columns[base["i"]], return_counts=True)[1]
            if (
                "v" not in base
                or np.median(repeats) > 1
                or np.isnan(table.columns[base["i"]]).any()
            ):
                return forced - {base.get("v", "")} | {base["i"]}
    return forced


def _add(
    columns: Columns, heading: str, quantity: Quantity, values: Array, forced: bool, file: str
) -> None:
    plain = replace(quantity, scale=1.0) if quantity.scale != 1 else quantity
    values = values * quantity.scale + 0.0
    kept = columns.drives if forced else columns.readings
    if np.isnan(values).all() and (plain.kind == "v" or plain in kept):
        return
    if plain in kept and not np.allclose(abs(values), abs(kept[plain]), 1e-3, 0, equal_nan=True):
        first = next(h for h, q in columns.quantities.items() if q == plain)
        raise InputError(
            f"{file}: the columns {quote(first)} and {quote(heading)} both mean {plain.name}, and "
            "differ; under `columns`, give the one that is not wanted the meaning `ignore`"
        )
    kept.setdefault(plain, values)
    columns.quantities[heading] = plain
