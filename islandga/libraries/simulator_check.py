"""Loading the library in ngspice, which must give the currents that the corners were solved for."""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from islandga.arrays import Array
from islandga.libraries.device import CORNERS, MONTE_CARLO, Device, Probe
from islandga.libraries.sections import netlist
from islandga.report.verdict.finding import Finding
from islandga.spice import osdi
from islandga.spice.dialects import dialect_named
from islandga.spice.netlist import Model, walk
from islandga.spice.ngspice import run_netlist
from islandga.spice.process import NgspiceError

_TOPIC = "ngspice"
_TOLERANCE = 2e-3
_FLOOR = 1e-9
"""Amperes. The default junctions leak, and the corners are solved without them."""
_LOADED = ("tt_mm", MONTE_CARLO)
"""Their currents are random."""
_MOST_PROBES = 12


def text_of(devices: Sequence[Device]) -> str:
    return dialect_named("ngspice").text(netlist(devices))


def check(device: Device, text: str, celsius: float) -> Finding:
    """`text` is the whole library."""
    if not shutil.which("ngspice"):
        step = "Put ngspice on the PATH, and run the same command again"
        return Finding(_TOPIC, "note", "Not checked, since it is not installed", step)
    with TemporaryDirectory() as name:
        return _finding(device, text, celsius, Path(name))


def _finding(device: Device, text: str, celsius: float, folder: Path) -> Finding:
    (folder / "library.lib").write_text(text, encoding="utf-8")
    differences = {}
    models = (
        each for each in walk(device.at_corner(CORNERS["tt"], False)) if isinstance(each, Model)
    )
    compiled = next((each.model for each in models if each.model.verilog_a), None)
    if compiled and (obstacle := osdi.obstacle(compiled)):
        return Finding(_TOPIC, "note", f"Not checked, since {obstacle}")
    try:
        if compiled:
            osdi.link(compiled, folder)
        for section in (*CORNERS, *_LOADED):
            probes = device.probes(CORNERS.get(section, CORNERS["tt"]))[:_MOST_PROBES]
            found = _currents(device.name, section, probes, celsius, folder, bool(compiled))
            wanted = np.array([each.amperes for each in probes])
            if section in CORNERS:
                differences[section] = np.max(abs(found - wanted) / (abs(wanted) + _FLOOR))
    except NgspiceError as error:
        return Finding(_TOPIC, "fail", str(error), "Check the typical card with `islandga verify`")
    worst = max(differences, key=lambda each: np.nan_to_num(differences[each], nan=np.inf))
    if differences[worst] <= _TOLERANCE:
        detail = f"It loads, and the corners' currents agree within {100 * _TOLERANCE:g} %"
        return Finding(_TOPIC, "pass", detail)
    detail = f"In {worst}, its current is {100 * differences[worst]:.2g} % from the intended one"
    return Finding(_TOPIC, "fail", detail, "Check the typical card with `islandga verify`")


def _currents(
    name: str, section: str, probes: list[Probe], celsius: float, folder: Path, has_module: bool
) -> Array:
    lines = ["check", f".lib library.lib {section}", f".temp {celsius!r}"]
    lines.append(".options reltol=1e-6 gmin=1e-18")
    for number, probe in enumerate(probes):
        nodes = [f"n{number}_{pin}" for pin in range(len(probe.volts))]
        lines += [f"v{n} {n} 0 {v:.12g}" for n, v in zip(nodes, probe.volts, strict=True)]
        sizes = [f"{key}={each!r}" for key, each in probe.instance.items()]
        lines.append(" ".join([f"x{number}", *nodes, name, *sizes]))
    prints = [f"print i(vn{number}_{probe.pin})" for number, probe in enumerate(probes)]
    lines += [".control", *[f"pre_osdi {osdi.LINK}"] * has_module]
    log = run_netlist(
        "\n".join([*lines, "set num_threads=1", "op", *prints, ".endc", ".end", ""]),
        folder,
    )
    found = re.findall(r"^i\(vn\d+_\d+\) = (\S+)", log, re.M)
    if len(found) < len(probes):
        said = re.search(r"^.*(error|fatal).*(\n.*)?", log, re.I | re.M)
        words = " ".join(said[0].split())[:300] if said else "no message"
        raise NgspiceError(f"It gave no currents in {section}: {words}")
    return -np.array(found, float)
