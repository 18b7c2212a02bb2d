"""A kernel's inputs: blocks of bias points, and candidate cards."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from islandga.arrays import Array, Indices
from islandga.kernel.continuation import Layout


@dataclass(frozen=True, eq=False)
class KernelBlock:
    """The bias points of one device and their residual rows. `Evaluator.block` builds it.

    It is valid for every evaluator of its model, whatever the instruction set and precision.
    """

    model: str
    instance: Array
    volts: Array
    """[point, terminal]: those of the layout, or those with an offset."""
    layout: Layout
    quantities: Indices
    """Indices of the quantities read. A row's slot is `point * len(quantities) + column`."""
    wanted: int
    """The same quantities as a bit mask."""
    rows: NDArray[np.void]
    group: int
    """The block's candidates are `values[group]`, unless there is only one group."""


@dataclass(frozen=True)
class Candidates:
    """Candidate cards: copies of `card` whose inputs at the indices `varied` are from `values`."""

    card: Array
    varied: Indices
    values: Array
    """[candidate, varied input], or [group, candidate, varied input] if they differ by block."""
    approximate: bool = False
    """Whether currents within about 1e-4 will do, as they do early in a search."""
    first_order: bool = False
    """Whether they are so near the first that `grams` may take the differences to first order."""

    def __len__(self) -> int:
        return int(self.values.shape[-2])
