"""A Verilog-A module as a device: its terminals, its polarity and its sizes."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path

from islandga.errors import quote, suggest
from islandga.families import DIODE, MOSFET, RESISTOR, UNKNOWN, Family
from islandga.families.ports import TERMINAL_NAMES, terminal_named, terminals_by_name
from islandga.kernel.user_models import load_model, model_from_text
from islandga.kernel.user_models.current_drive import with_current_drive
from islandga.measurements.readers.column_names import quantity_of
from islandga.models.model import Model
from islandga.recipe.locations import SourceLocations
from islandga.result_types import VerilogAFiles
from islandga.verilog_a.model import bind, general_model
from islandga.verilog_a.module import VerilogAModule

_POLARITIES = ("type", "polarity", "swtype")
_RESISTOR = re.compile(r"r\d|(?:.*_)?res", re.I)
"""Only its name tells a resistor from a diode."""
_THERMAL_PORTS = ("dt", "t", "th", "tn", "tnode", "thermal")
"""Some modules declare theirs as electrical."""
_JUNCTIONS = ("ad", "as", "pd", "ps", "nfin")


@dataclass(frozen=True)
class VerilogA:
    """All that a rank needs in order to make the model, without reading a file."""

    path: str
    text: str
    included: dict[str, str]
    terminals: dict[str, str]
    """By port. One that is left out stays open."""
    osdi: str | None = None

    @cached_property
    def model(self) -> Model:
        included, terminals = tuple(self.included.items()), tuple(self.terminals.items())
        return _device(self.path, self.text, included, terminals, self.osdi)

    def record(self) -> VerilogAFiles:
        """The main file has the name "", so that it may be renamed."""
        texts = {"": self.text, **self.included}
        return {
            "module": _module(self.model).name,
            "files": {
                name: hashlib.sha256(text.encode()).hexdigest() for name, text in texts.items()
            },
            "instance": list(_instance_names(_module(self.model))),
        }


def read_verilog_a(
    path: Path, terminals: Mapping[str, str], osdi: str | None, locations: SourceLocations
) -> VerilogA:
    module = _module(load_model(path))
    return VerilogA(
        str(path.absolute()),
        module.text,
        dict(module.included),
        _terminals(module, terminals, locations),
        osdi and str(Path(osdi).absolute()),
    )


def instance_names_of(path: Path) -> tuple[str, ...]:
    return _instance_names(_module(load_model(path)))


def _instance_names(module: VerilogAModule) -> tuple[str, ...]:
    """Those that a file cannot mean as anything else."""
    marked = (name for name, each in module.declarations.items() if each.is_instance)
    return tuple(name for name in marked if len(name) > 1 and not quantity_of(name))


def _module(model: Model) -> VerilogAModule:
    assert model.verilog_a is not None
    return model.verilog_a


def _terminals(
    module: VerilogAModule, stated: Mapping[str, str], locations: SourceLocations
) -> dict[str, str]:
    """The ports that the recipe leaves out go by their names."""
    given = {}
    for port, name in stated.items():
        if port not in module.terminals:
            hint = suggest(port, module.terminals)
            cause = f"{module.name} has no electrical port {quote(port)}; {hint}"
            raise locations.error(("terminals", port), cause)
        if not (terminal := port if name == port else terminal_named(name)):
            cause = f"unknown terminal {quote(name)}; {suggest(name, list(TERMINAL_NAMES))}"
            raise locations.error(("terminals", port), cause)
        given[port] = terminal
    *others, last = ports = module.terminals
    is_thermal = last in _THERMAL_PORTS and last not in given and len(others) > 1
    found = terminals_by_name(others if is_thermal else ports, given)
    for terminal in found.values():
        if len(sharing := [port for port in found if found[port] == terminal]) > 1:
            cause = f"the ports {' and '.join(sharing)} are both the terminal {terminal}"
            raise locations.error(("terminals",), f"{cause}; give each its own")
    return found


@lru_cache(maxsize=8)
def _device(
    path: str,
    text: str,
    included: tuple[tuple[str, str], ...],
    terminals: tuple[tuple[str, str], ...],
    osdi: str | None,
) -> Model:
    ports = dict(terminals)
    loaded = _with_others_open(model_from_text(text, Path(path), dict(included)), ports)
    family, module = bind(loaded, ports=ports).family, _module(loaded)
    is_resistor = _RESISTOR.match(module.name) and {"w", "l"} <= module.declarations.keys()
    family = RESISTOR if family is DIODE and is_resistor else family
    model = bind(
        loaded, ports=ports, polarity=_polarity(module, family), instance=_sizes(module, family)
    )
    pins = _module(model).terminals
    swept = [each for each in (family.main_current[1:], family.control) if each]
    device = replace(
        model,
        terminals=(*(each for each in pins if each not in swept), *swept),
        kinds=model.kinds if family is UNKNOWN else tuple(family.types),
        pins=lambda _: pins,
        family=family,
        osdi=Path(osdi) if osdi else None,
    )
    return with_current_drive(device)


def _with_others_open(model: Model, terminals: Mapping[str, str]) -> Model:
    """A port that is no terminal is a thermal one, whatever its discipline."""
    module = _module(model)
    circuit = module.circuit
    others = [port for port in circuit.terminals if circuit.nodes[port] not in terminals]
    if not others:
        return model
    units = ["K" if node in others else unit for node, unit in enumerate(circuit.units)]
    return general_model(replace(module, circuit=replace(circuit, units=units)))


def _polarity(module: VerilogAModule, family: Family) -> str | None:
    """The parameter that is +1 for NMOS or NPN, and -1 for PMOS or PNP."""
    for name in _POLARITIES if len(family.types) > 1 else ():
        each = module.declarations.get(name)
        if each and each.default in (1, -1) and each.low <= -1 and each.high >= 1:
            return name
    return None


def _sizes(module: VerilogAModule, family: Family) -> list[str]:
    """Those that it does not mark as instance parameters. M and NF may mean other things."""
    names = ("w", "l", *(_JUNCTIONS if family is MOSFET else ("area",)))
    declared = (module.declarations[name] for name in names if name in module.declarations)
    return [each.name for each in declared if not each.is_instance and each.default is not None]
