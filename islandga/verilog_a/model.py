"""A module as a `Model`: one for any card, and one for each configuration, to compile."""

from collections import namedtuple
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

from islandga.errors import InputError
from islandga.graph.folding import fold
from islandga.models.built_in import MODELS
from islandga.models.model import ISOTHERMAL, Model, Response, Rule, Version
from islandga.models.parameters import Lookup, Table, Value, Values, lookup_of
from islandga.verilog_a.circuit import GROUND, MULTIPLIER
from islandga.verilog_a.configuration import Configuration
from islandga.verilog_a.equations import Equations
from islandga.verilog_a.module import VerilogAModule
from islandga.verilog_a.network import Unknown
from islandga.verilog_a.tables import card_table, instance_table

MAX_UNKNOWNS = 64


class _Device:
    """A card and an instance. Their configuration is found only if a bias is evaluated."""

    def __init__(
        self, module: VerilogAModule, lookup: Lookup, configuration: Configuration | None = None
    ) -> None:
        self.module, self.lookup, self._configuration = module, lookup, configuration

    @cached_property
    def equations(self) -> Equations:
        return self.module.equations(self._configuration or self.module.configurer(self.lookup))

    def rules(self) -> Iterator[Rule]:
        circuit = self.module.circuit
        passes = self._configuration.passes if self._configuration else None
        for broken, check in zip(
            circuit.broken.run(self.lookup, passes), circuit.checks, strict=True
        ):
            yield Rule(broken, check.message, check.is_fatal)

    def bias(self, volts: Sequence[Value], unknowns: Sequence[Value]) -> Any:
        fields = self.equations.bias(volts, unknowns)
        return _bias_type(len(fields))(*fields)

    def evaluate(self, bias: Any, unknowns: Sequence[Value]) -> Response:
        currents, charges, residuals = self.equations.evaluate(self.lookup, bias, unknowns)
        values, terminals = [*currents, *charges], self.module.terminals
        if "qds" in quantities(self.module):
            values.append(fold("add", *(charges[terminals.index(each)] for each in "ds")))
        scaled = [fold("multiply", self.lookup(MULTIPLIER), each) for each in values]
        held = list(map(self._held, self.equations.unknowns, unknowns, residuals))
        return Response(dict(zip(quantities(self.module), scaled, strict=True)), held)

    def _held(self, unknown: Unknown, value: Value, residual: Value) -> Value:
        """Without self-heating, a temperature rise is zero whatever its heat balance says."""
        if _unit(self.module, unknown) != "K":
            return residual
        return fold("where", self.lookup(ISOTHERMAL) > 0, value, residual)


@cache
def _bias_type(fields: int) -> Any:
    return namedtuple("Bias", [f"v{index}" for index in range(fields)])


def quantities(module: VerilogAModule) -> tuple[str, ...]:
    names = tuple(kind + terminal for kind in "iq" for terminal in module.terminals)
    has_channel = {"d", "s"} <= set(module.terminals) and "qds" not in names
    return names + ("qds",) * has_channel


