"""Running ngspice on one transistor at a list of bias points."""

import re
import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from islandga.models.catalogue import MODELS
from islandga.spice.card import Card
from islandga.spice.writer import format_card

Array = NDArray[np.float64]

TIGHT_OPTIONS = "reltol=1e-10 abstol=1e-17 vntol=1e-12 gmin=1e-25 itl1=500 itl2=500"
"""Tolerances and a gmin that leave currents above 1 pA untouched."""
# After a long step ngspice can stop short of the solution, so the sweep lingers at each point.
_VISITS = 4
_SECONDS_ALLOWED = 600
_NAME = re.compile(r"[a-z][a-z0-9_]*")


class NgspiceError(RuntimeError):
    """ngspice gave no complete result."""


@dataclass(frozen=True)
class Simulation:
    currents: dict[str, Array]
    """Into each terminal, by the name of the quantity: `id` for terminal d."""
    complaints: tuple[str, ...]
    """The lines in which ngspice warned."""


def simulate(
    card: Card,
    instance: Mapping[str, float],
    volts: Mapping[str, Array],
    options: str = TIGHT_OPTIONS,
) -> Simulation:
    """`volts` drives each terminal by name. `instance` holds `temp` too."""
    count = len(next(iter(volts.values())))
    with tempfile.TemporaryDirectory() as folder:
        log = run_netlist(_netlist(card, instance, volts, options), Path(folder))
        results = Path(folder, "currents.txt")
        table = np.loadtxt(results, ndmin=2) if results.exists() else np.empty((0, 0))
    if len(table) != _VISITS * count:
        solved = len(table) // _VISITS
        raise NgspiceError(f"ngspice solved {solved} of {count} points:\n{log[-1500:]}")
    complaints = re.findall(r"^.*(?:warning|error|unrecognized).*$", log, re.I | re.M)
    settled = table[_VISITS - 1 :: _VISITS]
    currents = {f"i{name}": -settled[:, 1 + column] for column, name in enumerate(volts)}
    return Simulation(currents, tuple(complaints))


def run_netlist(netlist: str, folder: Path) -> str:
    """Run a netlist in a folder, without the user's start-up file, and return all it printed."""
    (folder / "circuit.cir").write_text(netlist)
    done = subprocess.run(
        ["ngspice", "--no-spiceinit", "--batch", "circuit.cir"],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=_SECONDS_ALLOWED,
    )
    return done.stdout + done.stderr


def _netlist(
    card: Card, instance: Mapping[str, float], volts: Mapping[str, Array], options: str
) -> str:
    """One sweep over the points' index, which table-driven sources turn into voltages."""
    if not all(_NAME.fullmatch(name) for name in (*instance, *volts)):
        raise ValueError(f"not SPICE names: {[*instance, *volts]}")
    model = next(each for each in MODELS.values() if card.level in each.levels)
    element = model.element(instance)
    sizes = " ".join(f"{name}={value:.17g}" for name, value in element.parameters.items())
    lines = [
        "islandga",
        format_card(card),
        f".options {options}",
        f".temp {instance['temp']:.17g}",
        "vindex index 0 0",
        f"m1 {' '.join(element.terminals)} {card.name} {sizes}",
    ]
    for terminal, values in volts.items():
        lines.append(f"v{terminal} {terminal} drive_{terminal} 0")
        lines.append(f"b{terminal} drive_{terminal} 0 v=pwl(v(index)")
        lines += [f"+ ,{k - 0.0625},{v:.17g},{k + 0.875},{v:.17g}" for k, v in enumerate(values)]
        lines.append("+ )")
    probes = " ".join(f"i(v{terminal})" for terminal in volts)
    control = ["set numdgt=16", "set num_threads=1", "set wr_singlescale"]
    control += [f"dc vindex 0 {len(values) - 1 / _VISITS} {1 / _VISITS}"]
    control += [f"wrdata currents.txt {probes}", "quit"]
    return "\n".join([*lines, ".control", *control, ".endc", ".end", ""])
