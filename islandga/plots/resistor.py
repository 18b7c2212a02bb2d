"""A resistor's current, and its resistance, which shows what the straight line hides."""

from collections.abc import Iterator

import numpy as np

from islandga.plots.plot import Axis, Plot
from islandga.plots.traces import Trace, Values, overlay, reading

KEY_PLOTS = ("I-V", "Resistance")
_LEAST_SHARE_OF_PEAK = 0.1


def plots(traces: list[Trace]) -> Iterator[Plot]:
    yield from overlay("I-V", Axis("I", "A"), traces, reading("ip"))
    definition = "V / I, from a tenth of the largest voltage."
    yield from overlay("Resistance", Axis("R", "ohm"), traces, _resistance, definition=definition)


def _resistance(trace: Trace) -> Values | None:
    if (values := trace.values.get("ip")) is None:
        return None
    size = np.abs(values.x)
    volts = np.where(size >= _LEAST_SHARE_OF_PEAK * size.max(), values.x, np.nan)

    def ohms(amperes: np.ndarray) -> np.ndarray:
        return np.asarray(volts / np.where(amperes == 0, np.nan, amperes))

    excluded = None if values.excluded is None else ohms(values.excluded)
    return Values(values.x, ohms(values.measured), ohms(values.modelled), excluded)
