"""Measured values, with the bias points at which the kernel computes them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from islandga.arrays import Array, Indices, Mask
from islandga.kernel.rows import Form


@dataclass(frozen=True)
class Observed:
    """A value is the quantity at `bias`, or a finite difference of it.

    The difference is (quantity at `bias` - quantity at `partners`) / `spans`.
    """

    quantity: str
    at: Indices
    """The measured point that each belongs to."""
    values: Array
    bias_table: Array
    above_noise: Mask
    """Clear of the noise and of other currents, so that a ratio to it means something."""
    on_state: Mask
    """On a curve that is large enough to be judged on a linear scale."""
    partners: Array | None = None
    spans: Array | None = None
    volts_per_e_fold: Array | None = None
    """The inverse slope of the logarithm, for values that do not lie along a curve."""
    scales: Array | None = None
    """What the scaled error divides by, for values that do not lie along a curve."""
    bias_rows: Indices | None = None
    """Each value's row of `bias_table`, if that is the table of all points, which is not copied."""

    @property
    def bias(self) -> Array:
        return self.bias_of(np.arange(len(self.at)))

    def bias_of(self, at: Indices) -> Array:
        return self.bias_table.take(at if self.bias_rows is None else self.bias_rows[at], axis=0)


class Misfit(NamedTuple):
    counted: Mask
    weights: Array
    form: Form = Form.LINEAR
    targets: Array | None = None
    """What the model is compared with, if not the observed values."""
