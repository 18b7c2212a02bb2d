"""Parameter records and tables, and the view of their values that equations read."""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from numbers import Real
from typing import Any, Self, TypeAlias

import numpy as np

from islandga.models.ranges import UNBOUNDED, Range

Value: TypeAlias = Any
"""A number, an array of numbers, or a symbol of the expression graph."""

Lookup: TypeAlias = Callable[[str], Value]
Default: TypeAlias = "float | Callable[[Values], Value]"

SIZE_TERMS = ("l", "w", "p")
"""The prefixes of a parameter's terms in 1/Leff, 1/Weff and 1/(Leff Weff)."""

GIVEN = "given:"
"""The prefix of the input that is 1 if a parameter is given and 0 if it is defaulted."""

_DEPENDENCE = {"l": "Length", "w": "Width", "p": "Cross-term (length times width)"}


@dataclass(frozen=True)
class Parameter:
    """One parameter of a model: `Parameter(0.5, "V", "Threshold voltage", (-5, 5))`."""

    default: Default
    """A number, or a function of the other parameters."""
    unit: str = ""
    """Plain ASCII, with every switch at its default. Empty for a pure number."""
    description: str = ""
    range: Range = UNBOUNDED
    """The physical range, limits included: what a real device can have, in any process.

    It applies to the value in `unit`, with its L, W and P terms added. It includes any special
    value, such as 0 for "off".
    """

    def __post_init__(self) -> None:
        object.__setattr__(self, "range", _checked_range(self.range))


def _checked_range(limits: object) -> Range:
    match limits:
        case [Real() as first, Real() as second]:
            low, high = float(first), float(second)
            if low <= high:
                return low, high
            if low > high:  # NaN passes neither test
                raise ValueError(f"the range {limits!r} is reversed; put the lower limit first")
    raise ValueError(
        f"the range {limits!r} is not two numbers; write (low, high), with math.inf for no limit"
    )


class Switch(tuple[int, ...]):
    """A model selector: the tuple of its allowed values, default first, with a description."""

    description: str

    def __new__(cls, choices: Iterable[int], description: str = "") -> Self:
        switch = super().__new__(cls, choices)
        switch.description = description
        return switch


@dataclass(frozen=True)
class EquivalentLevel:
    """Another `level` that ngspice evaluates with the model's equations."""

    unless: tuple[str, ...] = ()
    """Parameters that act at this level alone, and must be zero."""
    scale_powers: Mapping[str, int] = field(default_factory=dict)
    """Sizes, of a card or an instance, that a power of `.option scale` multiplies at this level."""
    unscaled_since_ngspice: float = inf
    """The first version of ngspice that no longer multiplies them."""
    refused_since_ngspice: float = inf
    """The first version of ngspice that stops at this level."""


