"""Threshold shifts that the source and drain cause."""

import numpy as np

from islandga.models.bsim.silicon import OXIDE_PERMITTIVITY, SILICON_PERMITTIVITY
from islandga.models.bsim.smoothing import decay, soft_floor
from islandga.models.parameters import Value, Values


def characteristic_length(tox: Value, xdep: Value) -> Value:
    """How far the junctions' fields reach along the channel."""
    return np.sqrt(SILICON_PERMITTIVITY / OXIDE_PERMITTIVITY * tox * xdep)


def body_stretch(coefficient: Value, vbseff: Value) -> Value:
    """The factor by which body bias changes the characteristic length."""
    return soft_floor(1 + coefficient * vbseff, knee=0.5, floor=0.375)


def junction_coupling(lengths: Value) -> Value:
    """The junctions' hold on the barrier of a channel that many characteristic lengths long."""
    half = decay(lengths / 2)
    return half * (1 + 2 * half)


def dibl_coefficient(p: Values, vbseff: Value) -> Value:
    return soft_floor(p.eta0 + p.etab * vbseff, knee=1e-4, floor=5e-5)
