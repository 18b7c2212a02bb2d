"""The quantities of a model that has capacitors between its terminals, and no charges."""

from collections.abc import Mapping
from itertools import product

from islandga.models.parameters import Value
from islandga.quantities import capacitance_between


def meter_readings(capacitors: Mapping[str, Value]) -> dict[str, Value]:
    """What a meter reads in each connection. A capacitor is named by its two terminals."""
    terminals, readings = sorted(set("".join(capacitors))), {}
    for sides in product((0, 1, None), repeat=len(terminals)):
        side_of = dict(zip(terminals, sides, strict=True))
        high, low = ([t for t in terminals if side_of[t] == side] for side in (0, 1))
        if high and low:
            across = (c for pair, c in capacitors.items() if {side_of[t] for t in pair} == {0, 1})
            readings[capacitance_between(high, low)] = sum(across, 0.0)
    return readings
