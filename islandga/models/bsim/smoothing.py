"""The limiters that keep BSIM's terms finite and smooth."""

import math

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


def precise_minimum(value: Value, limit: Value, delta: Value) -> Value:
    """`smooth_minimum` of two positive values, keeping its digits when they lie decades apart."""
    total = value + limit + delta
    return 2 * value * limit / (total + np.sqrt(total**2 - 4 * value * limit))


def smooth_maximum(value: Value, limit: Value, delta: Value) -> Value:
    """The mirror image of `smooth_minimum`, for a negative `limit`."""
    gap = value - limit - delta
    return limit + 0.5 * (gap + np.sqrt(gap**2 - 4 * delta * limit))


def decay(exponent: Value) -> Value:
    """exp(-exponent), which BSIM never lets fall below exp(-34)."""
    return np.exp(-np.minimum(exponent, EXPONENT_LIMIT))


def bounded_exp(exponent: Value, limit: float = EXPONENT_LIMIT) -> Value:
    """exp, held constant beyond either limit."""
    return np.exp(np.minimum(np.maximum(exponent, -limit), limit))


def straightened_exp(exponent: Value, limit: float = EXPONENT_LIMIT) -> Value:
    """exp, held constant below -limit and continued as a straight line above +limit."""
    return bounded_exp(exponent, limit) * (1 + np.maximum(exponent - limit, 0.0))


def soft_ramp(value: Value, width: Value, limit: float = EXPONENT_LIMIT) -> Value:
    """`value` where it is well above zero, with an exponential tail of that `width` below."""
    exponent = value / width
    # ngspice's tail ends at 1 + exp(-limit) as rounded, and a kernel's logarithm does not round it.
    least = (1 + math.exp(-limit)) - 1
    rounded = width * np.log(1 + np.exp(np.maximum(exponent, math.log(least) if least else -limit)))
    return np.where(exponent > limit, value, rounded)
