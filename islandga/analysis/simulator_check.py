"""The written card in ngspice, against our own evaluation at the measured points."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from islandga.analysis.comparison import Comparison
from islandga.arrays import Array, Indices, Mask
from islandga.cards.model_card import ModelCard
from islandga.cards.parameter_sets import LibrarySets
from islandga.cards.read import read_card_file
from islandga.cards.source import CardSource
from islandga.errors import InputError, RunError
from islandga.formatting import counted, place
from islandga.models.ngspice_versions import OLDEST
from islandga.points.channel import has_channel
from islandga.points.points import Points, drives
from islandga.quantities import CAPACITANCE
from islandga.result_types import Status, Verification, WorstDifference
from islandga.runs.outputs import CARD
from islandga.spice import osdi
from islandga.spice.card_file import definitions
from islandga.spice.circuit import POWER_OPTIONS, Call, Circuit
from islandga.spice.dialects import DEFAULT, dialect_named
from islandga.spice.library.includes import read_statements
from islandga.spice.library.nominal import nominal_definitions
from islandga.spice.library.notices import Notices
from islandga.spice.ngspice import Simulation, small_signal, sweep
from islandga.spice.process import UnsolvedError, account, at_once
from islandga.spice.versions import default_version, installed_version

TOLERANCE = 1e-4
_LEAST = {"i": 1e-8, "v": 1e-2, "c": 1e-15}
"""Smaller values count as this large, so that 1 pA or 1 uV of rounding is no difference."""
_ROUNDING = 1e-13
"""Of a potential, for a resistor that is a few hundred times smaller than the on-resistance."""
_ABOUT_THE_INSTANCE = re.compile(r"\bP[ds] = \S+ is less than W")
"""Said of any device whose perimeters are not stated, whatever its card."""
_CONVERGENCE_AIDS = re.compile(r"gmin|singular matrix|source step")
"""With a thermal pin, ngspice's Jacobian is inexact, so it needs these whatever the card."""
_Found = TypeVar("_Found")
_Circuits = Callable[[Mapping[str, float], Mapping[str, Array]], Circuit]
"""(a device, its biases) -> what simulates it."""


class Sample(NamedTuple):
    """How much is simulated, of the currents and of the capacitances."""

    devices: tuple[int, int]
    points_each: tuple[int, int]


QUICK = Sample(devices=(8, 3), points_each=(150, 6))
THOROUGH = Sample(devices=(10**9, 10**9), points_each=(10**9, 40))
"""Every current. A capacitance costs ngspice several analyses."""


@dataclass
class _Tally:
    points: int = 0
    devices: set[int] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)
    largest: float = -1.0
    worst: WorstDifference | None = None

    def add(
        self,
        comparison: Comparison,
        at: Indices,
        name: str,
        theirs: Array,
        rounding: Array | float = 0.0,
    ) -> None:
        points, ours = comparison.points, comparison.modelled[name][at]
        is_read = np.isfinite(points.measured[name][at])
        beyond = np.maximum(np.abs(theirs - ours) - rounding, 0.0)
        shares = beyond / np.maximum(np.abs(ours), _LEAST[name[0]])
        # Where one side has no solution, all of the value is in doubt.
        shares = np.where(is_read, np.nan_to_num(shares, nan=1.0, posinf=1.0), -1.0)
        n = int(np.argmax(shares))
        if shares[n] > self.largest:
            device = points.devices[points.device[at[n]]]
            self.largest = float(shares[n])
            self.worst = {
                "device": device.label,
                "bias": drives(device, points.terminals, points.bias[at[n]]),
                "quantity": name,
                "islandga": float(ours[n]),
                "ngspice": float(theirs[n]),
            }


def verify(comparison: Comparison, card: Path, name: str, sample: Sample) -> Verification:
    """ngspice cannot load another simulator's file, so that is read back and written for it."""
    own = comparison.card
    if own.dialect == DEFAULT:
        return _verify(comparison, card, name, sample)
    try:
        text = read_card_file(CardSource(path=str(card)), model=own.evaluator.model).text
    except InputError as error:
        return _entry("fail", f"The card cannot be read back: {error}", _Tally())
    # The card is not for this ngspice, so both sides take the installed one's equations.
    installed = replace(comparison, card=own.for_ngspice(default_version()))
    found = _in_file(text, lambda path: _verify(installed, path, name, sample))
    if found["status"] != "skipped":
        title = dialect_named(own.dialect).title
        found["detail"] += f". The card was read back and run in ngspice, not in {title}"
    return found


