"""Columns whose terminal is unknown, such as V1 and I3."""

import re
from collections.abc import Sequence

import numpy as np

from islandga.families import BIPOLAR, DIODE, MOSFET, UNKNOWN, family_of
from islandga.measurements.assembly.channels import CHANNEL_CURRENT
from islandga.measurements.curve import Curve
from islandga.measurements.missing import bipolar_channels, diode_channels, mosfet_channels
from islandga.measurements.missing.channels import Channels
from islandga.measurements.missing.record import Missing
from islandga.measurements.notices import listed
from islandga.measurements.readers.units import split_unit
from islandga.measurements.recipe_lines import columns_line

_FAMILIES = {
    MOSFET: (mosfet_channels.meanings, "a MOSFET has vg, vd, vs, vb and id"),
    BIPOLAR: (bipolar_channels.meanings, "a bipolar has vb, vc, ve, ib and ic"),
    DIODE: (diode_channels.meanings, "a diode has vp and ip"),
}
"""For each family, what works out its channels from the data, and the names that they can have."""
# Numbers that were derived from a reading, or whose unit is not understood.
_DERIVED = re.compile(r"log|sqrt|\bln|^g_?[md]|per|norm|dens|/|[ _][(\[]|\[", re.I)
_MAX_OFFERED = 12


def unnamed_columns(curves: Sequence[Curve], terminals: Sequence[str]) -> Missing | None:
    """`terminals` are those of the model that was asked for, or none."""
    first = curves[0]
    family = family_of(terminals or first.terminals)
    if not _unnamed(first, terminals):
        return None
    channels = _channels(curves, terminals)
    headings = [first.origin.headings[name][0] for name in channels.unnamed]
    cause = f"it is not known which terminal is meant by {listed(headings)}"
    rule, names = _FAMILIES[MOSFET if family is UNKNOWN else family]
    # One voltage and one current can be any device.
    can_tell = family is not UNKNOWN or len(channels.drives) > 1
    if can_tell and _are_plain(channels) and (meanings := rule(channels)):
        units = {name: split_unit(first.origin.headings[name][1])[1] for name in meanings}
        line = columns_line(
            first.origin, {n: f"{m} ({units[n]})" if units[n] else m for n, m in meanings.items()}
        )
        return Missing(cause, "columns", line, "for a MOSFET" if family is UNKNOWN else "")
    if family is UNKNOWN:
        names = "; ".join(names for _, names in _FAMILIES.values())
    blanks = dict.fromkeys(channels.unnamed[:_MAX_OFFERED], "<meaning>")
    return Missing(f"{cause} ({names})", "columns", columns_line(first.origin, blanks))


def _unnamed(first: Curve, terminals: Sequence[str]) -> list[str]:
    stated = [name for name in first.terminals if name not in first.assumed]
    unnamed = [f"v{name}" for name in stated if len(name) > 1]
    if not any(len(name) == 2 or name in first.probes for name in first.measured):
        unnamed += first.measured
    if family_of(terminals) is DIODE and stated == ["d"] and list(first.measured) == ["id"]:
        unnamed = ["vd", "id"]  # A diode's Vd and Id.
    return [name for name in unnamed if name in first.origin.headings]


def _channels(curves: Sequence[Curve], terminals: Sequence[str]) -> Channels:
    first = curves[0]
    stated = [name for name in first.terminals if name not in first.assumed]
    usable = np.concatenate([curve.usable for curve in curves])
    return Channels(
        drives={
            f"v{name}": np.concatenate([curve.terminals[name].values for curve in curves])[usable]
            for name in stated
        },
        currents={
            name: np.nan_to_num(np.concatenate([curve.measured[name] for curve in curves])[usable])
            for name in first.measured
            if name[0] == "i"
        },
        unnamed=_unnamed(first, terminals),
        headings={name: heading for name, (heading, _) in first.origin.headings.items()},
        terminals=terminals,
    )


def _are_plain(channels: Channels) -> bool:
    """Whether the unnamed columns can be taken for voltages and currents as they are."""
    headings = {name: channels.headings[name] for name in channels.unnamed}
    currents = [heading for name, heading in headings.items() if name in channels.currents]
    return (
        any(values.any() for values in channels.currents.values())
        and not any(map(_DERIVED.search, headings.values()))
        and not any(CHANNEL_CURRENT.fullmatch(h) for n, h in headings.items() if n[0] == "v")
        and (len(currents) < 2 or all(map(CHANNEL_CURRENT.fullmatch, currents)))
    )
