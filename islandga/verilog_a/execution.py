"""Symbolic execution of statements and expressions. Both arms of a conditional are taken."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial, reduce

from islandga.errors import quote
from islandga.graph.folding import fold
from islandga.graph.symbols import Graph
from islandga.models.parameters import Value
from islandga.verilog_a import operators
from islandga.verilog_a.branches import Branches
from islandga.verilog_a.calls import NOISE, BuiltIns, Deferred, counted
from islandga.verilog_a.circuit import Check
from islandga.verilog_a.declarations import Function, Module, undeclared
from islandga.verilog_a.operators import Typed
from islandga.verilog_a.parser import Node, first_token
from islandga.verilog_a.state import State
from islandga.verilog_a.tokens import Token, string_value

MAX_NESTING = 120
"""Of statements, expressions and calls together. An `else if` does not count."""
MAX_STEPS = 1_000_000
"""Statements and expressions executed, with functions inlined and loops unrolled."""
MAX_OPERATIONS = 300_000

_STOPS = ("$finish", "$stop", "$fatal", "$error")
_PRINTS = ("$strobe", "$display", "$write", "$monitor", "$debug", "$info")
_HINTS = ("$discontinuity", "$bound_step")
_FIRST_EVENTS = ("initial_step", "initial_model", "initial_instance")
_FORMAT = re.compile(r"%[-\d.]{0,9}[a-zA-Z]")
_MAX_MESSAGE_LENGTH = 200


class Variable:
    """A key of the state."""

    def __init__(self, is_integer: bool) -> None:
        self.is_integer = is_integer


class Executor:
    def __init__(self, module: Module, graph: Graph) -> None:
        self._module, self._graph = module, graph
        self.state = State(graph)
        self.branches = Branches(module, graph, self.state)
        self.built_ins = BuiltIns(module, graph, self.branches, self.evaluate)
        self.parameters: dict[str, Typed] = {}
        self.checks: dict[Token, Check] = {}
        """The calls of $error and the like. The state says whether each is reached."""
        self._scopes: list[dict[str, Variable]] = [{}]
        self._calling: list[str] = []
        self._last_printed = ""
        self._latest = module.name
        self._depth = self._steps = 0

    def execute(self, statement: Node) -> None:
        self._visit(statement)

    def evaluate(self, node: Node | Token) -> Typed:
        if isinstance(node, Node):
            found: Typed = self._visit(node)
            return found
        self._steps += 1
        if node.type == "NUMBER":
            return operators.literal(node)
        if node.type == "INF":
            return Typed(math.inf)
        if node.type == "STRING":
            raise node.unsupported("a string in an expression")
        if variable := self._variable(node):
            return Typed(self.state[variable], variable.is_integer)
        if node.text not in self.parameters:
            known = [*self.parameters, *(name for scope in self._scopes for name in scope)]
            raise undeclared(node, "variable or parameter", known)
        return self.parameters[node.text]

    def _visit(self, node: Node) -> Value:
        if node.children and isinstance(node.children[0], Token):
            self._latest = node.children[0]
        self._depth += 1
        self._steps += 1
        if self._depth > MAX_NESTING:
            raise self._latest.beyond(MAX_NESTING, "levels of nesting")
        if self._steps > MAX_STEPS:
            raise self._latest.beyond(MAX_STEPS, "steps, with functions and loops expanded")
        if len(self._graph) > MAX_OPERATIONS:
            raise self._latest.beyond(MAX_OPERATIONS, "operations")
        result = getattr(self, f"_{node.kind}")(*node.children)
        self._depth -= 1
        return result

    def _variable(self, name: Token) -> Variable | None:
        return next((s[name.text] for s in reversed(self._scopes) if name.text in s), None)

    def _assign(self, name: Token, value: Typed) -> None:
        variable = self._variable(name)
        if variable is None and name.text in self.parameters:
            raise name.error(f"parameter {quote(name.text)} cannot be set; copy it to a variable")
        if variable is None:
            raise undeclared(name, "variable", [each for scope in self._scopes for each in scope])
        self.state[variable] = value.converted(variable.is_integer)

    @contextmanager
    def _scope(self) -> Iterator[dict[str, Variable]]:
        self._scopes.append({})
        yield self._scopes[-1]
        for variable in self._scopes.pop().values():
            self.state.forget(variable)

    def _condition(self, expression: Node) -> Value:
        return self.evaluate(expression).condition

    # Statements

    def _block(self, *statements: Node) -> None:
        self._last_printed = ""
        with self._scope():
            for statement in statements:
                self._visit(statement)

    def _label(self, _: Token) -> None:
        pass

    def _variables(self, kind: Node, *variables: Node) -> None:
        for name, *initial in (each.children for each in variables):
            self._scopes[-1][name.text] = Variable(kind.children[0].text == "integer")
            if initial:
                self._assign(name, self.evaluate(initial[0]))

    def _assignment(self, name: Token, expression: Node) -> None:
        self._assign(name, self.evaluate(expression))

    def _contribution(self, function: Token, names: Node, expression: Node) -> None:
        if self._calling:
            raise function.error("a function cannot make a contribution; move it to the module")
        access = self.branches.access(function, names.children)
        is_call = isinstance(expression, Node) and expression.kind == "call"
        is_noise = is_call and expression.children[0].text in NOISE
        self.branches.contribute(function, access, self.evaluate(expression).number, is_noise)

    def _conditional(self, _: Token, condition: Node, *arms: Node) -> None:
        cases = [(partial(self._condition, condition), partial(self._visit, arms[0]))]
        while arms[1:] and arms[1].kind == "conditional":
            _, condition, *rest = arms[1].children
            arms = tuple(rest)
            cases.append((partial(self._condition, condition), partial(self._visit, arms[0])))
        self.state.select(cases, partial(self._block, *arms[1:]))

    def _case(self, _: Token, expression: Node, *items: Node) -> None:
        value = self.evaluate(expression).number

        def matches(labels: Sequence[Node]) -> Value:
            tests = (fold("equal", value, self.evaluate(label).number) for label in labels)
            return reduce(partial(fold, "logical_or"), tests)

        cases = [
            (partial(matches, item.children[:-1]), partial(self._visit, item.children[-1]))
            for item in items
            if item.kind == "case_item"
        ]
        defaults = [item.children[0] for item in items if item.kind == "default_item"]
        self.state.select(cases, partial(self._block, *defaults[:1]))

    def _while_loop(self, start: Token, condition: Node, *body: Node) -> None:
        self.state.loop(start, partial(self._condition, condition), partial(self._block, *body))

    def _for_loop(self, start: Token, first: Node, condition: Node, step: Node, body: Node) -> None:
        self._visit(first)
        self._while_loop(start, condition, body, step)

    def _repeat_loop(self, start: Token, count: Node, body: Node) -> None:
        left, state = Variable(True), self.state
        state[left] = self.evaluate(count).converted(to_integer=True)

        def one_pass() -> None:
            self._visit(body)
            state[left] = fold("subtract", state[left], 1.0)

        state.loop(start, lambda: fold("less", 0.0, state[left]), one_pass)
        state.forget(left)

    def _event_control(self, *children: Node) -> None:
        events = [event.children[0] for event in children[:-1]]
        for event in events:
            if event.text not in (*_FIRST_EVENTS, "final_step"):
                raise event.unsupported(f"the event {quote(event.text)}")
        if any(event.text in _FIRST_EVENTS for event in events):
            self._visit(children[-1])

    def _task(self, name: Token, *arguments: Node | Token) -> None:
        strings = (each for each in arguments if isinstance(each, Token) and each.type == "STRING")
        text = _FORMAT.sub("...", " ".join(map(string_value, strings)))[:_MAX_MESSAGE_LENGTH]
        if name.text in _PRINTS:
            self._last_printed = text
        elif name.text in (*_STOPS, "$warning"):
            message = text or self._last_printed or f"the model calls {name.text}"
            self.checks[name] = Check(f"{message} ({name.short_place})", name.text in _STOPS)
            self.state[name] = 1.0
        elif name.text not in _HINTS:
            raise name.unsupported(quote(name.text), "remove the call")

    # Expressions

    def _unary(self, sign: Token, operand: Node) -> Typed:
        return operators.unary(sign, self.evaluate(operand))

    def _chain(self, *children: Value) -> Typed:
        return operators.chain([self.evaluate(each) for each in children[::2]], children[1::2])

    def _choice(self, condition: Node, _: Token, *arms: Node) -> Typed:
        result, kinds = Variable(False), []

        def take(arm: Node) -> None:
            value = self.evaluate(arm)
            kinds.append(value.is_integer)
            self.state[result] = value.number

        first, second = (partial(take, arm) for arm in arms)
        self.state.select([(partial(self._condition, condition), first)], second)
        value = self.state[result]
        self.state.forget(result)
        return Typed(value, all(kinds) and all(map(self._may_be_integer, arms)))

    def _may_be_integer(self, arm: Node | Token) -> bool:
        """An arm that a constant condition skips still decides the type."""
        return isinstance(arm, Node) or self.evaluate(arm).is_integer

    def _port_probe(self, function: Token, _: Token, port: Token, __: Token) -> Typed:
        self._module.net(port)
        return self.built_ins.defer(Deferred(function))

    def _system_call(self, name: Token, *arguments: Node) -> Typed:
        return self.built_ins.call(name, arguments)

    def _call(self, name: Token, *arguments: Node) -> Typed:
        function = self._module.functions.get(name.text)
        if function is None:
            return self.built_ins.call(name, arguments)
        if name.text in self._calling:
            raise name.error(f"function {quote(name.text)} calls itself; use a loop instead")
        counted(name, arguments, len(function.arguments), len(function.arguments))
        passed = dict(zip(function.arguments, arguments, strict=True))
        inputs = {
            n: self.evaluate(a) for n, a in passed.items() if function.arguments[n] != "output"
        }
        results = self._inlined(function, inputs)
        for formal, actual in passed.items():
            if function.arguments[formal] != "input":
                if not isinstance(actual, Token) or actual.type != "NAME":
                    raise first_token(actual).error("this argument is an output; pass a variable")
                self._assign(actual, results[formal])
        return results[name.text]

    def _inlined(self, function: Function, inputs: dict[str, Typed]) -> dict[str, Typed]:
        """The last values of a function's variables."""
        outer, self._scopes = self._scopes, []
        self._calling.append(function.name.text)
        with self._scope() as scope:
            scope |= {name: Variable(False) for name in function.arguments}
            scope[function.name.text] = Variable(function.is_integer)
            for declaration in function.variables:
                self._visit(declaration)
            for name, value in inputs.items():
                self.state[scope[name]] = value.converted(scope[name].is_integer)
            self._visit(function.body)
            results = {name: Typed(self.state[v], v.is_integer) for name, v in scope.items()}
        self._calling.pop()
        self._scopes = outer
        return results