def _verify(comparison: Comparison, card: Path, name: str, sample: Sample) -> Verification:
    comparison = comparison.without_leads
    if not shutil.which("ngspice"):
        return not_done("ngspice is not on the PATH")
    model = comparison.card.evaluator.model
    if model.verilog_a and (obstacle := osdi.obstacle(model)):
        return not_done(obstacle)
    tally = _Tally()
    try:
        circuit = _circuits(comparison.card, card, name)
        _currents(comparison, circuit, sample, tally)
        _capacitances(comparison, circuit, sample, tally)
    except (RunError, OSError, ValueError) as error:
        return _entry("fail", f"The simulation broke off: {error}", tally)
    if not tally.worst:
        return not_done("the model has none of the measured quantities")
    worst = tally.worst
    detail = (
        f"The largest difference on {counted(tally.points, 'point')} of "
        f"{counted(len(tally.devices), 'device')} is {tally.largest:.1e} (limit {TOLERANCE:.0e})"
    )
    detail += f", with {osdi.origin(model)}" if model.verilog_a else ""
    if tally.largest > TOLERANCE:
        where = f", in {worst['quantity']} at {place(worst['device'], worst['bias'])}"
        cause = account(0, tally.warnings)
        cause += "" if model.verilog_a else _other_version(comparison.card.ngspice)
        return _entry("fail", f"{detail}{where}; {cause}", tally)
    harmless = [_ABOUT_THE_INSTANCE]
    harmless += [_CONVERGENCE_AIDS] * comparison.card.evaluator.model.has_thermal_pin
    if warnings := sum(not any(h.search(each) for h in harmless) for each in set(tally.warnings)):
        return _entry("warn", f"{detail}, but ngspice gave {counted(warnings, 'warning')}", tally)
    return _entry("pass", detail, tally)


def _other_version(own: int) -> str:
    installed = installed_version()
    if installed is None or installed == own or installed < OLDEST:
        return ""
    return f"; the card is for ngspice {own}, so fit again with --ngspice {installed} --fresh"


def verify_text(comparison: Comparison, text: str, sample: Sample) -> Verification:
    """The same for a card that is in no file."""
    return _in_file(text, lambda path: verify(comparison, path, comparison.card.name, sample))


def _in_file(text: str, check: Callable[[Path], Verification]) -> Verification:
    try:
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, CARD)
            path.write_bytes(text.encode())
            return check(path)
    except OSError as error:
        return not_done(f"no temporary file can be written ({error.strerror})")


def not_done(reason: str) -> Verification:
    return _entry("skipped", f"Not simulated: {reason}", _Tally())


def _entry(status: Status, detail: str, tally: _Tally) -> Verification:
    return {
        "status": status,
        "detail": detail,
        "points": tally.points,
        "devices": len(tally.devices),
        "largest_difference": tally.largest if tally.worst else None,
        "tolerance": TOLERANCE,
        "worst": tally.worst,
        "warnings": list(dict.fromkeys(tally.warnings)),
    }


def _circuits(card: ModelCard, path: Path, name: str) -> _Circuits:
    """A moved library is called as a netlist would call it, with its random draws turned off."""
    model = card.evaluator.model
    if not (card.library_text and isinstance(card.sets, LibrarySets)):
        return partial(Circuit, definitions(path, model), name, model)
    library = card.sets.library
    text = nominal_definitions(read_statements(path, library.section, Notices()))
    wrapper = library.connections
    letter, spare = ("x", len(wrapper.ports) - len(wrapper.nodes)) if wrapper else (model.letter, 0)

    def circuit(instance: Mapping[str, float], volts: Mapping[str, Array]) -> Circuit:
        call = Call(letter, library.call(model.element(instance).parameters), spare)
        return Circuit(text, name, model, instance, volts, call=call)

    return circuit


