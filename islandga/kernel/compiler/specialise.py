"""Partial evaluation of a kernel on the switches on which all of a model's examples agree.

One test of a switch is cheap, but hundreds cut a kernel into basic blocks too short for the
compiler and the CPU. The specialised kernel drops the branches that no example takes. It changes no
arithmetic, so its results are bit-identical.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import product
from operator import and_
from typing import NamedTuple

import numpy as np

from islandga.graph.interpret import interpret
from islandga.graph.symbols import CARD_ONLY, Symbol, topological_order
from islandga.kernel.compiler.trace import WAIVED, Trace
from islandga.models.model import Example, Model
from islandga.models.ngspice_versions import NEWEST, OLDEST
from islandga.models.parameter_set import ParameterSet
from islandga.models.parameters import Value

_SHORT_CIRCUIT = {"logical_and": False, "logical_or": True}


class _Simplified(NamedTuple):
    value: Symbol
    assumptions: frozenset[int] = frozenset()
    """The symbol numbers of the assumed conditions that this simplification relies on."""
    truth: bool | None = None
    """The value of a condition, if it is known."""


class Specialiser:
    """Simplifies graphs by the conditions that a model's examples share, and records those used."""

    def __init__(self, model: Model, traced: Trace, examples: Sequence[Example]) -> None:
        self._inputs = _inputs_of_examples(model, traced, examples)
        self._graph = traced.invalid.graph
        self._known: dict[int, Symbol] = {}
        self._assumptions: set[int] = set()
        self._zero = self._graph.constant(0.0)

    @property
    def condition(self) -> Symbol:
        """The condition under which all simplifications so far are valid."""
        assumptions = (self._known[number] for number in sorted(self._assumptions))
        return reduce(and_, assumptions, self._graph.lift(True))

    def assumes(self, condition: Symbol | bool) -> bool:
        """Whether the condition holds in every example. If so, it becomes an assumption."""
        symbol = self._graph.lift(condition)
        found = self._leaf(symbol, *interpret([symbol], self._inputs))
        if found.truth:
            self._assumptions |= found.assumptions
        return bool(found.truth)

    def simplified(
        self, stores: Mapping[str, Symbol], zeros: Sequence[Symbol]
    ) -> dict[str, Symbol]:
        """The stores under the assumptions. `zeros` are the unknowns of collapsed nodes."""
        symbols = list(topological_order(stores.values()))
        fixed = [symbol for symbol in symbols if symbol.depends_on == CARD_ONLY]
        done = {
            symbol.number: self._leaf(symbol, values)
            for symbol, values in zip(fixed, interpret(fixed, self._inputs), strict=True)
        }
        done |= {unknown.number: _Simplified(self._zero) for unknown in zeros}
        for symbol in (symbol for symbol in symbols if symbol.number not in done):
            done[symbol.number] = self._step(symbol, [done[o.number] for o in symbol.operands])
        self._assumptions.update(*(done[value.number].assumptions for value in stores.values()))
        return {place: done[value.number].value for place, value in stores.items()}

    def _leaf(self, symbol: Symbol, values: Value) -> _Simplified:
        if not symbol.is_condition or np.any(values) != np.all(values):
            return _Simplified(symbol)
        truth = bool(np.all(values))
        self._known[symbol.number] = symbol if truth else ~symbol
        return _Simplified(symbol, frozenset([symbol.number]), truth)

    def _step(self, symbol: Symbol, operands: Sequence[_Simplified]) -> _Simplified:
        if not operands:
            return _Simplified(symbol)
        if symbol.operation == "where" and operands[0].truth is not None:
            return _relying_on(operands[0], operands[1 if operands[0].truth else 2])
        if symbol.operation == "subtract" and operands[1].value is self._zero:
            return _relying_on(operands[1], operands[0])
        if (deciding := _SHORT_CIRCUIT.get(symbol.operation)) is not None:
            for one, other in (operands, operands[::-1]):
                if one.truth is not None:
                    return one if one.truth == deciding else _relying_on(one, other)
        value = self._graph.with_operands(symbol, [each.value for each in operands])
        return _Simplified(value, frozenset().union(*(each.assumptions for each in operands)))


def _relying_on(reason: _Simplified, result: _Simplified) -> _Simplified:
    return result._replace(assumptions=reason.assumptions | result.assumptions)


def examples_where(condition: Value, model: Model, traced: Trace) -> list[Example]:
    """The model's examples for which a condition on card and instance holds."""
    symbol = traced.invalid.graph.lift(condition)
    return [
        each
        for each in model.examples
        if np.all(interpret([symbol], _inputs_of_examples(model, traced, [each])))
    ]


def _inputs_of_examples(
    model: Model, traced: Trace, examples: Sequence[Example]
) -> dict[str, Value]:
    pairs = list(product(examples, (OLDEST, NEWEST)))
    cards = [ParameterSet(model, 1, model.versions[0], e.card, ngspice) for e, ngspice in pairs]
    return inputs_of(traced, cards, [each.instance for each, _ in pairs])


def inputs_of(
    traced: Trace, cards: Sequence[ParameterSet], instances: Sequence[Mapping[str, float]]
) -> dict[str, Value]:
    """The array of values of each input, over pairs of a card and an instance."""
    inputs = {
        f"card[{index}]": np.array([card.inputs((name,))[0] for card in cards])
        for index, name in enumerate(traced.card_inputs)
        if not name.startswith(WAIVED)
    }
    table = cards[0].model.instance
    for index, name in enumerate(traced.instance_inputs):
        inputs[f"instance[{index}]"] = np.array([table.input(name, each) for each in instances])
    return inputs
