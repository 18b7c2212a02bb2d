"""Tables from scripts, spreadsheets and untagged instrument exports: long, wide or in groups."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from islandga.errors import InputError, quote
from islandga.measurements.instance import metadata_key
from islandga.measurements.metadata import file_names
from islandga.measurements.metadata.sites import site_in_name, site_in_text
from islandga.measurements.readers import column_groups, wide
from islandga.measurements.readers.blocks import DataBlock, blocks_of, columns_of
from islandga.measurements.readers.cells import table_of
from islandga.measurements.readers.column_names import quantity_of
from islandga.measurements.readers.grid import Row, Sheet, kinds_of
from islandga.measurements.readers.headings import has_known_heading, is_commented_out
from islandga.measurements.readers.preamble import application_biases, name_value_pairs, settings_in
from islandga.measurements.readers.table import RawTable, joined

_CONSTANT_TOLERANCE_VOLTS = 0.01


def recognises(sheets: list[Sheet]) -> bool:
    return True


def read(sheets: list[Sheet], file: str) -> list[RawTable]:
    found = [(sheet, *blocks_of(sheet)) for sheet in sheets]
    any_named = any(has_known_heading(block.headings) for _, blocks, _ in found for block in blocks)
    tables: list[RawTable] = []
    notices: list[str] = []
    for sheet, blocks, below in found:
        location = f"{file}[{sheet.name}]" if len(sheets) > 1 else file
        settings = file_names.stated_in(sheet.name)
        if settings:
            notices.append(f"{location}: took {', '.join(settings)} from the sheet's name")
        skipped: list[Row] = []
        stated: dict[str, float] = {}
        site = site_in_name(PurePath(f"{sheet.name}.sheet")) if len(sheets) > 1 else {}
        headings: list[str] = []
        own: list[RawTable] = []
        for block in blocks:
            # Above the first block, only rows that were commented out count as skipped.
            skipped += [r for r in block.above if headings or is_commented_out(r)]
            stated |= _settings(block.above)
            for row in block.above:
                site = site | site_in_text(row.cells)
            fits = len(headings) >= len(block.rows[0].cells)
            if headings and not has_known_heading(block.headings) and (fits or not block.headings):
                block.headings = headings
            if any_named and not has_known_heading(block.headings):
                notices.append(
                    f"{location}:{block.rows[0].line}: skipped {len(block.rows)} rows "
                    "under no known heading"
                )
                continue
            headings = block.headings
            parts = (replace(t, site=site) for t in tables_in(block, sheet, location).values())
            own += [with_settings(with_settings(table, stated), settings) for table in parts]
        tables += joined(own)
        if sizes := [name for name in stated if metadata_key(name)]:
            notices.append(f"{location}: the text above the table states {', '.join(sizes)}")
        notices += _skipped(skipped + below, location) if own else []
    return [tables[0].with_notices(notices), *tables[1:]] if tables else []


def tables_in(block: DataBlock, sheet: Sheet, file: str) -> dict[int, RawTable]:
    """A block's tables, by the number of their group of columns."""
    is_headed = bool(block.headings)
    if not is_headed:
        width = max(len(row.cells) for row in block.rows)
        block = replace(block, headings=[str(number + 1) for number in range(width)])
    in_turn = columns_of(block, sheet, file)
    lines = np.array([row.line for row in block.rows])
    steps = wide.groups_of(block.headings) if is_headed else []
    groups = dict(enumerate(steps)) or {
        number: (group, {}) for number, group in column_groups.groups_of(block.headings).items()
    }
    if not groups:
        table = table_of(block.headings, in_turn, lines, file)
        return {1: table.with_notices(_spare_headings(block, file))}
    cells = list(in_turn)
    uses = np.bincount([position for group, _ in groups.values() for position in group.values()])
    tables = {}
    for number, (group, fixed) in groups.items():
        own = [cells[k] for k in group.values() if uses[k] == 1 or len(groups) == 1]
        rows = [row for row, texts in enumerate(zip(*own, strict=True)) if any(texts)]
        if rows:
            columns = [[cells[k][row] for row in rows] for k in group.values()]
            columns += [[value] * len(rows) for value in fixed.values()]
            tables[number] = table_of([*group, *fixed], columns, lines[rows], file)
    if not tables:
        raise InputError(f"{file}:{lines[0]}: every column of readings is empty; check the file")
    longest = max(tables.values(), key=lambda table: len(table.lines))
    swept = _swept_voltage(longest) or (next(iter(longest.columns)) if steps else "")
    if empty := len(groups) - len(tables):
        first = next(iter(tables))
        tables[first] = tables[first].with_notices([f"{file}: {empty} of its curves are empty"])
    return {number: replace(table, swept=swept) for number, table in tables.items()}


def _spare_headings(block: DataBlock, file: str) -> Iterator[str]:
    width = max(len(row.cells) for row in block.rows)
    if spare := block.headings[width:]:
        yield (
            f"{file}: has {len(block.headings)} headings over {width} cells, and nothing under "
            f"{quote(', '.join(spare))}; if it is another column that is absent, remove its heading"
        )


def _swept_voltage(table: RawTable) -> str:
    """The sweep of a group of columns, if only one of its voltages varies."""
    voltages = [h for h in table.columns if (q := quantity_of(h)) and q.kind == "v"]
    moving = [
        heading
        for heading in voltages
        if np.ptp(table.columns[heading]) > _CONSTANT_TOLERANCE_VOLTS
    ]
    return moving[0] if len(moving) == 1 else ""


def with_settings(table: RawTable, settings: Mapping[str, float]) -> RawTable:
    """Add the sizes, and the biases of the terminals that have no column of their own."""
    present = {
        (q.kind, q.terminal) for q in map(quantity_of, table.columns) if q and q.name != "vsb"
    }
    columns = dict(table.columns)
    for name, value in settings.items():
        quantity = quantity_of(name)
        if quantity and (
            (quantity.kind, quantity.terminal) not in present or quantity.name == "vsb"
        ):
            columns.setdefault(name, np.full(len(table.lines), value))
    sizes = {metadata_key(name): value for name, value in settings.items() if metadata_key(name)}
    return replace(table, columns=columns, stated={**sizes, **table.stated})


def _settings(rows: list[Row]) -> dict[str, float]:
    # An application test's Lg, Wg and Temp are often left over from another device.
    settings = application_biases(name_value_pairs([row.cells for row in rows]))
    for row in rows:
        settings |= settings_in(row)
    return settings


def _skipped(rows: list[Row], location: str) -> Iterator[str]:
    """A notice for skipped text, among or after a table's rows, that holds numbers."""
    unread = (row for row in rows if not settings_in(row) and not site_in_text(row.cells))
    if rows := [row for row in unread if "n" in kinds_of(row.cells)]:
        text = quote(" ".join(rows[0].cells))
        more = f", and {len(rows) - 1} more such lines up to line {rows[-1].line}" * (len(rows) > 1)
        yield f"{location}:{rows[0].line}: skipped {text}, which is not a row of the table{more}"
