"""Moving one node at a time, by secant steps inside a bracket.

The searches are nested, with the first node outermost: a node moves only when those after it are
so near balance that the sign of its own imbalance can be trusted. A bracket has a negative
imbalance at its low end and a positive one at its high end, so it closes on a stable state.
"""

from typing import NamedTuple

import numpy as np

from islandga.models.nodes.state import Search, Vector, longest_step
from islandga.models.parameters import Value

_INNER_SHARE = 1e-3
"""How much of an outer node's imbalance an inner node may keep."""
ROUNDING_VOLTS = 1e-13
_NARROWEST_BRACKET = 1e-14
_LENIENCY_AT_A_JUMP = 1e4
"""BSIM has a few tiny jumps. A bracket that closes on one has found the balance, such as it is."""


class _Node(NamedTuple):
    unknown: Value
    inverse_slope: Value
    last: Value
    last_imbalance: Value
    low: Value
    high: Value


def step_in_turn(search: Search, imbalance: Vector, tolerances: Vector) -> Search:
    """The next state: the innermost node that is off balance moves. If none is, nothing does."""
    count, leniency = len(imbalance), search.leniency
    off = _off_balance(imbalance, tolerances, ROUNDING_VOLTS * leniency)
    inverse_slopes, nodes = list(search.inverse_slopes), []
    outer_moves = np.False_
    for index, moves in enumerate(_only_last(off)):
        place = index * (count + 1)
        node = _Node(
            search.unknowns[index],
            inverse_slopes[place],
            search.last[index],
            search.last_imbalance[index],
            np.where(outer_moves, -np.inf, search.low[index]),
            np.where(outer_moves, np.inf, search.high[index]),
        )
        moved = _secant_step(node, imbalance[index])
        closed = moves & (moved.high - moved.low < _NARROWEST_BRACKET)
        leniency = np.where(closed, _LENIENCY_AT_A_JUMP, leniency)
        nodes.append(_Node(*(np.where(moves, *pair) for pair in zip(moved, node, strict=True))))
        inverse_slopes[place] = nodes[-1].inverse_slope
        outer_moves = outer_moves | moves if index else moves
    unknowns, _, last, last_imbalance, low, high = zip(*nodes, strict=True)
    return search._replace(
        unknowns=unknowns,
        inverse_slopes=inverse_slopes,
        last=last,
        last_imbalance=last_imbalance,
        low=low,
        high=high,
        leniency=leniency,
    )


def _off_balance(imbalance: Vector, tolerances: Vector, rounding: Value) -> list[Value]:
    """Each node is held to its tolerance or, inside one that is off, to a share of that one."""
    off: list[Value] = []
    inherited: Value = 0.0
    for error, tolerance in zip(imbalance, tolerances, strict=True):
        off.append(abs(error) > np.where(inherited > 0, inherited, tolerance))
        inherited = np.where(off[-1], np.maximum(_INNER_SHARE * abs(error), rounding), inherited)
    return off


def _only_last(conditions: list[Value]) -> list[Value]:
    *earlier, last = conditions
    return [*(each & ~last for each in _only_last(earlier)), last] if earlier else [last]


def _secant_step(node: _Node, imbalance: Value) -> _Node:
    fresh = (node.low == -np.inf) & (node.high == np.inf)
    too_high = imbalance > 0
    low: Value = np.where(too_high, node.low, node.unknown)
    high: Value = np.where(too_high, node.unknown, node.high)

    travelled = node.unknown - node.last
    secant = np.where(fresh, node.inverse_slope, travelled / (imbalance - node.last_imbalance))
    rising = (secant > 0) & (secant < np.inf)
    inverse_slope = np.where(rising, secant, node.inverse_slope)
    # Where the imbalance falls, go on in ever longer strides, as the node's charge would.
    length: Value = np.where(rising, abs(secant * imbalance), 3 * abs(travelled) + abs(imbalance))
    length = np.minimum(length, longest_step(node.unknown))

    width = high - low
    stalled = ~(abs(imbalance) < 0.5 * abs(node.last_imbalance)) & (length < 0.1 * width)
    bisect = (width < np.inf) & (stalled | ~(length < width))
    length = np.where(bisect, 0.5 * width, length)
    unknown = node.unknown + np.where(too_high, -length, length)
    return _Node(unknown, inverse_slope, node.unknown, imbalance, low, high)
