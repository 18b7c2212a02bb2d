"""The interface that every model implements."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self, cast

from islandga.families import FAMILIES, UNKNOWN, Family, family_of
from islandga.models.cautions import Caution
from islandga.models.implementation import Implementation
from islandga.models.macromodel import MacromodelOf, NativeModel
from islandga.models.nodes.limits import BY_UNIT, Limits
from islandga.models.parameters import Table, Value, Values

if TYPE_CHECKING:
    from islandga.verilog_a.module import VerilogAModule

THERMAL_PIN_OHMS = 1e12
"""From a thermal pin to ground. It leaves the pin open, but gives it a DC path."""
_NOT_GIVEN: Any = None
_OLDER_NAMES = {"evaluate": "respond", "abstol": "slack"}
_DEFAULT_KINDS = ("nmos", "pmos")
_PIN_ORDER = "dgsbecpn"

ISOTHERMAL = "without_self_heating"
"""The condition that holds the temperature rises of a user's model at zero."""


class Rule(NamedTuple):
    """One of the simulator's checks on a card, at one size and temperature."""

    broken: Value
    message: str
    fatal: bool = True
    """True if the simulator stops with an error, False if it only warns."""


class _ResponseFields(NamedTuple):
    quantities: Mapping[str, Value]
    imbalance: Sequence[Value]


class Response(_ResponseFields):
    """A model's output at one bias: a named tuple of its quantities and its node residuals.

    `quantities` is keyed by name: `id` is the current into terminal d, `qg` is the charge on g, and
    `qds` is the charge on d and s together.

    `residual` has a value for each internal node, which is zero at the solution: the current or
    the power that leaves the node, or an error in volts. `imbalance` is its older name.
    """

    __slots__ = ()

    def __new__(
        cls,
        quantities: Mapping[str, Value],
        residual: Sequence[Value] | None = None,
        *,
        imbalance: Sequence[Value] | None = None,
    ) -> Self:
        if residual is not None and imbalance is not None:
            raise _both_names("Response", "residual", "imbalance")
        given = imbalance if residual is None else residual
        return super().__new__(cls, quantities, () if given is None else given)

    @property
    def residual(self) -> Sequence[Value]:
        return self.imbalance

    def _replace(self, /, **changes: Any) -> Self:
        if "residual" in changes:
            if "imbalance" in changes:
                raise _both_names("Response", "residual", "imbalance")
            changes["imbalance"] = changes.pop("residual")
        return super()._replace(**changes)


class Element(NamedTuple):
    """An instance's line in a netlist."""

    terminals: tuple[str, ...]
    parameters: dict[str, float]
    flags: tuple[str, ...] = ()


class OwnType(NamedTuple):
    """The `.model` type of a model that no level selects."""

    keyword: str
    flags: tuple[str, ...]
    """For each of the model's kinds, the word that selects it. The first is the default."""


class Example(NamedTuple):
    """The given parameters of a typical card, and an instance of it."""

    card: Mapping[str, float]
    instance: Mapping[str, float]


@dataclass(frozen=True)
class Version:
    """One of the implementations that ngspice selects by a card's `version`."""

    prefix: str = ""
    """The start of the version strings that select it. Empty for a model without versions."""
    number: float = 0.0
    """What the equations read as `p.version`."""
    ignored: tuple[str, ...] = ()
    """Parameters that this version lacks. ngspice warns about them and ignores them."""
    unsupported: Mapping[str, float] = field(default_factory=dict)
    """Settings that are not implemented here, each with the value that turns it off."""
    unsupported_for_charges: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    """Settings that affect only the charges, each with its implemented values.

    These always include the default.
    """
    since_ngspice: Mapping[str, int] = field(default_factory=dict)
    """Parameters that an older ngspice ignores, each with the first version that knows it."""
    aliases_since_ngspice: Mapping[str, int] = field(default_factory=dict)
    """Synonyms in its table that a newer ngspice accepts, each with the first version that does."""
    changed_defaults: Mapping[str, str] = field(default_factory=dict)
    """Parameters whose default depends on ngspice's version, each with the one that it acts on.

    That is empty for one that always acts.
    """


