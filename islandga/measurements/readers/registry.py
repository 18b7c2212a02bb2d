"""Chooses a file's reader by its contents. Each reader turns a file into raw tables."""

from pathlib import Path

from islandga.measurements.readers import (
    analyzer,
    dfise,
    easyexpert,
    grid,
    keithley,
    labview,
    mdm,
    plain,
    workbook,
)
from islandga.measurements.readers.cells import NOT_CALCULATED
from islandga.measurements.readers.grid import Sheet
from islandga.measurements.readers.table import NotMeasurements, RawTable
from islandga.measurements.readers.units import UNCALCULATED
from islandga.textfile import decode

_TEXT_READERS = (mdm, dfise)
_SHEET_READERS = (labview, easyexpert, keithley, analyzer, plain)


def tables_of(contents: bytes, path: Path) -> list[RawTable]:
    file = str(path)
    tables: list[RawTable]
    if workbook.recognises(contents):
        sheets = workbook.read(contents, file)
        tables = _from_sheets(sheets, file)
        return [tables[0].with_notices(_uncalculated(sheets, file)), *tables[1:]]
    text = decode(contents, path)
    del contents  # A large file's rows need the memory.
    if reader := next((reader for reader in _TEXT_READERS if reader.recognises(text)), None):
        return list(reader.read(text, file))
    sheets = [grid.read(text, file)]
    del text
    return _from_sheets(sheets, file)


def _from_sheets(sheets: list[Sheet], file: str) -> list[RawTable]:
    reader = next(reader for reader in _SHEET_READERS if reader.recognises(sheets))
    tables: list[RawTable] = reader.read(sheets, file)
    if not tables:
        raise NotMeasurements(f"{file}: holds no table of numbers; check the path")
    return tables


def _uncalculated(sheets: list[Sheet], file: str) -> list[str]:
    """A notice for the first formula without a value. In a column that is used, it is an error."""
    return [
        f"{file}[{sheet.name}]:{row.line}: a formula {NOT_CALCULATED}"
        for sheet in sheets
        for row in sheet.rows
        if UNCALCULATED in row.cells
    ][:1]


def sheets_of(contents: bytes, path: Path) -> list[Sheet]:
    """The uninterpreted cells of a workbook or a text file."""
    if workbook.recognises(contents):
        return workbook.read(contents, str(path))
    return [grid.read(decode(contents, path), str(path))]
