"""A device from its stated sizes and temperature, by the conventions of its family."""

import math

from islandga.errors import InputError
from islandga.families import BIPOLAR, CAPACITOR, DIODE, Family
from islandga.measurements.assembly.columns import Columns
from islandga.measurements.curve import Device
from islandga.measurements.instance import TEMP, implausibility

_ROUNDING = 0.98
"""A square's stated perimeter may be a little short."""


def drop_unitless_emitter(stated: dict[str, float], columns: Columns, file: str) -> None:
    """A bipolar's W and L only describe it, so they need not be understood."""
    sizes = {key: stated[key] for key in "wl" if key in stated}
    if implausibility(sizes):
        given = ", ".join(f"{key} = {stated.pop(key):g}" for key in sizes)
        columns.notices.append(f"{file}: the emitter's size ({given}) has no unit, and is not used")


def total_width(stated: dict[str, float], family: Family, columns: Columns, file: str) -> float:
    """What a reading per width is multiplied by."""
    if "w" in stated:
        columns.notices.append(f"{file}: readings per width are multiplied by W and M")
        return stated["w"] * stated.get("m", 1.0)
    if family in (BIPOLAR, DIODE):
        raise InputError(f"{file}: holds readings per width, but no W; state it under `device`")
    # A fit asks for W before it uses them.
    columns.notices.append(f"{file}: until W is stated, readings per width are those of 1 um")
    return 1e-6


def device_of(stated: dict[str, float], name: str, family: Family, location: str) -> Device:
    if problem := implausibility(stated):
        raise InputError(f"{location}: {problem}, there or in the recipe")
    rectangle: tuple[float, ...] = ()
    if family is DIODE and "w" in stated and "l" in stated:
        w, l = stated.pop("w"), stated.pop("l")
        rectangle = _rounded(w), _rounded(l)
        stated = {"area": w * l, "pj": 2 * (w + l)} | stated
    if family is CAPACITOR and "area" in stated:
        stated = _as_rectangle(stated, location)
    temperature = stated.pop(TEMP, None)
    instance = sorted((key, _rounded(value)) for key, value in stated.items())
    return Device(tuple(instance), temperature, name, rectangle=rectangle)


def _rounded(value: float) -> float:
    """To twelve digits, which makes 0.15 um and 150 nm equal."""
    return float(f"{value:.12g}")


def _as_rectangle(stated: dict[str, float], location: str) -> dict[str, float]:
    """W and L for a capacitor's area and perimeter. Without a perimeter it is a square."""
    rest = {key: value for key, value in stated.items() if key not in ("area", "pj")}
    if "w" in stated and "l" in stated:
        return rest
    area, quarter = stated["area"], stated.get("pj", 4 * math.sqrt(stated["area"])) / 4
    length = quarter + math.sqrt(max(quarter**2 - area, 0.0))
    if quarter**2 < _ROUNDING * area or not area or implausibility({"l": length}):
        raise InputError(
            f"{location}: no rectangle on a chip has an area of {area:g} m^2 and a perimeter of "
            f"{4 * quarter:g} m; check their units (one square micrometre is 1p), or give w and l"
        )
    return rest | {"w": area / length, "l": length}