@dataclass(frozen=True, init=False)
class Table:
    """The parameters of a card or of an instance, each as a `Parameter` or a bare default."""

    plain: Mapping[str, "Parameter | Default"]
    scaled: Mapping[str, "Parameter | Default"]
    """Parameters that have L, W and P terms."""
    switches: Mapping[str, tuple[int, ...]]
    """Each a `Switch`, or a bare tuple of the allowed values with the default first."""
    passthrough: tuple[str, ...]
    """Parameters that no equation reads. They are accepted and copied to the written card."""
    passthrough_scaled: tuple[str, ...]
    """Pass-through parameters that have L, W and P terms."""
    aliases: Mapping[str, str]
    conversions: Mapping[str, Callable[[Value], Value]]
    """Unit conversions, for parameters whose unit the simulator guesses from their magnitude."""
    synonyms: Mapping[str, str]
    """Names that other models and simulators have for its parameters. Suggested, not accepted."""
    equivalent_levels: Mapping[int, EquivalentLevel]
    unimplemented: Mapping[str, tuple[str, ...]]
    """Instance parameters that no equation reads, each with the card's that switch it on."""

    def __init__(
        self,
        plain: Mapping[str, "Parameter | Default"],
        scaled: Mapping[str, "Parameter | Default"] | None = None,
        switches: Mapping[str, tuple[int, ...]] | None = None,
        passthrough: tuple[str, ...] = (),
        passthrough_scaled: tuple[str, ...] = (),
        aliases: Mapping[str, str] | None = None,
        conversions: Mapping[str, Callable[[Value], Value]] | None = None,
        *,
        synonyms: Mapping[str, str] | None = None,
        equivalent_levels: Mapping[int, EquivalentLevel] | None = None,
        unimplemented: Mapping[str, tuple[str, ...]] | None = None,
        passive: tuple[str, ...] | None = None,
        passive_scaled: tuple[str, ...] | None = None,
    ) -> None:
        """`passive` and `passive_scaled` are the older names of the pass-through arguments."""
        vars(self).update(
            plain=plain,
            scaled=scaled or {},
            switches=switches or {},
            passthrough=passthrough if passive is None else passive,
            passthrough_scaled=passthrough_scaled if passive_scaled is None else passive_scaled,
            aliases=aliases or {},
            conversions=conversions or {},
            synonyms=synonyms or {},
            equivalent_levels=equivalent_levels or {},
            unimplemented=unimplemented or {},
        )

    @property
    def passive(self) -> tuple[str, ...]:
        """The older name of `passthrough`."""
        return self.passthrough

    @property
    def passive_scaled(self) -> tuple[str, ...]:
        """The older name of `passthrough_scaled`."""
        return self.passthrough_scaled

    @cached_property
    def records(self) -> dict[str, Parameter]:
        """Every parameter that equations can read, with the L, W and P terms and the switches."""
        records = {
            prefix + name: self._size_term(prefix, name)
            for name in self.scaled
            for prefix in SIZE_TERMS
        }
        for name, entry in {**self.scaled, **self.plain}.items():
            if name in records and not isinstance(entry, Parameter):
                # A size term that is listed only to give it another default.
                entry = replace(records[name], default=entry)
            records[name] = _as_record(entry)
        return records | {name: _switch_record(each) for name, each in self.switches.items()}

    @cached_property
    def defaults(self) -> dict[str, Default]:
        return {name: record.default for name, record in self.records.items()}

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Every name that a card may hold, in the order in which cards are written."""
        scaled = (*self.scaled, *self.passthrough_scaled)
        terms = (prefix + name for name in scaled for prefix in SIZE_TERMS)
        ordered = (*self.switches, *self.plain, *scaled, *self.passthrough, *terms)
        return tuple(dict.fromkeys(ordered))

    def canonical(self, name: str) -> str:
        """The name in lower case, with an alias, or the size term of an alias, resolved."""
        name = name.lower()
        if name[:1] in SIZE_TERMS and name[1:] in self.aliases and name not in self.plain:
            return name[0] + self.aliases[name[1:]]
        return self.aliases.get(name, name)

    def synonym_of(self, name: str) -> str | None:
        """The parameter that another model or simulator calls `name`, size terms included."""
        name = name.lower()
        if name in self.synonyms:
            return self.synonyms[name]
        if name[:1] in SIZE_TERMS and self.synonyms.get(name[1:]) in self.scaled:
            return name[0] + self.synonyms[name[1:]]
        return None

    def describe(self, name: str) -> Parameter:
        """The record of any name or alias. An unknown name has an empty record.

        Pass-through and unknown names have no default here, so their records hold 0.
        """
        name = self.canonical(name)
        if name in self.records:
            return self.records[name]
        if name in self.names:
            return Parameter(0.0, description="Accepted and written to the card, but not evaluated")
        return Parameter(0.0)

    def input(self, name: str, given: Mapping[str, float]) -> float:
        """The value of an input that `Values` looks up: a parameter, or its `GIVEN` flag."""
        if name.startswith(GIVEN):
            return float(name.removeprefix(GIVEN) in given)
        if name in given:
            return given[name]
        default = self.defaults[name]
        return 0.0 if callable(default) else default

    def _size_term(self, prefix: str, name: str) -> Parameter:
        """The record of an L, W or P term, with sizes in micrometres."""
        parent = _as_record(self.scaled[name])
        unit = _product(parent.unit, "um^2" if prefix == "p" else "um")
        # A bare default has an unknown unit. It is not a pure number.
        known = parent.unit or parent.description
        return Parameter(0.0, unit if known else "", f"{_DEPENDENCE[prefix]} dependence of {name}")


def _as_record(entry: "Parameter | Default") -> Parameter:
    return entry if isinstance(entry, Parameter) else Parameter(entry)


def _switch_record(choices: tuple[int, ...]) -> Parameter:
    description = choices.description if isinstance(choices, Switch) else ""
    return Parameter(float(choices[0]), "", description, (min(choices), max(choices)))


def _product(unit: str, factor: str) -> str:
    """A unit times a factor: "1/V" and "um" give "um/V"."""
    numerator, slash, denominator = unit.partition("/")
    numerator = factor if numerator in ("", "1") else f"{numerator} {factor}"
    return numerator + slash + denominator


class Values:
    """Parameter values as attributes, with defaults filled in: `p.name`."""

    def __init__(self, table: Table, lookup: Lookup) -> None:
        self._table = table
        self._lookup = lookup

    def __getattr__(self, name: str) -> Value:
        if name.startswith("_"):
            raise AttributeError(name)
        value = self._resolve(name)
        setattr(self, name, value)
        return value

    def __getitem__(self, name: str) -> Value:
        """Access by string, for a name that is computed or is a Python keyword."""
        return getattr(self, name)

    def given(self, name: str) -> Value:
        """Whether the parameter is given, not defaulted."""
        return self._lookup(GIVEN + name) > 0

    def at_size(self, per_length: Value, per_width: Value) -> "Values":
        """The values with their L, W and P terms added. The arguments are 1/Leff and 1/Weff."""
        return _SizedValues(self, per_length, per_width)

    def replaced(self, **values: Value) -> "Values":
        """A copy with some values overridden, such as those adjusted for temperature."""
        changed = copy(self)
        vars(changed).update(values)
        return changed

    def _resolve(self, name: str) -> Value:
        value = self._lookup(name)
        if convert := self._table.conversions.get(name):
            value = convert(value)
        default = self._table.defaults.get(name)
        return np.where(self.given(name), value, default(self)) if callable(default) else value


def lookup_of(values: Values) -> Lookup:
    """The inputs behind the values, without the defaults that depend on others. Internal."""
    return values._lookup


class _SizedValues(Values):
    def __init__(self, card: Values, per_length: Value, per_width: Value) -> None:
        super().__init__(card._table, card._lookup)
        self._card = card
        self._factors = (per_length, per_width, per_length * per_width)

    def _resolve(self, name: str) -> Value:
        value = self._card[name]
        if name in self._table.scaled:
            for prefix, factor in zip(SIZE_TERMS, self._factors, strict=True):
                value = value + self._card[prefix + name] * factor
        return value
