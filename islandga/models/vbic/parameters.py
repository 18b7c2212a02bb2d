"""VBIC's parameters, with ngspice's defaults.

Currents, capacitances and resistances are those of a transistor with `area` = 1.
"""

from functools import partial

import numpy as np

from islandga.models.model import THERMAL_PIN_OHMS, Version
from islandga.models.parameters import Default, Parameter, Table, Value, Values
from islandga.models.ranges import (
    ACTIVATION_ENERGY,
    BUILT_IN_POTENTIAL,
    EMISSION,
    GRADING,
    NON_NEGATIVE,
    TEMPERATURE,
    TRANSIT_TIME,
    TUNNELLING_EMISSION,
    UNIT_INTERVAL,
)

REVISED = 41
"""The version of ngspice whose VBIC first follows the ambient temperature in kT/q."""
LEAST_OHMS = 0.01
"""ngspice raises a stated resistance to this."""
RESISTANCES = ("re", "rbx", "rbi", "rcx", "rci", "rs", "rbp")

_EARLY_VOLTAGE = (0, 1e5)
_NON_IDEAL_EMISSION = (EMISSION[0], TUNNELLING_EMISSION[1])
_EXPONENT = (-10, 10)


def _diode(
    names: tuple[str, str], what: str, saturation: float = 0.0, emission: float = 1.0
) -> dict[str, Parameter]:
    limits = EMISSION if emission == 1 else _NON_IDEAL_EMISSION
    return {
        names[0]: Parameter(saturation, "A", f"{what} saturation current", NON_NEGATIVE),
        names[1]: Parameter(emission, "", f"{what} emission coefficient", limits),
    }


def _junction(letter: str, junction: str) -> dict[str, Parameter]:
    return {
        "p" + letter: Parameter(0.75, "V", f"{junction} built-in potential", BUILT_IN_POTENTIAL),
        "m" + letter: Parameter(0.33, "", f"{junction} grading coefficient", GRADING),
        "aj" + letter: Parameter(-0.5, "V", f"{junction} C(V) smoothing; SPICE's law up to 0"),
    }


def _before_revision(name: str, p: Values) -> Value:
    return np.where(p.ngspice < REVISED, p[name], 0.0)


_TRANSPORT = {
    **_diode(("is", "nf"), "Forward transport", saturation=1e-16),
    "nr": Parameter(1.0, "", "Reverse transport emission coefficient", EMISSION),
    "isrr": Parameter(1.0, "", "Reverse transport saturation current, over is", NON_NEGATIVE),
    "vef": Parameter(0.0, "V", "Forward Early voltage; 0 means infinite", _EARLY_VOLTAGE),
    "ver": Parameter(0.0, "V", "Reverse Early voltage; 0 means infinite", _EARLY_VOLTAGE),
    "ikf": Parameter(0.0, "A", "Forward knee current; 0 means infinite", NON_NEGATIVE),
    "ikr": Parameter(0.0, "A", "Reverse knee current; 0 means infinite", NON_NEGATIVE),
    "nkf": Parameter(0.5, "", "Exponent of the gain's roll-off at high injection", UNIT_INTERVAL),
    "qbm": Parameter(0.0, "", "Base charge: 0 Gummel and Poon's, 1 SPICE's", UNIT_INTERVAL),
}

_BASE_CURRENTS = {
    **_diode(("ibei", "nei"), "Ideal base-emitter", saturation=1e-18),
    **_diode(("iben", "nen"), "Non-ideal base-emitter", emission=2.0),
    "wbe": Parameter(1.0, "", "Intrinsic fraction of the base-emitter junction", UNIT_INTERVAL),
    **_diode(("ibci", "nci"), "Ideal base-collector", saturation=1e-16),
    **_diode(("ibcn", "ncn"), "Non-ideal base-collector", emission=2.0),
    "avc1": Parameter(0.0, "1/V", "Factor of the weak avalanche; 0 turns it off", NON_NEGATIVE),
    "avc2": Parameter(0.0, "", "Exponent of the weak avalanche, in V^(1 - mc)", NON_NEGATIVE),
    "vbbe": Parameter(0.0, "V", "Base-emitter breakdown voltage; 0 turns it off", NON_NEGATIVE),
    "nbbe": Parameter(1.0, "", "Emission coefficient of that breakdown", _NON_IDEAL_EMISSION),
    "ibbe": Parameter(1e-6, "A", "Base-emitter current at vbbe", NON_NEGATIVE),
    "ebbe": Parameter(0.0, "", "Breakdown current at zero bias over ibbe, in ngspice 41 to 44"),
}

