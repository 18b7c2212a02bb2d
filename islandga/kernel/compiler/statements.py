"""Generation of Cython statements that recompute each term only when its inputs change."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import groupby
from math import inf
from operator import and_, or_

from islandga.graph.operations import OPERATIONS
from islandga.graph.symbols import CACHE_BIT, CARD_ONLY, POINT_BIT, Symbol, topological_order
from islandga.kernel.compiler.guards import Demand, Guard, Predicate, Use, find_guards
from islandga.kernel.compiler.schedule import runs
from islandga.kernel.compiler.storage import Storage
from islandga.kernel.compiler.syntax import indented, literal
from islandga.kernel.compiler.while_loops import while_loop

_LEAVES = ("constant", "input")
_HOT_CACHE_POINTS = 3
"""A term that depends on this many cache points is taken to change at every point."""
_MAX_EXPRESSION_LENGTH = 200
"""Characters. Cython translates nested calls faster than as many assignments."""


class FunctionBody:
    """The body of a function that stores values, each under the condition that it is wanted.

    Values that a later call may read are kept in `cache`. Single precision omits the runs that
    serve none of the conditions `in_single`.
    """

    def __init__(
        self,
        stores: Mapping[str, Symbol],
        wanted: Sequence[Symbol],
        storage: Storage,
        in_single: Collection[Symbol] = (),
    ) -> None:
        roots = [value.graph.store(target, value) for target, value in stores.items()]
        self._storage = storage
        self._first_wanted = wanted[0].number if wanted else None
        self._in_single = {condition.number for condition in in_single}
        self._guards = find_guards(roots, wanted)
        self._symbols = {each.number: each for each in topological_order([*roots, *wanted])}
        computed = [each for each in topological_order(roots) if _is_computed(each)]
        self._runs = list(runs(computed, self._guards))
        run_of = {symbol.number: index for index, run in enumerate(self._runs) for symbol in run}
        uses = [(user, operand) for user in computed for operand in user.operands]
        self._use_counts = Counter(operand.number for _, operand in uses)
        crossing = [(u, o) for u, o in uses if run_of.get(o.number) != run_of[u.number]]
        self._shared = {operand.number for _, operand in crossing}
        self._cached = {o.number for user, o in crossing if not self._is_fresh(o, user)}
        self._tested = {
            predicate for symbol in computed for predicate in self._guards[symbol.number].predicates
        }
        self._branches = {o.number for s in computed if self._rare_branch(s) for o in s.operands}
        self._conditions: dict[Demand, Symbol] = {}
        self._expressions: dict[int, str] = {}
        self._temporaries = 0

    def lines(self) -> list[str]:
        lines = []
        for mask, group in groupby(self._runs, key=_mask_to_test):
            body = [line for run in group for line in self._guarded(run)]
            lines += _if(f"changed & {mask}" if mask else "", body)
        return [*(f"cdef vec t{index}" for index in range(self._temporaries)), *lines]

    def _is_fresh(self, operand: Symbol, user: Symbol) -> bool:
        """Whether the operand is always computed in the same call as its user."""
        made, used = self._guards[operand.number], self._guards[user.number]
        return (
            operand.depends_on == user.depends_on
            and operand.operation != "cache_point"
            and set(made.predicates) <= set(used.predicates)
            and all(any(_covers(a, b) for a in made.demand) for b in used.demand)
        )

    def _guarded(self, run: list[Symbol]) -> list[str]:
        guard = self._guards[run[0].number]
        if run[0].operation == "cache_point":
            guard, body = Guard(guard.demand, ()), self._cache_point(run[0])
        else:
            body = [line for symbol in run for line in self._compute(symbol)]
        tests = [self._storage.flag((self, predicate)) for predicate in guard.predicates]
        if (demand := self._condition(guard.demand)) is not self._storage.always:
            tests.insert(0, self._storage.flag_from_set_up(guard.demand, demand))
        in_single = any(use.wanted in self._in_single for use in guard.demand)
        return _if("" if in_single else "DOUBLE", _if(" and ".join(tests), body))

    def _cache_point(self, point: Symbol) -> list[str]:
        new, old = self._value(point.operands[0]), self._storage.cache_slot((self, point.number))
        self._expressions[point.number] = old
        update = [
            f"changed |= {point.depends_on}",
            f"{old} = vec_copy({new})",
            *self._update_flags(point),
        ]
        differs = f"changed & {point.operands[0].depends_on} and differs({new}, {old})"
        return _if(f"changed & {point.depends_on} or {differs}", update)

    def _compute(self, symbol: Symbol) -> list[str]:
        if symbol.operation == "store":
            return [f"{symbol.text} = vec_copy({self._value(symbol.operands[0])})"]
        before: list[str] = []
        if symbol.operation == "loop":
            operands = list(map(self._value, symbol.operands))
            before, expression = while_loop(symbol.text, operands, self._new_temporary)
        else:
            expression = self._expression(symbol)
        if symbol.number in self._cached:
            target = self._storage.cache_slot((self, symbol.number))
        elif self._can_be_nested(symbol) and len(expression) < _MAX_EXPRESSION_LENGTH:
            self._expressions[symbol.number] = expression
            return before
        else:
            target = self._new_temporary()
        self._expressions[symbol.number] = target
        return [*before, f"{target} = {expression}", *self._update_flags(symbol)]

    def _new_temporary(self) -> str:
        self._temporaries += 1
        return f"t{self._temporaries - 1}"

    def _expression(self, symbol: Symbol) -> str:
        operation, operands = OPERATIONS[symbol.operation], list(map(self._value, symbol.operands))
        function = operation.c
        if operation.c_hot and self._is_hot(symbol):
            bounds = _range(symbol.operands[0]) if symbol.operation == "exp" else ()
            function, operands = operation.c_hot, [*operands, *map(literal, bounds)]
        elif predicate := self._rare_branch(symbol):
            function, operands = "vec_where_any", [self._storage.flag((self, predicate)), *operands]
        return f"{function}({', '.join(operands)})"

    def _rare_branch(self, symbol: Symbol) -> Predicate | None:
        """The predicate of a `where`'s true branch, if that is skipped unless a lane takes it."""
        if symbol.operation != "where" or not self._is_hot(symbol):
            return None
        predicate = Predicate(symbol.operands[0].number, truth=True)
        return predicate if predicate in self._tested else None

    def _is_hot(self, symbol: Symbol) -> bool:
        """Whether the first result (the main current) probably needs the symbol at each point."""
        uses = self._guards[symbol.number].demand
        read = any(each.wanted == self._first_wanted and len(each.predicates) < 2 for each in uses)
        return read and (symbol.depends_on // CACHE_BIT).bit_count() >= _HOT_CACHE_POINTS

    def _can_be_nested(self, symbol: Symbol) -> bool:
        return (
            self._use_counts[symbol.number] == 1
            and symbol.number not in self._shared
            and not any(self._tests_of(symbol))
            and symbol.number not in self._branches
        )

    def _tests_of(self, symbol: Symbol) -> Iterator[Predicate]:
        predicates = (Predicate(symbol.number, truth) for truth in (True, False))
        return (predicate for predicate in predicates if predicate in self._tested)

    def _update_flags(self, symbol: Symbol) -> list[str]:
        """Statements that record, for each guard on this condition, whether any lane passes it."""
        return [
            f"{self._storage.flag((self, predicate))} = "
            f"{'any_true' if predicate.truth else 'any_false'}({self._value(symbol)})"
            for predicate in self._tests_of(symbol)
        ]

    def _value(self, symbol: Symbol) -> str:
        if symbol.operation == "constant":
            return f"splat({literal(float.fromhex(symbol.text))})"
        if symbol.depends_on == CARD_ONLY:
            demand = self._condition(self._guards[symbol.number].demand)
            return self._storage.cache_slot_from_set_up(symbol, demand)
        return symbol.text if symbol.operation == "input" else self._expressions[symbol.number]

    def _condition(self, demand: Demand) -> Symbol:
        """A demand as a condition that set-up can compute."""
        if demand not in self._conditions:
            uses = sorted((use.wanted, sorted(use.predicates)) for use in demand)
            each = (
                reduce(and_, map(self._as_symbol, predicates), self._symbols[wanted])
                for wanted, predicates in uses
            )
            self._conditions[demand] = reduce(or_, each)
        return self._conditions[demand]

    def _as_symbol(self, predicate: Predicate) -> Symbol:
        condition = self._symbols[predicate.condition]
        return condition if predicate.truth else condition.graph.apply("logical_not", condition)


def _range(symbol: Symbol) -> tuple[float, float]:
    """The interval to which constant limits, by minimum and maximum, confine a value."""
    if symbol.operation == "constant":
        return float.fromhex(symbol.text), float.fromhex(symbol.text)
    if symbol.operation == "negative":
        low, high = _range(symbol.operands[0])
        return -high, -low
    if pick := {"minimum": min, "maximum": max}.get(symbol.operation):
        low, high = map(pick, *map(_range, symbol.operands))
        return low, high
    return -inf, inf


def _covers(wider: Use, narrower: Use) -> bool:
    return wider.wanted == narrower.wanted and wider.predicates <= narrower.predicates


def _is_computed(symbol: Symbol) -> bool:
    return symbol.depends_on != CARD_ONLY and symbol.operation not in _LEAVES


def _mask_to_test(run: list[Symbol]) -> int:
    """The bits of which one must be in `changed` for a run to execute; 0 if it always does."""
    first = run[0]
    always = first.depends_on & POINT_BIT or first.operation == "cache_point"
    return 0 if always else first.depends_on


def _if(condition: str, body: Iterable[str]) -> list[str]:
    return [f"if {condition}:", *indented(body)] if condition else list(body)
