"""The gate-drain charge."""

import numpy as np

from islandga.models.elementary import arctan
from islandga.models.parameters import Value, Values

_LEAST_ABRUPTNESS = 1e-4
"""Per volt. At zero the integral would be 0 / 0."""


def gate_drain_charge(p: Values, vgd: Value) -> Value:
    """The integral of a capacitance that goes from CGDMIN to CGDMAX.

    It follows an arctangent while the drain is above the gate, and then a hyperbolic tangent.
    """
    swing, a = (p.cgdmax - p.cgdmin) / (1 + np.pi / 2), np.maximum(p.a, _LEAST_ABRUPTNESS)
    above, below = a * np.maximum(vgd, 0.0), a * np.minimum(vgd, 0.0)
    of_tanh = above + np.log((1 + np.exp(-2 * above)) / 2)
    of_arctan = below * arctan(below) - np.log(1 + below**2) / 2
    return (p.cgdmax - swing) * vgd + swing / a * (of_tanh + of_arctan)
