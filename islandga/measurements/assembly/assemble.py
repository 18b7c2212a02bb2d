"""Splits a raw table by device and sweep, and builds its curves."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from islandga.arrays import Array, Indices, Mask
from islandga.errors import InputError
from islandga.families import BIPOLAR, Family, family_of
from islandga.measurements.assembly.column_roles import classify_columns
from islandga.measurements.assembly.columns import Columns
from islandga.measurements.assembly.device import device_of, drop_unitless_emitter, total_width
from islandga.measurements.assembly.merged_cells import fill_down
from islandga.measurements.assembly.mosfet_terminals import relative_to_source
from islandga.measurements.assembly.sweeps import return_leg, rows_by_number, split
from islandga.measurements.assembly.terminal_states import TerminalStates
from islandga.measurements.assembly.terminals import infer_terminals
from islandga.measurements.curve import Curve, Drive, Origin, Terminal, primary_quantity
from islandga.measurements.instance import TEMP, celsius
from islandga.measurements.metadata.metadata import Metadata
from islandga.measurements.metadata.sites import SITE_KEYS, Site, site_of
from islandga.measurements.readers.column_names import Quantity, quantity_of
from islandga.measurements.readers.table import NotMeasurements, RawTable
from islandga.measurements.recipe_lines import bias_text, columns_line
from islandga.measurements.source import FLOATING, DataSource, Description

# Instruments write 9.9e37, 7e22 or 199.999e99 for a reading out of range.
_OVERFLOW = 1e12
# A logged temperature drifts this far around its set point.
_TEMPERATURE_JITTER = 2.0
_MAX_USUAL_CELSIUS = 230.0


@dataclass(frozen=True)
class Context:
    """A table's file name, and the metadata that come from outside the file."""

    file: str
    description: Description
    given: Metadata
    """Overrides what the table states."""
    fallback: Mapping[str, float]
    """Used where no other source gives a value."""
    by_device: Mapping[str, Metadata] = field(default_factory=dict)
    in_name: Mapping[str, float] = field(default_factory=dict)
    """The biases in the file's name."""
    site_in_name: Site = field(default_factory=dict)


def assemble(table: RawTable, context: Context) -> tuple[list[Curve], list[str]]:
    """The table's curves, and notices."""
    file = context.file
    columns = classify_columns(
        table, file, context.description.columns, context.given.bias, context.in_name
    )
    if not columns.drives or not columns.readings:
        raise NotMeasurements(
            f"{file}: needs a column of biases and one of readings; name them like vg and id, "
            "there or under `columns` in its entry under `data:`"
        )
    return assemble_columns(table, columns, context)


def assemble_columns(
    table: RawTable, columns: Columns, context: Context, family: Family | None = None
) -> tuple[list[Curve], list[str]]:
    """The same once the columns have their roles. By default the terminals give the family."""
    file = context.file
    _smooth_temperature(columns)
    fill_down(columns, table.lines, file)
    curves: list[Curve] = []
    for rows in _rows_by_device(columns, len(table.lines)):
        curves += _device_curves(table, columns, rows, context, family)
    if not curves:
        raise InputError(f"{file}:{table.lines[0]}: no row has all its biases; fill them in")
    if lost := len(table.lines) - sum(map(len, curves)):
        columns.notices.append(f"{file}: left out {lost} rows in which a bias is missing")
    return curves, [*table.notices, *columns.notices, *_warnings(table, curves, context)]


def _warnings(table: RawTable, curves: list[Curve], context: Context) -> Iterator[str]:
    *others, last = sorted(curves, key=lambda curve: curve.line)
    lengths = {len(curve) for curve in others}
    is_regular = len(lengths) == 1 and all(curve.swept == last.swept for curve in others)
    if table.curve_numbers is None and is_regular and len(last) < min(lengths):
        yield (
            f"{last.file}:{last.line}: the last curve has {len(last)} points and the others "
            f"{min(lengths)}; the file may be cut off"
        )
    hottest = max(curve.device.temperature or 0.0 for curve in curves)
    if hottest > _MAX_USUAL_CELSIUS:
        line = f"temp: {celsius(hottest, 'k'):g}"
        if TEMP in last.origin.headings and TEMP not in context.given.stated:
            line = "columns: " + columns_line(last.origin, {TEMP: "temp (K)"})
        yield (
            f"{last.file}: taken to be at {hottest:g} C; if that is kelvin, put `{line}` in its "
            "entry under `data:`, since --temp does not override a file"
        )


def _smooth_temperature(columns: Columns) -> None:
    temperature = columns.sizes.get(TEMP, np.empty(0))
    logged = temperature[~np.isnan(temperature)]
    if len(logged) and 0 < np.ptp(logged) < _TEMPERATURE_JITTER:
        columns.sizes[TEMP] = np.full(len(temperature), np.median(logged).round(1))


def _rows_by_device(columns: Columns, count: int) -> list[Indices]:
    numbers = np.zeros(count, dtype=np.intp)
    for column in (*columns.sizes.values(), *columns.labels.values()):
        own = np.unique(np.asarray(column), return_inverse=True)[1]
        numbers = np.unique(numbers * count + own, return_inverse=True)[1]
    return rows_by_number(numbers)


