"""An invented 0.35 um partially depleted SOI process, and its curves as ngspice simulates them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from pathlib import Path

import numpy as np
from numpy.random import Generator

from islandga.arrays import Array
from islandga.spice import ngspice
from islandga.spice.model_statement import ModelStatement

SUPPLY, SHORTEST = 3.3, 0.35e-6
KNOWN = {"tsi": 1.5e-7, "tbox": 4e-7}
"""What a fit is told."""
SIZES = ((10, 10), (10, 1), (10, 0.5), (10, 0.35), (3, 0.35), (1.5, 0.35), (1.5, 10))
"""W and L in micrometres, with a body contact. The shortest wide device is also left floating."""
CELSIUS = (27.0, 75.0, 125.0)
_CV_SIZES = ((10, 10), (10, 1), (10, 0.35))
_CV_COPIES = 200
_NOISE, _FLOOR = 0.003, 1e-12
_OPTIONS = "reltol=1e-7 abstol=1e-16 vntol=1e-9 gmin=1e-20 itl1=500 itl2=500"

# fmt: off
_SHARED = KNOWN | {
    "tnom": 27.0, "tox": 8e-9, "nch": 2.5e17, "xj": 1.5e-7, "shmod": 1.0, "capmod": 3.0,
    "ngate": 8e19, "k1": 0.6, "k2": 0.015, "k3": 2.0, "w0": 1e-6, "lpe0": 6e-8, "dvt0": 1.2,
    "dvt1": 0.6, "dvt2": -0.02, "eta0": 0.03, "etab": -0.005, "dsub": 0.55, "voff": -0.1,
    "nfactor": 1.1, "lint": 2.5e-8, "wint": 5e-8, "a0": 0.9, "ags": 0.15, "keta": 0.02,
    "ketas": 0.7, "delta": 0.015, "pclm": 1.4, "pdiblc1": 0.05, "pdiblc2": 2e-3, "drout": 0.6,
    "beta1": 0.09, "beta2": 0.16, "vdsatii0": 1.8, "sii0": 0.55, "esatii": 5e6, "rbody": 4e3,
    "isrec": 0.05, "nrecf0": 1.9, "vrec0": 1.0, "kt1": -0.2, "kt2": -0.02, "ua1": 3e-10,
    "ub1": -8e-19, "uc1": -1e-11, "dlc": 3.5e-8, "cgso": 1.2e-10, "cgdo": 1.2e-10, "cgsl": 6e-11,
    "cgdl": 6e-11, "ckappa": 0.8, "cf": 4e-11, "noff": 1.6, "delvt": 0.03, "acde": 0.8,
    "moin": 12.0, "cjswg": 1.7e-10, "mjswg": 0.42, "pbswg": 0.85,
}
CARDS = {
    "nmos": _SHARED | {
        "vth0": 0.6, "u0": 0.042, "ua": 3e-10, "ub": 1.5e-18, "uc": 2e-11, "vsat": 9.5e4,
        "rdsw": 700.0, "alpha0": 4e-5, "ute": -1.6, "at": 3e4, "prt": 150.0,
        "rth0": 0.06, "wth0": 6e-7,
    },
    "pmos": _SHARED | {
        "vth0": -0.68, "u0": 0.014, "ua": 6e-10, "ub": 1e-18, "uc": -2e-11, "vsat": 8e4,
        "rdsw": 1500.0, "alpha0": 1e-6, "ute": -1.15, "at": 1.5e4, "prt": 300.0,
        "rth0": 0.07, "wth0": 6e-7,
    },
}
# fmt: on


def statement(kind: str, values: Mapping[str, float]) -> ModelStatement:
    return ModelStatement(kind[0] + "ch", kind, 10, None, values)


def layout(w: float, l: float) -> dict[str, float]:
    """A transistor of this size in metres, with diffusions three lengths long."""
    area, edge = 3 * SHORTEST * w, 6 * SHORTEST + 2 * w
    return {"w": w, "l": l, "ad": area, "as": area, "pd": edge, "ps": edge}


def write_currents(
    card: ModelStatement,
    rng: Generator,
    path: Path,
    sizes: Sequence[tuple[float, float]] = SIZES,
    celsius: Sequence[float] = CELSIUS,
) -> None:
    rows = ["w,l,temp,body,sweep,vg,vd,vb,id"]
    devices = [*((size, "contact") for size in sizes), ((10, 0.35), "floating")]
    for ((w, l), body), temp in product(devices, celsius):
        sweeps = [each for each in _sweeps() if body == "contact" or not each[1][2].any()]
        bias = _sign(card) * np.hstack([volts for _, volts in sweeps]) + 0.0
        instance = layout(w * 1e-6, l * 1e-6) | {"temp": temp, "floating_b": body == "floating"}
        current = ngspice.simulate(card, instance, _drives(*bias), _OPTIONS).currents["id"]
        read = _noisy(rng, current) + _FLOOR * rng.normal(size=len(current))
        names = [name for name, volts in sweeps for _ in volts.T]
        rows += [
            f"{w:g}u,{l:g}u,{temp:g},{body},{name},{vg:.4g},{vd:.4g},{vb:.4g},{amperes:.6e}"
            for name, (vg, vd, vb), amperes in zip(names, bias.T, read, strict=True)
        ]
    path.write_text("\n".join([*rows, ""]))


def write_capacitances(card: ModelStatement, rng: Generator, folder: Path) -> None:
    """The gate against the rest and against the channel, and the junctions against the body."""
    gate, body = np.linspace(-SUPPLY, SUPPLY, 45), np.linspace(-SUPPLY, 0.3, 19)
    meters = {
        "cgdsb": ("g", "dsb", (gate, 0 * gate, 0 * gate)),
        "cgds": ("g", "ds", (gate, 0 * gate, 0 * gate)),
        "cbds": ("b", "ds", (0 * body, 0 * body, body)),
    }
    for name, (high, low, volts) in meters.items():
        rows, bias = [f"w,l,m,temp,vg,vd,vb,{name}"], _sign(card) * np.array(volts) + 0.0
        for w, l in _CV_SIZES:
            instance = {"w": w * 1e-6, "l": l * 1e-6, "m": _CV_COPIES, "temp": CELSIUS[0]}
            matrix = ngspice.capacitances(card, instance, _drives(*bias), _OPTIONS)
            read = _noisy(rng, -sum(matrix[sensed, high] for sensed in low))
            rows += [
                f"{w:g}u,{l:g}u,{_CV_COPIES},{CELSIUS[0]:g},{vg:.4g},{vd:.4g},{vb:.4g},{farads:.6e}"
                for (vg, vd, vb), farads in zip(bias.T, read, strict=True)
            ]
        (folder / f"{name}.csv").write_text("\n".join([*rows, ""]))


def _sweeps() -> Iterator[tuple[str, Array]]:
    """Each curve's name, and its Vg, Vd and Vb."""
    swept = np.linspace(0, SUPPLY, 34)
    for name, vd in (("linear", 0.1), ("saturation", SUPPLY)):
        for vb in (0.0, -1.0, -2.0):
            yield name, np.array(np.broadcast_arrays(swept, vd, vb))
    for vg in (0.9, 1.5, 2.1, 2.7, SUPPLY):
        yield "output", np.array(np.broadcast_arrays(vg, swept, 0.0))


def _drives(gate: Array, drain: Array, body: Array) -> dict[str, Array]:
    return {"d": drain, "g": gate, "s": 0 * gate, "e": 0 * gate, "b": body}


def _sign(card: ModelStatement) -> int:
    return 1 if card.kind == "nmos" else -1


def _noisy(rng: Generator, values: Array) -> Array:
    return values * (1 + _NOISE * rng.normal(size=len(values)))
