"""Finds the tables in a sheet: runs of numeric rows, their headings, and the text between."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from islandga.errors import InputError
from islandga.measurements.instance import metadata_key
from islandga.measurements.readers.grid import COMMENT_MARKS, Row, Sheet, kind_of, kinds_of
from islandga.measurements.readers.headings import is_known, may_be_headings, take_headings
from islandga.measurements.readers.preamble import settings_in
from islandga.measurements.readers.units import read_cell, split_unit

_NUMBERED = re.compile(r"# ?\d\w*")
_FOOTER = re.compile(
    r"(total|sum|mean|average|avg|median|min(imum)?|max(imum)?|std ?(dev)?):?", re.I
)


@dataclass
class DataBlock:
    above: list[Row]
    """The text since the last block, without the headings."""
    rows: list[Row]
    headings: list[str] = field(default_factory=list)
    """With their units. Empty if the block has none."""


def blocks_of(sheet: Sheet) -> tuple[list[DataBlock], list[Row]]:
    """The blocks, and the text after the last one."""
    blocks: list[DataBlock] = []
    text: list[Row] = []
    first_kinds = ""
    names = _marked_names(sheet.rows)
    for position, row in enumerate(sheet.rows):
        kinds = kinds_of(row.cells)
        following = sheet.rows[position + 1 : position + 2]
        is_comment = _is_marked(row) and (row.cells[0] not in names or kinds.count("n") < 2)
        if not is_comment and first_kinds and _continues_block(row, kinds, first_kinds):
            blocks[-1].rows.append(row)
        elif not is_comment and _starts_block(row, kinds, following, text, bool(blocks)):
            headings = take_headings(text, len(kinds), sheet.is_aligned)
            blocks.append(DataBlock(text, [row], headings))
            text, first_kinds = [], kinds
        else:
            text.append(row)
            first_kinds = ""
    return blocks, text


def _is_marked(row: Row) -> bool:
    return row.cells[0].startswith(COMMENT_MARKS) and kind_of(row.cells[0]) == "t"


def _marked_names(rows: list[Row]) -> set[str]:
    """The first cells, such as `#2`, that name a device and do not begin a comment."""
    if not any(map(_is_marked, rows)):
        return set()
    start = next((k for k, row in enumerate(rows) if sum(map(is_known, row.cells)) > 1), None)
    if start is None or _is_marked(rows[start]):
        return set()
    first, *others = rows[start].cells
    if is_known(first) or metadata_key(split_unit(first)[0]):
        return set()
    body = [row for row in rows[start + 1 :] if kinds_of(row.cells[1:]).count("n") > 1]
    marked = {row.cells[0] for row in body if _is_marked(row) and len(row.cells) > len(others)}
    plain = {row.cells[0] for row in body if not _is_marked(row)} - {""}
    if "n" in kinds_of(list(plain)):
        return set()  # Among devices 1 and 3, #2 is commented out.
    return {name for name in marked if not plain or _NUMBERED.fullmatch(name)}


def _continues_block(row: Row, kinds: str, first_kinds: str) -> bool:
    if kinds[0] != "t":
        return "n" in kinds or "t" not in kinds
    first = row.cells[0]
    if "n" not in kinds or _FOOTER.fullmatch(first):
        return False
    # A damaged number still belongs to the table, and is reported there.
    is_damaged = (
        any(map(str.isdigit, first)) and kinds[1:] == first_kinds[1:] and not is_known(first)
    )
    return first_kinds[0] == "t" or first[0] in "-+.0123456789" or is_damaged


def _starts_block(
    row: Row, kinds: str, following: list[Row], text: list[Row], follows_block: bool
) -> bool:
    if "n" not in kinds:
        return False
    below = kinds_of(following[0].cells) if following else ""
    above = text[-1].cells if text else []
    if sum(map(is_known, above)) > 1 and may_be_headings(above, len(kinds)):
        return not (kinds[0] == "t" and (is_known(row.cells[0]) or settings_in(row)))
    if len(kinds) > 1 and kinds[0] != "n" and below[:1] == "n" and "t" not in kinds[1:]:
        return False  # The headings of a wide table: a name or nothing, then the steps.
    if kinds.count("n") < 2:
        return False
    if kinds[0] == "n" and (follows_block or "n" in below):
        return True
    return below.count("n") > 1 and _text_columns(kinds) == _text_columns(below)


def _text_columns(kinds: str) -> list[int]:
    return [position for position, kind in enumerate(kinds) if kind == "t"]


def columns_of(block: DataBlock, sheet: Sheet, file: str) -> Iterator[list[str]]:
    """The cells under each heading. A short row is padded, where that is unambiguous."""
    width = len(block.headings)
    for row in block.rows:
        count = len(row.cells)
        is_last = row is sheet.rows[-1] and sheet.may_be_truncated
        if is_last and len(block.rows) > 1 and _is_truncated(row, block.rows[-2]):
            raise InputError(
                f"{file}:{row.line}: the last row is incomplete, so the file is cut off; "
                "copy it again, or delete the row"
            )
        if count > width and any(kind_of(cell) == "n" for cell in row.cells[width:]):
            raise InputError(
                f"{file}:{row.line}: {count} cells under {width} headings; give each column a "
                "heading or, if commas are decimal marks here, save the file with semicolons"
            )
        if count < width and not sheet.is_aligned:
            raise InputError(
                f"{file}:{row.line}: {count} cells under {width} headings; fill in the row, "
                "or save the file with tabs or commas between the cells"
            )
    rows = [row.cells for row in block.rows]
    return ([cells[k] if k < len(cells) else "" for cells in rows] for k in range(width))


def _is_truncated(last: Row, before: Row) -> bool:
    """Whether the last row has lost cells, or its last number its exponent or unit."""
    if len(last.cells) != len(before.cells):
        return len(last.cells) < len(before.cells)
    now, then = read_cell(last.cells[-1]), read_cell(before.cells[-1])
    if now is None or then is None:
        return then is not None
    is_shorter = len(last.cells[-1]) < len(before.cells[-1])
    return is_shorter and then[0] != 0 and abs(now[0]) > 300 * abs(then[0])
