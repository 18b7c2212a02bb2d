"""Kinds of curve, and the units of measured and simulated quantities."""

from collections.abc import Iterable
from enum import IntEnum

CAPACITANCE = "c"
"""The measured quantity of every C-V curve. `Curves.high` and `low` tell which it is."""


class Kind(IntEnum):
    IV = 0
    CV = 1
    JUNCTION_IV = 2
    """Of a MOSFET's source or drain diode."""
    JUNCTION_CV = 3

    @property
    def is_junction(self) -> bool:
        return self in (Kind.JUNCTION_IV, Kind.JUNCTION_CV)


def capacitance_between(high: Iterable[str], low: Iterable[str]) -> str:
    """The name of a meter's reading, such as `cds_g`, in a model that has no charges."""
    return "c" + "_".join(sorted("".join(sorted(side)) for side in (high, low)))


def unit_of(quantity: str) -> str:
    """By the first letter: of `id`, `vg`, `cgg`, `qg` or `gm`."""
    return {"i": "A", "v": "V", "c": "F", "q": "C", "g": "S"}[quantity[0]]
