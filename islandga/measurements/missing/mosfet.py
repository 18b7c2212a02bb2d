"""Plausibility of a MOSFET's I-V data: missing biases, units and signs."""

from collections.abc import Iterator, Sequence

import numpy as np

from islandga.arrays import Array
from islandga.measurements.curve import Curve, Origin
from islandga.measurements.junctions import junction_structures
from islandga.measurements.missing.mosfet_channels import gate_direction
from islandga.measurements.missing.record import Missing
from islandga.measurements.mosfet import is_named_pmos
from islandga.measurements.readers.units import split_unit
from islandga.measurements.recipe_lines import bias_line, columns_line, negated

# The best transistors pass a few milliamperes for each micrometre of width.
_MAX_AMPERES_PER_METRE = 3e4
_MAX_AMPERES = 200.0
# A power module, in a pulse.
_MAX_DISCRETE_AMPERES = 5e3
# An ordinary one stays below these, in A/m and in A/V^2 for each square.
_USUAL_AMPERES_PER_METRE = 3e3
_USUAL_GAIN = 1e-3
_CURRENT_UNITS = {"mA": 1e-3, "uA": 1e-6, "nA": 1e-9}
_MAX_GATE_VOLTS = 200.0
# Beside a gate in millivolts, a column that stays below the first is in volts, and one that
# reaches the second is not.
_UNCLEAR_UNIT = (5.0, 20.0)
_MIN_CHANNEL_AMPERES = 1e-6


def missing_biases(curves: Sequence[Curve], is_discrete: bool = False) -> Iterator[Missing]:
    first = curves[0]
    if "id" not in first.measured or junction_structures(curves):
        return
    if missing := [f"v{terminal}" for terminal in "dg" if terminal not in first.terminals]:
        yield _unstated(missing[0], curves)
        return
    volts = {
        terminal: np.concatenate([curve.voltage(terminal)[curve.usable] for curve in curves])
        for terminal in "gdbe"
        if terminal in first.terminals
    }
    current = np.concatenate([curve.measured["id"][curve.usable] for curve in curves])
    if not len(current):
        return
    peak = np.abs(current).max()
    given = first.device.parameters
    most = min(_MAX_AMPERES, _MAX_AMPERES_PER_METRE * given.get("w", 1) * given.get("m", 1))
    if np.abs(volts["g"]).max() > _MAX_GATE_VOLTS:
        yield _in_millivolts(volts, first.origin)
    elif peak > (_MAX_DISCRETE_AMPERES if is_discrete else most):
        yield _too_large(peak, float(np.abs(volts["g"]).max()), first)
    elif peak > max(100 * first.noise, 1e-9):
        yield from _sign_errors(volts, current, first)


def _unstated(bias: str, curves: Sequence[Curve]) -> Missing:
    first = curves[0]
    sweeps = {tuple(t.values[0] for t in curve.terminals.values()) for curve in curves}
    if len(sweeps) == len(curves):
        cause, value = f"does not state {bias}", "<volts>"
    else:
        cause = f"does not state {bias} for any of its {len(curves)} curves"
        value = f"[{', '.join(['<volts>'] * len(curves))}]" if len(curves) < 9 else "[<volts>, ...]"
    return Missing(cause, "bias", bias_line(first.origin, {bias: value}))


def _meaning(origin: Origin, name: str) -> str:
    return origin.headings.get(name, ("", name))[1]


def _with_unit(origin: Origin, name: str, unit: str) -> str:
    return f"{split_unit(_meaning(origin, name))[0]} ({unit})"


def _relabelled(
    cause: str, origin: Origin, meanings: dict[str, str], condition: str = ""
) -> Missing:
    if not meanings or not meanings.keys() <= origin.headings.keys():
        return Missing(f"{cause}; correct the data, or its entry under `data:`", "", "")
    return Missing(cause, "columns", columns_line(origin, meanings), condition)


def _too_large(peak: float, gate: float, curve: Curve) -> Missing:
    """The unit on offer is the largest in which an ordinary transistor passes this current."""
    cause = f"a drain current of {peak:.3g} A is too large for this size, so a unit or M is missing"
    given, unit, condition = curve.device.parameters, "<unit>", ""
    if {"w", "l"} <= given.keys():
        per_metre = min(_USUAL_AMPERES_PER_METRE, _USUAL_GAIN * gate**2 / given["l"])
        usual = per_metre * given["w"] * given.get("m", 1)
        unit = next((name for name, size in _CURRENT_UNITS.items() if peak * size < usual), unit)
        condition = f"if it is in {unit}" if unit in _CURRENT_UNITS else ""
    return _relabelled(cause, curve.origin, {"id": _with_unit(curve.origin, "id", unit)}, condition)


