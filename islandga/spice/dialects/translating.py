"""What all dialects but ngspice's share: a netlist is first put in the simulator's own terms."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from islandga.errors import InputError
from islandga.models.implementation import Implementation
from islandga.models.model import Model as CompactModel
from islandga.models.parameter_set import ParameterSet
from islandga.spice.dialects.multiplier import without_declared_multiplier
from islandga.spice.modules import with_subcircuits
from islandga.spice.netlist import (
    Comment,
    Element,
    Expression,
    Item,
    Model,
    Section,
    Subcircuit,
    Value,
)
from islandga.spice.writer import Dialect

_ALWAYS_STATED = ("tnom",)


def lack_of(name: str, title: str, model: CompactModel) -> str:
    return f"{title}'s {model.name} lacks {name}, or is not known to treat it as ngspice does"


class TranslatingDialect(Dialect):
    """Applies a model's `Implementation`: its versions, names and defaults, and its refusals."""

    has_bins = True
    multiplies_subcircuits = True
    """Whether `m` on a subcircuit's instance always multiplies all that is inside."""

    def text(self, items: Sequence[Item]) -> str:
        return super().text(list(self._translated(with_subcircuits(items), {})))

    def level(self, item: Model) -> int | None:
        return self.implementation(item).level

    def implementation(self, item: Model) -> Implementation:
        if self.name not in item.model.simulators:
            others = ", ".join(["ngspice", *item.model.simulators])
            raise InputError(
                f"model {item.name}: {self.title} has no {item.model.name} with these equations; "
                f"choose another model, or one of the dialects {others}"
            )
        return item.model.simulators[self.name]

    def _translated(self, items: Sequence[Item], outer: Mapping[str, Model]) -> Iterator[Item]:
        own = (each for each in items if isinstance(each, Model) and not each.model.verilog_a)
        models = {**outer, **{each.name: each for each in own}}
        for item in items:
            match item:
                case Model() if not item.model.verilog_a:
                    if item.bins and not self.bin_option and _may_get_fingers(item, items):
                        yield Comment(
                            f"{self.title} picks a bin by the total width. For several fingers, "
                            "give the width of one, and their number as m."
                        )
                    yield from self._model(item)
                case Element(model_or_value=str(name)) if name in models:
                    yield self._element(item, models[name])
                case Subcircuit() | Section():
                    if isinstance(item, Subcircuit) and self.multiplies_subcircuits:
                        item = without_declared_multiplier(item)
                    yield replace(item, body=list(self._translated(item.body, models)))
                case _:
                    yield item

    def _model(self, item: Model) -> Iterator[Item]:
        own = self.implementation(item)
        if item.bins and not self.has_bins:
            raise InputError(
                f"model {item.name}: has bins, which {self.title}'s manual does not describe; "
                "use a card without bins"
            )
        version = own.versions.get(item.version, "")
        if own.versions and not version:
            version = self._substitute(item, own)
            yield Comment(
                f"Version {item.version} is written as {version}, which {self.title} has. "
                "The currents are the same, and the charges may differ."
            )
        sets = [self._values(item, {**item.values, **each}) for each in item.bins or [{}]]
        values, bins = ({}, sets) if item.bins else (sets[0], [])
        yield replace(item, values=values, bins=bins, version=version)

    def _substitute(self, item: Model, own: Implementation) -> str:
        spellings = list(dict.fromkeys(own.versions.values()))
        if item.version not in own.same_currents:
            raise InputError(
                f"model {item.name}: {self.title} has no version {item.version} of "
                f"{item.model.name}, only {', '.join(spellings)}; "
                f"fit a new card with the dialect {self.name}"
            )
        return spellings[0]

    def _values(self, item: Model, given: Mapping[str, Value]) -> dict[str, Value]:
        own, model = self.implementation(item), item.model
        lacking = [name for name in own.lacking(item.type) if name in given]
        for name in lacking:
            if given[name] != _evaluated(item, given, name):
                raise InputError(
                    f"model {item.name}: {lack_of(name, self.title, model)}; remove it, "
                    f"or fit a new card with the dialect {self.name}"
                )
        self._refuse_later_equations(item, given)
        stated = [n for n in (*_ALWAYS_STATED, *own.stated) if n in model.parameters.defaults]
        values = {name: _evaluated(item, given, name) for name in stated} | dict(given)
        return {own.names.get(n, n): value for n, value in values.items() if n not in lacking}

    def _refuse_later_equations(self, item: Model, given: Mapping[str, Value]) -> None:
        change = self.implementation(item).later_change
        if change is None or not change.concerns(item.version, item.ngspice):
            return
        if name := next(filter(given.get, change.through), None):
            raise InputError(
                f"model {item.name}: with {name}, ngspice {item.ngspice} has other equations than "
                f"{self.title}; read or fit the card for ngspice {change.last_shared}"
            )

    def _element(self, item: Element, model: Model) -> Element:
        own = self.implementation(model)
        for name in own.instance_lacks:
            if name in (*item.values, *item.flags):
                cause = lack_of(f"the instance parameter {name}", self.title, model.model)
                raise InputError(f"{item.name}: {cause}; leave it out, or choose another dialect")
        values = {
            own.instance_names.get(name, name): value
            for name, value in item.values.items()
            if name not in own.instance_unused
        }
        return replace(item, values=values)


def _may_get_fingers(model: Model, items: Sequence[Item]) -> bool:
    users = [
        each for each in items if isinstance(each, Element) and each.model_or_value == model.name
    ]
    return not users or any("nf" in each.values for each in users)


def _evaluated(item: Model, given: Mapping[str, Value], name: str) -> Value:
    """The default of a parameter on this card. NaN if it depends on an expression."""
    model = item.model
    others = {
        k: math.nan if isinstance(v, Expression) else v for k, v in given.items() if k != name
    }
    version = next((v for v in model.versions if v.prefix == item.version), model.versions[0])
    return float(
        ParameterSet(model, model.polarity(item.type), version, others, item.ngspice).values()[name]
    )