def general_model(module: VerilogAModule) -> Model:
    """The model for any card. It lists every unknown that a card may need; the rest stay zero."""
    circuit, terminals, parameters = module.circuit, module.terminals, card_table(module)
    internal = [n for n in range(len(circuit.nodes)) if n not in (GROUND, *circuit.terminals)]
    flows = range(circuit.most_unknown_flows)
    names = [*(circuit.nodes[node] for node in internal), *(f"flow {index}" for index in flows)]
    units = [*(_unit(module, Unknown(False, node)) for node in internal), *"A" * len(flows)]

    def slots(device: _Device) -> list[int]:
        spare = iter(range(len(internal), len(names)))
        unknowns = device.equations.unknowns
        return [next(spare) if each.is_flow else internal.index(each.number) for each in unknowns]

    def bias(device: _Device, volts: Mapping[str, Value], unknowns: Sequence[Value]) -> Any:
        return device.bias([volts[t] for t in terminals], [unknowns[i] for i in slots(device)])

    def evaluate(device: _Device, bias: Any, unknowns: Sequence[Value]) -> Response:
        used = slots(device)
        found, residuals = device.evaluate(bias, [unknowns[index] for index in used])
        by_slot = dict(enumerate(unknowns)) | dict(zip(used, residuals, strict=True))
        return Response(found, list(by_slot.values()))

    name, version = module.name.lower(), module.declarations.get("version")
    return Model(
        name=f"{name}_va" if name in MODELS else name,
        versions=(Version(number=(version and version.default) or 0.0),),
        parameters=parameters,
        instance=instance_table(module, parameters),
        # The drain and gate, or collector and base, come first in a module and are swept most.
        terminals=(*terminals[2:], *terminals[:2]) if terminals[2:] else terminals[::-1],
        device=lambda card, instance: _Device(
            module, module.lookup(lookup_of(card), lookup_of(instance))
        ),
        rules=_Device.rules,
        bias=bias,
        evaluate=evaluate,
        nodes=tuple(names),
        node_units={n: unit for n, unit in zip(names, units, strict=True) if unit != "V"},
        pins=lambda _: module.ports,
        conditions=("temp", *module.conditions),
        isothermal=dict.fromkeys(module.conditions, 1.0),
        letter="n",
        kinds=(name,),
        verilog_a=module,
    )


def bind(
    model: Model,
    *,
    ports: Mapping[str, str] | None = None,
    polarity: str | None = None,
    instance: Sequence[str] = (),
) -> Model:
    """The same module under other names. See `VerilogAModule` for the arguments.

    `ports` is keyed by the module's own names, in lower case. An earlier binding is dropped.
    """
    assert model.verilog_a is not None
    changes: dict[str, Any] = {"polarity": polarity, "also_on_instance": tuple(instance)}
    return general_model(replace(model.verilog_a, renamed_ports=dict(ports or {}), **changes))


def configured_model(
    module: VerilogAModule, configuration: Configuration, terminals: Sequence[str]
) -> Model:
    """The model to compile. All its names are made up, so none from the file gets into the code.

    Its terminals are in the order given, and its inputs in that of `module.inputs`.
    """
    unknowns = module.equations(configuration).unknowns
    if len(unknowns) > MAX_UNKNOWNS:
        raise InputError(
            f"{module.path}: this card needs {len(unknowns)} internal nodes and branch currents, "
            f"more than the limit of {MAX_UNKNOWNS}; switch off parts of the model"
        )
    nodes = [f"x{index}" for index in range(len(unknowns))]
    units = {node: _unit(module, each) for node, each in zip(nodes, unknowns, strict=True)}
    order = [f"t{terminals.index(terminal)}" for terminal in module.terminals]

    def device(*values: Values) -> _Device:
        card, instance = (
            {name: lookup_of(each)(f"p{index}") for index, name in enumerate(names)}
            for each, names in zip(values, module.inputs, strict=True)
        )
        return _Device(module, module.lookup(card.__getitem__, instance.__getitem__), configuration)

    def evaluate(device: _Device, bias: Any, unknowns: Sequence[Value]) -> Response:
        found, residuals = device.evaluate(bias, unknowns)
        return Response({f"{n[0]}{i}": found[n] for i, n in enumerate(found)}, residuals)

    return Model(
        name="configured",
        parameters=Table({}),
        instance=Table({}),
        terminals=tuple(f"t{index}" for index in range(len(terminals))),
        device=device,
        rules=_Device.rules,
        bias=lambda device, volts, unknowns: device.bias([volts[t] for t in order], unknowns),
        evaluate=evaluate,
        nodes=tuple(nodes),
        node_units={node: unit for node, unit in units.items() if unit != "V"},
    )


def _unit(module: VerilogAModule, unknown: Unknown) -> str:
    return "A" if unknown.is_flow else "K" if module.circuit.units[unknown.number] == "K" else "V"
