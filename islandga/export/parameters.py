"""A table's parameters as Verilog-A declarations, and as the inputs of the equations."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from islandga.export.expressions import Expression, Expressions, calls_analog_function, number
from islandga.export.text import INDENT, Identifiers, string
from islandga.graph.symbols import CARD_ONLY, Graph, Symbol, topological_order
from islandga.models.parameters import GIVEN, Table, Value, Values

_MAX_DEFAULT_OPERATIONS = 24
"""A default that is longer goes into the analog block."""


class Parameters:
    """Only those that the equations read are declared."""

    def __init__(
        self,
        table: Table,
        graph: Graph,
        identifiers: Identifiers,
        given: Mapping[str, float],
        supplied: Mapping[str, Value],
        spellings: Mapping[str, str],
    ) -> None:
        """`given` become defaults. `supplied` are no parameters of the module, such as `temp`."""
        self._table, self._graph, self._given, self._supplied = table, graph, given, supplied
        own = [name for name in table.names if name in table.records and name not in supplied]
        self._names = {name: identifiers.parameter(spellings.get(name, name)) for name in own}
        self._aliases = {
            identifiers.parameter(alias): name
            for alias, name in table.aliases.items()
            if name in self._names and alias not in table.records
        }
        self._defaults: dict[str, Symbol] = {}
        self.read: set[str] = set()
        self.values: Values = _DeclaringValues(table, self)

    @property
    def integers(self) -> list[str]:
        return [self._names[name] for name in self._table.switches if name in self._names]

    def read_all(self) -> None:
        for name in self._names:
            self.values[name]

    def lookup(self, asked: str) -> Value:
        name = asked.removeprefix(GIVEN)
        if name in self._supplied:
            return self._supplied[name] if asked == name else np.float64(1)
        if name not in self._names:
            return np.float64(self._table.input(asked, self._given))
        self.read.add(name)
        if asked == name:
            return self._graph.input(self._names[name], CARD_ONLY)
        if name in self._given:
            return np.float64(1)
        flag = self._graph.input(f"$param_given({self._names[name]})", CARD_ONLY)
        flag.is_condition = True
        return self._graph.as_number(flag)

    def declares_default(self, name: str, values: Values) -> bool:
        """Whether the declaration can hold the default, which is a function of these values."""
        default = self._table.defaults.get(name)
        if not callable(default) or name in {
            *self._given,
            *self._supplied,
            *self._table.conversions,
        }:
            return False
        symbol = self._graph.as_number(default(values))
        parts = list(topological_order([symbol]))
        if any(each.text.startswith("$") or calls_analog_function(each) for each in parts):
            return False
        is_short = len(parts) <= _MAX_DEFAULT_OPERATIONS
        return is_short and self._defaults.setdefault(name, symbol) is symbol

    def declarations(self, expressions: Expressions, *, is_instance: bool) -> Iterator[str]:
        for name in self._in_order():
            record = self._table.records[name]
            attributes = {"type": "instance" * is_instance, "units": record.unit}
            attributes["desc"] = record.description
            if stated := [f"{key} = {string(text)}" for key, text in attributes.items() if text]:
                yield f"{INDENT}(* {', '.join(stated)} *)"
            kind = "integer" if name in self._table.switches else "real"
            value = self._default(name, expressions) + self._range(name)
            yield f"{INDENT}parameter {kind} {self._names[name]} = {value};"
        for alias, name in self._aliases.items():
            if name in self.read:
                yield f"{INDENT}aliasparam {alias} = {self._names[name]};"

    def _in_order(self) -> list[str]:
        """The table's order, but each after those that its default reads."""
        by_identifier = {identifier: name for name, identifier in self._names.items()}
        ordered: dict[str, None] = {}

        def add(name: str) -> None:
            if name not in ordered and name in self._defaults:
                for each in topological_order([self._defaults[name]]):
                    if each.text in by_identifier:
                        add(by_identifier[each.text])
            ordered.setdefault(name)

        for name in filter(self.read.__contains__, self._names):
            add(name)
        return list(ordered)

    def _default(self, name: str, expressions: Expressions) -> str:
        if name not in self._defaults:
            value = self._table.input(name, self._given)
            return f"{round(value)}" if name in self._table.switches else number(value)
        texts: dict[int, Expression] = {}
        for each in topological_order([self._defaults[name]]):
            texts[each.number] = expressions.of(each, [texts[o.number] for o in each.operands])
        return texts[self._defaults[name].number].text

    def _number(self, asked: str) -> Value:
        return np.float64(self._table.input(asked, {**self._given, **self._supplied}))

    def _range(self, name: str) -> str:
        """A record's range is for the value in its unit, with the size terms added."""
        table = self._table
        if choices := table.switches.get(name):
            gaps = (n for n in range(min(choices), max(choices)) if n not in choices)
            return f" from [{min(choices)}:{max(choices)}]" + "".join(f" exclude {n}" for n in gaps)
        low, high = table.records[name].range
        if (
            name in table.scaled
            or name in table.conversions
            or (low, high) == (-math.inf, math.inf)
        ):
            return ""
        if name not in self._defaults:
            value = table.input(name, self._given)
            low, high = min(low, value), max(high, value)
        elif not low <= Values(table, self._number)[name] <= high:
            return ""  # A simulator checks the default too.
        start = "(-inf" if low == -math.inf else f"[{number(low)}"
        return f" from {start}:" + ("inf)" if high == math.inf else f"{number(high)}]")


class _DeclaringValues(Values):
    """A default that the declaration holds needs no test of `$param_given`."""

    def __init__(self, table: Table, parameters: Parameters) -> None:
        super().__init__(table, parameters.lookup)
        self._parameters = parameters

    def _resolve(self, name: str) -> Value:
        is_declared = self._parameters.declares_default(name, self)
        return self._lookup(name) if is_declared else super()._resolve(name)
