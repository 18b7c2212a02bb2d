"""The Jacobian of a graph, by forward mode between statements and reverse mode within them.

A statement is a term together with all the terms that only it uses (Bischof and others, ADIFOR,
1992). Its partial derivatives cost the same however many variables there are.
"""

from collections.abc import Sequence
from typing import TypeAlias

from islandga.graph.operations import OPERATIONS
from islandga.graph.symbols import Symbol, topological_order
from islandga.models.parameters import Value

Gradient: TypeAlias = dict[int, Value]
"""The derivatives that are not always zero, by the index of the variable."""


def jacobian(roots: Sequence[Symbol], variables: Sequence[Symbol]) -> list[Gradient]:
    """The gradient of each root with respect to these inputs."""
    gradients: dict[int, Gradient] = {x.number: {index: 1.0} for index, x in enumerate(variables)}
    reached = variables_reached(roots, variables)
    terms = [s for s in topological_order(roots) if s.number in reached and s.operands]
    for statement in _statements(terms, roots):
        head = statement[0]
        if head.operation == "where":
            gradients[head.number] = _selected(head, gradients)
        else:
            partials = _partials(statement, reached)
            gradients[head.number] = chained([(p, gradients[n]) for n, p in partials.items()])
    return [gradients.get(root.number, {}) for root in roots]


def variables_reached(roots: Sequence[Symbol], variables: Sequence[Symbol]) -> dict[int, int]:
    """For each term that varies, a bit mask of the variables that it has a derivative for."""
    reached = {x.number: 1 << index for index, x in enumerate(variables)}
    for symbol in topological_order(roots):
        mask = 0
        for operand in symbol.operands:
            mask |= reached.get(operand.number, 0)
        if mask and not symbol.is_condition:
            reached[symbol.number] = mask
    return reached


def chained(links: Sequence[tuple[Value, Gradient]]) -> Gradient:
    """The chain rule: the sum of gradients, each times a partial derivative."""
    total: Gradient = {}
    for partial, gradient in links:
        for index, inner in gradient.items():
            term = inner if _is_one(partial) else partial if _is_one(inner) else partial * inner
            total[index] = total[index] + term if index in total else term
    return total


def _statements(terms: list[Symbol], roots: Sequence[Symbol]) -> list[list[Symbol]]:
    """The statements in topological order, each with its terms in reverse order.

    A `where` stands alone: reverse mode would multiply the branch that is not taken by zero, and
    that branch may not be finite.
    """
    heads = {root.number: root.number for root in roots}
    statements: dict[int, list[Symbol]] = {}
    for term in reversed(terms):
        selects = term.operation == "where"
        head = term.number if selects else heads.get(term.number, term.number)
        statements.setdefault(head, []).append(term)
        for operand in term.operands:
            is_shared = selects or heads.get(operand.number, head) != head
            heads[operand.number] = operand.number if is_shared else head
    return list(statements.values())[::-1]


def _partials(statement: list[Symbol], reached: dict[int, int]) -> dict[int, Value]:
    """The partial derivative with respect to each term outside the statement that it reads."""
    adjoints: dict[int, Value] = {statement[0].number: 1.0}
    for term in statement:
        rule, adjoint = OPERATIONS[term.operation].derivative, adjoints.pop(term.number, None)
        assert rule is not None
        for position, operand in enumerate(term.operands):
            if adjoint is not None and operand.number in reached:
                seeds = [
                    adjoint if each == position else None for each in range(len(term.operands))
                ]
                part, number = rule(term, term.operands, seeds), operand.number
                adjoints[number] = adjoints[number] + part if number in adjoints else part
    return adjoints


def _selected(where: Symbol, gradients: dict[int, Gradient]) -> Gradient:
    condition, *branches = where.operands
    if_true, if_false = (gradients.get(branch.number, {}) for branch in branches)
    return {
        index: where.graph.apply(
            "where", condition, if_true.get(index, 0.0), if_false.get(index, 0.0)
        )
        for index in sorted(if_true.keys() | if_false.keys())
    }


def _is_one(value: Value) -> bool:
    return isinstance(value, float) and value == 1
