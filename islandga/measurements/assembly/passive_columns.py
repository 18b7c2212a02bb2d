"""A resistor's or a capacitor's columns, reduced to the voltage across it and one reading.

Whichever was forced, the voltage becomes the drive. In a four-terminal (Kelvin) measurement it is
the sensed one, so that the leads drop out.
"""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from islandga.arrays import Array
from islandga.errors import InputError
from islandga.families import RESISTOR, Family
from islandga.measurements.assembly.columns import Columns
from islandga.measurements.notices import listed
from islandga.measurements.readers.column_names import Quantity
from islandga.measurements.readers.table import NotMeasurements, RawTable

VOLTAGE, CURRENT, CAPACITANCE = Quantity("v", "p"), Quantity("i", "p"), Quantity("c", "p", "n")

_SIDE = r"(?:\+|-|hi(?:gh)?|lo(?:w)?|[hlpnab]|\d+)?"
_ROLE = r"(?:force[d]?|f|source|src|set|applied|sweep|bias|dc|sense[d]?|s|m|meas(?:ured)?|dut|r)?"
_KINDS = {
    "v": re.compile(rf"(?:d|delta)?[vu](?:smu)?{_ROLE}{_SIDE}|smu\d+v|.*(?:volt|bias|sense).*"),
    "i": re.compile(rf"i(?:smu)?{_ROLE}{_SIDE}|smu\d+i|.*current.*"),
    "c": re.compile(r"c(?:[psm]|ap|meas|dut)?(?:\d+|ab)?|.*capacitance.*"),
    "r": re.compile(r"r(?:es|meas|dut|total|[24]w)?|.*resistance.*|ohms?"),
}
_BY_UNIT = {"v": "v", "a": "i", "f": "c"}
_OHMS = re.compile(r"[ _]?[(\[]?([kKMmG]?)[\u03a9\u2126][)\]]?$")
_PREFIXES = {"": 1.0, "m": 1e-3, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_SENSED = re.compile(r"sense|kelvin|meas|dut|^v_?m$|^delta|^dv", re.I)
_FORCED = re.compile(r"force|source|src|set|applied|sweep|bias|^v_?f", re.I)
_SUBSTRATE = re.compile(r"sub|well|body|bulk|guard|shield|chuck", re.I)
_PER_SQUARE_OR_AREA = re.compile(r"sheet|sq|/|\bper\b|dens|norm", re.I)
_NOMINAL_VOLTS = 0.1


def set_passive_columns(
    table: RawTable, file: str, named: Mapping[str, Quantity], columns: Columns, family: Family
) -> None:
    """Set the drive and the reading of `columns`."""
    measured = CURRENT if family is RESISTOR else CAPACITANCE
    found = _by_kind(table, named, columns)
    stated = {heading: each for heading, each in named.items() if each.terminal in ("p", "n")}
    if not (found["i"] or found["r"] if family is RESISTOR else found["c"]):
        raise NotMeasurements(
            f"{file}: none of {listed(list(table.columns))} is known as a {family.name}'s reading; "
            f"name the columns vp and {measured.name}, there or under `columns` in its entry"
        )
    used, volts = _voltage(table, file, found["v"], stated, columns)
    if family is RESISTOR:
        heading, volts, reading = _current(file, found, stated, volts, columns)
    else:
        heading = _only(file, "capacitance", found["c"], "cpn")
        reading = found["c"][heading]
        volts = np.zeros(len(reading)) if volts is None else volts
    columns.drives[VOLTAGE], columns.readings[measured] = volts + 0.0, reading + 0.0
    columns.quantities = {"": VOLTAGE, heading: measured}
    # Grounded terminals and the current's return are accounted for.
    known = {*used, heading, *found["v"], *found["i"], *(found["r"] if family is RESISTOR else ())}
    columns.unread = [each for each in columns.unread if each not in known]


def as_one_sweep(table: RawTable) -> RawTable:
    """A measured voltage is too uneven to be split into sweeps, and nothing else is stepped."""
    numbers = np.zeros(len(table.lines), np.intp)
    own = numbers if table.curve_numbers is None else table.curve_numbers
    return replace(table, swept="", curve_numbers=own, tied={})


def _by_kind(
    table: RawTable, named: Mapping[str, Quantity], columns: Columns
) -> dict[str, dict[str, Array]]:
    """Voltages, currents, capacitances and resistances in SI units, by heading."""
    found: dict[str, dict[str, Array]] = {kind: {} for kind in _KINDS}
    for heading, values in table.columns.items():
        if heading in named:
            found[named[heading].kind][heading] = values * named[heading].scale
        elif heading in columns.unread and (kind := _kind(heading, table.units.get(heading, ""))):
            if heading in table.cell_errors:
                raise InputError(table.cell_errors[heading])
            found[kind][heading] = values * (_ohms_scale(table, heading) if kind == "r" else 1.0)
    return found


def _kind(heading: str, unit: str) -> str:
    if _PER_SQUARE_OR_AREA.search(heading) or "/" in unit:
        return ""
    word = re.sub(r"[\s_.]", "", _OHMS.sub("", heading)).lower()
    by_name = (kind for kind, names in _KINDS.items() if names.fullmatch(word))
    return next(by_name, _BY_UNIT.get(unit[-1:].lower(), ""))


def _ohms_scale(table: RawTable, heading: str) -> float:
    if found := _OHMS.search(heading):
        return _PREFIXES[found[1]]
    # The readers take M for milli, as SPICE does.
    return 1e9 if table.units.get(heading, "")[:2] in ("MO", "Mo") else 1.0


def _voltage(
    table: RawTable,
    file: str,
    voltages: Mapping[str, Array],
    stated: Mapping[str, Quantity],
    columns: Columns,
) -> tuple[list[str], Array | None]:
    """The headings that give the voltage across the device, and that voltage if any do."""
    live = [heading for heading, values in voltages.items() if np.nan_to_num(values).any()]
    own = [heading for heading in voltages if heading in stated]
    if len(own) == 1 and len(live) == 2 and _are_two_ends(*live):
        own = []  # Va is no anode beside Vb.
    if own:
        signs = {heading: 1.0 if stated[heading].terminal == "p" else -1.0 for heading in own}
        if len(set(signs.values())) < len(own):
            raise _unclear(file, "voltage", own, "vp")
        used, volts = own, sum(signs[heading] * voltages[heading] for heading in own)
    else:
        used = _across(table, [heading for heading in live if not _SUBSTRATE.search(heading)])
        if len(used) > 2 or (len(used) == 2 and not _are_two_ends(*used)):
            raise _unclear(file, "voltage", used, "vp (and vn, if that end is not grounded)")
        if not used:
            return [], next((each for h, each in voltages.items() if h not in live), None)
        volts = voltages[used[0]] - (voltages[used[1]] if used[1:] else 0.0)
    others = [heading for heading in live if heading not in used]
    if others or (len(used) > 1 and not own):
        unused = f", and did not use {listed(others)}" if others else ""
        columns.notices.append(f"{file}: took {' - '.join(used)} for the device's voltage{unused}")
    return used, np.asarray(volts)


def _across(table: RawTable, headings: list[str]) -> list[str]:
    """The sensed voltages, if there are forced ones beside them."""
    if table.forced:
        return [heading for heading in headings if heading not in table.forced] or headings
    sensed = [heading for heading in headings if _SENSED.search(heading)]
    return sensed or [each for each in headings if not _FORCED.search(each)] or headings


def _are_two_ends(one: str, other: str) -> bool:
    """Such as V1 and V2, or Vsense+ and Vsense-."""
    words = [re.sub(r"[\s_.]", "", each).lower() for each in (one, other)]
    stems = [re.fullmatch(rf"(.+?){_SIDE}v?", word) for word in words]
    return len({stem and stem[1] for stem in stems}) == 1


def _current(
    file: str,
    found: Mapping[str, Mapping[str, Array]],
    stated: Mapping[str, Quantity],
    volts: Array | None,
    columns: Columns,
) -> tuple[str, Array, Array]:
    """The reading's heading, the voltage and the current. A resistance stands in for either."""
    currents = found["i"]
    if not currents or volts is None:
        if not found["r"]:
            raise InputError(
                f"{file}: no column holds the resistor's voltage; give one the meaning vp under "
                "`columns` in its entry under `data:`"
            )
        heading = _only(file, "resistance", found["r"], "the meaning it has")
        ohms = found["r"][heading]
        if currents:
            amperes = currents[_only(file, "current", currents, "ip")]
            return "resistance", amperes * ohms, amperes
        if volts is None:
            volts = np.full(len(ohms), _NOMINAL_VOLTS)
            columns.notices.append(f"{file}: states no bias; taken as {_NOMINAL_VOLTS:g} V")
        return "resistance", volts, volts / ohms
    own = [heading for heading in currents if heading in stated] or list(currents)
    power = {heading: float(np.nansum(volts * currents[heading])) for heading in own}
    # The two ends carry one current. The others are those of sense leads and the substrate.
    largest = max(map(abs, power.values()))
    ends = [heading for heading in own if abs(power[heading]) >= largest / 2]
    heading = next((each for each in ends if power[each] > 0), ends[0])
    if power[heading] < 0 and not (heading in stated and stated[heading].terminal == "n"):
        columns.notices.append(f"{file}: {heading} flows against the voltage, so it is negated")
    return heading, volts, currents[heading] * (-1.0 if power[heading] < 0 else 1.0)


def _only(file: str, what: str, found: Mapping[str, Array], meaning: str) -> str:
    if len(found) > 1:
        raise _unclear(file, what, list(found), meaning)
    return next(iter(found))


def _unclear(file: str, what: str, headings: list[str], meaning: str) -> InputError:
    return InputError(
        f"{file}: it is not known which of {listed(headings)} is the device's {what}; under "
        f"`columns` in its entry under `data:`, give that {meaning}, and the others `ignore`"
    )
