"""The bipolar transistor's parameters, with ngspice's defaults."""

from islandga.models.model import Version
from islandga.models.parameters import Table

# fmt: off
DRIFTING = {
    **{name: f"t{name}" for name in (
        "nf", "nr", "ne", "nc", "vaf", "var", "ikf", "ikr", "rb", "irb", "re", "rc",
        "tf", "tr", "itf", "mje", "mjc", "mjs",
    )},
    "rbm": "trm",
}
"""Parameters with a linear and a quadratic temperature coefficient, and the stem of those."""

PARAMETERS = Table(
    switches={"tlev": (0, 1), "tlevc": (0, 1)},
    plain={
        "tnom": 27.0,
        # Transport and base currents; IBE and IBC replace IS only if both are stated
        "is": 1e-16, "nf": 1.0, "nr": 1.0, "bf": 100.0, "br": 1.0, "ibe": 0.0, "ibc": 0.0,
        "ise": 0.0, "ne": 1.5, "isc": 0.0, "nc": 2.0,
        # Base charge; zero stands for infinity
        "vaf": 0.0, "var": 0.0, "ikf": 0.0, "ikr": 0.0, "nkf": 0.5,
        # Resistances
        "rb": 0.0, "rbm": lambda p: p.rb, "irb": 0.0, "re": 0.0, "rc": 0.0,
        # Depletion charge; SUBS is 1 for a vertical transistor and -1 for a lateral one
        "cje": 0.0, "vje": 0.75, "mje": 0.33, "cjc": 0.0, "vjc": 0.75, "mjc": 0.33, "xcjc": 1.0,
        "cjs": 0.0, "vjs": 0.75, "mjs": 0.0, "fc": 0.5, "subs": lambda p: p.polarity,
        # Diffusion charge
        "tf": 0.0, "xtf": 0.0, "vtf": 0.0, "itf": 0.0, "tr": 0.0,
        # Temperature
        "eg": 1.11, "xti": 3.0, "xtb": 0.0,
        "cte": 0.0, "ctc": 0.0, "cts": 0.0, "tvje": 0.0, "tvjc": 0.0, "tvjs": 0.0,
        **{stem + order: 0.0 for stem in ("tbf", "tbr", *DRIFTING.values()) for order in "12"},
    },
    passive=(
        "ptf", "iss", "ns", "tns1", "tns2", "rco", "vo", "gamma", "qco", "quasimod", "vg", "cn",
        "d", "tis1", "tis2", "tise1", "tise2", "tisc1", "tisc2", "tiss1", "tiss2", "kf", "af",
        "vbe_max", "vbc_max", "vce_max", "pd_max", "ic_max", "ib_max", "te_max", "rth0",
    ),
    aliases={
        "tref": "tnom", "va": "vaf", "vb": "var", "ik": "ikf", "nk": "nkf", "c2": "ise",
        "c4": "isc", "pe": "vje", "me": "mje", "pc": "vjc", "mc": "mjc", "csub": "cjs",
        "ccs": "cjs", "ps": "vjs", "ms": "mjs", "trb": "trb1", "trc": "trc1", "tre": "tre1",
    },
)

INSTANCE = Table(
    plain={
        "temp": 27.0, "area": 1.0, "areab": lambda i: i.area, "areac": lambda i: i.area, "m": 1.0,
        "forced_b": 0.0, "forced_e": 0.0,
    },
)
# fmt: on

VERSIONS = (Version(unsupported={"rco": 0.0, "ptf": 0.0, "iss": 0.0}),)
