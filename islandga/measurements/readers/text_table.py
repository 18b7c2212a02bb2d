"""A plain CSV table with one row of headings."""

import csv

import numpy as np

from islandga.errors import InputError
from islandga.measurements.table import Table


def read(text: str, file: str) -> list[Table]:
    try:
        headings, *rows = (row for row in csv.reader(text.split("\n")) if row)
        cells = dict(
            zip((h.strip().lower() for h in headings), zip(*rows, strict=True), strict=True)
        )
        labels: dict[str, list[str]] = {
            name: list(cells.pop(name)) for name in ("device", "body", "sweep") if name in cells
        }
        columns = {
            name: np.array([float(c or "nan") for c in column]) for name, column in cells.items()
        }
    except (ValueError, csv.Error):
        raise InputError(f"{file}: not a table of numbers; save it as CSV") from None
    return [Table(np.arange(len(rows)) + 2, columns, labels=labels)]
