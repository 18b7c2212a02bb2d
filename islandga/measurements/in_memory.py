"""Measurements that are already in Python: arrays, lists or a data frame."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ValidationError

from islandga.errors import InputError, quote
from islandga.measurements.readers.cells import Cells, table_of
from islandga.measurements.readers.table import RawTable
from islandga.measurements.source import Description


@dataclass(frozen=True)
class InMemoryData:
    """What `load` accepts beside a DataSource. It holds a copy of the numbers."""

    name: str
    table: RawTable
    description: Description

    @property
    def digest(self) -> str:
        digest = hashlib.sha256(repr(dict(self.table.texts)).encode())
        for heading, values in self.table.columns.items():
            digest.update(heading.encode() + values.tobytes())
        return digest.hexdigest()


def from_columns(
    data: Any,
    *,
    device: Mapping[str, float | str] | None = None,
    temp: float | None = None,
    bias: Mapping[str, float | str] | None = None,
    columns: Mapping[str, str] | None = None,
    magnitudes: bool = False,
    compliance: Mapping[str, float | str] | None = None,
    family: str | None = None,
    name: str = "arrays",
) -> InMemoryData:
    """Take a mapping of arrays, a data frame or a structured array, headed as a file would be.

    Arrays are broadcast against each other, so a fixed bias can be one number and a family of
    curves can be a grid. The keywords mean what they mean in a recipe; `name` stands for the
    file in messages.
    """
    try:
        description = Description.model_validate(
            {"device": device or {}, "temp": temp, "bias": bias or {}, "columns": columns or {}}
            | {"magnitudes": magnitudes, "compliance": compliance or {}, "family": family}
        )
    except ValidationError as error:
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ")
        raise InputError(f"{name}: {first['loc'][0]}: {cause}") from None
    arrays = _arrays(data, name)
    cells: list[Cells] = [
        array.astype(float) if array.dtype.kind in "fiu" else [str(cell) for cell in array]
        for array in arrays.values()
    ]
    return InMemoryData(
        name, table_of(list(arrays), cells, np.arange(len(cells[0])), name), description
    )


def _arrays(data: Any, name: str) -> dict[str, Any]:
    if hasattr(data, "keys"):
        headings = list(data.keys())
    else:
        fields = getattr(getattr(data, "dtype", None), "names", None)
        headings = list(
            fields or getattr(data, "column_names", None) or getattr(data, "columns", ())
        )
    if not headings:
        raise InputError(f"{name}: has no named columns; pass them like {{'vg': ..., 'id': ...}}")
    if len(set(headings)) < len(headings):
        raise InputError(f"{name}: two columns share a name; rename one")
    try:
        arrays = [np.ma.asarray(data[heading]) for heading in headings]
    except ValueError:
        raise InputError(f"{name}: a column has rows of unequal length; flatten it") from None
    filled = [
        np.ma.filled(a.astype(float), np.nan) if a.dtype.kind in "fiu" else a.data for a in arrays
    ]
    try:
        broadcast = np.broadcast_arrays(*filled)
    except ValueError:
        shapes = ", ".join(f"{quote(h)} {a.shape}" for h, a in zip(headings, arrays, strict=True))
        raise InputError(
            f"{name}: the columns differ in shape ({shapes}); make them equal"
        ) from None
    if not broadcast[0].size:
        raise InputError(f"{name}: the columns are empty; pass at least one row")
    return {str(heading): array.ravel() for heading, array in zip(headings, broadcast, strict=True)}
