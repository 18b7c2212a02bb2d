"""Wrapper subcircuits: passes instance parameters through one to the device inside it."""

from collections.abc import Mapping
from contextlib import suppress
from math import isclose

from islandga.errors import InputError, quote
from islandga.families import family_of_type
from islandga.models.built_in import find_model
from islandga.spice.library.assignments import definitions, model_parameters
from islandga.spice.library.connections import Connections, connect
from islandga.spice.library.deck import Element
from islandga.spice.library.device_line import DeviceLine, parse_device_line
from islandga.spice.library.inheritance import lineage
from islandga.spice.library.notices import Notices, listed
from islandga.spice.library.scope import NOMINAL_CELSIUS, Evaluation, Scope
from islandga.spice.library.selection import Selection, candidates
from islandga.spice.library.template import last_value

TYPICAL_SIZE = {"l": 1.1e-5, "w": 1.3e-5}
NOT_IN_A_FLAT_CARD = "flat cards, such as one written from its .model, leave that out"

_LENGTH_POWERS = {"l": 1, "w": 1, "pd": 1, "ps": 1, "ad": 2, "as": 2}
_UNSCALED_LENGTHS = ("sa", "sb", "sd")
"""ngspice takes these in metres, whatever `scale` says."""
_MEASURED = {
    "m": {"nf": 2.0, "ad": 3e-12, "as": 5e-12, "pd": 2.7e-5, "ps": 2.9e-5, "nrd": 0.7, "nrs": 0.9},
    "q": {"area": 7.0},
    "d": {"area": 7.0, "pj": 0.3},
}
"""By element, what measurements may state besides `TYPICAL_SIZE`, each with a trial value."""
_FACTORS = ("m", "nf", "area", "mulu0")
"""These have no effect at 1, and most other instance parameters have none at 0."""
_MICROMETRE = 1e-6


