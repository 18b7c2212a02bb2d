"""A discrete MOSFET's own plots: its on-resistance, its body diode and its breakdown."""

from collections.abc import Iterator

import numpy as np

from islandga.plots.plot import Axis, Plot
from islandga.plots.traces import Trace, Values, logarithmic, overlay, reading

_FAR_BEYOND = 2.0
"""Times the highest Vds of the other curves."""
_MOST_OHMS = 30.0
"""Times the least on-resistance."""
_ON_RESISTANCE = "Vds / Id, at the lowest Vds."


def off_sweeps(traces: list[Trace]) -> tuple[list[Trace], list[Trace]]:
    """Those of the body diode and of the breakdown, which would dwarf the output curves."""
    off = [each for each in traces if each.swept == "vd" and each.held.get("vg") == 0]
    is_off = set(map(id, off))
    on = [each.drives["vd"] for each in traces if id(each) not in is_off and "vd" in each.drives]
    if not (off and on):
        return [], []
    drains = np.concatenate(on)
    sign, highest = np.sign(drains.sum()), np.abs(drains).max()
    return (
        [each for each in off if (sign * each.drives["vd"]).max() <= 0],
        [each for each in off if (sign * each.drives["vd"]).max() > _FAR_BEYOND * highest],
    )


def off_plots(diode: list[Trace], blocking: list[Trace]) -> Iterator[Plot]:
    yield from overlay("Body diode", Axis("Id", "A"), diode, reading("id"))
    yield from overlay("Body diode, logarithmic", logarithmic("id", diode), diode, reading("id"))
    yield from overlay("Breakdown", logarithmic("id", blocking), blocking, reading("id"))


def on_resistance(linear: list[Trace]) -> list[Plot]:
    """From the transfer curves at the lowest Vds, of a part without a body terminal."""
    own = [each for each in linear if "vb" not in each.drives and "id" in each.values]
    axis = Axis("Rds", "ohm", log=True)
    return overlay("On-resistance", axis, own, _resistance, definition=_ON_RESISTANCE)


def _resistance(trace: Trace) -> Values:
    x, measured, modelled, _ = trace.values["id"].kept()
    on = _MOST_OHMS * np.abs(measured) >= np.abs(measured).max(initial=0.0)
    return Values(x[on], *(trace.held["vd"] / each[on] for each in (measured, modelled)))
