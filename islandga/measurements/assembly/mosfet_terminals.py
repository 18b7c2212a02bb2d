"""MOSFET conventions: the terminals that a file need not mention, and C-V connections."""

from collections.abc import Mapping

import numpy as np

from islandga.measurements.assembly.terminal_states import TerminalStates
from islandga.measurements.curve import Drive, Terminal
from islandga.measurements.readers.column_names import Quantity

# Enough to remove the rounding error of 0.3 - 1.2, and far below any instrument's resolution.
_VOLT_DECIMALS = 12
_LOW_SIDES = {"gg": "dsb", "gc": "ds"}


def probe_sides(capacitance: Quantity, probed: tuple[str, str]) -> tuple[list[str], list[str]]:
    """The terminals on the meter's high and low probes. `probed` is what the file states."""
    high = capacitance.terminal
    low = list(_LOW_SIDES.get(high + capacitance.reference, capacitance.reference))
    # Without the gate, "S/D" means one junction, not both.
    if "g" in "".join(probed) and high in probed[0] and set(low) & set(probed[1]):
        return [high, *sorted(set(probed[0]) - {high})], list(probed[1])
    return [high], low


def rest_at_source(states: TerminalStates) -> None:
    states.hold("s")
    for terminal in "dgb":
        states.hold(terminal, states.terminals["s"].values)


def add_defaults(states: TerminalStates) -> None:
    """Ground the source and tie the body to it, unless stated. An SOI body floats."""
    terminals = states.terminals
    if states.probes:
        # Terminals on neither probe are guarded, at the voltage of the channel's side.
        ends = [probe[0] for probe in next(iter(states.probes.values()))]
        side = min(ends, key=lambda terminal: ("d", "s", "b", terminal).index(terminal))
        for terminal in "sdbg":
            states.hold(terminal, terminals[side].values)
        return
    states.hold("s")
    if "b" not in terminals:
        states.assumed.add("b")
        if "e" in terminals:
            terminals["b"] = Terminal(Drive.FLOATING, np.zeros(states.rows))
        else:
            states.tie("b", "s")


def relative_to_source(terminals: Mapping[str, Terminal]) -> dict[str, Terminal]:
    """The same terminals, with voltages referred to the source."""
    source = terminals["s"].values
    return {
        name: Terminal(t.drive, (t.values - source).round(_VOLT_DECIMALS) + 0.0, t.tied_to)
        if t.drive in (Drive.VOLTAGE, Drive.TIED)
        else t
        for name, t in terminals.items()
    }