def _device_curves(
    table: RawTable, columns: Columns, rows: Indices, context: Context, family: Family | None
) -> Iterator[Curve]:
    first = int(rows[0])
    label = {key: column[first] for key, column in columns.labels.items()}
    name = context.given.name or label.get("device", table.device_name)
    floating = columns.floating | ({"b"} if label.get("body", "").lower() == FLOATING else set())
    drives = {
        quantity: values
        for quantity, values in columns.drives.items()
        if quantity.terminal not in floating and not np.isnan(values[rows]).all()
    }
    for values in drives.values():
        rows = rows[np.abs(values[rows]) < _OVERFLOW]
    if not drives or not len(rows):
        return
    drives = {quantity: values[rows] for quantity, values in drives.items()}
    states = infer_terminals(drives, columns.readings, floating, table.probed)
    _tie_followers(states, table, columns)
    sizes = {key: float(v[first]) for key, v in columns.sizes.items() if not np.isnan(v[first])}
    listed = context.by_device.get(name, Metadata()) | context.given
    stated = {**table.stated, **sizes, **listed.stated}
    location = f"{context.file}:{table.lines[first]}" if sizes else context.file
    stated, family = {**context.fallback, **stated}, family or family_of(states.terminals)
    for key in {"w", "l"} & columns.sizes.keys() - stated.keys():
        if family.sizes and not np.isnan(columns.sizes[key]).all():
            raise InputError(f"{context.file}:{table.lines[first]}: {key} is blank; fill it in")
    if family is BIPOLAR:
        drop_unitless_emitter(stated, columns, context.file)
    width = total_width(stated, family, columns, context.file) if columns.per_width else 1.0
    site = {**context.site_in_name, **table.site, **site_of(label.items()), **listed.site}
    lot, wafer, die = (site.get(key, "") for key in SITE_KEYS)
    device = replace(device_of(stated, name, family, location), lot=lot, wafer=wafer, die=die)
    measured = {
        states.names.get(q, q.name): v[rows] * (width if q in columns.per_width else 1.0)
        for q, v in columns.readings.items()
    }
    origin = _origin(columns, context.description)
    limits = _compliance(table, columns, context.description)
    lines = table.lines[rows]
    flagged = np.zeros(len(rows), dtype=bool) if table.flagged is None else table.flagged[rows]
    overflow = np.zeros(len(rows), dtype=bool)
    for values in measured.values():
        beyond = np.abs(values) >= _OVERFLOW
        values[beyond] = np.nan
        overflow |= beyond
    for swept, part in _sweeps(table, columns, drives, states, rows):
        primary = measured[primary_quantity(measured, swept)]
        is_return = return_leg(states.terminals[swept].values[part])
        order = np.lexsort((primary[part], is_return, states.terminals[swept].values[part]))
        part = part[order]
        exclusions: dict[str, Mask] = {
            "no-reading": np.isnan(primary[part]) & ~overflow[part],
            "overflow": overflow[part],
            "flagged": flagged[part],
            "double-sweep": is_return[order],
        }
        yield Curve(
            file=context.file,
            line=int(lines[part].min()),
            device=device,
            terminals=_terminals(states, part, swept, "id" in measured),
            swept=swept,
            measured={quantity: values[part] for quantity, values in measured.items()},
            exclusions={
                reason: mask for reason, mask in exclusions.items() if np.count_nonzero(mask)
            },
            compliance=limits,
            probes=states.probes,
            assumed=frozenset(states.assumed),
            unread=tuple(columns.unread),
            origin=origin,
        )


def _origin(columns: Columns, entry: Description) -> Origin:
    bias = {key: bias_text(value) for key, value in entry.bias.items()}
    devices = entry.devices if isinstance(entry, DataSource) else None
    return Origin(columns.headings, entry.columns, bias, entry.magnitudes, devices or "")


def _tie_followers(states: TerminalStates, table: RawTable, columns: Columns) -> None:
    for pair in table.tied.items():
        follower, leader = (columns.quantities.get(heading) for heading in pair)
        if (
            follower in states.driven
            and leader in states.driven
            and follower.kind == leader.kind == "v"
        ):
            own, other = states.driven[follower], states.driven[leader]
            if np.array_equal(states.terminals[own].values, states.terminals[other].values):
                states.tie(own, other)


def _compliance(table: RawTable, columns: Columns, description: Description) -> dict[str, float]:
    limits = {
        quantity.name: limit
        for heading, limit in table.compliance.items()
        if (quantity := columns.quantities.get(heading))
    }
    given = description.compliance.items()
    return limits | {q.name: limit for key, limit in given if (q := quantity_of(key))}


def _sweeps(
    table: RawTable,
    columns: Columns,
    drives: Mapping[Quantity, Array],
    states: TerminalStates,
    rows: Indices,
) -> Iterator[tuple[str, Indices]]:
    """The swept terminal of each curve, and its positions in `rows`."""
    swept = columns.quantities.get(table.swept)
    if table.curve_numbers is not None and swept in states.driven:
        for part in rows_by_number(table.curve_numbers[rows]):
            yield states.driven[swept], part
        return
    names = {quantity: quantity.kind + terminal for quantity, terminal in states.driven.items()}
    hint = names.get(swept, "") if swept else ""
    for name, part in split({name: drives[quantity] for quantity, name in names.items()}, hint):
        yield name[1:], part


def _terminals(
    states: TerminalStates, part: Indices, swept: str, has_drain_current: bool
) -> dict[str, Terminal]:
    """One curve's terminals, without idle unnamed channels. A MOSFET's source becomes ground."""
    terminals = {
        name: Terminal(terminal.drive, terminal.values[part], terminal.tied_to)
        for name, terminal in sorted(states.terminals.items())
        if len(name) == 1 or name == swept or terminal.values.any()
    }
    source = terminals.get("s")
    if has_drain_current and swept != "s" and source and source.drive is Drive.VOLTAGE:
        return relative_to_source(terminals) if np.count_nonzero(source.values) else terminals
    return terminals
