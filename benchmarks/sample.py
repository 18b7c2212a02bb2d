"""Simulates the sample's curves in ngspice, and adds an instrument's noise."""

import sys
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

import numpy as np

from islandga.spice.library import read_model
from islandga.spice.ngspice import simulate

SIZES = [
    (10, 10),
    (10, 1),
    (10, 0.5),
    (10, 0.35),
    (1, 10),
    (0.4, 10),
    (1, 1),
    (1, 0.35),
    (0.4, 0.35),
]
"""W and L in micrometres."""
GAIN_NOISE = 3e-3
NOISE_AMPERES = 1e-12


def sweeps() -> Iterator[np.ndarray]:
    """Each has the columns vg, vd and vb."""
    volts = np.linspace(0, 3.3, 34)
    for vd, vb in ((0.05, 0.0), (0.05, -1.65), (0.05, -3.3), (3.3, 0.0), (3.3, -3.3)):
        yield np.column_stack(np.broadcast_arrays(volts, vd, vb))
    for vg, vb in ((1.05, 0.0), (1.8, 0.0), (2.55, 0.0), (3.3, 0.0), (1.8, -1.65), (3.3, -1.65)):
        yield np.column_stack(np.broadcast_arrays(vg, np.linspace(0, 3.3, 23), vb))


def main(path: Path) -> None:
    [card] = read_model(Path(str(files("islandga.sample") / "truth.lib"))).cards
    rng, bias = np.random.default_rng(0), np.vstack(list(sweeps())).round(6)
    volts = dict(zip("gdb", bias.T, strict=True)) | {"s": np.zeros(len(bias))}
    lines = ["# Simulated from an invented card, with noise; not measured.", "w,l,temp,vg,vd,vb,id"]
    for w, l in SIZES:
        current = simulate(card, {"w": w * 1e-6, "l": l * 1e-6, "temp": 27.0}, volts).currents["id"]
        current *= 1 + GAIN_NOISE * rng.standard_normal(len(bias))
        current += NOISE_AMPERES * rng.standard_normal(len(bias))
        lines += [
            f"{w:g}u,{l:g}u,27,{vg:g},{vd:g},{vb:g},{amperes:.4e}"
            for (vg, vd, vb), amperes in zip(bias, current, strict=True)
        ]
    path.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
