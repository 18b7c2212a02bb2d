"""The selected device of a library: maps instance parameters to a model statement."""

from collections.abc import Mapping
from contextlib import suppress

from islandga.errors import InputError, quote
from islandga.spice.library.bins import choose_bin
from islandga.spice.library.connections import Connections, resistances
from islandga.spice.library.deck import ModelDefinition
from islandga.spice.library.inheritance import lineage
from islandga.spice.library.notices import Notices, listed
from islandga.spice.library.options import Options
from islandga.spice.library.scope import NOMINAL_CELSIUS, Evaluation, NotFiniteError, Scope
from islandga.spice.library.selection import Selection, candidates
from islandga.spice.library.template import Template
from islandga.spice.library.wrapper import TYPICAL_SIZE, Wrapper, in_unit
from islandga.spice.model_statement import ModelStatement


class LibraryDevice:
    def __init__(self, selection: Selection, options: Options) -> None:
        self._selection, self._defaults, self._wnflag = selection, options.defaults, options.wnflag
        self._wrapper = Wrapper(selection, options.scale) if selection.elements else None
        self._scale = options.scale
        self._templates: dict[ModelDefinition, Template] = {}
        self.connections = self._typical_connections()

    def cards(self, notices: Notices) -> tuple[ModelStatement, ...]:
        """The model or all its bins, at the wrapper's default size."""
        if not self._wrapper:
            return self._cards({}, notices)
        try:
            cards = self._cards({}, notices)
        except NotFiniteError:
            # Some wrappers default to a size of zero, and divide by it.
            cards = self._cards(TYPICAL_SIZE, notices)
        if varying := self._varying(cards):
            notices.add(
                cards[0].place(),
                f"the device's size sets {listed(varying)}, which a plain card cannot express",
            )
        return cards

    def for_instance(
        self, instance: Mapping[str, float], celsius: float | None
    ) -> tuple[ModelStatement, dict[str, float]]:
        scope = self._scope(instance, Evaluation(celsius, Notices()))
        wrapper = self._wrapper
        inner = wrapper.inner(scope, instance.get("m", 1.0)) if wrapper else dict(instance)
        if wrapper and wrapper.connections(scope) != self.connections:
            raise InputError(
                f"{scope.block.place}: the .if lines of {quote(scope.block.name)} change its "
                f"circuit from one device to another; {self._selection.cure}"
            )
        owner, templates, binned = self._models(scope)
        limits = [each.limits(owner) for each in templates] if binned else []
        scope.evaluation.check_defined()
        # A lone `name.1` without limits is a plain model with a dot in its name.
        if binned and limits != [{}]:
            per_finger = inner.get("wnflag", self._wnflag) != 0
            place = templates[0].model.statement.place()
            templates = [templates[choose_bin(limits, inner, per_finger, place, scope.ngspice)]]
        card = templates[0].evaluate(owner, self._defaults)
        if self.connections:
            is_bipolar = self._selection.elements[0].words[0][0] == "q"
            # Level 1, the Gummel-Poon model, has no thermal pin.
            inner |= resistances(self.connections, is_bipolar and (card.level or 1) > 1, scope)
        scope.evaluation.check_defined()
        return card, inner

    def call(self, instance: Mapping[str, float]) -> dict[str, float]:
        if self._wrapper:
            multiplier = {"m": instance["m"]} if "m" in instance else {}
            return multiplier | self._wrapper.arguments(instance)
        return in_unit(instance, self._scale, self._scale)

    def _typical_connections(self) -> Connections | None:
        if not self._wrapper:
            return None
        try:
            return self._wrapper.connections(self._trial_scope({}))
        except NotFiniteError:
            return self._wrapper.connections(self._trial_scope(TYPICAL_SIZE))

    def _trial_scope(self, instance: Mapping[str, float]) -> Scope:
        return self._scope(instance, Evaluation(NOMINAL_CELSIUS, Notices()))

    def _scope(self, instance: Mapping[str, float], evaluation: Evaluation) -> Scope:
        if self._wrapper:
            return self._wrapper.call(instance, evaluation)
        return Scope(self._selection.block, evaluation)

    def _cards(self, instance: Mapping[str, float], notices: Notices) -> tuple[ModelStatement, ...]:
        scope = self._scope(instance, Evaluation(NOMINAL_CELSIUS, notices))
        owner, templates, _ = self._models(scope)
        cards = tuple(each.evaluate(owner, self._defaults) for each in templates)
        if len(cards) > 1 and self._wnflag is None:
            notices.add(cards[0].place(), "bins are chosen by W/NF, as with .options wnflag=1")
        if self._wrapper:
            self._wrapper.describe(scope)
        scope.evaluation.check_defined()
        return cards

    def _varying(self, cards: tuple[ModelStatement, ...]) -> list[str]:
        """The parameters that take other values at a quarter of the typical size."""
        others: tuple[ModelStatement, ...] = ()
        # The user did not ask for this size, so an error at it is not reported.
        with suppress(InputError):
            others = self._cards({name: size / 4 for name, size in TYPICAL_SIZE.items()}, Notices())
        names = (
            name
            for card, other in zip(cards, others, strict=False)
            for name, value in card.parameters.items()
            if other.parameters.get(name) != value
        )
        return list(dict.fromkeys(names))

    def _models(self, scope: Scope) -> tuple[Scope, list[Template], bool]:
        """The active model statements' scope, their templates, and whether they are bins."""
        name = self._wrapper.line(scope).model if self._wrapper else self._selection.model
        owner = scope.block.defining(name)
        while scope.block is not owner and scope.outer:
            scope = scope.outer
        models = _active_models(candidates(scope.block, name), scope)
        for model in models:
            if model not in self._templates:
                self._templates[model] = Template(lineage(scope.block, model))
        return scope, [self._templates[each] for each in models], name not in scope.block.models


def _active_models(models: list[ModelDefinition], scope: Scope) -> list[ModelDefinition]:
    """The first of each name among the models whose conditions hold."""
    found: dict[str, ModelDefinition] = {}
    for model in models:
        if not scope.is_active(model.conditions):
            continue
        first = found.setdefault(model.name.lower(), model)
        if first is not model:
            scope.notices.add(
                model.statement.place(),
                f"{quote(model.name)} is defined again; "
                f"ngspice takes the one at {first.statement.place()}",
            )
    if not found:
        raise InputError(
            f"{models[0].statement.place()}: {quote(models[0].name)} is in a branch of .if "
            "that is not taken; change the condition, or give another card.name"
        )
    return list(found.values())
