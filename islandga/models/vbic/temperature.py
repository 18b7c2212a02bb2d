"""VBIC's temperature mapping. ngspice applies it twice: to the ambient, then for self-heating."""

import numpy as np

from islandga.models.parameters import Value, Values
from islandga.models.vbic.parameters import RESISTANCES

BOLTZMANN_PER_CHARGE = 1.380662e-23 / 1.602189e-19
"""As VBIC's definition rounds it."""

_SATURATION_CURRENTS = {
    "is": ("xis", "ea", "nf"),
    "isp": ("xis", "eap", "nfp"),
    "ibei": ("xii", "eaie", "nei"),
    "iben": ("xin", "eane", "nen"),
    "ibci": ("xii", "eaic", "nci"),
    "ibcn": ("xin", "eanc", "ncn"),
    "ibeip": ("xii", "eaic", "nci"),
    "ibenp": ("xin", "eanc", "ncn"),
    "ibcip": ("xii", "eais", "ncip"),
    "ibcnp": ("xin", "eans", "ncnp"),
}
"""Each with its temperature exponent, activation energy and emission coefficient."""
_JUNCTIONS = {"e": ("cje",), "c": ("cjc", "cjep"), "s": ("cjcp",)}


def at_temperature(p: Values, nominal: Value, rise: Value) -> Values:
    """The parameters at `rise` kelvin above `nominal`, where they have the values `p`."""
    ratio = 1 + rise / nominal
    log_ratio, vt = np.log(ratio), BOLTZMANN_PER_CHARGE * (nominal + rise)
    per_electronvolt = rise / nominal * (1 / vt)

    def arrhenius(exponent: Value, energy: Value, emission: Value) -> Value:
        return np.exp(exponent / emission * log_ratio + energy / emission * per_electronvolt)

    def power_law(exponent: Value) -> Value:
        return np.where(exponent == 0, 1.0, np.exp(exponent * log_ratio))

    is_reciprocal = (p.xisr == 0) & (p.dear == 0)
    factors = {
        **{name: arrhenius(*(p[n] for n in law)) for name, law in _SATURATION_CURRENTS.items()},
        **{name: power_law(p["x" + name]) for name in (*RESISTANCES, "vo", "ikf")},
        **dict.fromkeys(("nf", "nr"), 1 + p.tnf * rise),
        "isrr": np.where(is_reciprocal, 1.0, arrhenius(p.xisr, p.dear, p.nr)),
        "gamm": arrhenius(p.xis, p.ea, 1.0),
        "avc2": 1 + p.tavc * rise,
        "vbbe": 1 + rise * (p.tvbbe1 + p.tvbbe2 * rise),
        "nbbe": 1 + p.tnbbe * rise,
    }
    mapped = {name: p[name] * factor for name, factor in factors.items()}
    for letter, capacitances in _JUNCTIONS.items():
        potential = p["p" + letter]
        extrapolated = (
            _without_intrinsic_carriers(potential, BOLTZMANN_PER_CHARGE * nominal) * ratio
            - 3 * vt * log_ratio
            - p["eai" + letter] / nominal * rise
        )
        mapped["p" + letter] = _with_intrinsic_carriers(extrapolated, vt)
        growth = (potential / mapped["p" + letter]) ** p["m" + letter]
        mapped |= {name: p[name] * growth for name in capacitances}
    return p.replaced(**mapped)


def _without_intrinsic_carriers(potential: Value, vt: Value) -> Value:
    """kT/q ln(Na Nd / ni^2), which unlike the built-in potential turns negative when hot."""
    return potential + 2 * vt * np.log(1 - np.exp(-potential / vt))


def _with_intrinsic_carriers(potential: Value, vt: Value) -> Value:
    return potential + 2 * vt * np.log(0.5 + np.sqrt(0.25 + np.exp(-potential * (1 / vt))))
