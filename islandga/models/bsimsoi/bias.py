"""The voltages that BSIMSOI's equations read, and helpers for its asymmetric sides."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from islandga.models.bsim.bias import swap_if_reverse
from islandga.models.parameters import Value, Values

Side = TypeVar("Side", bound=tuple[Value, ...])


class Bias(NamedTuple):
    """Voltages relative to the effective source, with NMOS signs."""

    heating: Value
    """Kelvin above the ambient. As the first field, it counts as the one that changes least."""
    forward: Value
    """False in reverse mode."""
    vbs: Value
    """The voltage of the body node."""
    vbs_film: Value
    """The film potential: `vbs` or, in soiMod 2, the value that the two gates impose."""
    vbsmos: Value
    """The effective body bias of the front channel."""
    vds: Value
    vgs: Value
    ves: Value


def other_side(p: Values, counterparts: Mapping[str, str]) -> Values:
    """The parameters with one side's values under the names of the other's."""
    return p.replaced(**{name: p[counterpart] for counterpart, name in counterparts.items()})


def swap_fields_if_reverse(forward: Value, drain: Side, source: Side) -> tuple[Side, Side]:
    """The named tuples of the drain and the source, swapped in reverse mode."""
    pairs = (swap_if_reverse(forward, *pair) for pair in zip(drain, source, strict=True))
    effective_drain, effective_source = zip(*pairs, strict=True)
    return type(drain)(*effective_drain), type(source)(*effective_source)
