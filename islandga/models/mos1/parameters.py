"""The level 1 MOSFET's parameters, with ngspice's defaults."""

from islandga.models.model import Version
from islandga.models.mos1 import process
from islandga.models.parameters import Parameter, Switch, Table
from islandga.models.ranges import (
    BUILT_IN_POTENTIAL,
    CHANNEL_LENGTH,
    CHANNEL_WIDTH,
    GATE_OXIDE,
    GRADING,
    NON_NEGATIVE,
    TEMPERATURE,
    UNIT_INTERVAL,
)

_DEFAULT_SIZE = 100e-6

_CHANNEL = {
    "tnom": Parameter(27.0, "degC", "Temperature of parameter extraction", TEMPERATURE),
    "vto": Parameter(process.vto, "V", "Threshold voltage without body bias", (-50, 50)),
    "kp": Parameter(process.kp, "A/V^2", "Transconductance parameter", NON_NEGATIVE),
    "gamma": Parameter(process.gamma, "V^0.5", "Body effect coefficient", NON_NEGATIVE),
    "phi": Parameter(process.phi, "V", "Surface potential in strong inversion", (0.1, 4)),
    "lambda": Parameter(0.0, "1/V", "Channel-length modulation", NON_NEGATIVE),
    "ld": Parameter(0.0, "m", "Lateral diffusion at each end of the channel"),
    "rd": Parameter(0.0, "ohm", "Drain resistance", NON_NEGATIVE),
    "rs": Parameter(0.0, "ohm", "Source resistance", NON_NEGATIVE),
    "rsh": Parameter(0.0, "ohm", "Sheet resistance, where rd or rs is absent", NON_NEGATIVE),
    "w": Parameter(_DEFAULT_SIZE, "m", "Width of an instance that gives none", CHANNEL_WIDTH),
    "l": Parameter(_DEFAULT_SIZE, "m", "Length of an instance that gives none", CHANNEL_LENGTH),
}

_PROCESS = {
    "tox": Parameter(0.0, "m", "Oxide thickness; 0 means unknown", (0, GATE_OXIDE[1])),
    "u0": Parameter(600.0, "cm^2/(V s)", "Surface mobility, for the default of kp", (1, 1e4)),
    "nsub": Parameter(0.0, "cm^-3", "Doping, for the defaults of vto, gamma and phi", (0, 1e21)),
    "nss": Parameter(0.0, "cm^-2", "Surface state density, for the default of vto"),
}

_JUNCTIONS = {
    "is": Parameter(1e-14, "A", "Junction saturation current", NON_NEGATIVE),
    "js": Parameter(0.0, "A/m^2", "Saturation current density; it replaces is", NON_NEGATIVE),
    "cbd": Parameter(0.0, "F", "Zero-bias drain capacitance; it replaces cj", NON_NEGATIVE),
    "cbs": Parameter(0.0, "F", "Zero-bias source capacitance; it replaces cj", NON_NEGATIVE),
    "cj": Parameter(0.0, "F/m^2", "Zero-bias bottom capacitance", NON_NEGATIVE),
    "mj": Parameter(0.5, "", "Bottom grading coefficient", GRADING),
    "cjsw": Parameter(0.0, "F/m", "Zero-bias sidewall capacitance", NON_NEGATIVE),
    "mjsw": Parameter(0.5, "", "Sidewall grading coefficient", GRADING),
    "pb": Parameter(0.8, "V", "Built-in potential", BUILT_IN_POTENTIAL),
    "fc": Parameter(0.5, "", "Fraction of pb above which C(V) is linear", UNIT_INTERVAL),
}

_OVERLAPS = {
    "cgso": Parameter(0.0, "F/m", "Gate-source overlap capacitance per width", NON_NEGATIVE),
    "cgdo": Parameter(0.0, "F/m", "Gate-drain overlap capacitance per width", NON_NEGATIVE),
    "cgbo": Parameter(0.0, "F/m", "Gate-body overlap capacitance per length", NON_NEGATIVE),
}

_INSTANCE_DEFAULTS = {"m": 1, "nrd": 1, "nrs": 1, "ad": 0, "as": 0, "pd": 0, "ps": 0}
"""ngspice takes these on a card for its instances' defaults, as it does W and L."""

PARAMETERS = Table(
    switches={
        "tpg": Switch((1, 0, -1), "Gate doping: 1 opposite to the body's, 0 metal, -1 alike")
    },
    plain=_CHANNEL | _PROCESS | _JUNCTIONS | _OVERLAPS,
    passthrough=("kf", "af", "nlev", "gdsnoi", *_INSTANCE_DEFAULTS),
    aliases={"vt0": "vto", "uo": "u0"},
    synonyms={"vth0": "vto", "vt": "vto", "beta": "kp", "lint": "ld", "toxe": "tox"},
)

INSTANCE = Table(
    plain={
        "w": Parameter(_DEFAULT_SIZE, "m", "Channel width; the card's if absent", CHANNEL_WIDTH),
        "l": Parameter(_DEFAULT_SIZE, "m", "Channel length; the card's if absent", CHANNEL_LENGTH),
        "m": Parameter(1.0, "", "Number of devices in parallel", NON_NEGATIVE),
        "temp": Parameter(27.0, "degC", "Device temperature", TEMPERATURE),
        "ad": Parameter(0.0, "m^2", "Drain junction area", NON_NEGATIVE),
        "as": Parameter(0.0, "m^2", "Source junction area", NON_NEGATIVE),
        "pd": Parameter(0.0, "m", "Drain junction perimeter", NON_NEGATIVE),
        "ps": Parameter(0.0, "m", "Source junction perimeter", NON_NEGATIVE),
        "nrd": Parameter(1.0, "", "Squares of drain diffusion", NON_NEGATIVE),
        "nrs": Parameter(1.0, "", "Squares of source diffusion", NON_NEGATIVE),
    }
)

VERSIONS = (Version(unsupported=_INSTANCE_DEFAULTS),)