def _currents(comparison: Comparison, circuit: _Circuits, sample: Sample, tally: _Tally) -> None:
    points = comparison.points
    chosen = points.usable & ~np.isfinite(points.reading(CAPACITANCE))
    sampled = {
        number: _whole_curves(points, own, sample.points_each[0])
        for number, own in _by_device(points, chosen, sample.devices[0])
    }
    with at_once(partial(_solved, sweep), _at_points(circuit, points, sampled)) as results:
        for (number, at), found in zip(sampled.items(), results, strict=True):
            rounding = _rounding(comparison, number, at, found)
            for quantity in sorted(comparison.modelled.keys() & found.quantities.keys()):
                theirs = found.quantities[quantity]
                tally.add(comparison, at, quantity, theirs, rounding * (quantity[0] == "i"))
            tally.warnings += [" ".join(line.split()) for line in found.complaints]
            tally.points += len(at)
            tally.devices.add(number)


def _at_points(
    circuit: _Circuits, points: Points, sampled: dict[int, Indices]
) -> Iterator[Circuit]:
    for number, at in sampled.items():
        volts = dict(zip(points.terminals, points.bias[at].T, strict=True))
        yield circuit(points.devices[number].instance, volts)


def _solved(analysis: Callable[[Circuit], _Found], circuit: Circuit) -> _Found:
    """Through milliohms, ngspice cannot converge to the tight tolerances."""
    try:
        return analysis(circuit)
    except UnsolvedError:
        return analysis(replace(circuit, options=POWER_OPTIONS))


def _rounding(comparison: Comparison, device: int, at: Indices, found: Simulation) -> Array:
    """Amperes. ngspice finds the current through milliohms from two potentials that nearly cancel.

    That shows in the sum of its currents, and counts as far as the on-resistance can explain it.
    """
    points = comparison.points
    if not has_channel(points):
        return np.zeros(len(at))
    volts, amperes = np.abs(points.drive("d")), np.nan_to_num(np.abs(points.reading("id")))
    own = (points.device == device) & points.usable & (volts > 0)
    siemens = np.max(amperes[own] / volts[own], initial=0.0)
    imbalance = np.nan_to_num(np.abs(np.sum(list(found.currents.values()), axis=0)))
    most: Array = np.minimum(imbalance, _ROUNDING * volts[at] * siemens)
    return most


def _capacitances(
    comparison: Comparison, circuit: _Circuits, sample: Sample, tally: _Tally
) -> None:
    points = comparison.points
    if CAPACITANCE not in comparison.modelled:
        return
    chosen = points.usable & np.isfinite(points.reading(CAPACITANCE))
    sampled = {
        number: _evenly(own, sample.points_each[1])
        for number, own in _by_device(points, chosen, sample.devices[1])
    }
    column = points.terminals.index
    with at_once(partial(_solved, small_signal), _at_points(circuit, points, sampled)) as results:
        for (number, at), matrix in zip(sampled.items(), results, strict=True):
            high, low = (side[points.curve[at]] for side in (points.curves.high, points.curves.low))
            read = np.zeros(len(at))
            for (sensed, moved), values in matrix.items():
                read -= values * (low[:, column(sensed)] & high[:, column(moved)])
            tally.add(comparison, at, CAPACITANCE, read)
            tally.points += len(at)
            tally.devices.add(number)


def _by_device(points: Points, chosen: Mask, most: int) -> Iterator[tuple[int, Indices]]:
    for number in _evenly(np.unique(points.device[chosen]), most).tolist():
        yield number, np.flatnonzero(chosen & (points.device == number))


def _whole_curves(points: Points, at: Indices, most: int) -> Indices:
    """Each is swept from off to on, as our evaluation does: a floating body remembers."""
    curves = np.unique(points.curve[at])
    kept = _evenly(curves, max(2, most * len(curves) // len(at)))
    at = at[np.isin(points.curve[at], kept)]
    at = _evenly(at, 2 * most)
    return at[np.lexsort((points.polarity * points.sweep[at], points.curve[at]))]


def _evenly(values: Indices, most: int) -> Indices:
    places = np.linspace(0, len(values) - 1, min(most, len(values)))
    return values[np.round(places).astype(np.intp)]