@dataclass(frozen=True)
class Scaling:
    """What a fit must know about a model's L, W and P terms."""

    geometry: tuple[str, ...] = ()
    """The parameters that set Leff and Weff. They are frozen while size terms are fitted."""
    cross_terms: tuple[str, ...] = ()
    """Those that make Leff depend on W, or Weff on L. They would make bins discontinuous."""
    binnable: bool = False
    """Whether the simulator picks among bins of this model."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """A compact model: its parameter tables and its equations.

    Besides the parameters in the tables, equations can read `p.polarity` (+1 or -1, by the card's
    type), `p.version`, `p.ngspice` (the simulator's major version), and `instance.temp` in Celsius.
    """

    name: str
    levels: tuple[int, ...] = ()
    """The SPICE levels that select it; new cards get the first. Empty if no simulator has it."""
    versions: tuple[Version, ...] = (Version(),)
    """New cards get the first."""
    parameters: Table
    instance: Table
    terminals: tuple[str, ...]
    """Terminal names. Those that change least often in a measurement come first."""
    size_factors: Callable[[Values, Values], tuple[Value, Value]] = lambda *_: (0.0, 0.0)
    """(card, instance) -> the factors of the L and W terms, if the model has any."""
    scaling: Scaling = Scaling()
    device: Callable[[Values, Values], Any]
    """(card, instance) -> everything that is independent of bias."""
    rules: Callable[[Any], Iterable[Rule]]
    """(device) -> its parameter checks."""
    cautions: Callable[[Values, Values], Iterable[Caution]] = lambda *_: ()
    """(card, instance) -> what the simulator gets wrong or needs, without saying so. Internal."""
    bias: Callable[[Any, Mapping[str, Value], Sequence[Value]], Any]
    """(device, terminal volts, node unknowns) -> a NamedTuple of the voltages that equations use.

    Each field is a cache point: the kernel recomputes a term only when a field that it reads has
    changed.
    """
    evaluate: Callable[[Any, Any, Sequence[Value]], Response] = _NOT_GIVEN
    """(device, bias, node unknowns) -> the quantities and the node residuals. Required."""
    nodes: tuple[str, ...] = ()
    """The name of each internal node's unknown. At zero bias, zero should be near its solution."""
    node_units: Mapping[str, str] = field(default_factory=dict)
    """By node name, the unit of an unknown that is not in volts: K or A."""
    abstol: Mapping[str, float] = _NOT_GIVEN
    """Absolute tolerance by node name, in its unit. Other nodes are solved to rounding error."""
    bracketed: bool = False
    """Whether a bracket solves the first node while the others are collapsed.

    It needs no derivatives, and keeps to stable solutions. The first residual must be in volts, and
    every residual must increase with its own unknown.
    """
    examples: tuple[Example, ...] = ()
    """Typical cards, for which the kernel is specialised. They affect speed, never results."""
    pins: Callable[[Mapping[str, float]], tuple[str, ...]] = _NOT_GIVEN
    """(instance) -> the terminals that its netlist line connects. Defaults to SPICE's order."""
    has_thermal_pin: bool = False
    """Whether its line has one more node, for the temperature rise. Left out, that is grounded."""
    isothermal: Mapping[str, float] = field(default_factory=dict, repr=False)
    """Instance values that turn off self-heating, whose negative gds is no fault. Internal."""
    conditions: tuple[str, ...] = ("temp",)
    """Instance inputs that describe the measurement, and so are not on the netlist line."""
    ngspice_options: str = ""
    """Tolerances for a check in ngspice, where rounding keeps it from the usual ones. Internal."""
    letter: str = "m"
    """The first letter of its element's name in a netlist."""
    kinds: tuple[str, ...] = _NOT_GIVEN
    """The types of `.model` that select it, by default its family's. The first has polarity +1."""
    own_type: OwnType | None = None
    """If it has one, that stands in a `.model` in place of the kind and the level."""
    instance_flags: tuple[str, ...] = ()
    """Instance parameters that a netlist line names without a value, unless they are zero."""
    has_capacitors: bool = False
    """Whether its quantities hold a meter's readings in place of charges."""
    simulators: Mapping[str, Implementation] = field(default_factory=dict, repr=False)
    """By dialect, the simulators besides ngspice that have it."""
    macromodel: MacromodelOf | None = field(default=None, repr=False)
    """For a model without levels that is one resistor or capacitor: what its card holds."""
    native: NativeModel | None = field(default=None, repr=False)
    """For such a model, the simulator's simpler one, whose cards it reads."""
    family: Family = UNKNOWN
    """Defaults to the family whose terminals it has. A user's model gives its name."""
    has_default_size: bool = False
    """Whether a device may state no size at all, as a discrete transistor does."""
    verilog_a: "VerilogAModule | None" = field(default=None, repr=False)
    """The module that it was loaded from. Internal: see islandga.verilog_a."""
    osdi: Path | None = field(default=None, repr=False)
    """That module as the user has compiled it for ngspice. Internal."""
    respond: Callable[[Any, Any, Sequence[Value]], Response] = field(default=_NOT_GIVEN, repr=False)
    """The older name of `evaluate`."""
    slack: Mapping[str, float] = field(default=_NOT_GIVEN, repr=False)
    """The older name of `abstol`."""
    _inherited: Mapping[str, Any] = field(default_factory=dict, repr=False)
    """The values of the fields with two names, in the model that this one is a copy of."""

    def __post_init__(self) -> None:
        self._resolve_older_names()
        if isinstance(name := cast(object, self.family), str):
            object.__setattr__(self, "family", _family_named(name))
        # A user's `terminals` may be anything. It is validated later, with a better message.
        if self.family is UNKNOWN and isinstance(self.terminals, tuple):
            likely = family_of(self.terminals)
            if all(terminal in self.terminals for terminal in likely.terminals):
                object.__setattr__(self, "family", likely)
        if self.pins is _NOT_GIVEN:
            object.__setattr__(self, "pins", self._usual_pins)
        if self.kinds is _NOT_GIVEN:
            object.__setattr__(self, "kinds", tuple(self.family.types or _DEFAULT_KINDS))

    def _usual_pins(self, _instance: Mapping[str, float]) -> tuple[str, ...]:
        order = dict.fromkeys([*self.family.terminals, *_PIN_ORDER, *self.terminals])
        return tuple(terminal for terminal in order if terminal in self.terminals)

    def _resolve_older_names(self) -> None:
        """Set both names of each field that has two.

        `dataclasses.replace` passes both, so an inherited value does not count as given.
        """
        resolved = {"abstol": {}, **self._inherited}
        for name, older in _OLDER_NAMES.items():
            values = (getattr(self, name), getattr(self, older))
            given = [v for v in values if v is not _NOT_GIVEN and v is not resolved.get(name)]
            if len(given) > 1:
                raise _both_names("Model", name, older)
            if not given and name not in resolved:
                raise TypeError(f"Model() needs `{name}`; add {name}=your_function")
            resolved[name] = given[0] if given else resolved[name]
            object.__setattr__(self, name, resolved[name])
            object.__setattr__(self, older, resolved[name])
        object.__setattr__(self, "_inherited", resolved)

    @property
    def node_abstol(self) -> list[float]:
        """The absolute tolerance of each node, in the order of `nodes`."""
        return [self.abstol.get(node, 0.0) for node in self.nodes]

    @property
    def sizes(self) -> tuple[str, ...]:
        """Those of its family's sizes that its instances have."""
        return tuple(name for name in self.family.sizes if name in self.instance.names)

    @property
    def required_sizes(self) -> tuple[str, ...]:
        return () if self.has_default_size else self.sizes

    @property
    def node_limits(self) -> list[Limits]:
        """The solver's step limit and tolerances for each node. Internal."""
        nodes = zip(self.nodes, self.node_abstol, strict=True)
        return [BY_UNIT[self.node_units.get(n, "V")]._replace(abstol=abstol) for n, abstol in nodes]

    @property
    def keyword(self) -> str:
        return self.own_type.keyword if self.own_type else ""

    def kind(self, polarity: int) -> str:
        """The type of a card of this polarity."""
        return self.kinds[0 if polarity > 0 else 1]

    def polarity(self, kind: str) -> int:
        """Stored results may call a user's model of any family nmos."""
        return 1 if kind in (self.kinds[0], _DEFAULT_KINDS[0]) else -1

    def element(self, instance: Mapping[str, float]) -> Element:
        """How an instance appears in a netlist."""
        given = {name: value for name, value in instance.items() if name not in self.conditions}
        flags = tuple(name for name in self.instance_flags if given.pop(name, 0))
        return Element(self.pins(instance), given, flags)


def _family_named(name: str) -> Family:
    if name not in FAMILIES:
        known = ", ".join(each.name for each in FAMILIES.values() if each is not UNKNOWN)
        raise ValueError(f"unknown family {name!r}; use one of {known}")
    return FAMILIES[name]


def _both_names(owner: str, name: str, older: str) -> TypeError:
    return TypeError(
        f"{owner}() got both `{name}` and its older name `{older}`; keep only `{name}`"
    )
