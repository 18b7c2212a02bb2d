"""Device families, and how terminals and card types identify them. Internal."""

from collections.abc import Collection
from functools import lru_cache

from islandga.families.bipolar import BIPOLAR
from islandga.families.diode import DIODE
from islandga.families.family import Family
from islandga.families.mosfet import MOSFET
from islandga.families.passives import CAPACITOR, PASSIVES, RESISTOR

__all__ = [
    "BIPOLAR",
    "CAPACITOR",
    "DIODE",
    "FAMILIES",
    "MOSFET",
    "PASSIVES",
    "RESISTOR",
    "UNKNOWN",
    "Family",
]

UNKNOWN = Family(name="unknown")
FAMILIES = {family.name: family for family in (MOSFET, BIPOLAR, DIODE, *PASSIVES, UNKNOWN)}

# In order of precedence, since b, e and s are terminals of both kinds of transistor.
_SIGNATURES = (
    ("d", MOSFET), ("g", MOSFET), ("c", BIPOLAR), ("be", BIPOLAR), ("p", DIODE), ("n", DIODE),
    ("bs", MOSFET),
)  # fmt: skip


def family_of(terminals: Collection[str]) -> Family:
    """The family that these terminals belong to. They need not be all of its terminals."""
    return _family_of(frozenset(terminals))


@lru_cache(maxsize=256)
def _family_of(terminals: frozenset[str]) -> Family:
    found = (family for names, family in _SIGNATURES if terminals.issuperset(names))
    return next(found, UNKNOWN)


def family_of_type(card_type: str) -> Family:
    """The family of a `.model` type, such as nmos."""
    return next((each for each in FAMILIES.values() if card_type in each.types), UNKNOWN)