_RESISTANCES = {
    "re": Parameter(0.0, "ohm", "Emitter resistance", NON_NEGATIVE),
    "rbx": Parameter(0.0, "ohm", "Extrinsic base resistance", NON_NEGATIVE),
    "rbi": Parameter(0.1, "ohm", "Intrinsic base resistance at zero bias", NON_NEGATIVE),
    "rcx": Parameter(0.0, "ohm", "Extrinsic collector resistance", NON_NEGATIVE),
    "rci": Parameter(0.1, "ohm", "Resistance of the collector's epitaxial layer", NON_NEGATIVE),
    "gamm": Parameter(0.0, "", "Epitaxial doping parameter, (2 ni / N)^2", NON_NEGATIVE),
    "vo": Parameter(0.0, "V", "Drift saturation voltage; 0 means infinite", NON_NEGATIVE),
    "hrcf": Parameter(1.0, "", "High-current factor of rci; 0 means infinite", NON_NEGATIVE),
    "rs": Parameter(0.0, "ohm", "Substrate resistance", NON_NEGATIVE),
    "rbp": Parameter(0.1, "ohm", "Base resistance of the parasitic transistor", NON_NEGATIVE),
}

_PARASITIC = {
    **_diode(("isp", "nfp"), "Parasitic transport"),
    "wsp": Parameter(1.0, "", "Fraction of isp under the extrinsic base", UNIT_INTERVAL),
    "ikp": Parameter(0.0, "A", "Parasitic knee current; 0 means infinite", NON_NEGATIVE),
    "ibeip": Parameter(0.0, "A", "Ideal extrinsic base-collector current", NON_NEGATIVE),
    "ibenp": Parameter(0.0, "A", "Non-ideal extrinsic base-collector current", NON_NEGATIVE),
    **_diode(("ibcip", "ncip"), "Ideal substrate"),
    **_diode(("ibcnp", "ncnp"), "Non-ideal substrate", emission=2.0),
}

_DEPLETION_CHARGE = {
    "cje": Parameter(0.0, "F", "Base-emitter zero-bias capacitance", NON_NEGATIVE),
    **_junction("e", "Base-emitter"),
    "cjc": Parameter(0.0, "F", "Intrinsic base-collector zero-bias capacitance", NON_NEGATIVE),
    "cjep": Parameter(0.0, "F", "Extrinsic base-collector zero-bias capacitance", NON_NEGATIVE),
    **_junction("c", "Base-collector"),
    "vrt": Parameter(0.0, "V", "Collector reach-through voltage; 0 means infinite", NON_NEGATIVE),
    "art": Parameter(0.1, "", "Smoothing of the reach-through", NON_NEGATIVE),
    "cjcp": Parameter(0.0, "F", "Substrate zero-bias capacitance", NON_NEGATIVE),
    **_junction("s", "Substrate"),
    "fc": Parameter(0.9, "", "Fraction of pe, pc and ps where C(V) is limited", UNIT_INTERVAL),
    "cbeo": Parameter(0.0, "F", "Base-emitter overlap capacitance", NON_NEGATIVE),
    "cbco": Parameter(0.0, "F", "Base-collector overlap capacitance", NON_NEGATIVE),
    "ccso": Parameter(0.0, "F", "Fixed collector-substrate capacitance", NON_NEGATIVE),
}

_DIFFUSION_CHARGE = {
    "tf": Parameter(0.0, "s", "Ideal forward transit time", TRANSIT_TIME),
    "qtf": Parameter(0.0, "", "Variation of tf with the base's width", NON_NEGATIVE),
    "xtf": Parameter(0.0, "", "Magnitude of the bias dependence of tf", NON_NEGATIVE),
    "vtf": Parameter(0.0, "V", "Scale of Vbc in the rise of tf; 0 means infinite", NON_NEGATIVE),
    "itf": Parameter(0.0, "A", "Scale of the current in the rise of tf", NON_NEGATIVE),
    "tr": Parameter(0.0, "s", "Reverse transit time", TRANSIT_TIME),
    "qco": Parameter(0.0, "C", "Charge of the epitaxial layer", NON_NEGATIVE),
}

_POWER_LAWS: dict[str, Default] = {
    **dict.fromkeys(("re", "rs", "rbp", "vo", "ikf"), 0.0),
    "rbx": lambda p: p.xrb,
    "rcx": lambda p: p.xrc,
    "rbi": partial(_before_revision, "xrb"),
    "rci": partial(_before_revision, "xrc"),
}
"""With the default of each one's temperature exponent."""

_ACTIVATED = {
    "ea": "is and gamm",
    "eaie": "ibei and pe",
    "eaic": "ibci, ibeip and pc",
    "eais": "ibcip and ps",
    "eane": "iben",
    "eanc": "ibcn and ibenp",
    "eans": "ibcnp",
    "eap": "isp",
}

