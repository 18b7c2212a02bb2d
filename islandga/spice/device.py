"""One chosen device of a library: from a measured instance to its card."""

from collections.abc import Mapping

from islandga.errors import InputError, quote
from islandga.spice.assignments import Assignment, definitions
from islandga.spice.card import Card
from islandga.spice.choice import Choice, candidates, holder, model_name
from islandga.spice.deck import Deck, Element
from islandga.spice.scope import Evaluation, NotFiniteError, Scope
from islandga.spice.template import Template, choose_bin, last_value, number
from islandga.spice.wording import listed

NOMINAL_CELSIUS = 27.0

_LENGTH_POWERS = {"l": 1, "w": 1, "pd": 1, "ps": 1, "ad": 2, "as": 2}
"""What `.option scale` acts on."""
_MEASURED = ("nf", "ad", "as", "pd", "ps", "nrd", "nrs")
_OPTIONS_NOT_APPLIED = ("scalm", "defl", "defw", "defad", "defas", "defm")
_PROBE = {"l": 1e-5, "w": 1e-5}
_MICROMETRE = 1e-6


class Device:
    def __init__(self, deck: Deck, choice: Choice) -> None:
        self._deck, self._choice = deck, choice
        self._templates: dict[int, Template] = {}
        self._defaults = {"tnom": deck.options["tnom"][0]} if "tnom" in deck.options else {}
        self.notices: dict[str, None] = {}
        self._scale = self._unit = self._read_scale()
        if choice.elements and choice.kind in ("nmos", "pmos"):
            self._unit = self._find_unit()

    def cards(self) -> tuple[Card, ...]:
        """The model or all its bins, at the wrapper's default size."""
        try:
            return self._cards({})
        except NotFiniteError:
            # Some wrappers default to a size of zero, and divide by it.
            return self._cards(_PROBE)

    def for_instance(
        self, instance: Mapping[str, float], celsius: float | None
    ) -> tuple[Card, dict[str, float]]:
        scope = self._scope(instance, self._unit, celsius)
        element = self._element(scope)
        inner = self._inner(element, scope, instance) if element else dict(instance)
        home, templates, binned = self._models(scope, element)
        limits = [each.limits(home) for each in templates] if binned else []
        scope.evaluation.check_defined()
        # A lone `name.1` without limits is a plain model with a dot in its name.
        if binned and limits != [{}]:
            templates = [templates[choose_bin(limits, inner, templates[0].model.statement.place())]]
        card = templates[0].card(home, self._defaults)
        scope.evaluation.check_defined()
        return card, inner

    def _cards(self, instance: Mapping[str, float]) -> tuple[Card, ...]:
        scope = self._scope(instance, self._unit, NOMINAL_CELSIUS)
        element = self._element(scope)
        home, templates, _ = self._models(scope, element)
        cards = tuple(each.card(home, self._defaults) for each in templates)
        if element:
            self._inner(element, scope, {})
            self._note_wrapper(element, scope.evaluation)
        scope.evaluation.check_defined()
        self._note_options(scope.evaluation)
        self.notices |= scope.evaluation.notices
        return cards

    def _scope(self, instance: Mapping[str, float], unit: float, celsius: float | None) -> Scope:
        """The scope of the chosen block, called with those parameters that it declares."""
        evaluation = Evaluation(celsius)
        block = self._choice.block
        given = {
            name: _scaled(name, value, 1 / unit)
            for name, value in instance.items()
            if block.outer and name in block.parameters
        }
        outer = None
        for around in reversed(block.lineage()[1:]):
            outer = Scope(around, evaluation, outer)
        return Scope(block, evaluation, outer, given)

    def _element(self, scope: Scope) -> Element | None:
        if not self._choice.elements:
            return None
        active = [each for each in self._choice.elements if scope.holds(each.conditions)]
        if len(active) != 1:
            raise InputError(
                f"{scope.block.place}: the .if lines of {quote(scope.block.name)} leave "
                f"{len(active)} devices; use a subcircuit that wraps one, or the bare .model"
            )
        return active[0]

    def _models(self, scope: Scope, element: Element | None) -> tuple[Scope, list[Template], bool]:
        """The statements that count, the scope that they stand in, and whether they are bins."""
        name = model_name(scope.block, element) if element else self._choice.model
        block = holder(scope.block, name) if name else None
        if not name or not block:
            place = element.statement.place() if element else scope.block.place
            raise InputError(f"{place}: this device's model is not defined; .include its file")
        while scope.block is not block and scope.outer:
            scope = scope.outer
        found: dict[str, Template] = {}
        for model in candidates(block, name):
            if not scope.holds(model.conditions):
                continue
            if first := found.get(model.name.lower()):
                scope.evaluation.notice(
                    model.statement.place(),
                    f"{quote(model.name)} is defined again; "
                    f"ngspice takes the one at {first.model.statement.place()}",
                )
                continue
            if id(model) not in self._templates:
                self._templates[id(model)] = Template(model)
            found[model.name.lower()] = self._templates[id(model)]
        if not found:
            raise InputError(
                f"{candidates(block, name)[0].statement.place()}: {quote(name)} stands in a "
                "branch of .if that is not taken; change the condition, or give another --name"
            )
        return scope, list(found.values()), name not in block.models

    def _inner(
        self, element: Element, scope: Scope, instance: Mapping[str, float]
    ) -> dict[str, float]:
        """The parameters that reach the wrapped device, in SI units."""
        inner = {
            name: _scaled(name, last_value(written, scope), self._scale)
            for name, written in _parameters(element).items()
        }
        # ngspice hands on the multiplier of a subcircuit that does not declare it.
        if instance.get("m", 1.0) != 1.0 and "m" not in scope.block.parameters:
            if inner.get("m", 1.0) != 1.0:
                raise InputError(
                    f"{element.statement.place()}: this line and the measured device both have a "
                    "multiplier, which simulators combine differently; declare m in the .subckt"
                )
            inner["m"] = instance["m"]
        return inner

    def _read_scale(self) -> float:
        if "scale" not in self._deck.options:
            return 1.0
        first, *later = self._deck.options["scale"]
        scope = Scope(self._deck.top, Evaluation(NOMINAL_CELSIUS, self.notices))
        scale = number(first, scope)
        scope.evaluation.check_defined()
        if not 1e-12 <= scale <= 1e12:
            raise InputError(f"{first.place}: scale={scale:g} is no unit of length; correct it")
        if any(number(each, scope) != scale for each in later):
            scope.evaluation.notice(
                first.place, f"'scale' is set again later; ngspice takes this one, {scale!r}"
            )
        return scale

    def _find_unit(self) -> float:
        """The unit of the wrapper's own l and w: that of `scale`, unless it converts them."""
        block = self._choice.block
        if not {"l", "w"} <= block.parameters.keys():
            raise InputError(
                f"{block.place}: {quote(block.name)} has no parameters l and w, so a measured "
                "size cannot reach its transistor; declare them, or use the bare .model"
            )
        if self._passes_length(self._scale) or not self._passes_length(_MICROMETRE):
            return self._scale
        self.notices[f"{block.place}: {quote(block.name)} takes its sizes in um"] = None
        return _MICROMETRE

    def _passes_length(self, unit: float) -> bool:
        scope = self._scope(_PROBE, unit, NOMINAL_CELSIUS)
        try:
            element = self._element(scope)
            length = self._inner(element, scope, {}).get("l", 0.0) if element else 0.0
        except InputError:
            # It may be this unit's fault. If it is not, the error returns with the cards.
            return False
        return 0.1 < length / _PROBE["l"] < 10

    def _note_wrapper(self, element: Element, evaluation: Evaluation) -> None:
        block = self._choice.block
        others = [each.words[0] for each in block.elements if each.words[0] != element.words[0]]
        if others:
            evaluation.notice(
                block.place,
                f"only {quote(element.words[0])} of {quote(block.name)} is evaluated, "
                f"without {listed(dict.fromkeys(others))}",
            )
        absent = [name for name in _MEASURED if name not in block.parameters]
        if absent and self._choice.kind in ("nmos", "pmos"):
            evaluation.notice(
                block.place,
                f"{quote(block.name)} takes no {', '.join(absent)}, "
                "so measured values of these do not reach its transistor",
            )

    def _note_options(self, evaluation: Evaluation) -> None:
        for option in self._defaults.values():
            evaluation.notice(option.place, f"'{option.name}' applies to cards that state none")
        for name in _OPTIONS_NOT_APPLIED:
            for option in self._deck.options.get(name, [])[:1]:
                evaluation.notice(option.place, f"the option '{name}' is not applied")


def _parameters(element: Element) -> dict[str, list[Assignment]]:
    written: dict[str, list[Assignment]] = {}
    for each in definitions(element.statement, element.start):
        written.setdefault(each.name, []).append(each)
    return written


def _scaled(name: str, value: float, factor: float) -> float:
    if factor == 1.0 or name not in _LENGTH_POWERS:
        return value
    # Rounding to 15 digits brings 0.15 um back as the very number that went in.
    return float(f"{value * factor ** _LENGTH_POWERS[name]:.15g}")
