"""The voltages that BSIMSOI's equations read, and what differs between the two sides."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from islandga.models.bsim.bias import exchange
from islandga.models.parameters import Value, Values

Side = TypeVar("Side", bound=tuple[Value, ...])


class Bias(NamedTuple):
    """Volts from whichever terminal acts as the source, signed as for an NMOS."""

    forward: Value
    """False where source and drain have changed roles."""
    vbs: Value
    """Of the body's node."""
    vbs_film: Value
    """The same or, in soiMod 2, what the two gates make of the film."""
    vbsmos: Value
    """What the front channel feels of the body."""
    vds: Value
    vgs: Value


def other_side(p: Values, counterparts: Mapping[str, str]) -> Values:
    """The parameters with one side's values under the names of the other's."""
    return p.replaced(**{name: p[counterpart] for counterpart, name in counterparts.items()})


def exchange_all(forward: Value, drain: Side, source: Side) -> tuple[Side, Side]:
    """Two named tuples, as those of the acting drain and the acting source."""
    pairs = (exchange(forward, *pair) for pair in zip(drain, source, strict=True))
    acting_drain, acting_source = zip(*pairs, strict=True)
    return type(drain)(*acting_drain), type(source)(*acting_source)