_TEMPERATURE = {
    "rth": Parameter(0.0, "K/W", "Thermal resistance; 0 turns self-heating off", NON_NEGATIVE),
    "selft": Parameter(
        lambda p: np.where(p.ngspice == 40, 0.0, 1.0), "", "1 for self-heating", UNIT_INTERVAL
    ),
    "dtemp": Parameter(0.0, "K", "Rise of the device above the ambient temperature"),
    **{
        name: Parameter(1.12, "eV", f"Activation energy of {scaled}", ACTIVATION_ENERGY)
        for name, scaled in _ACTIVATED.items()
    },
    "dear": Parameter(0.0, "eV", "Activation energy of isrr", (-1, 1)),
    "xis": Parameter(3.0, "", "Temperature exponent of is, isp and gamm", _EXPONENT),
    "xii": Parameter(3.0, "", "Temperature exponent of the ideal currents", _EXPONENT),
    "xin": Parameter(3.0, "", "Temperature exponent of the non-ideal currents", _EXPONENT),
    "xisr": Parameter(0.0, "", "Temperature exponent of isrr", _EXPONENT),
    "xrb": Parameter(0.0, "", "Default of xrbx, and of xrbi before ngspice 41", _EXPONENT),
    "xrc": Parameter(0.0, "", "Default of xrcx, and of xrci before ngspice 41", _EXPONENT),
    **{
        "x" + name: Parameter(default, "", f"Temperature exponent of {name}", _EXPONENT)
        for name, default in _POWER_LAWS.items()
    },
    "tnf": Parameter(0.0, "1/K", "Temperature coefficient of nf and nr"),
    "tavc": Parameter(0.0, "1/K", "Temperature coefficient of avc2"),
    "tvbbe1": Parameter(0.0, "1/K", "Linear temperature coefficient of vbbe"),
    "tvbbe2": Parameter(0.0, "1/K^2", "Quadratic temperature coefficient of vbbe"),
    "tnbbe": Parameter(0.0, "1/K", "Temperature coefficient of nbbe"),
}

_SINCE_REVISION = {"v0": "vo", "xv0": "xvo", "cbe0": "cbeo", "cbc0": "cbco", "qc0": "qco"}

# fmt: off
PARAMETERS = Table(
    plain={
        "tnom": Parameter(27.0, "degC", "Temperature of parameter extraction", TEMPERATURE),
        **_TRANSPORT,
        **_BASE_CURRENTS,
        **_RESISTANCES,
        **_PARASITIC,
        **_DEPLETION_CHARGE,
        **_DIFFUSION_CHARGE,
        **_TEMPERATURE,
    },
    passthrough=(
        "td", "cth", "kfn", "afn", "bfn", "vers", "vref", "vbe_max", "vbc_max", "vce_max",
        "bvbe", "bvbc", "bvce", "vsub_max", "bvsub", "vbefwd", "vbcfwd", "vsubfwd",
    ),
    aliases={"tref": "tnom"},
    synonyms={
        **_SINCE_REVISION,
        "vaf": "vef", "var": "ver", "ise": "iben", "ne": "nen", "isc": "ibcn", "nc": "ncn",
        "rb": "rbx", "rc": "rcx", "vje": "pe", "mje": "me", "vjc": "pc", "mjc": "mc",
        "cjs": "cjcp", "vjs": "ps", "mjs": "ms", "eg": "ea", "xti": "xis", "gamma": "gamm",
        "rco": "rci", "rth0": "rth", "sw_et": "selft",
    },
)
# fmt: on

INSTANCE = Table(
    plain={
        "temp": Parameter(27.0, "degC", "Ambient temperature", TEMPERATURE),
        "area": Parameter(1.0, "", "Area factor", NON_NEGATIVE),
        "m": Parameter(1.0, "", "Number of transistors in parallel", NON_NEGATIVE),
        "forced_b": Parameter(0.0, "", "1 if a current source drives the base", UNIT_INTERVAL),
        "forced_e": Parameter(0.0, "", "1 if a current source drives the emitter", UNIT_INTERVAL),
        "substrate_resistance": Parameter(
            0.0, "ohm", "A subcircuit's resistor in series with the substrate", NON_NEGATIVE
        ),
        "thermal_resistance": Parameter(
            THERMAL_PIN_OHMS, "K/W", "A resistor from the thermal pin to ground", NON_NEGATIVE
        ),
    },
)

VERSIONS = (
    Version(
        unsupported_for_charges={"td": (0,)},
        since_ngspice={"selft": 40},
        aliases_since_ngspice=dict.fromkeys(_SINCE_REVISION, REVISED),
        changed_defaults={"xrbi": "xrb", "xrci": "xrc"},
    ),
)
