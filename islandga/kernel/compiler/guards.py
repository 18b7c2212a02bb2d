"""Finding the work that can be skipped when no lane needs it.

A term that only one arm of a `where` uses is skipped unless some lane takes that arm. So a model
switch, an unused effect and a rare limiter all cost one test, and no lane's result changes.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from islandga.kernel.compiler.symbols import Symbol, in_dependency_order

_COSTS = {"constant": 0, "input": 0, "divide": 6, "sqrt": 10, "exp": 20, "log": 25}
_WORTH_A_BRANCH = 6


class Need(NamedTuple):
    """Some lane must have this truth value for the condition with this number."""

    condition: int
    truth: bool


Guard = tuple[Need, ...]


def find_guards(roots: Sequence[Symbol]) -> dict[int, Guard]:
    """For each symbol's number, what must hold for it to be worth computing."""
    symbols = list(in_dependency_order(roots))
    levels = {symbol.number: symbol.level for symbol in symbols}
    needs: dict[int, frozenset[Need]] = {root.number: frozenset() for root in roots}
    for user in reversed(symbols):
        for position, operand in enumerate(user.operands):
            here = needs[user.number] | frozenset(_needs_of_use(user, position))
            needs[operand.number] = needs.get(operand.number, here) & here

    # A skipped term is computed again only when its own inputs change, so it may heed only
    # conditions that change no more often than they do.
    usable = {
        symbol.number: [n for n in needs[symbol.number] if not levels[n.condition] & ~symbol.level]
        for symbol in symbols
    }
    saving: Counter[Need] = Counter()
    for symbol in symbols:
        saving.update(dict.fromkeys(usable[symbol.number], _COSTS.get(symbol.operation, 1)))
    return {
        number: tuple(sorted(need for need in found if saving[need] >= _WORTH_A_BRANCH))
        for number, found in usable.items()
    }


def _needs_of_use(user: Symbol, position: int) -> Iterator[Need]:
    if user.operation == "where" and position > 0:
        yield from _implied(user.operands[0], truth=position == 1)


def _implied(condition: Symbol, truth: bool) -> Iterator[Need]:
    """A condition's truth value, and what that says of its parts."""
    yield Need(condition.number, truth)
    if condition.operation == "logical_not":
        yield from _implied(condition.operands[0], not truth)
    elif condition.operation == ("logical_and" if truth else "logical_or"):
        for part in condition.operands:
            yield from _implied(part, truth)
