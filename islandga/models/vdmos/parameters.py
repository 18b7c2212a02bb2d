"""The VDMOS's parameters, with ngspice's defaults.

Later versions of ngspice default to a part like the IRF540 or the IRF9540.
"""

import numpy as np

from islandga.models.model import Version
from islandga.models.parameters import Parameter, Table
from islandga.models.ranges import (
    ACTIVATION_ENERGY,
    BUILT_IN_POTENTIAL,
    EMISSION,
    GRADING,
    NON_NEGATIVE,
    SATURATION_EXPONENT,
    TEMPERATURE,
    TRANSIT_TIME,
    UNIT_INTERVAL,
)


def _farads(from_ngspice_40: float, description: str) -> Parameter:
    return Parameter(
        lambda p: np.where(p.ngspice >= 40, from_ngspice_40, 0.0), "F", description, NON_NEGATIVE
    )


def _coefficients(**names: str) -> dict[str, Parameter]:
    """By the stem of a pair of temperature coefficients, the parameter that they act on."""
    return {
        stem + digit: Parameter(0.0, unit, f"{order} temperature coefficient of {name}")
        for stem, name in names.items()
        for digit, unit, order in (("1", "1/K", "Linear"), ("2", "1/K^2", "Quadratic"))
    }


_CHANNEL = {
    "tnom": Parameter(27.0, "degC", "Temperature of parameter extraction", TEMPERATURE),
    "vto": Parameter(
        lambda p: np.where(p.ngspice >= 46, 3 * p.polarity, 0.0),
        "V",
        "Threshold voltage",
        (-50, 50),
    ),
    "kp": Parameter(
        lambda p: np.where(p.ngspice >= 46, 15 + 5 * p.polarity, 1.0),
        "A/V^2",
        "Transconductance parameter",
        NON_NEGATIVE,
    ),
    "mtriode": Parameter(1.0, "", "Conductance multiplier in the triode region", NON_NEGATIVE),
    "lambda": Parameter(0.0, "1/V", "Channel-length modulation", NON_NEGATIVE),
    "theta": Parameter(0.0, "1/V", "Mobility reduction by the gate voltage", NON_NEGATIVE),
    "ksubthres": Parameter(0.1, "V", "Gate swing for two e-folds in weak inversion", NON_NEGATIVE),
    "subshift": Parameter(0.0, "V", "Shift of the transfer curve along the gate voltage"),
}

_RESISTANCES = {
    "rd": Parameter(0.0, "ohm", "Drain resistance", NON_NEGATIVE),
    "rs": Parameter(0.0, "ohm", "Source resistance", NON_NEGATIVE),
    "rq": Parameter(0.0, "ohm", "Drain resistance added in quasi-saturation", NON_NEGATIVE),
    "vq": Parameter(0.0, "V", "Drain voltage at which half of rq is added"),
    "rds": Parameter(0.0, "ohm", "Drain-source shunt resistance; 0 means none", NON_NEGATIVE),
}

_BODY_DIODE = {
    "is": Parameter(1e-14, "A", "Body diode saturation current", NON_NEGATIVE),
    "n": Parameter(1.0, "", "Body diode emission coefficient", EMISSION),
    "rb": Parameter(0.0, "ohm", "Body diode series resistance", NON_NEGATIVE),
    "bv": Parameter(0.0, "V", "Breakdown voltage; no breakdown if absent", (-1e5, 1e5)),
    "ibv": Parameter(1e-10, "A", "Current at the breakdown voltage", NON_NEGATIVE),
    "nbv": Parameter(1.0, "", "Breakdown emission coefficient", NON_NEGATIVE),
}

_CHARGE = {
    "cgs": _farads(1.4e-9, "Gate-source capacitance"),
    "cgdmax": _farads(2e-9, "Gate-drain capacitance with the gate far above the drain"),
    "cgdmin": _farads(2e-11, "Gate-drain capacitance with the drain far above the gate"),
    "a": Parameter(1.0, "1/V", "Abruptness of the change in Cgd", NON_NEGATIVE),
    "cjo": _farads(5e-10, "Body diode zero-bias capacitance"),
    "vj": Parameter(0.8, "V", "Body diode built-in potential", BUILT_IN_POTENTIAL),
    "m": Parameter(0.5, "", "Body diode grading coefficient", GRADING),
    "fc": Parameter(0.5, "", "Fraction of vj above which C(V) is linear", UNIT_INTERVAL),
    "tt": Parameter(0.0, "s", "Body diode transit time", TRANSIT_TIME),
}

_TEMPERATURE = {
    "tcvth": Parameter(0.0, "V/K", "Rise of vto; before ngspice 46, the fall of an NMOS's"),
    "mu": Parameter(-1.5, "", "Temperature exponent of kp"),
    "texp0": Parameter(1.5, "", "Temperature exponent of rd; if given, it replaces trd1 and trd2"),
    "texp1": Parameter(0.3, "", "Temperature exponent of rq"),
    **_coefficients(trd="rd", trs="rs", trb="rb", tksubthres="ksubthres"),
    "eg": Parameter(1.11, "eV", "Activation energy of is", ACTIVATION_ENERGY),
    "xti": Parameter(3.0, "", "Temperature exponent of is", SATURATION_EXPONENT),
    "rthjc": Parameter(1.0, "K/W", "Thermal resistance from junction to case", NON_NEGATIVE),
    "rthca": Parameter(
        lambda p: np.where(p.ngspice >= 46, 23.0, 1000.0),
        "K/W",
        "Thermal resistance from case to ambient",
        NON_NEGATIVE,
    ),
}

# fmt: off
PARAMETERS = Table(
    plain=_CHANNEL | _RESISTANCES | _BODY_DIODE | _CHARGE | _TEMPERATURE,
    passthrough=(
        "rg", "trg1", "trg2", "phi", "cthj", "kf", "af", "vds", "ron", "qg",
        "vgs_max", "vgd_max", "vds_max", "vgsr_max", "vgdr_max", "pd_max", "id_max", "idr_max",
        "te_max", "rth_ext", "derating",
    ),
    aliases={"vth0": "vto", "vtotc": "tcvth", "bex": "mu"},
    synonyms={"vt0": "vto", "cj0": "cjo", "cbd": "cjo", "pb": "vj", "mj": "m"},
)
# fmt: on

INSTANCE = Table(
    plain={
        "temp": Parameter(27.0, "degC", "Ambient temperature", TEMPERATURE),
        "m": Parameter(1.0, "", "Number of devices in parallel", NON_NEGATIVE),
        "thermal": Parameter(0.0, "", "1 for self-heating", UNIT_INTERVAL),
    }
)

VERSIONS = (
    Version(
        changed_defaults={"rthca": "rthjc"}
        | dict.fromkeys(("vto", "kp", "cgs", "cgdmax", "cgdmin", "cjo"), "")
    ),
)
