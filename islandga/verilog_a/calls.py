"""Built-in calls: mathematical functions, probes, analog operators and system functions."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from islandga.errors import InputError, quote
from islandga.graph.folding import fold
from islandga.graph.symbols import NODE_BIT, POINT_BIT, Graph, Symbol
from islandga.models.parameters import GIVEN, Value
from islandga.verilog_a.branches import Access, Branches
from islandga.verilog_a.circuit import MULTIPLIER, TEMPERATURE
from islandga.verilog_a.declarations import Module, undeclared
from islandga.verilog_a.functions import FUNCTIONS, KEEP_INTEGERS, truncate
from islandga.verilog_a.operators import Typed
from islandga.verilog_a.parser import Node, first_token
from islandga.verilog_a.state import LOOP_BITS
from islandga.verilog_a.tokens import Token, string_value

DDT_BIT = NODE_BIT
"""The dependency bit of the input that stands for d/dt."""
NOISE = ("white_noise", "flicker_noise", "noise_table", "noise_table_log", "ac_stim")
SIMULATOR_PARAMETERS = {"gmin": 0.0, "gdev": 0.0, "sourceScaleFactor": 1.0}
"""Any other takes the default that the call gives."""

_VOLTS_PER_KELVIN = 1.3806488e-23 / 1.602176565e-19
"""k / q from CODATA 2010, as in OpenVAF."""
_ANALYSES = ("dc", "static")
_UNSUPPORTED = (
    *("idt", "idtmod", "absdelay", "transition", "slew", "last_crossing"),
    *(f"{kind}_{form}" for kind in ("laplace", "zi") for form in ("zp", "zd", "np", "nd")),
)

Arguments = Sequence[Node | Token]


class Deferred(NamedTuple):
    """A call that is worked out only if a current or a charge reads it. Few ever are."""

    call: Token
    operand: Value = None
    """What ddx differentiates. None for the flow through a port."""
    by: Access | None = None


class BuiltIns:
    def __init__(
        self,
        module: Module,
        graph: Graph,
        branches: Branches,
        evaluate: Callable[[Node | Token], Typed],
    ) -> None:
        self._module, self._graph, self._branches = module, graph, branches
        self._evaluate = evaluate
        self.deferred: dict[str, Deferred] = {}
        """By the name of the input that stands for each."""
        self.ddt_calls: dict[int, Token] = {}
        """By the number of the symbol that each gave."""

    def call(self, name: Token, arguments: Arguments) -> Typed:
        function = {"$log10": "log"}.get(name.text, name.text.removeprefix("$"))
        if name.text in self._module.accessors:
            return Typed(self._branches.probe(name, self._access(name, arguments)))
        if function in FUNCTIONS:
            count, apply = FUNCTIONS[function]
            operands = list(map(self._evaluate, counted(name, arguments, count, count)))
            is_integer = function in KEEP_INTEGERS and all(each.is_integer for each in operands)
            return Typed(apply(*(each.number for each in operands)), is_integer)
        if name.text in NOISE:
            return Typed(0.0)
        if name.text in _HANDLERS:
            least, most, handler = _HANDLERS[name.text]
            return handler(self, name, *counted(name, arguments, least, most))
        if name.text in _UNSUPPORTED or name.type == "SYSTEM":
            raise name.unsupported(quote(name.text))
        raise undeclared(name, "function", [*self._module.functions, *FUNCTIONS])

    def defer(self, call: Deferred, depends_on: int = POINT_BIT) -> Typed:
        name = f"deferred {len(self.deferred)}"
        self.deferred[name] = call
        return Typed(self._graph.input(name, depends_on))

    def _access(self, name: Token, arguments: Arguments) -> Access:
        return self._branches.access(name, [_name(each) for each in counted(name, arguments, 1, 2)])

    def _ddt(self, name: Token, charge: Node, *_: Node) -> Typed:
        value = fold("multiply", self._graph.input("ddt", DDT_BIT), self._evaluate(charge).number)
        if isinstance(value, Symbol):
            self.ddt_calls.setdefault(value.number, name)
        return Typed(value)

    def _ddx(self, name: Token, operand: Node, by: Node | Token) -> Typed:
        value = self._evaluate(operand).number
        is_call = not isinstance(by, Token) and by.kind == "call"
        if (
            isinstance(by, Token)
            or not is_call
            or by.children[0].text not in self._module.accessors
        ):
            raise first_token(by).error("ddx needs a probe here; write one such as V(d)")
        access = self._access(by.children[0], by.children[1:])
        if not isinstance(value, Symbol):
            return Typed(0.0)
        if value.depends_on & LOOP_BITS:
            raise name.unsupported("ddx inside a loop whose length is not constant")
        return self.defer(Deferred(name, value, access), value.depends_on | POINT_BIT)

    def _analysis(self, _: Token, *names: Node) -> Typed:
        return Typed(any(_string(each) in _ANALYSES for each in names), True)

    def _temperature(self, _: Token) -> Typed:
        return Typed(self._graph.input(TEMPERATURE, 0))

    def _thermal_voltage(self, name: Token, *kelvin: Node) -> Typed:
        temperature = self._evaluate(kelvin[0]) if kelvin else self._temperature(name)
        return Typed(_VOLTS_PER_KELVIN * temperature.number)

    def _mfactor(self, _: Token) -> Typed:
        return Typed(self._graph.input(MULTIPLIER, 0))

    def _param_given(self, _: Token, argument: Node) -> Typed:
        name, module = _name(argument), self._module
        aliases = {alias.text: target.text for alias, target in module.aliases.items()}
        if (target := aliases.get(name.text, name.text)) not in module.parameters:
            raise undeclared(name, "parameter", module.parameters)
        if module.parameters[target].is_local:
            return Typed(False, True)
        return Typed(self._graph.input(GIVEN + target.lower(), 0) > 0, True)

    def _port_connected(self, _: Token, port: Node) -> Typed:
        self._module.net(_name(port))
        return Typed(True, True)

    def _simparam(self, name: Token, which: Node, *default: Node) -> Typed:
        if (key := _string(which)) in SIMULATOR_PARAMETERS:
            return Typed(SIMULATOR_PARAMETERS[key])
        if not default:
            raise name.error(f"unknown simulator parameter {quote(key)}; give the call a default")
        return Typed(self._evaluate(default[0]).number)

    def _limit(self, _: Token, probe: Node, *__: Node) -> Typed:
        return self._evaluate(probe)

    def _time(self, _: Token) -> Typed:
        return Typed(0.0)

    def _to_integer(self, _: Token, value: Node) -> Typed:
        return Typed(truncate(self._evaluate(value).number), True)

    def _to_real(self, _: Token, value: Node) -> Typed:
        return Typed(self._evaluate(value).number)


_HANDLERS: dict[str, tuple[int, int, Callable[..., Typed]]] = {
    "ddt": (1, 2, BuiltIns._ddt),
    "ddx": (2, 2, BuiltIns._ddx),
    "analysis": (1, 20, BuiltIns._analysis),
    "$temperature": (0, 0, BuiltIns._temperature),
    "$vt": (0, 1, BuiltIns._thermal_voltage),
    "$mfactor": (0, 0, BuiltIns._mfactor),
    "$param_given": (1, 1, BuiltIns._param_given),
    "$port_connected": (1, 1, BuiltIns._port_connected),
    "$simparam": (1, 2, BuiltIns._simparam),
    "$limit": (1, 20, BuiltIns._limit),
    "$abstime": (0, 0, BuiltIns._time),
    "$realtime": (0, 0, BuiltIns._time),
    "$rtoi": (1, 1, BuiltIns._to_integer),
    "$itor": (1, 1, BuiltIns._to_real),
}
"""By name: the least and the most arguments, and the method."""


def counted(name: Token, arguments: Arguments, least: int, most: int) -> Arguments:
    if not least <= len(arguments) <= most:
        expected = least if least == most else f"{least} to {most}"
        raise name.error(
            f"{quote(name.text)} takes {expected} argument{'s' * (most != 1)}, "
            f"not {len(arguments)}; correct the call"
        )
    return arguments


def _name(argument: Node | Token) -> Token:
    if not isinstance(argument, Token) or argument.type != "NAME":
        raise _wrong_kind(argument, "a name")
    return argument


def _string(argument: Node | Token) -> str:
    if not isinstance(argument, Token) or argument.type != "STRING":
        raise _wrong_kind(argument, "a string in double quotes")
    return string_value(argument)


def _wrong_kind(argument: Node | Token, kind: str) -> InputError:
    return first_token(argument).error(f"this argument cannot be an expression; write {kind}")
