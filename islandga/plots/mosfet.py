"""The plots of a MOSFET's channel. Slopes are between neighbours, for data and model alike."""

from collections.abc import Iterator

import numpy as np

from islandga.plots import discrete, general
from islandga.plots.plot import Axis, Plot
from islandga.plots.traces import Trace, Values, logarithmic, overlay, reading, symmetric_log

KEY_PLOTS = ("Id-Vg", "Id-Vg, logarithmic", "Id-Vd")
_BACK_BIAS = ("vb", "ve")
_GM = "dId/dVgs, between neighbouring points."
_GDS = "dId/dVds, between neighbouring points. The scale is logarithmic on each side of zero."
_GM_OVER_ID = "d ln(Id)/dVgs, against the measured current, above the noise."


def plots(traces: list[Trace]) -> Iterator[Plot]:
    sweeps = [each for each in traces if _is_channel_sweep(each)]
    diode, blocking = discrete.off_sweeps(sweeps)
    apart = set(map(id, diode + blocking))
    yield from _channel_plots([each for each in sweeps if id(each) not in apart])
    yield from discrete.off_plots(diode, blocking)
    yield from general.plots([each for each in traces if not _is_channel_sweep(each)])


def groups(traces: list[Trace]) -> list[str]:
    """The body and substrate biases by which the series are grouped, nearest to zero first."""
    channel = [each for each in traces if _is_channel_sweep(each)]
    back = _varied_back_bias(channel)
    channel.sort(key=lambda each: [abs(each.held.get(name, 0.0)) for name in back])
    return list(dict.fromkeys(each.label(back) for each in channel))


def _is_channel_sweep(trace: Trace) -> bool:
    return trace.swept in ("vg", "vd")


def _channel_plots(traces: list[Trace]) -> Iterator[Plot]:
    back = _varied_back_bias(traces)
    transfers, outputs = ([t for t in traces if t.swept == drive] for drive in ("vg", "vd"))
    current, decades = Axis("Id", "A"), logarithmic("id", traces)
    yield from overlay("Id-Vg", current, transfers, reading("id"), grouped_by=back)
    yield from overlay("Id-Vg, logarithmic", decades, transfers, reading("id"), grouped_by=back)
    yield from overlay("Id-Vd", current, outputs, reading("id"), grouped_by=back)
    yield from overlay("gm", Axis("gm", "S"), transfers, _slope, grouped_by=back, definition=_GM)
    gds = overlay("gds", Axis("gds", "S"), outputs, _slope, grouped_by=back, definition=_GDS)
    yield from map(symmetric_log, gds)
    gm_over_id, level = Axis("gm/Id", "1/V", limits=(0.0, None)), Axis("|Id|", "A", log=True)
    yield from overlay(
        "gm/Id",
        gm_over_id,
        transfers,
        _gm_over_id,
        x=level,
        grouped_by=back,
        definition=_GM_OVER_ID,
    )
    linear = _at_lowest_vds(transfers)
    yield from discrete.on_resistance(linear)
    if _varied_back_bias(linear):
        title = f"Body effect at {linear[0].label(['vd'])}"
        yield from overlay(title, decades, linear, reading("id"))
    for name, title in (("ib", "Body current"), ("ig", "Gate current")):
        axis = logarithmic(name, traces)
        for curves in (transfers, outputs):
            if any(_is_above_noise(trace, name) for trace in curves):
                named = f"{title} against {curves[0].x_axis.label}"
                yield from overlay(named, axis, curves, reading(name), grouped_by=back)


def _varied_back_bias(traces: list[Trace]) -> tuple[str, ...]:
    return tuple(name for name in _BACK_BIAS if len({t.held.get(name, 0.0) for t in traces}) > 1)


def _at_lowest_vds(transfers: list[Trace]) -> list[Trace]:
    driven = [each for each in transfers if each.held.get("vd")]
    lowest = min((abs(each.held["vd"]) for each in driven), default=0.0)
    return [each for each in driven if abs(each.held["vd"]) == lowest]


def _is_above_noise(trace: Trace, name: str) -> bool:
    if name not in trace.values:
        return False
    values = trace.values[name]
    return bool((np.fmax(abs(values.measured), abs(values.modelled)) > trace.floors[name]).any())


def _slope(trace: Trace) -> Values | None:
    if "id" not in trace.values:
        return None
    x, measured, modelled, _ = trace.values["id"].kept()
    spans = x[1:] - x[:-1]
    slopes = ((each[1:] - each[:-1]) / spans for each in (measured, modelled))
    return Values(x[:-1] + spans / 2, *slopes)


def _gm_over_id(trace: Trace) -> Values | None:
    """gm/Id of data and model against the measured current, above noise and GIDL."""
    if "id" not in trace.values:
        return None
    x, measured, modelled = (each[:: trace.polarity] for each in trace.values["id"].kept()[:3])
    if not len(x):
        return None
    current_in = trace.polarity * measured
    first = int(np.fmin(current_in, np.inf).argmin())
    clear = (current_in >= trace.floors["id"]) & (np.arange(len(x)) >= first)
    logs = [np.log(np.where(clear, trace.polarity * each, np.nan)) for each in (measured, modelled)]
    spans = np.abs(x[1:] - x[:-1])
    level = np.exp((logs[0][1:] + logs[0][:-1]) / 2)
    return Values(level, *((each[1:] - each[:-1]) / spans for each in logs))
