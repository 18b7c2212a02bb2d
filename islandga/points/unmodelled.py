"""Excluding valid points that the model does not describe, such as deep depletion."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from islandga.arrays import Mask
from islandga.families import BIPOLAR, MOSFET
from islandga.points.points import Points
from islandga.quantities import CAPACITANCE, Kind

_MIN_RISE = 1.2


def exclude_unmodelled(points: Points, notices: list[str]) -> Points:
    usable, signed = points.usable, points.with_polarity(1)
    for excluded, reason in (
        each for rule in _RULES.get(points.family, ()) for each in rule(signed)
    ):
        for file in np.unique(points.curves.file[points.curve[usable & excluded]]):
            count = (usable & excluded & (points.curves.file[points.curve] == file)).sum()
            notices.append(f"{points.files[file]}: {count} points are left out: {reason}")
        usable = usable & ~excluded
    return replace(points, usable=usable)


def _deep_depletion(points: Points) -> Iterator[tuple[Mask, str]]:
    if "b" not in points.terminals:
        return
    bare = [all(each.instance.get(name) == 0 for name in ("ad", "as")) for each in points.devices]
    sides = points.curves.high | points.curves.low
    gate_to_body = (sides == np.isin(points.terminals, ("g", "b"))).all(axis=1)[points.curve]
    excluded = (
        gate_to_body & (points.drive("g") > points.drive("b")) & (points.per_device(bare) > 0)
    )
    yield excluded, "a capacitor without source and drain goes into deep depletion"


def _floating_bodies(points: Points) -> Iterator[tuple[Mask, str]]:
    """Capacitances are evaluated between DC solutions, which such a body takes seconds to reach."""
    floats = points.per_device([each.instance.get("floating_b", 0.0) for each in points.devices])
    hint = "if the film is fully depleted, state vb as 0"
    yield (
        (floats > 0) & np.isfinite(points.reading(CAPACITANCE)),
        f"a floating body does not follow a capacitance meter, as it would in the fit; {hint}",
    )


def _reversed_junctions(points: Points) -> Iterator[tuple[Mask, str]]:
    """A bipolar's junction has its largest capacitance at its most forward bias."""
    sides, farads = points.curves.high | points.curves.low, points.reading(CAPACITANCE)
    is_reversed = np.zeros(len(points.curves.kind), dtype=bool)
    for other in "ce":
        forward = points.drive("b") - points.drive(other)
        across = (sides == np.isin(points.terminals, ("b", other))).all(axis=1)
        for curve in np.flatnonzero(across & (points.curves.kind == Kind.CV)):
            own = slice(*points.starts[curve : curve + 2])
            at_ends = farads[own][[np.argmin(forward[own]), np.argmax(forward[own])]]
            is_reversed[curve] = at_ends[0] > _MIN_RISE * at_ends[1]
    hint = "if its voltage has the other type's sign, add `columns: {vb: -vb}`"
    yield is_reversed[points.curve], f"the capacitance grows with reverse bias; {hint}"


_RULES = {MOSFET: (_deep_depletion, _floating_bodies), BIPOLAR: (_reversed_junctions,)}
