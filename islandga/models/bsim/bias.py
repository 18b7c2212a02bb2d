"""Polarity and the exchange of source and drain, so that equations see an NMOS with Vds >= 0."""

from typing import NamedTuple

import numpy as np

from islandga.models.parameters import Value


class Bias(NamedTuple):
    """Volts from whichever terminal acts as the source."""

    forward: Value
    """False where source and drain have changed roles."""
    vbs: Value
    vds: Value
    vgs: Value


def orient(polarity: Value, drain: Value, gate: Value, source: Value, body: Value) -> Bias:
    """The bias, from the potentials of the intrinsic transistor's nodes."""
    vds = polarity * (drain - source)
    forward = vds >= 0
    acting_source = np.where(forward, source, drain)
    vbs, vgs = polarity * (body - acting_source), polarity * (gate - acting_source)
    return Bias(forward, vbs, abs(vds), vgs)


def exchange(forward: Value, drain_side: Value, source_side: Value) -> tuple[Value, Value]:
    """A drain and source pair, swapped where the two have changed roles."""
    return np.where(forward, drain_side, source_side), np.where(forward, source_side, drain_side)
