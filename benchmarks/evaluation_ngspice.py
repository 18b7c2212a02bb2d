"""ngspice as the evaluator of a fit: one process and one thread, all devices in one netlist."""

import resource
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.evaluation_cases import CELSIUS, Case
from benchmarks.verilog_a_files import osdi
from islandga.arrays import Array
from islandga.models.model import THERMAL_PIN_OHMS
from islandga.spice.model_statement import ModelStatement
from islandga.spice.ngspice import run_netlist
from islandga.spice.writer import format_card

CHECKING = "reltol=1e-8 abstol=1e-16 vntol=1e-10 gmin=1e-20 itl1=500 itl2=500"
"""For comparing currents. Timed runs have the default tolerances, at which ngspice is quicker."""
_CHECKING_OSDI = "reltol=1e-8 abstol=1e-11 gmin=1e-20"
"""With a tighter abstol, ngspice does not converge across PSP's gate resistor."""


def seconds_per_candidate(case: Case, candidates: Array) -> float:
    """ngspice's CPU time per candidate, without start-up, parsing, output or any cost function."""
    commands = [line for values in candidates for line in _evaluation(case, values, [])]
    with tempfile.TemporaryDirectory() as folder:
        busy, idle = (_seconds(_netlist(case, each, ""), Path(folder)) for each in (commands, []))
    return (busy - idle) / len(candidates)


def main_currents(case: Case, values: Array) -> Array:
    """The drain or collector currents as [instance, point]."""
    probes = " ".join(f"i(vsense{index})" for index in range(len(case.instances)))
    commands = list(_evaluation(case, values, [f"wrdata currents.txt {probes}"]))
    with tempfile.TemporaryDirectory() as folder:
        model = case.card.model
        options = model.ngspice_options or (_CHECKING_OSDI if model.verilog_a else CHECKING)
        run_netlist(_netlist(case, commands, options), Path(folder))
        return np.loadtxt(Path(folder, "currents.txt"))[:, 1:].T


def _seconds(netlist: str, folder: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    log = run_netlist(netlist, folder)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if "error" in log.lower() or "aborted" in log:
        raise SystemExit(f"ngspice failed:\n{log[-1000:]}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _evaluation(case: Case, values: Array, output: list[str]) -> Iterator[str]:
    for name, value in zip(case.varied, values, strict=True):
        yield f"altermod device {name}={value:.17g}"
    for sweep in case.sweeps:
        for terminal in case.card.model.terminals:
            yield f"alter v{terminal} dc={sweep.held.get(terminal, 0.0):.17g}"
        if output and case.card.model.has_thermal_pin:
            # At tight tolerances, ngspice cannot jump back from the hot end of a curve.
            for volts in sweep.outer[1]:
                yield f"alter v{sweep.outer[0]} dc={volts:.17g}"
                yield from (_analysis(sweep.inner), *output, "destroy all")
        else:
            yield from (_analysis(sweep.inner, sweep.outer), *output, "destroy all")


def _analysis(*swept: tuple[str, Array]) -> str:
    words = ["dc"]
    for terminal, volts in swept:
        step = volts[1] - volts[0]
        words.append(f"v{terminal} {volts[0]:.17g} {volts[-1] + step / 2:.17g} {step:.17g}")
    return " ".join(words)


def _netlist(case: Case, commands: list[str], options: str) -> str:
    card, model = case.card, case.card.model
    # ngspice's usual first guess is a junction so far on that its heat derails the iteration.
    start = " off" * model.has_thermal_pin
    sensed = model.family.main_current[1:]
    level = model.levels[0] if model.levels else None
    text = format_card(
        ModelStatement("device", model.kinds[0], level, card.version.prefix or None, card.given)
    )
    lines = ["benchmark", text, f".options noacct {options}", f".temp {CELSIUS}"]
    lines += [f"v{terminal} {terminal} 0 0" for terminal in model.terminals]
    for index, instance in enumerate(case.instances):
        pins, parameters, *_ = model.element(instance)
        nodes = " ".join(f"{pin}{index}" if pin == sensed else pin for pin in pins)
        if model.has_thermal_pin:
            nodes += f" t{index}"
            lines.append(f"rt{index} t{index} 0 {THERMAL_PIN_OHMS:g}")
        sizes = " ".join(f"{name}={value:.17g}" for name, value in parameters.items())
        lines.append(f"vsense{index} {sensed} {sensed}{index} 0")
        lines.append(f"{model.letter}{index} {nodes} device {sizes}{start}")
        lines.append(f".save i(vsense{index})")
    settings = ["set num_threads=1", "set numdgt=16", "set wr_singlescale", "set appendwrite"]
    # With an OSDI build loaded, ngspice crashes on `quit`. Without that, it needs an analysis.
    last = f"pre_osdi {osdi(model.verilog_a.path)}\nop" if model.verilog_a else "quit"
    # As a last resort ngspice would seek an operating point by a transient, which can hang.
    settings.append("optran 1 1 1 0 0 0")
    return "\n".join([*lines, ".control", *settings, *commands, last, ".endc", ".end", ""])
