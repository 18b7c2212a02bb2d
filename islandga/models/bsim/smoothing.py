"""The limiters that keep BSIM's terms finite and smooth."""

import numpy as np

from islandga.models.parameters import Value

EXPONENT_LIMIT = 34.0
LARGEST_EXP = 5.834617425e14
"""exp(34): also BSIM's stand-in for an infinite Early voltage."""


def soft_floor(value: Value, knee: float, floor: float) -> Value:
    """`value` above the knee; below it, a hyperbola of the same slope that tends to the floor."""
    room = knee - floor
    tail = floor + room**2 / (room + knee - np.minimum(value, knee))
    return np.where(value < knee, tail, value)


def smooth_minimum(value: Value, limit: Value, delta: Value) -> Value:
    """Follows `value` through zero and tends to a positive `limit`; `delta` rounds the corner."""
    gap = limit - value - delta
    return limit - 0.5 * (gap + np.sqrt(gap**2 + 4 * delta * limit))


def smooth_maximum(value: Value, limit: Value, delta: Value) -> Value:
    """The mirror image of `smooth_minimum`, for a negative `limit`."""
    gap = value - limit - delta
    return limit + 0.5 * (gap + np.sqrt(gap**2 - 4 * delta * limit))


def decay(exponent: Value) -> Value:
    """exp(-exponent), which BSIM never lets fall below exp(-34)."""
    return np.exp(-np.minimum(exponent, EXPONENT_LIMIT))
