"""The step limits and tolerances of the node solvers, by the unit of an unknown."""

from math import inf
from typing import NamedTuple

from islandga.models.parameters import Value

STEP_GROWTH = 0.25
TOLERANCE = 1e-8
"""Newton's method stops after a step of this many `Limits.resolution`s."""
LOOSE_TOLERANCE = 1e-4
"""The tolerance for a fit's main current. Elsewhere it must be met three times, by when only
rounding or a tiny discontinuity can have kept the steps from shrinking."""
MAX_CORRECTION = 1e-3
"""At the loose tolerance, the last step may change the main current by this fraction."""
APPROXIMATE_CHORD, CLOSE_CHORD = 0.1, 1e-4
"""A step with an earlier point's Jacobian must meet this fraction of the last two limits."""
CHORD_POINTS = 32
"""The most points that one Jacobian serves."""
MAX_ITERATIONS = 50
RESCUE_POINTS = 64
"""An approximate cost is infinite if more than two of this many points need source stepping."""
DIFFERENCE_STEP = 1e-7
SHORTEST_SOURCE_STEP = 2.0**-14
"""As a fraction of the bias."""


class Limits(NamedTuple):
    """Those of one unknown. The struct `Limits` in ext/newton.pxi has the same fields."""

    first_step: float
    scale: float
    relative: float = 0.0
    abstol: float = 0.0

    def max_step(self, unknown: Value) -> Value:
        """Too short to skip a stable solution, but growing with the distance."""
        return self.first_step + STEP_GROWTH * abs(unknown)

    def resolution(self, unknown: Value) -> Value:
        return self.scale + self.relative * abs(unknown)


BY_UNIT = {
    "V": Limits(first_step=0.2, scale=1.0),
    "K": Limits(first_step=20.0, scale=100.0),
    # A branch current enters its equations linearly, and spans many decades.
    "A": Limits(first_step=inf, scale=1e-4, relative=10.0),
}