class Wrapper:
    def __init__(self, selection: Selection, scale: float) -> None:
        self._block, self._elements = selection.block, selection.elements
        self._is_module = self._elements[0].words[0][0] == "n"
        # ngspice scales no parameter of a Verilog-A device.
        self._scale = scale = 1.0 if self._is_module else scale
        self._selection = selection
        self._lines: dict[Element, DeviceLine] = {}
        self._has_sizes = bool(family_of_type(selection.kind).sizes)
        self._aliases = self._find_aliases() if self._is_module else {}
        self._is_discrete = self._has_sizes and _needs_no_size(selection)
        if self._is_module or self._is_discrete:
            self._has_sizes = {"l", "w"} <= self._block.parameters.keys()
        self._unit = self._find_unit() if self._has_sizes else scale

    def call(self, instance: Mapping[str, float], evaluation: Evaluation) -> Scope:
        """The subcircuit's scope, given those parameters of a device that it declares."""
        return self._call(instance, self._unit, evaluation)

    def arguments(self, instance: Mapping[str, float], unit: float = 0.0) -> dict[str, float]:
        """Those parameters of a device that the subcircuit declares, in its own unit."""
        renamed = {self._aliases.get(name, name): value for name, value in instance.items()}
        declared = {k: v for k, v in renamed.items() if k in self._block.parameters}
        return in_unit(declared, unit or self._unit, self._scale)

    def _element(self, scope: Scope) -> Element:
        active = [each for each in self._elements if scope.is_active(each.conditions)]
        if len(active) != 1:
            raise InputError(
                f"{self._block.place}: the .if lines of {quote(self._block.name)} leave "
                f"{len(active)} devices; use a subcircuit that wraps one, or the bare .model"
            )
        return active[0]

    def line(self, scope: Scope) -> DeviceLine:
        element = self._element(scope)
        if element not in self._lines:
            self._lines[element] = parse_device_line(self._block, element)
        return self._lines[element]

    def connections(self, scope: Scope) -> Connections | None:
        """None if the device is to be evaluated alone."""
        if self._selection.alone:
            return None
        nodes = self.line(scope).nodes
        return connect(self._selection, self._element(scope), nodes, self._others(scope))

    def inner(self, scope: Scope, multiplier: float = 1.0) -> dict[str, float]:
        """The parameters that reach the wrapped device, in SI units."""
        inner = {
            name: _scaled(name, last_value(written, scope), self._scale)
            for name, written in self.line(scope).parameters.items()
        }
        scope.evaluation.check_defined()
        # ngspice passes on the multiplier of a subcircuit that does not declare it.
        if multiplier != 1.0 and "m" not in self._block.parameters:
            if self._is_module:
                raise InputError(
                    f"{self._block.place}: ngspice passes no multiplier on to a Verilog-A device; "
                    "declare m in the .subckt, and give it to the device"
                )
            if inner.get("m", 1.0) != 1.0:
                raise InputError(
                    f"{self._element(scope).statement.place()}: this line and the measured device "
                    "both have a multiplier, which simulators combine differently; "
                    "declare m in the .subckt"
                )
            inner["m"] = multiplier
        return inner

    def describe(self, scope: Scope) -> None:
        """Add a notice for all that the subcircuit changes, or that is not evaluated."""
        block, name = self._block, quote(self._block.name)
        device = self._element(scope).words[0]
        for written in self.line(scope).parameters.values():
            last_value(written, scope)
        if self._unit != self._scale:
            scope.notices.add(block.place, f"{name} takes its sizes in um")
        if self._selection.alone and (others := [each.words[0] for each in self._others(scope)]):
            scope.notices.add(
                block.place,
                f"only {quote(device)} of {name} is evaluated, "
                f"without {listed(dict.fromkeys(others))}",
            )
        measured = _MEASURED.get(device[0], {})
        if self._is_module and self._has_sizes:
            measured = _MEASURED["m"]
        elif self._is_discrete and not self._has_sizes:
            measured = TYPICAL_SIZE
        if absent := [each for each in measured if each not in {*block.parameters, *self._aliases}]:
            scope.notices.add(
                block.place,
                f"{name} takes no {', '.join(absent)}, "
                "so such measured values do not reach its device",
            )
        if changes := self._changes(measured):
            scope.notices.add(
                self._element(scope).statement.place(),
                f"{name} gives its device {listed(changes)}; {NOT_IN_A_FLAT_CARD}",
            )
        for duplicate in block.outer.subcircuits[block.name][1:2] if block.outer else []:
            scope.notices.add(
                duplicate.place, f"{name} is defined again; ngspice takes the one at {block.place}"
            )

    def _others(self, scope: Scope) -> list[Element]:
        wrapped = set(self._elements)
        others = (each for each in self._block.elements if each not in wrapped)
        return [each for each in others if scope.is_active(each.conditions)]

    def _changes(self, measured: Mapping[str, float]) -> list[str]:
        """The pairs of the device's line that do more than pass on a measured value."""
        declared, found = {*self._block.parameters, *self._aliases}, {}
        size = TYPICAL_SIZE if self._has_sizes else {}
        every = {k: v for k, v in {**size, **measured, "m": 3.0}.items() if k in declared}
        for trial in (size, every):
            # The user did not ask for this device, so an error at it is not reported.
            with suppress(InputError):
                scope = self.call(trial, Evaluation(NOMINAL_CELSIUS, Notices()))
                written = self.line(scope).parameters
                for name, value in self.inner(scope).items():
                    neutral = trial.get(name, float(name in _FACTORS))
                    is_fixed_zero = value == 0 and name not in declared
                    if is_fixed_zero or not isclose(value, neutral):
                        text = written[name][-1].text
                        is_default = text.strip("{}' ").lower() == name
                        found[name] = f"{name}={f'{value:g}' if is_default else text}"
        return list(found.values())

    def _find_aliases(self) -> dict[str, str]:
        """The subcircuit's own name for the number of fingers, as in `nf=ng`."""
        declared, first = self._block.parameters, self._elements[0]
        pairs = definitions(first.statement, first.start)
        passed = {each.name: each.text.strip("{}' ").lower() for each in pairs}
        return {"nf": passed["nf"]} if "nf" not in declared and passed.get("nf") in declared else {}

    def _find_unit(self) -> float:
        """The unit of the subcircuit's own l and w: that of `scale`, unless it converts them."""
        block = self._block
        if not {"l", "w"} <= block.parameters.keys():
            raise InputError(
                f"{block.place}: {quote(block.name)} has no parameters l and w, so a measured "
                f"size cannot reach its transistor; declare them, or, {self._selection.cure}"
            )
        if self._passes_length(self._scale) or not self._passes_length(_MICROMETRE):
            return self._scale
        return _MICROMETRE

    def _passes_length(self, unit: float) -> bool:
        scope = self._call(TYPICAL_SIZE, unit, Evaluation(NOMINAL_CELSIUS, Notices()))
        try:
            written = self.line(scope).parameters.get("l")
            length = last_value(written, scope) * self._scale if written else 0.0
        except InputError:
            # The trial unit may be the cause. If not, evaluating the model raises it again.
            return False
        return 0.1 < length / TYPICAL_SIZE["l"] < 10

    def _call(self, instance: Mapping[str, float], unit: float, evaluation: Evaluation) -> Scope:
        return Scope(self._block, evaluation, self.arguments(instance, unit))


def _needs_no_size(selection: Selection) -> bool:
    """By its model's type and a level that is written as a number."""
    owner = selection.block.defining(selection.model)
    if owner is None:
        return False
    first = lineage(owner, candidates(owner, selection.model)[0])[0]
    pairs = model_parameters(first.statement, first.start, flags=first.flags)
    level = next((each.text for each in pairs if each.name == "level"), "1").removesuffix(".0")
    model = find_model(first.kind, int(level), first.keyword) if level.isdecimal() else None
    return model is not None and not model.required_sizes


def in_unit(instance: Mapping[str, float], unit: float, scale: float) -> dict[str, float]:
    """Instance parameters for a line that takes its sizes in `unit`, under `.option scale`."""
    return {
        name: value * scale / unit if name in _UNSCALED_LENGTHS else _scaled(name, value, 1 / unit)
        for name, value in instance.items()
    }


def _scaled(name: str, value: float, factor: float) -> float:
    if factor == 1.0 or name not in _LENGTH_POWERS:
        return value
    # Rounding to 15 digits makes 0.15 um round-trip exactly.
    return float(f"{value * factor ** _LENGTH_POWERS[name]:.15g}")