def _in_millivolts(volts: dict[str, Array], origin: Origin) -> Missing:
    meanings = {}
    for name in origin.headings:
        terminal = name[1:].replace("s", "")
        if name[0] == "v" and terminal in volts:
            largest = np.abs(volts[terminal]).max()
            if largest > _UNCLEAR_UNIT[0]:
                unit = "mV" if largest >= _UNCLEAR_UNIT[1] else "<unit>"
                meanings[name] = _with_unit(origin, name, unit)
    if "vs" in origin.headings and meanings.keys() >= {"vg", "vd"}:
        meanings["vs"] = _with_unit(origin, "vs", "mV")
    cause = f"a gate at {np.abs(volts['g']).max():g} V needs a unit"
    return _relabelled(cause, origin, meanings)


def _sign_errors(volts: dict[str, Array], current: Array, curve: Curve) -> Iterator[Missing]:
    """A MOSFET is passive, and its gate turns it on in the direction of its drain's voltage."""
    origin, vds, peak = curve.origin, volts["d"], np.abs(current).max()
    is_source_assumed = "s" in curve.assumed
    unbiased = np.abs(current[np.abs(vds) < 1e-3]).max(initial=0.0) > 0.5 * peak
    is_active = np.dot(vds, current) < 0
    drain = int(np.sign(vds.sum()))
    gate = gate_direction(volts["g"], [v for t, v in volts.items() if t != "g"], current)
    is_opposed = gate * drain < 0 and (vds * drain > -1e-3).all()
    if unbiased and np.ptp(vds) > 0.1 and is_source_assumed:
        cause = "the current is largest with the drain at 0 V, so the source was not at ground"
        yield Missing(cause, "bias", bias_line(origin, {"vs": _source_volts(vds, current)}))
    elif is_opposed and {"vd", "vs"} <= origin.headings.keys():
        if is_active or peak > _MIN_CHANNEL_AMPERES:
            yield _swapped(origin, gate, negate=not is_active and not origin.magnitudes)
    elif is_active and is_opposed and drain > 0 and is_source_assumed:
        cause = (
            "the gate turns on a PMOS, but the drain is positive, so the source was not at ground"
        )
        yield Missing(cause, "bias", bias_line(origin, {"vs": _source_volts(vds, current)}))
    elif is_active and is_opposed:
        yield _relabelled(
            "the drain's voltage has the wrong sign for the gate and the current", origin, {}
        )
    elif is_active and (drain < 0 or is_named_pmos(curve.file)) and not origin.magnitudes:
        yield _without_signs(origin, drain)
    elif is_active:
        cause = "the drain current flows against the bias"
        condition = "if the source was at ground" if is_source_assumed and not gate else ""
        yield _relabelled(cause, origin, {"id": negated(_meaning(origin, "id"))}, condition)


def _without_signs(origin: Origin, drain: int) -> Missing:
    if drain > 0:
        return Missing("it is named PMOS, and only its current is negative", "magnitudes", "true")
    cause = "the drain current is positive at a negative drain bias"
    if "id" in origin.headings and _meaning(origin, "id").startswith("-"):
        return _relabelled(cause, origin, {"id": negated(_meaning(origin, "id"))})
    return Missing(cause, "magnitudes", "true")


def _swapped(origin: Origin, gate: int, negate: bool) -> Missing:
    device, side = ("an NMOS", "below") if gate > 0 else ("a PMOS", "above")
    cause = (
        f"drain and source are swapped: the gate turns on {device}, "
        f"but the drain is {side} the source"
    )
    meanings = {}
    for old, new in (("vd", "vs"), ("vs", "vd")):
        name, unit = split_unit(_meaning(origin, old))
        meanings[old] = "-" * name.startswith("-") + new + (f" ({unit})" if unit else "")
    if negate:
        meanings["id"] = negated(_meaning(origin, "id"))
    condition = "after removing `magnitudes`" if origin.magnitudes and gate > 0 else ""
    return _relabelled(cause, origin, meanings, condition)


def _source_volts(drain: Array, current: Array) -> str:
    """The drain's voltage at which no current flows whatever the gate, if the data reach it."""
    levels, index = np.unique(drain.round(3), return_inverse=True)
    largest = np.zeros(len(levels))
    np.maximum.at(largest, index, np.abs(current))
    quietest = largest.argmin()
    # Leakage may remain, but far less than flows one step away.
    is_zero = len(levels) > 2 and largest[quietest] < 0.15 * np.sort(largest)[1]
    return f"{levels[quietest]:g}" if is_zero else "<volts>"
