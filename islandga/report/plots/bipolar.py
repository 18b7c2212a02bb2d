"""The plots of a bipolar transistor."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from islandga.report.plots import general
from islandga.report.plots.plot import Axis, Plot
from islandga.report.plots.traces import Trace, Values, family, logarithmic, reading


def plots(traces: list[Trace]) -> Iterator[Plot]:
    """On an output curve the base is held; on a Gummel plot, a junction's bias is swept."""
    outputs = [each for each in traces if _is_output(each)]
    gummels = [each for each in traces if not _is_output(each)]
    for swept in dict.fromkeys(each.swept for each in gummels):
        for collector in ("ic", "ie"):
            own = [t for t in gummels if t.swept == swept and _collector(t) == collector]
            yield from _gummel(own, collector)
    for swept, base in dict.fromkeys((each.swept, "ib" in each.held) for each in outputs):
        own = [each for each in outputs if (each.swept, "ib" in each.held) == (swept, base)]
        yield from general.plots(own, decades=False)


def _is_output(trace: Trace) -> bool:
    if "ib" in trace.held or "ib" not in trace.values:
        return True
    other = {"vc": "ve", "ve": "vc"}.get(trace.swept, "")
    return trace.polarity * (trace.held.get("vb", 0.0) - trace.held.get(other, np.inf)) > 0


def _collector(trace: Trace) -> str:
    """The emitter collects in reverse operation, which shows as the sign of Ic."""
    if "ic" not in trace.values:
        return "ie"
    is_reverse = trace.polarity * np.nansum(trace.values["ic"].measured) < 0
    return "ie" if is_reverse and "ie" in trace.values else "ic"


def _gummel(traces: list[Trace], collector: str) -> Iterator[Plot]:
    axis = replace(logarithmic("ib", traces), label="|I|")
    title, name = "Gummel plot" + ", reverse" * (collector == "ie"), collector.capitalize()
    parts = {q: family(title, axis, traces, reading(q)) for q in (collector, "ib")}
    series = [
        replace(each, label=f"{quantity.capitalize()}, {each.label}".rstrip(", "))
        for quantity, found in parts.items()
        for plot in found
        for each in plot.series
    ]
    for plot in parts["ib"]:
        yield replace(plot, series=[replace(each, colour=n) for n, each in enumerate(series)])
    gain, level = Axis(f"|{name} / Ib|", limits=(0.0, None)), Axis(f"|{name}|", "A", log=True)
    title = "Current gain" + ", reverse" * (collector == "ie")
    yield from family(title, gain, traces, lambda trace: _gain(trace, collector), x=level)


def _gain(trace: Trace, collector: str) -> Values | None:
    if collector not in trace.values:
        return None
    out, base = trace.values[collector], trace.values["ib"]
    clear = (abs(out.measured) >= trace.floors[collector]) & (
        abs(base.measured) >= trace.floors["ib"]
    )
    gains = (out.measured / base.measured, out.modelled / base.modelled)
    return Values(out.measured, *(np.where(clear, abs(each), np.nan) for each in gains))
