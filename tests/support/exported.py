"""An exported module, compiled by OpenVAF and run in ngspice."""

from itertools import product

import numpy as np

from islandga.spice.ngspice import run_netlist
from tests.support.verilog_a import osdi

_OPTIONS = "reltol=1e-9 abstol=1e-15 vntol=1e-10 gmin=1e-25"
_HERTZ = 1e3


def compiled(folder, text):
    (folder / "module.va").write_text(text, encoding="utf-8")
    return osdi(folder / "module.va")


def run(folder, text, elements, commands):
    """ngspice's log."""
    settings = [f"pre_osdi {compiled(folder, text)}", "set numdgt=16", "set wr_singlescale"]
    lines = ["*", *elements, ".control", *settings, *commands, ".endc", ".end", ""]
    return run_netlist("\n".join(lines), folder)


def simulated(folder, text, model, instance, volts, values=""):
    """Currents and dQi/dVj from a cold start, with a device for each point and excited pin."""
    module = text.partition("\nmodule ")[2].partition("(")[0]
    pins, count = model.pins({}), len(volts[model.terminals[0]])
    sizes = " ".join(f"{k}={v!r}" for k, v in model.element(instance).parameters.items())
    elements = [
        f".options {_OPTIONS}",
        f".temp {instance['temp']}",
        f".model own {module} {values}",
    ]
    sources = []
    for point, excited in product(range(count), pins):
        nodes = {pin: f"{pin}_{excited}_{point}" for pin in pins}
        elements.append(f"n{excited}_{point} {' '.join(nodes.values())} own {sizes}")
        for pin, node in nodes.items():
            elements.append(f"v{node} {node} 0 {volts[pin][point]:.17g} ac {int(pin == excited)}")
            sources.append(f"i(v{node})")
    commands = ["op", f"wrdata dc.txt {' '.join(sources)}", f"ac lin 1 {_HERTZ} {_HERTZ}"]
    commands.append(f"wrdata ac.txt {' '.join(f'imag({each})' for each in sources)}")
    (folder / "ac.txt").unlink(missing_ok=True)
    log = run(folder, text, elements, commands)
    assert (folder / "ac.txt").exists(), log
    dc, ac = (
        -np.loadtxt(folder / name)[1:].reshape(count, len(pins), len(pins))
        for name in ("dc.txt", "ac.txt")
    )
    slopes = {
        (sensed, moved): ac[:, j, k] / (2 * np.pi * _HERTZ)
        for (j, moved), (k, sensed) in product(enumerate(pins), repeat=2)
    }
    return {f"i{pin}": dc[:, 0, k] for k, pin in enumerate(pins)}, slopes
