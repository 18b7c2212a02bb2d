"""Finds a table's headings in the text above it, with their units and steps."""

import re
from itertools import islice

from islandga.measurements.readers.column_names import quantity_of
from islandga.measurements.readers.grid import COMMENT_MARKS, Row, kinds_of
from islandga.measurements.readers.units import split_unit, unit_exponent
from islandga.measurements.readers.wide import stepped_heading

_SEARCHED_ROWS = 6
_LEGEND = re.compile(r"col(?:umn|\.)? ?(\d{1,4}) ?[:=] ?(.+)", re.I)


def is_known(heading: str) -> bool:
    name = split_unit(heading)[0]
    stem = name.partition("(")[0].partition("\\")[0]
    return bool(quantity_of(name) or quantity_of(stem) or stepped_heading(heading))


def has_known_heading(headings: list[str]) -> bool:
    return any(map(is_known, headings))


def take_headings(above: list[Row], width: int, is_aligned: bool) -> list[str]:
    """The headings of a table of `width` columns, with their units. Their rows leave `above`."""
    units: list[str] = []
    steps = _take_steps(above, width)
    candidates: list[tuple[int, list[str]]] = []
    positions = (k for k in reversed(range(len(above))) if not is_commented_out(above[k]))
    for position in islice(positions, _SEARCHED_ROWS):
        cells = _uncommented(above[position].cells)
        if not candidates and not units and is_unit_row(cells):
            units = cells
        elif may_be_headings(cells, width) and not _is_prose(above[position], width, is_aligned):
            candidates.append((position, cells))
    named = [candidate for candidate in candidates if has_known_heading(candidate[1])]
    if not named and (legend := _legend(above, width)):
        return legend
    for position, cells in (named or [c for c in candidates if len(c[1]) >= width])[:1]:
        if len(units) == len(cells) - 1 and units[0] and not is_known(cells[0]):
            units.insert(0, "")  # Splitting at spaces drops the index column's empty unit.
        headings = with_units(cells, units)
        for column, step in enumerate(steps[: len(cells)]):
            headings[column] += f" @ {step}" if step else ""
        del above[position]
        return headings
    # Without headings above it, `V,C` is a voltage and a capacitance, not volts and Celsius.
    return units if "C" in units and len(units) == width else []


def with_units(headings: list[str], unit_row: list[str]) -> list[str]:
    units = [cell.strip("()[]") for cell in unit_row] + [""] * len(headings)
    return [
        f"{cell} ({unit})" if unit.strip("-") and not split_unit(cell)[1] else cell
        for cell, unit in zip(headings, units, strict=False)
    ]


def is_unit_row(cells: list[str]) -> bool:
    filled = [cell.strip("()[]") for cell in cells if cell.strip("-")]
    units = sum(unit_exponent(cell) is not None for cell in filled)
    return units > len(filled) / 2 and not any(map(quantity_of, filled))


def may_be_headings(cells: list[str], width: int) -> bool:
    if len(cells) < 2 or cells[0].endswith(":") or all(map(stepped_heading, cells)):
        return False
    kinds = kinds_of(cells)
    if "n" in kinds:  # Bare steps, and not a setting such as `Vd, 0.1`.
        return len(cells) >= max(width, 3) and "t" not in kinds[1:]
    return "t" in kinds


def is_commented_out(row: Row) -> bool:
    """Whether a comment holds a row of numbers, and not steps such as `# Vd 0.6 1.2`."""
    if not row.cells[0].startswith(COMMENT_MARKS):
        return False
    cells = _uncommented(row.cells)
    kinds = kinds_of(cells)
    return kinds.count("n") > max(1, kinds.count("t")) and not is_known(cells[0])


def _is_prose(row: Row, width: int, is_aligned: bool) -> bool:
    """Whether a comment is a sentence: its words do not match the columns, or are punctuated."""
    if not row.cells[0].startswith(COMMENT_MARKS):
        return False
    cells = _uncommented(row.cells)
    if is_aligned:
        return len(cells) < width
    return len(cells) != width or any(cell.endswith((":", ",")) for cell in cells)


def _legend(above: list[Row], width: int) -> list[str]:
    """Headings that are given a line each, as `# Column 2: Id (A)`."""
    lines = (_LEGEND.fullmatch(" ".join(_uncommented(row.cells))) for row in above)
    described = {int(found[1]): found[2] for found in lines if found}
    numbers = list(range(1, width + 1))
    return [described[number] for number in numbers] if sorted(described) == numbers else []


def _take_steps(above: list[Row], width: int) -> list[str]:
    """Remove the steps, `,Vg=1,Vg=2` or `Vg,1,2`, from below or above repeated headings."""
    for position in range(len(above))[-3:]:
        cells = above[position].cells
        if len(cells) >= width > len(set(cells)) and "n" not in kinds_of(cells):
            for other in (len(above) - 1, position - 1):
                if 0 <= other != position and (steps := _steps(above[other].cells, width)):
                    del above[other]
                    return steps
    return []


def _steps(cells: list[str], width: int) -> list[str]:
    first, *others = cells
    if quantity_of(first) and set(kinds_of(others)) == {"n"} and len(cells) >= width:
        return ["", *(f"{first}={cell}" for cell in others)]
    found = [stepped_heading(cell) for cell in cells if cell]
    # `Vd=1,Vb=0` is a row of settings for all columns.
    if not others or not all(found) or len({frozenset(each[1]) for each in found if each}) > 1:
        return []
    steps = cells + [""] * (width - len(cells))
    # A merged cell's text is in the first of its columns.
    for column in range(1, len(steps) if first else 0):
        steps[column] = steps[column] or steps[column - 1]
    return steps


def _uncommented(cells: list[str]) -> list[str]:
    first = cells[0].lstrip("#!%*/ ")
    return cells if first == cells[0] else [first, *cells[1:]] if first else cells[1:]
