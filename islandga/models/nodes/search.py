"""The solver's interface: begin at a prediction, and improve while any node is unsolved."""

from collections.abc import Sequence

import numpy as np

from islandga.models.nodes.bracket import ROUNDING_VOLTS, step_in_turn
from islandga.models.nodes.broyden import step_together
from islandga.models.nodes.state import (
    Search,
    Solution,
    Vector,
    any_of,
    choose,
    diagonal,
    identity,
    longest_step,
)
from islandga.models.parameters import Value

MOST_ITERATIONS = 400
_RELATIVE_TOLERANCE = 1e-9
"""A thousandth of the relative step of a finite-difference Jacobian."""


def at_rest(count: int) -> Solution:
    """What a point without predecessors starts from. A floating body then charges up from zero."""
    return Solution([0.0] * count, identity(count))


def predict(earlier: Sequence[Solution], weights: tuple[Value, Value]) -> Solution:
    """From the last three points of a sweep, nearest first. The weights are on their changes."""
    unknowns = []
    for near, middle, far in zip(*(each.unknowns for each in earlier), strict=True):
        change = weights[0] * (near - middle) + weights[1] * (middle - far)
        limit = longest_step(near)
        unknowns.append(near + np.maximum(np.minimum(change, limit), -limit))
    return Solution(unknowns, earlier[0].inverse_slopes)


def begin(guess: Solution) -> Search:
    count = len(guess.unknowns)
    return Search(
        *guess,
        start=guess.unknowns,
        last=[0.0] * count,
        last_imbalance=[0.0] * count,
        low=[-np.inf] * count,
        high=[np.inf] * count,
        joint_steps=np.float64(0),
        leniency=1.0,
    )


def unsolved(search: Search, imbalance: Vector, slack: Vector) -> Value:
    """Whether any imbalance is too large, or NaN. `slack` widens each tolerance, in volts."""
    limits = zip(imbalance, _tolerances(search, slack), strict=True)
    return any_of(np.logical_not(abs(error) <= limit) for error, limit in limits)


def improve(search: Search, imbalance: Vector, slack: Vector) -> Search:
    """The state after `imbalance` was found at the unknowns."""
    if len(imbalance) == 1:
        return step_in_turn(search, imbalance, _tolerances(search, slack))
    coupled = _several(
        [(x != 0) | (f != 0) for x, f in zip(search.unknowns, imbalance, strict=True)]
    )
    together = (search.joint_steps > 0) | ((search.joint_steps == 0) & coupled)
    together = together & unsolved(search, imbalance, slack)
    jointly, failed = step_together(search, imbalance)
    afresh = begin(Solution(search.start, identity(len(imbalance))))
    in_turn = step_in_turn(search, imbalance, _tolerances(search, slack))
    return choose(
        together,
        choose(failed, afresh._replace(joint_steps=-1.0), jointly),
        in_turn._replace(joint_steps=-1.0),
    )


def _tolerances(search: Search, slack: Vector) -> Vector:
    nodes = zip(search.unknowns, slack, search.inverse_slopes[diagonal(len(slack))], strict=True)
    return [search.leniency * _tolerance(*node) for node in nodes]


def _tolerance(unknown: Value, slack: float, inverse_slope: Value) -> Value:
    """Slack is in the unknown's volts, so a node that has any keeps less of a flat imbalance."""
    volts = _RELATIVE_TOLERANCE * abs(unknown) + slack
    return ROUNDING_VOLTS + (volts / np.maximum(inverse_slope, 1.0) if slack else volts)


def _several(conditions: list[Value]) -> Value:
    """Whether more than one holds."""
    return any_of(each & any_of(conditions[:i]) for i, each in enumerate(conditions) if i)
