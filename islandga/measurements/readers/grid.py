"""Splits text into rows of cells, detecting the delimiter."""

import csv
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from islandga.errors import InputError
from islandga.measurements.readers.units import UNCALCULATED, read_cell, unit_exponent

MAX_COLUMNS = 20_000
_MAX_LINE_LENGTH = 1_000_000
COMMENT_MARKS = ("#", "!", "%", "*", "//")
_SPACES = " "
_DELIMITERS = ("\t", ";", ",", "|", _SPACES)
_SAMPLED_LINES = 40
_MOST_SHARED_CELLS = 10_000
# Full-width characters, and the dashes and spaces that word processors put in.
_TYPOGRAPHY = {0xFF01 + k: 0x21 + k for k in range(94)} | {
    0x2212: 45,
    0x2013: 45,
    0xA0: 32,
    0x202F: 32,
}
_WORD = re.compile(r'"[^"]{0,200}"|\S+')


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Stripped, and without the empty ones at the end. Never empty itself."""


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    name: str = ""
    is_aligned: bool = True
    """False if spaces separate the cells, so that empty ones cannot be detected."""
    may_be_truncated: bool = False
    """The last line has no line end."""


def read(text: str, file: str) -> Sheet:
    lines = text.rstrip("\x1a").split("\n")
    longest = max(range(len(lines)), key=lambda k: len(lines[k]))
    if len(lines[longest]) > _MAX_LINE_LENGTH:
        raise InputError(
            f"{file}:{longest + 1}: longer than the limit of {_MAX_LINE_LENGTH:,} characters; "
            "save the table with one row to a line"
        )
    delimiter, may_be_truncated = _delimiter(lines), bool(lines[-1].strip())
    rows, shared = [], dict[str, str]()
    for number in range(len(lines)):
        # A large file's lines are freed one by one. Sizes and biases repeat, and share their text.
        cells, lines[number] = _split(lines[number], delimiter), ""
        if any(cells):
            rows.append(row_of(number + 1, [*map(shared.setdefault, cells, cells)], file))
        if len(shared) > _MOST_SHARED_CELLS:
            shared.clear()
    return Sheet(rows, is_aligned=delimiter != _SPACES, may_be_truncated=may_be_truncated)


def _delimiter(lines: list[str]) -> str:
    filled = [line for line in lines if line.strip(' \t,;|"')]
    sampled = [line[:2000] for line in filled[:: max(1, len(filled) // _SAMPLED_LINES)]]
    return max(_DELIMITERS, key=lambda delimiter: _delimiter_score(sampled, delimiter))


def row_of(line: int, cells: list[str], file: str) -> Row:
    while not cells[-1]:
        cells.pop()
    if not "".join(cells).isascii():
        cells = [cell.translate(_TYPOGRAPHY) for cell in cells]
    if len(cells) > MAX_COLUMNS:
        raise InputError(
            f"{file}:{line}: more than the limit of {MAX_COLUMNS} columns; split the file"
        )
    return Row(line, cells)


def kind_of(cell: str) -> str:
    """`n` for a number, `t` for text, and a space for a cell that holds no reading."""
    try:
        return " " if math.isnan(float(cell)) else "n"
    except ValueError:
        return _kind_of_text(cell)


@lru_cache(maxsize=256)
def _kind_of_text(cell: str) -> str:
    if cell == UNCALCULATED:
        return "n"
    value = read_cell(cell)
    return "t" if value is None else " " if math.isnan(value[0]) else "n"


def kinds_of(cells: list[str]) -> str:
    with suppress(ValueError):
        if not math.isnan(sum(map(float, cells))):
            return "n" * len(cells)
    return "".join(map(kind_of, cells))


def _delimiter_score(lines: list[str], delimiter: str) -> tuple[float, int]:
    """Sort key: the right delimiter gives many numbers and little text, or else many cells."""
    rows = [kinds_of(_split(line, delimiter)) for line in lines]
    numbers = sum(row.count("n") - 0.4 * row.count("t") for row in rows if row.count("n") > 1)
    # Spaces also occur inside cells, so they must score clearly higher.
    weight = 0.9 if delimiter == _SPACES else 1
    return weight * max(numbers, 0), sum(len(row) > 1 for row in rows)


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == _SPACES:
        return list(_words(line))
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = line.split(delimiter)
        return [cell.strip() for cell in cells]
    return [*map(str.strip, line.split(delimiter))]


def _words(line: str) -> Iterator[str]:
    """Split at spaces, but not those inside `30 mV`, `X -3 nA`, `Id (A)` and `Vg = 1`."""
    cell = ""
    for word in _WORD.findall(line):
        if cell and len(cell) < 100 and _continues(cell, word):
            cell += " " + word
        else:
            if cell:
                yield cell.strip('"')
            cell = word
    if cell:
        yield cell.strip('"')


def _continues(cell: str, word: str) -> bool:
    if cell[-1] in "=@" or word[0] in "=@" or (word[0] in "([" and cell[-1] not in ")]"):
        return True
    if word[0] in "-+.0123456789":
        return cell in tuple("CTXVNWE") and word[0] in "-+" and word[-1].isdigit()
    ends_in_number = kind_of(cell.rpartition("=")[2].strip()) == "n" and cell[-1] in ".0123456789"
    return ends_in_number and unit_exponent(word) is not None
