"""Infers the state of every terminal from the drives that a file states."""

from collections.abc import Collection, Mapping

import numpy as np

from islandga.arrays import Array
from islandga.families import BIPOLAR, DIODE, MOSFET, Family, family_of
from islandga.measurements.assembly import mosfet_terminals
from islandga.measurements.assembly.terminal_states import TerminalStates
from islandga.measurements.curve import Drive, Terminal
from islandga.measurements.readers.column_names import Quantity


def _ground_emitter(states: TerminalStates) -> None:
    states.hold("e")


def _ground_diode(states: TerminalStates) -> None:
    states.hold("n")
    states.hold("p")


_DEFAULTS = {MOSFET: mosfet_terminals.add_defaults, BIPOLAR: _ground_emitter, DIODE: _ground_diode}
"""For each family, what supplies the terminals that a file does not mention."""


def infer_terminals(
    drives: Mapping[Quantity, Array],
    readings: Collection[Quantity],
    floating: Collection[str],
    probed: tuple[str, str],
) -> TerminalStates:
    states = TerminalStates(len(next(iter(drives.values()))))
    mentioned = {q.terminal for q in (*drives, *readings)} | {q.reference for q in drives}
    family = family_of(mentioned)
    _set_drives(states, drives, family.reference)
    for terminal in floating:
        states.terminals[terminal] = Terminal(Drive.FLOATING, np.zeros(states.rows))
    capacitances = [quantity for quantity in readings if quantity.kind == "c"]
    if any(quantity.is_common_source for quantity in capacitances):
        mosfet_terminals.rest_at_source(states)
    for quantity in capacitances:
        _set_probes(states, quantity, family, probed, is_only_capacitance=len(capacitances) == 1)
    if family in _DEFAULTS:
        _DEFAULTS[family](states)
    return states


def _set_drives(states: TerminalStates, drives: Mapping[Quantity, Array], reference: str) -> None:
    """Set ground-referred drives first, then resolve differences such as Vgs against them."""
    differences = []
    for quantity, values in drives.items():
        if quantity.reference:
            differences.append(quantity)
        else:
            drive = Drive.VOLTAGE if quantity.kind == "v" else Drive.CURRENT
            states.terminals[quantity.terminal] = Terminal(drive, values)
            states.driven[quantity] = quantity.terminal
    known = states.terminals
    while differences := [
        q for q in differences if not (q.terminal in known and q.reference in known)
    ]:
        reachable = [q for q in differences if q.terminal in known or q.reference in known]
        if not reachable:
            ends = {end for q in differences for end in (q.terminal, q.reference)}
            states.hold(reference if reference in ends else differences[0].reference)
            continue
        quantity = reachable[0]
        if quantity.reference in known:
            terminal, volts = quantity.terminal, known[quantity.reference].values + drives[quantity]
        else:
            terminal, volts = quantity.reference, known[quantity.terminal].values - drives[quantity]
        known[terminal] = Terminal(Drive.VOLTAGE, volts)
        states.driven[quantity] = terminal


def _set_probes(
    states: TerminalStates,
    quantity: Quantity,
    family: Family,
    probed: tuple[str, str],
    is_only_capacitance: bool,
) -> None:
    high, low = [quantity.terminal], list(quantity.reference)
    if family is MOSFET:
        high, low = mosfet_terminals.probe_sides(quantity, probed)
    if not low or not set(low) <= set("dgsbecpn") or set(low) & set(high):
        return
    low.sort(key=lambda terminal: (terminal not in states.terminals, "dsbgecpn".index(terminal)))
    for side in (high, low):
        states.hold(side[0])
        for terminal in side[1:]:
            stated = states.terminals.get(terminal)
            leader = states.terminals[side[0]].values
            agrees = stated is None or np.array_equal(stated.values, leader)
            if is_only_capacitance and (agrees or terminal in "".join(probed)):
                states.tie(terminal, side[0])
    name = "c" + high[0] + "".join(sorted(low, key="dsbgecpn".index))
    states.names[quantity] = name if is_only_capacitance else quantity.name
    states.probes[states.names[quantity]] = (_probe(states, high), _probe(states, low))


def _probe(states: TerminalStates, side: list[str]) -> str:
    """Its first terminal, and those that share its signal though they are not tied to it."""
    tied = {name for name, each in states.terminals.items() if each.tied_to == side[0]}
    return "".join(terminal for terminal in side if terminal not in tied)
