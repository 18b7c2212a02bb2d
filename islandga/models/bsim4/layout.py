"""The source and drain diffusions of a transistor with fingers, as geoMod lays them out."""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

import numpy as np

from islandga.models.bsim4.device import Device
from islandga.models.bsim4.versions import is_4_8_3
from islandga.models.parameters import Value, Values

# The geoMod values for which a side's end diffusions are isolated or merged; else they are shared.
_ISOLATED = {"s": (0, 1, 4, 9, 10), "d": (0, 2, 6, 9, 10)}
_MERGED = {"s": (6, 7, 8), "d": (4, 5, 8)}
_WRAPPED = {"s": 9, "d": 10}
"""The geoMod in which a side has both ends, one of them shared, and the other side has none."""
# The rgeoMod values for which a side's ends have a point contact or none; else a wide one.
_POINT_CONTACT = {"s": (3, 4, 6), "d": (2, 4, 8)}
_NO_CONTACT = {"s": (7, 8), "d": (5, 6)}


class Diffusion(NamedTuple):
    area: Value
    perimeter: Value
    """Without the edges under the gate."""


def diffusion(device: Device, side: str) -> Diffusion:
    """The size of one side's junction. Older versions accept a negative size."""
    area, perimeter = unchecked_diffusion(device, side)
    version = device.p.version
    return Diffusion(
        np.where(version >= 4.7, np.maximum(area, 0.0), area),
        np.where(version >= 4.6, np.maximum(perimeter, 0.0), perimeter),
    )


def unchecked_diffusion(device: Device, side: str) -> Diffusion:
    """The junction size that the instance gives, or else the one that geoMod implies."""
    p, instance, width = device.p, device.instance, device.junction_width
    ends, inner = _strips(p, instance, instance.nf, side, wrapped_ends=1.0)
    contact, merged = p.dmcg - p.dmcgt, p.dmdg - p.dmcgt
    isolated = _is_in(p.geomod, _ISOLATED[side])
    open_end = np.where(_is_in(p.geomod, _MERGED[side]), merged, contact)
    length = ends * np.where(isolated, contact + p.dmci, open_end) + inner * contact
    perimeter = 2 * length + np.where(isolated, ends * width, 0.0)
    given_perimeter = instance["p" + side] - np.where(p.permod == 0, 0.0, width * instance.nf)
    return Diffusion(
        np.where(instance.given("a" + side), instance["a" + side], length * width),
        np.where(instance.given("p" + side), given_perimeter, perimeter),
    )


def squares(device: Device, side: str, fingers: Value, width: Value) -> Value:
    """The squares of sheet resistance from the gates to the contacts, all strips in parallel."""
    p = device.p
    ends, inner = _strips(p, device.instance, fingers, side, wrapped_ends=2.0)
    contact, merged = (p.dmcg - p.dmcgt) / width, (p.dmdg - p.dmcgt) / width
    between = np.where(inner == 0, 0.0, contact / inner)
    merged = np.where(_is_in(p.geomod, (5, 7)), merged / ends, merged)
    contacted = np.where(ends == 0, 0.0, _end_squares(p, side, width) / ends)
    outer = np.where(_is_in(p.geomod, _MERGED[side]), merged, contacted)
    both = np.where(outer <= 0, between, between * outer / (between + outer))
    return np.where(between <= 0, outer, both)


def lacks_contact(p: Values, side: str) -> Value:
    """Whether rgeoMod merges an end diffusion that geoMod does not."""
    is_merged = _is_in(p.geomod, _MERGED[side])
    return _has_contact_kind(p, _NO_CONTACT[side]) & ~is_merged


def _end_squares(p: Values, side: str, width: Value) -> Value:
    """Of one end diffusion. Towards a point contact the current flows along the gate."""
    contact = p.dmcg - p.dmcgt
    length = np.where(_is_in(p.geomod, _ISOLATED[side]), contact + p.dmci, 2 * contact)
    point = np.where(length == 0, 0.0, width / (3 * length))
    squares = np.where(_has_contact_kind(p, _POINT_CONTACT[side]), point, contact / width)
    return np.where(lacks_contact(p, side), 0.0, squares)


def _has_contact_kind(p: Values, choices: Iterable[int]) -> Value:
    """Before 4.8.3, and in geoMod 9 and 10, ngspice makes every contact wide."""
    return is_4_8_3(p) & (p.geomod < 9) & _is_in(p.rgeomod, choices)


def _strips(
    p: Values, instance: Values, fingers: Value, side: str, wrapped_ends: float
) -> tuple[Value, Value]:
    """How many gate edges face one side's end diffusions, and how many its inner ones."""
    odd = np.floor(fingers) > 2 * np.floor(fingers / 2)
    outside = instance.min == 1 if side == "d" else instance.min != 1
    ends = np.where(odd, 1.0, np.where(outside, 2.0, 0.0))
    wrapped = np.where(p.geomod == _WRAPPED[side], wrapped_ends, 0.0)
    ends = np.where(p.geomod >= 9, wrapped, ends)
    return ends, np.maximum(fingers - ends, 0.0)


def _is_in(switch: Value, choices: Iterable[int]) -> Value:
    return reduce(np.logical_or, (switch == choice for choice in choices))
