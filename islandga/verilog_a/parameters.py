"""Elaboration of parameters: their values, their defaults, and the checks of their ranges."""

import math
import re
from functools import partial, reduce
from typing import NamedTuple

from islandga.errors import quote
from islandga.graph.folding import fold
from islandga.graph.symbols import CARD_ONLY, Graph, Symbol
from islandga.models.parameters import GIVEN, Value
from islandga.verilog_a.circuit import Check, Declaration
from islandga.verilog_a.declarations import Module, Parameter, undeclared
from islandga.verilog_a.execution import Executor
from islandga.verilog_a.operators import Typed
from islandga.verilog_a.parser import Node
from islandga.verilog_a.tokens import Token

_CARD_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,63}")
_MAX_TEXT_LENGTH = 500

_either, _both = partial(fold, "logical_or"), partial(fold, "logical_and")
_not = partial(fold, "logical_not")


class _Interval(NamedTuple):
    is_allowed: bool
    opening: str
    low: Value
    high: Value
    closing: str

    def holds(self, value: Value) -> Value:
        sides = ((self.opening, self.low, value), (self.closing, value, self.high))
        tests = [
            fold("less" if bracket in "()" else "less_equal", a, b)
            for bracket, a, b in sides
            if not any(_is_known(each) and math.isinf(each) for each in (a, b))
        ]
        return reduce(_both, tests, True)

    def __str__(self) -> str:
        low, high = (f"{x:g}" if _is_known(x) else "..." for x in (self.low, self.high))
        text = low if self.low is self.high else f"{self.opening}{low}:{high}{self.closing}"
        return f"{'from' if self.is_allowed else 'exclude'} {text}"


class Parameters:
    """Gives the executor the value of each parameter, and collects what else is declared."""

    def __init__(self, module: Module, graph: Graph, executor: Executor) -> None:
        self._graph, self._executor = graph, executor
        self._spellings: dict[str, Token] = {}
        self.declarations: list[Declaration] = []
        self.checks: list[tuple[Check, Value]] = []
        self.defaults: dict[str, Value] = {}
        """Those that depend on other parameters."""
        defaults = {name: self._define(each) for name, each in module.parameters.items()}
        # A range may name a parameter that is declared later.
        for name, parameter in module.parameters.items():
            if not parameter.is_local:
                self._declare(parameter, defaults[name])
        self.aliases = {}
        for alias, target in module.aliases.items():
            if target.type == "NAME":
                if target.text not in module.parameters or module.parameters[target.text].is_local:
                    raise undeclared(target, "parameter", module.parameters)
                if alias.text.lower() != target.text.lower():
                    self.aliases[self._card_name(alias)] = target.text.lower()

    def _card_name(self, name: Token) -> str:
        if not _CARD_NAME.fullmatch(name.text):
            raise name.error(
                f"a card cannot hold the name {quote(name.text)}; use up to 64 letters and digits"
            )
        if (first := self._spellings.setdefault(name.text.lower(), name)) is not name:
            raise name.error(
                f"{quote(name.text)} and {quote(first.text)} differ only in case, "
                "which a card ignores; rename one"
            )
        return name.text.lower()

    def _define(self, parameter: Parameter) -> Value:
        typed = self._executor.evaluate(parameter.default)
        is_integer = typed.is_integer if parameter.kind is None else parameter.kind == "integer"
        value = default = self._independent_of_bias(parameter, typed.converted(is_integer))
        if not parameter.is_local:
            name = self._card_name(parameter.name)
            value = self._graph.input(name, CARD_ONLY)
            if isinstance(default, Symbol):
                value = fold("where", self._given(name), value, default)
                self.defaults[name] = default
        self._executor.parameters[parameter.name.text] = Typed(value, is_integer)
        return default

    def _given(self, name: str) -> Value:
        return self._graph.input(GIVEN + name, CARD_ONLY) > 0

    def _independent_of_bias(self, parameter: Parameter, value: Value) -> Value:
        if isinstance(value, Symbol) and value.depends_on != CARD_ONLY:
            raise parameter.name.error("a parameter cannot depend on bias; make it a variable")
        return value

    def _interval(self, parameter: Parameter, node: Node) -> _Interval:
        def limit(expression: Node) -> Value:
            return self._independent_of_bias(parameter, self._executor.evaluate(expression).number)

        if node.kind == "excluded":
            value = limit(node.children[0])
            return _Interval(False, "[", value, value, "]")
        kind, opening, low, _, high, closing = node.children
        return _Interval(kind.text == "from", opening.text, limit(low), limit(high), closing.text)

    def _declare(self, parameter: Parameter, default: Value) -> None:
        name, attributes = parameter.name.text.lower(), parameter.attributes
        value, is_integer = self._executor.parameters[parameter.name.text]
        intervals = [self._interval(parameter, each) for each in parameter.ranges]
        allowed = [each for each in intervals if each.is_allowed]
        low = min((e.low if _is_known(e.low) else -math.inf for e in allowed), default=-math.inf)
        high = max((e.high if _is_known(e.high) else math.inf for e in allowed), default=math.inf)
        if not low <= high:
            raise parameter.name.error("this range is empty; put the lower limit first")
        limits = (x for each in intervals for x in (each.low, each.high) if _is_known(x))
        excluded = {
            float(x) for x in limits if math.isfinite(x) and _is_true(_outside(intervals, x))
        }
        self.declarations.append(
            Declaration(
                name,
                float(default) if _is_known(default) else None,
                attributes.get("units", attributes.get("unit", ""))[:_MAX_TEXT_LENGTH],
                attributes.get("desc", attributes.get("info", ""))[:_MAX_TEXT_LENGTH],
                float(low),
                float(high),
                sorted(excluded),
                is_integer,
                is_instance=attributes.get("type") == "instance",
            )
        )
        outside = _outside(intervals, value)
        # As in simulators, a default need not be in range: it may stand for "not given".
        if not _is_known(default):
            outside = _both(outside, self._given(name))
        elif _is_true(_outside(intervals, default)):
            outside = _both(outside, _not(fold("equal", value, default)))
        if isinstance(outside, Symbol):
            ranges = " ".join(map(str, intervals))[:_MAX_TEXT_LENGTH]
            self.checks.append((Check(f"{name} is outside its range, {ranges}", True), outside))
        if is_integer:
            fraction = fold("less", fold("floor", value), value)
            self.checks.append((Check(f"{name} is not a whole number", True), fraction))


def _outside(intervals: list[_Interval], value: Value) -> Value:
    allowed = [each.holds(value) for each in intervals if each.is_allowed] or [True]
    excluded = [each.holds(value) for each in intervals if not each.is_allowed]
    return reduce(_either, excluded, _not(reduce(_either, allowed)))


def _is_known(value: Value) -> bool:
    return not isinstance(value, Symbol)


def _is_true(condition: Value) -> bool:
    return _is_known(condition) and bool(condition)
