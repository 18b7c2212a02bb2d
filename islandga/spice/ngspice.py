"""Runs ngspice on one device at a list of bias points."""

import tempfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from islandga.arrays import Array
from islandga.models.built_in import find_model
from islandga.spice.circuit import TIGHT_OPTIONS, Circuit
from islandga.spice.model_statement import ModelStatement
from islandga.spice.osdi import link
from islandga.spice.process import Ended, UnsolvedError, run_ngspice
from islandga.spice.process import NgspiceError as NgspiceError
from islandga.spice.writer import format_card

# After a long step ngspice can stop short of the solution, so each point is solved repeatedly.
_SOLVES_PER_POINT = 4


@dataclass(frozen=True)
class Simulation:
    currents: dict[str, Array]
    """Into each terminal, by the name of the quantity: `id` for terminal d."""
    volts: dict[str, Array]
    """Of each terminal that is forced, or floats on the netlist line: `vb` for terminal b."""
    complaints: tuple[str, ...]
    """ngspice's warnings, without duplicates."""

    @property
    def quantities(self) -> dict[str, Array]:
        return self.currents | self.volts


def simulate(
    card: ModelStatement,
    instance: Mapping[str, float],
    volts: Mapping[str, Array],
    options: str = TIGHT_OPTIONS,
) -> Simulation:
    """`volts` drives each terminal by name. `instance` holds `temp` and the other conditions."""
    return sweep(_circuit(card, instance, volts, options))


def sweep(circuit: Circuit) -> Simulation:
    """DC operating points in order, each starting from the last, as in a measured sweep."""
    driven, free = circuit.driven, circuit.free
    probes = " ".join([*(f"i(v{each})" for each in driven), *(f"v(pin_{each})" for each in free)])
    tables, complaints = [], []
    for part in circuit.parts():
        step = 1 / _SOLVES_PER_POINT
        analysis = f"dc vindex 0 {part.count - step} {step}"
        table, said = _results(part, [analysis, f"wrdata results.txt {probes}"], _SOLVES_PER_POINT)
        tables.append(table[:, -1])
        complaints += said
    columns = iter(np.concatenate(tables).T)
    currents = {f"i{each}": np.zeros(circuit.count) for each in circuit.drives}
    currents |= {f"i{each}": -next(columns) for each in driven}
    volts = {f"v{each}": next(columns) for each in free}
    return Simulation(currents, volts, tuple(dict.fromkeys(complaints)))


def capacitances(
    card: ModelStatement,
    instance: Mapping[str, float],
    volts: Mapping[str, Array],
    options: str = TIGHT_OPTIONS,
    hertz: float = 1e3,
) -> dict[tuple[str, str], Array]:
    """The small-signal matrix over the voltage-driven terminals: `["g", "d"]` is dQg/dVd.

    Each entry is Im(Y) / omega at each bias point, and each point is solved from a cold start.
    """
    return small_signal(_circuit(card, instance, volts, options), hertz)


def small_signal(circuit: Circuit, hertz: float = 1e3) -> dict[tuple[str, str], Array]:
    """The same as `capacitances`, for any circuit."""
    ports = circuit.held
    probes = " ".join(f"imag(i(v{each}))" for each in ports)
    measure = [f"ac lin 1 {hertz:.17g} {hertz:.17g}", f"wrdata results.txt {probes}", "destroy all"]
    if circuit.model.letter == "d":
        # ngspice 39 multiplies a diode's stated sizes by M again at every analysis.
        sizes = (name for name in ("area", "pj") if name in circuit.instance)
        measure += [f"alter d1 {name}={circuit.instance[name]:.17g}" for name in sizes]
    tables = []
    for part in circuit.parts():
        commands = ["set appendwrite"]
        for index in range(part.count):
            commands.append(f"alter vindex dc={index + 0.5}")
            for port in ports:
                commands += [f"alter v{port} acmag=1", *measure, f"alter v{port} acmag=0"]
        tables.append(_results(part, commands, len(ports))[0])
    matrix = -np.concatenate(tables) / (2 * np.pi * hertz)
    return {
        (sensed, excited): matrix[:, j, k]
        for j, excited in enumerate(ports)
        for k, sensed in enumerate(ports)
    }


def run_netlist(netlist: str, folder: Path) -> str:
    """Run a netlist in a folder, and return all that it printed."""
    return _run_netlist(netlist, folder).log


def _run_netlist(netlist: str, folder: Path) -> Ended:
    """Without the user's start-up file."""
    (folder / "circuit.cir").write_text(netlist, encoding="utf-8")
    return run_ngspice(["--no-spiceinit", "--batch", "circuit.cir"], folder)


def _circuit(
    card: ModelStatement, instance: Mapping[str, float], drives: Mapping[str, Array], options: str
) -> Circuit:
    model = find_model(card.kind, card.level, card.keyword)
    if model is None:
        raise ValueError(f"no built-in model is a {card.kind} of level {card.level}")
    return Circuit(format_card(card), card.name, model, instance, drives, options)


def _results(circuit: Circuit, commands: list[str], rows_per_point: int) -> tuple[Array, list[str]]:
    """What the commands write to results.txt, by point, row and probe; and ngspice's complaints."""
    with tempfile.TemporaryDirectory() as folder:
        if circuit.model.verilog_a:
            link(circuit.model, Path(folder))
        ended = _run_netlist(circuit.netlist(commands), Path(folder))
        table = _table(Path(folder, "results.txt"))
    if ended.status or len(table) != rows_per_point * circuit.count:
        solved = f"{len(table) // rows_per_point} of {circuit.count}"
        error = NgspiceError if ended.status else UnsolvedError
        raise error(f"ngspice solved {solved} points: {ended.account()}")
    return table[:, 1:].reshape(circuit.count, rows_per_point, -1), ended.complaints


def _table(path: Path) -> Array:
    """Empty if ngspice wrote none, or was cut off in it."""
    with suppress(OSError, ValueError):
        if path.stat().st_size:
            return np.loadtxt(path, ndmin=2)
    return np.empty((0, 0))
