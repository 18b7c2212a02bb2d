"""The secant method, safeguarded by bisection, for a lone node whose residual is in volts.

The residual is negative at the bracket's low end and positive at its high end, so the bracket
closes on a stable solution. These functions run on arrays, and are traced into the kernels.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from islandga.models.nodes.limits import BY_UNIT
from islandga.models.parameters import Value

MAX_ITERATIONS = 400
_MIN_TOLERANCE = 1e-13
"""Volts: about the rounding error of a residual."""
_RELATIVE_TOLERANCE = 1e-9
"""A thousandth of the relative step of a finite-difference Jacobian."""
_MIN_BRACKET = 1e-14
_TOLERANCE_SCALE_AT_JUMP = 1e4
"""Some models have tiny discontinuities. A bracket that closes on one counts as converged."""
_max_step = BY_UNIT["V"].max_step


class Solution(NamedTuple):
    """The part of a converged state that is carried to later points."""

    unknown: Value = 0.0
    inverse_slope: Value = 1.0


class State(NamedTuple):
    """The state at one point. Its first fields are those of a `Solution`."""

    unknown: Value = 0.0
    inverse_slope: Value = 1.0
    previous: Value = 0.0
    previous_residual: Value = 0.0
    low: Value = -np.inf
    high: Value = np.inf
    tolerance_scale: Value = 1.0


def begin(previous: Sequence[Solution], weights: Sequence[Value]) -> State:
    """Extrapolate from the last three points of a sweep, nearest first.

    `weights` multiply the two differences between those points.
    """
    near, middle, far = (each.unknown for each in previous)
    change, limit = weights[0] * (near - middle) + weights[1] * (middle - far), _max_step(near)
    return State(near + np.maximum(np.minimum(change, limit), -limit), previous[0].inverse_slope)


def unconverged(state: State, residual: Value, abstol: float) -> Value:
    """Whether the residual is NaN or exceeds its tolerance."""
    return np.logical_not(abs(residual) <= _tolerance(state, abstol))


def step(state: State, residual: Value, abstol: float) -> State:
    """One iteration: the next state, given the residual at the current unknown."""
    moves = abs(residual) > _tolerance(state, abstol)
    pairs = zip(_secant_step(state, residual), state, strict=True)
    return State(*(np.where(moves, *pair) for pair in pairs))


def _tolerance(state: State, abstol: float) -> Value:
    """The residual's tolerance. `abstol` bounds the unknown, so it shrinks for a flat residual."""
    volts = _RELATIVE_TOLERANCE * abs(state.unknown) + abstol
    volts = volts / np.maximum(state.inverse_slope, 1.0) if abstol else volts
    return state.tolerance_scale * (_MIN_TOLERANCE + volts)


def _secant_step(state: State, residual: Value) -> State:
    fresh = (state.low == -np.inf) & (state.high == np.inf)
    too_high = residual > 0
    low: Value = np.where(too_high, state.low, state.unknown)
    high: Value = np.where(too_high, state.unknown, state.high)

    last_step = state.unknown - state.previous
    secant = np.where(fresh, state.inverse_slope, last_step / (residual - state.previous_residual))
    rising = (secant > 0) & (secant < np.inf)
    inverse_slope = np.where(rising, secant, state.inverse_slope)
    # Where the residual has a negative slope, take growing steps, as the node's charge would.
    length: Value = np.where(rising, abs(secant * residual), 3 * abs(last_step) + abs(residual))
    length = np.minimum(length, _max_step(state.unknown))

    width = high - low
    stalled = ~(abs(residual) < 0.5 * abs(state.previous_residual)) & (length < 0.1 * width)
    bisect = (width < np.inf) & (stalled | ~(length < width))
    length = np.where(bisect, 0.5 * width, length)
    unknown = state.unknown + np.where(too_high, -length, length)
    scale = np.where(width < _MIN_BRACKET, _TOLERANCE_SCALE_AT_JUMP, state.tolerance_scale)
    return State(unknown, inverse_slope, state.unknown, residual, low, high, scale)
