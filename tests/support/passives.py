"""Simulated resistors and capacitors, by their textbook formulas."""

import numpy as np

RESISTOR = {"rsh": 250.0, "dw": -5e-8, "rend": 8e-5, "rcon": 6.0}
RESISTOR |= {"vc1": 2e-3, "vc2": 1e-3, "ec2": -1e-14, "tc1": 1e-3, "tc2": 2e-6, "tc1end": -1.5e-3}
CAPACITOR = {"cj": 1.5e-3, "cjsw": 2e-10, "vc1": -4e-4, "vc2": 1e-4, "tc1": 4e-5, "tc2": 1e-7}
SIZES = [(w * 1e-6, l * 1e-6) for w in (0.5, 1.5, 5) for l in (1, 4, 20)]


def ohms(w, l, volts=0.0, celsius=27.0):
    p, rise = RESISTOR, celsius - 27
    warm = 1 + p["tc1"] * rise + p["tc2"] * rise**2
    ends = 2 * (p["rend"] / (w + p["dw"]) + p["rcon"]) * (warm + p["tc1end"] * rise)
    bias = 1 + p["vc1"] * volts + p["vc2"] * volts**2 + p["ec2"] * (volts / l) ** 2
    return (p["rsh"] * l / (w + p["dw"]) * warm + ends) * bias


def farads(w, l, volts=0.0, celsius=27.0):
    p, rise = CAPACITOR, celsius - 27
    warm = 1 + p["tc1"] * rise + p["tc2"] * rise**2
    bias = 1 + p["vc1"] * volts + p["vc2"] * volts**2
    return (p["cj"] * w * l + 2 * p["cjsw"] * (w + l)) * warm * bias


def grid(sizes=SIZES, temperatures=(27.0,), volts=None):
    """Columns of w, l, temp and V."""
    volts = np.linspace(-1, 1, 21) if volts is None else volts
    rows = [(*size, t, v) for size in sizes for t in temperatures for v in volts]
    return dict(zip(("w", "l", "temp", "V"), np.array(rows).T, strict=True))


def resistor_columns(**more):
    c = grid(**more)
    return c | {"I": c["V"] / ohms(c["w"], c["l"], c["V"], c["temp"])}


def capacitor_columns(**more):
    c = grid(**more)
    return c | {"C": farads(c["w"], c["l"], c["V"], c["temp"])}
