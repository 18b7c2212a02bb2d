"""The tables of a module's card and instance."""

from functools import partial

from islandga.models.parameters import Default, Parameter, Switch, Table, Value, Values, lookup_of
from islandga.models.ranges import NON_NEGATIVE
from islandga.verilog_a.circuit import Declaration
from islandga.verilog_a.module import VerilogAModule

_MOST_CHOICES = 16
"""An integer with a wider range is a count, not a switch."""
_CONDITIONS = {"temp": 27.0, "m": 1.0}


def card_table(module: VerilogAModule) -> Table:
    dependent = [each.name for each in module.circuit.parameters if each.default is None]
    defaults = {n: partial(_dependent_default, module, i) for i, n in enumerate(dependent)}
    plain, switches = {}, {}
    for name, each in module.declarations.items():
        if name == module.polarity:
            continue
        if choices := _choices(each):
            switches[name] = Switch(choices, each.description)
        else:
            default: Default = defaults[name] if each.default is None else each.default
            plain[name] = Parameter(default, each.unit, each.description, (each.low, each.high))
    return Table(plain, switches=switches, aliases=_aliases(module, {*plain, *switches}))


def instance_table(module: VerilogAModule, card: Table) -> Table:
    """A default here is that with the default card. The equations take it from the real one."""
    typical = Values(card, lambda name: 1.0 if name == "polarity" else card.input(name, {}))
    plain = {
        "temp": Parameter(_CONDITIONS["temp"], "degC", "Ambient temperature"),
        "m": Parameter(_CONDITIONS["m"], "", "Number of devices in parallel", NON_NEGATIVE),
    } | dict.fromkeys(module.conditions, Parameter(0.0))
    for name in module.instance_parameters:
        record = card.records[name]
        default = record.default(typical) if callable(record.default) else record.default
        plain[name] = Parameter(float(default), record.unit, record.description, record.range)
    return Table(plain, aliases=_aliases(module, set(module.instance_parameters)))


def _aliases(module: VerilogAModule, names: set[str]) -> dict[str, str]:
    return {alias: name for alias, name in module.circuit.aliases.items() if name in names}


def _choices(each: Declaration) -> list[int]:
    """The values of a switch, default first; none for any other parameter."""
    if not (each.is_integer and 0 <= each.high - each.low <= _MOST_CHOICES):
        return []
    choices = [n for n in range(round(each.low), round(each.high) + 1) if n not in each.excluded]
    return sorted(choices, key=lambda n: n != each.default) if each.default in choices else []


def _dependent_default(module: VerilogAModule, index: int, card: Values) -> Value:
    lookup = module.lookup(lookup_of(card), lambda name: _CONDITIONS.get(name, 0.0))
    return module.circuit.defaults.select([index]).run(lookup)[0]
