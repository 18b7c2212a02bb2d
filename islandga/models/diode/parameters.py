"""The diode's parameters, with ngspice's defaults."""

from islandga.models.model import Version
from islandga.models.parameters import Table

# fmt: off
PARAMETERS = Table(
    switches={"tlev": (0, 1), "tlevc": (0, 1)},
    plain={
        "tnom": 27.0, "area": 1.0, "pj": 0.0,
        # Diffusion, recombination, high injection and resistance
        "is": 1e-14, "n": 1.0, "jsw": 0.0, "ns": lambda p: p.n, "isr": 0.0, "nr": 1.0,
        "ikf": 0.0, "ikr": 0.0, "rs": 0.0,
        # Breakdown, which needs BV, and tunnelling
        "bv": 0.0, "ibv": 1e-3, "nbv": lambda p: p.n, "jtun": 0.0, "jtunsw": 0.0, "ntun": 30.0,
        # Charge
        "cjo": 0.0, "vj": 1.0, "m": 0.5, "fc": 0.5,
        "cjp": 0.0, "php": 1.0, "mjsw": 0.33, "fcs": 0.5, "tt": 0.0,
        # Temperature
        "eg": 1.11, "xti": 3.0, "keg": 1.0, "xtitun": 3.0, "trs": 0.0, "trs2": 0.0, "tcv": 0.0,
        "tm1": 0.0, "tm2": 0.0, "ttt1": 0.0, "ttt2": 0.0,
        "cta": 0.0, "ctp": 0.0, "tpb": 0.0, "tphp": 0.0,
    },
    passive=(
        "kf", "af", "fv_max", "bv_max", "id_max", "te_max", "pd_max", "rth0", "cth0",
        "lm", "lp", "wm", "wp", "xom", "xoi", "xm", "xp",
    ),
    aliases={
        "js": "is", "tref": "tnom", "trs1": "trs", "cj0": "cjo", "cj": "cjo", "pb": "vj", "mj": "m",
        "cjsw": "cjp", "ik": "ikf", "ctc": "cta", "tvj": "tpb", "ib": "ibv",
    },
)
# fmt: on

INSTANCE = Table(
    plain={"temp": 27.0, "area": 1.0, "pj": 0.0, "m": 1.0, "forced_p": 0.0, "forced_n": 0.0}
)

VERSIONS = (Version(unsupported={"rth0": 0.0}),)
