"""What every reader returns: columns of numbers, and whatever else the file says about them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from islandga.measurements.curve import Array, Mask
from islandga.measurements.quantities import Quantity

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Table:
    """Rows of readings. All mappings but `stated` and `labels` go by heading, as written."""

    lines: Indices
    """The line of each row."""
    columns: Mapping[str, Array]
    """In SI units where the file gives a unit; NaN where a cell holds no reading."""
    meanings: Mapping[str, Quantity] = field(default_factory=dict)
    """Where the format says more than the heading does."""
    stated: Mapping[str, float] = field(default_factory=dict)
    """Instance parameters and `temp`."""
    labels: Mapping[str, list[str]] = field(default_factory=dict)
    """The text columns `device`, `body` and `sweep`."""
    device_name: str = ""
    swept: str = ""
    is_one_curve: bool = False
    forced: frozenset[str] = frozenset()
    """The columns that the instrument drove. Empty if the format does not say."""
    tied: Mapping[str, str] = field(default_factory=dict)
    """Voltages that follow another one exactly."""
    compliance: Mapping[str, float] = field(default_factory=dict)
    flagged: Mask | None = None
    """Rows that carry an instrument's status mark."""
    notices: tuple[str, ...] = ()

    def with_notices(self, notices: Iterable[str]) -> Self:
        return replace(self, notices=(*self.notices, *notices))
