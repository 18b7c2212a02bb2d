"""The values of variables during symbolic execution, merged after conditionals and loops."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeAlias

from islandga.graph.folding import fold
from islandga.graph.loops import LoopVariable, loop_result
from islandga.graph.symbols import CACHE_BIT, CARD_ONLY, Graph, Symbol
from islandga.models.parameters import Value
from islandga.verilog_a.tokens import Token

MAX_PASSES = 4096
MAX_NESTED_PASSES = 64
"""Of a loop that holds another or is in one."""
MAX_LOOP_DEPTH = 3
MAX_LOOP_SIZE = 200_000
"""The operations in a loop times the variables that it sets, summed over all loops."""
LOOP_BITS = (CACHE_BIT << MAX_LOOP_DEPTH) - CACHE_BIT
"""The dependency bits of the variables of the loops that are being executed."""

_MAX_PASSES_UNROLLED = 16
"""A loop whose condition is still constant after this many passes stays a loop."""
_PASSES = "passes"

Action: TypeAlias = Callable[[], object]
Changes: TypeAlias = dict[Hashable, Value]


class State:
    """A value for each key. It is zero until it is set."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._values: Changes = {}
        self._undo_logs: list[Changes] = [{}]
        self._loop_depth = self._loops_seen = self._loop_size = 0
        self.path: Value = True
        """The condition under which the present statement is reached."""
        self.pass_counts: list[Value] = []
        """How many passes are made by each loop that does not depend on bias."""

    def __getitem__(self, key: Hashable) -> Value:
        return self._values.get(key, 0.0)

    def __setitem__(self, key: Hashable, value: Value) -> None:
        self._undo_logs[-1].setdefault(key, self[key])
        self._values[key] = value

    def forget(self, key: Hashable) -> None:
        """Drop a local variable, so that no conditional or loop around it has to merge it."""
        self._values.pop(key, None)
        self._undo_logs[-1].pop(key, None)

    def select(
        self, cases: Iterable[tuple[Callable[[], Value], Action]], otherwise: Action
    ) -> None:
        """Execute the first action whose test holds."""
        taken: list[tuple[Value, Changes]] = []
        none_yet: Value = True
        for test, action in cases:
            condition = test()
            if isinstance(condition, Symbol):
                taken.append((condition, self._changes(action, _both(none_yet, condition))))
                none_yet = _both(none_yet, fold("logical_not", condition))
            elif condition:
                otherwise = action
                break
        merged = self._changes(otherwise, none_yet)
        for condition, changes in reversed(taken):
            for key in changes | merged:
                old = self[key]
                merged[key] = fold("where", condition, changes.get(key, old), merged.get(key, old))
        for key, value in merged.items():
            self[key] = value

    def loop(self, start: Token, test: Callable[[], Value], body: Action) -> None:
        for _ in range(_MAX_PASSES_UNROLLED):
            if isinstance(going := test(), Symbol):
                break
            if not going:
                return
            body()
        if self._loop_depth == MAX_LOOP_DEPTH:
            raise start.beyond(MAX_LOOP_DEPTH, "nested loops")
        self._loop_depth += 1
        self._loops_seen += 1
        self._symbolic_loop(start, test, body)
        self._loop_depth -= 1
        if not self._loop_depth:
            passes = self[_PASSES]
            if not isinstance(passes, Symbol) or passes.depends_on == CARD_ONLY:
                self.pass_counts.append(passes)
            self.forget(_PASSES)

    def _symbolic_loop(self, start: Token, test: Callable[[], Value], body: Action) -> None:
        """Execute one pass on placeholders, adding one for each variable that is seen to change."""
        placeholders: dict[Hashable, Symbol] = {}
        bit, prefix = CACHE_BIT << self._loop_depth - 1, f"loop {len(self._graph)}"
        condition: Value = False
        loops_before = self._loops_seen

        def one_pass() -> None:
            nonlocal condition
            for key, placeholder in placeholders.items():
                self[key] = placeholder
            # Outside the path, the loop's bounds may be nonsense, and it may never end.
            condition = _both(self.path, test())
            self[_PASSES] = fold("add", self[_PASSES], 1.0)
            body()

        while len(changes := self._changes(one_pass, True)) > len(placeholders):
            for key in changes:
                if key not in placeholders:
                    placeholders[key] = self._graph.input(f"{prefix} {len(placeholders)}", bit)
        variables = [LoopVariable(each, self[k], changes[k]) for k, each in placeholders.items()]
        is_nested = self._loop_depth > 1 or self._loops_seen > loops_before
        limit = MAX_NESTED_PASSES if is_nested else MAX_PASSES
        for index, key in enumerate(placeholders):
            self[key] = result = loop_result(condition, variables, index, limit)
            self._loop_size += result.text.count("[")  # One for each step, also of inner loops.
            if self._loop_size > MAX_LOOP_SIZE:
                raise start.beyond(MAX_LOOP_SIZE, "operations in loops, counted for each variable")

    def _changes(self, action: Action, condition: Value) -> Changes:
        """What an action would set. The state is left as it was."""
        outer = self.path
        self.path = _both(outer, condition)
        self._undo_logs.append({})
        action()
        old = self._undo_logs.pop()
        changes = {key: self[key] for key in old}
        self._values.update(old)
        self.path = outer
        return changes


def _both(one: Value, other: Value) -> Value:
    return fold("logical_and", one, other)
