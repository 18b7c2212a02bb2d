"""BSIMSOI's parameters, with ngspice's defaults, in the order in which a card lists them.

Units, descriptions and ranges are in `descriptions`.
"""

from collections.abc import Mapping

import numpy as np

from islandga.models.bsim.defaults import by_polarity, same_as
from islandga.models.bsim.descriptions import BINUNIT, GIDLMOD, IGBMOD, RDSMOD, paramchk
from islandga.models.bsim.descriptions.rows import described, qualified
from islandga.models.bsim.parasitic_charge import default_fringe, default_overlap
from islandga.models.bsim.synonyms import SYNONYMS
from islandga.models.bsimsoi.descriptions import CARD_ROWS, INSTANCE_ROWS
from islandga.models.model import Version
from islandga.models.parameters import SIZE_TERMS, Default, Switch, Table
from islandga.models.physics import OXIDE_PERMITTIVITY


def _mirrored(pairs: Mapping[str, str], prefixes: tuple[str, ...] = ("",)) -> dict[str, Default]:
    """Defaults that equal the other side's parameter, or its size terms with `prefixes`."""
    return {
        prefix + name: same_as(prefix + other)
        for name, other in pairs.items()
        for prefix in prefixes
    }


# fmt: off
DRAIN_JUNCTION = {
    "ndioded": "ndiode", "iddif": "isdif", "idbjt": "isbjt", "ahlid": "ahli",
    "idrec": "isrec", "nrecf0d": "nrecf0", "nrecr0d": "nrecr0", "vrec0d": "vrec0",
    "idtun": "istun", "ntund": "ntun", "vtun0d": "vtun0",
    "xdifd": "xdif", "xrecd": "xrec", "xtund": "xtun",
}
"""Each parameter of the drain junction, and the source parameter that it defaults to."""
SOURCE_LEAKAGE = {f"{letter}gisl": f"{letter}gidl" for letter in "abcerkf"}
"""Each parameter of GISL, and the GIDL parameter that it defaults to."""
DRAIN_SIDEWALL = {f"{name}swgd": f"{name}swg" for name in ("cj", "mj", "pb", "tcj", "tpb")}
"""The same for the capacitance of the drain junction."""

_ROWS = CARD_ROWS | {
    drain: qualified(CARD_ROWS[source], "drain side")
    for drain, source in (DRAIN_JUNCTION | DRAIN_SIDEWALL).items()
}

PARAMETERS = Table(
    switches={
        "soimod": Switch(range(4), "Body depletion: 0 partial, 1 dynamic, 2 full, 3 automatic"),
        "fdmod": Switch((0, 1), "Coupling to a depleted body: 0 the gates, 1 also the drain"),
        "mobmod": Switch((1, 2, 3, 4), "Mobility model; 4 is for a high-k stack"),
        "rdsmod": RDSMOD,
        "iiimod": Switch((0, 1), "Bipolar impact ionisation: 0 as in the channel, 1 avalanche"),
        "gidlmod": GIDLMOD,
        "igcmod": Switch((0, 1), "Gate-to-channel tunnelling: 0 off, 1 on"),
        "igbmod": IGBMOD,
        "shmod": Switch((0, 1), "Self-heating: 0 off, 1 on"),
        "vgstcvmod": Switch((1, 0, 2), "Overdrive for C-V: 0 the oldest, 1 by NOFF, 2 as in I-V"),
        "binunit": BINUNIT,
        "paramchk": paramchk(default=0),
    },
    plain=described({
        "tnom": 27.0, "tox": 1e-8, "toxm": lambda p: p.tox, "epsrox": 3.9,
        "tsi": 1e-7, "tbox": 3e-7,
        "gamma1": 0.0, "gamma2": 0.0, "vbx": 0.0, "vbm": -3.0, "xt": 1.55e-7,
        # Channel length and width
        "lint": 0.0, "ll": 0.0, "lw": 0.0, "lwl": 0.0, "lln": 1.0, "lwn": 1.0,
        "wint": 0.0, "wl": 0.0, "ww": 0.0, "wwl": 0.0, "wln": 1.0, "wwn": 1.0, "dwbc": 0.0,
        # Resistance of the source, the drain and the body
        "rsh": 0.0, "rswmin": 0.0, "rdwmin": 0.0,
        "rbody": 0.0, "rbsh": 0.0, "rhalo": 1e15, "frbody": 1.0,
        # Output resistance, impact ionisation and the bipolar transistor
        "pditsl": 0.0, "tii": 0.0, "tvbci": 0.0, "ln": 2e-6,
        # Full depletion
        "vbsa": 0.0, "k1b": 1.0, "k2b": 0.0, "dk2b": 0.0, "dvbd0": 0.0, "dvbd1": 0.0,
        "nofffd": 1.0, "vofffd": 0.0, "moinfd": 1e3, "vsce": 0.0, "cdsbs": 0.0,
        "vbs0pd": 0.0, "vbs0fd": 0.5,
        # Gate tunnelling
        "toxqm": lambda p: p.tox, "toxref": 2.5e-9, "ntox": 1.0, "dlcig": lambda p: p.lint,
        "ebg": 1.2, "vevb": 0.075, "vgb1": 300.0, "vecb": 0.026, "vgb2": 17.0,
        "voxh": 5.0, "deltavox": 0.005, "llc": 0.0, "lwc": 0.0, "lwlc": 0.0,
        # Self-heating
        "rth0": 0.0, "wth0": 0.0,
        # Intrinsic charge; TOXP is read only by the parameter checks
        "capmod": 2.0, "xpart": 0.0, "fbody": 1.0, "clc": 1e-8, "cle": 0.0,
        "dlc": lambda p: p.lint, "dwc": lambda p: p.wint, "dlcb": 0.0, "dlbg": 0.0,
        "wlc": 0.0, "wwc": 0.0, "wwlc": 0.0, "toxp": lambda p: p.tox, "dtoxcv": 0.0,
        # Overlaps
        "cgso": lambda p: default_overlap(p, OXIDE_PERMITTIVITY / p.tox, p.cgsl),
        "cgdo": lambda p: default_overlap(p, OXIDE_PERMITTIVITY / p.tox, p.cgdl),
        "cgeo": 0.0, "cf": lambda p: default_fringe(OXIDE_PERMITTIVITY, p.tox),
        # Junction charge
        "cjswg": 1e-10, "mjswg": 0.5, "pbswg": 0.7, "tcjswg": 0.0, "tpbswg": 0.0,
        **_mirrored(DRAIN_SIDEWALL), "tt": 1e-12, "ldif0": 1.0,
        # Source and drain to substrate; CSDMIN is derived from the doping if absent
        "csdmin": 0.0, "asd": 0.3, "csdesw": 0.0, "cfrcoeff": 1.0,
        # Size terms that default to those of the other side
        **_mirrored(DRAIN_JUNCTION | {"egisl": "egidl"}, SIZE_TERMS),
    }, _ROWS),
    scaled=described({
        # Doping
        "xj": lambda p: p.tsi, "nch": 1.7e17, "nsub": 6e16, "ngate": 0.0,
        # Threshold; VTH0, VFB, K1 and K2 are derived from each other and the doping if absent
        "vth0": 0.0, "vfb": 0.0, "k1": 0.0, "k2": 0.0, "k1w1": 0.0, "k1w2": 0.0,
        "k3": 0.0, "k3b": 0.0, "w0": 2.5e-6, "lpe0": 1.74e-7, "lpeb": 0.0,
        "dvt0": 2.2, "dvt1": 0.53, "dvt2": -0.032, "dvt0w": 0.0, "dvt1w": 5.3e6, "dvt2w": -0.032,
        "eta0": 0.08, "etab": -0.07, "dsub": lambda p: p.drout,
        "dvtp0": 0.0, "dvtp1": 0.0, "dvtp2": 0.0, "dvtp3": 0.0, "dvtp4": 0.0,
        # Subthreshold
        "voff": -0.08, "nfactor": 1.0, "minv": 0.0,
        "cit": 0.0, "cdsc": 2.4e-4, "cdscb": 0.0, "cdscd": 0.0,
        # Mobility
        "u0": by_polarity(0.067, 0.025), "ua": 2.25e-9, "ub": 5.87e-19,
        "uc": lambda p: np.where(p.mobmod == 3, -0.0465, -0.0465e-9),
        "ud": 0.0, "eu": by_polarity(1.67, 1.0), "ucs": by_polarity(1.67, 1.0),
        # Saturation
        "vsat": 8e4, "a0": 1.0, "ags": 0.0, "b0": 0.0, "b1": 0.0, "keta": -0.6, "ketas": 0.0,
        "a1": 0.0, "a2": 1.0, "delta": 0.01,
        # Series resistance and width under bias
        "rdsw": 100.0, "rsw": 50.0, "rdw": 50.0, "prwg": 0.0, "prwb": 0.0, "wr": 1.0,
        "dwg": 0.0, "dwb": 0.0,
        # Output resistance
        "pclm": 1.3, "pdiblc1": 0.39, "pdiblc2": 0.0086, "pdiblcb": 0.0, "drout": 0.56,
        "pvag": 0.0, "fprout": 0.0, "pdits": 1e-20, "pditsd": 0.0,
        # Impact ionisation
        "alpha0": 0.0, "beta0": 0.0, "beta1": 0.0, "beta2": 0.1, "vdsatii0": 0.9, "lii": 0.0,
        "esatii": 1e7, "sii0": 0.5, "sii1": 0.1, "sii2": 0.0, "siid": 0.0, "fbjtii": 0.0,
        "ebjtii": 0.0, "cbjtii": 0.0, "vbci": 0.0, "abjtii": 0.0, "mbjtii": 0.4,
        # Junctions and the bipolar transistor
        "ndiode": 1.0, "isdif": 0.0, "isrec": 1e-5, "nrecf0": 2.0, "nrecr0": 10.0, "vrec0": 0.0,
        "istun": 0.0, "ntun": 10.0, "vtun0": 0.0,
        "isbjt": 1e-6, "nbjt": 1.0, "lbjt0": 2e-7, "vabjt": 10.0, "aely": 0.0, "ahli": 0.0,
        **_mirrored(DRAIN_JUNCTION),
        # Gate-induced leakage
        "agidl": 0.0, "bgidl": 2.3e9, "cgidl": 0.5, "egidl": 1.2,
        "rgidl": 1.0, "kgidl": 0.0, "fgidl": 0.0,
        **_mirrored(SOURCE_LEAKAGE),
        # Gate tunnelling
        "aigc": by_polarity(0.43, 0.31), "bigc": by_polarity(0.054, 0.024),
        "cigc": by_polarity(0.075, 0.03),
        "aigsd": by_polarity(0.43, 0.31), "bigsd": by_polarity(0.054, 0.024),
        "cigsd": by_polarity(0.075, 0.03), "nigc": 1.0, "pigcd": 1.0, "poxedge": 1.0,
        "alphagb1": 0.35, "betagb1": 0.03, "alphagb2": 0.43, "betagb2": 0.05,
        "aigbcp2": 0.043, "bigbcp2": 0.0054, "cigbcp2": 0.0075,
        # Temperature
        "kt1": -0.11, "kt1l": 0.0, "kt2": 0.022, "ute": -1.5, "ua1": 4.31e-9, "ub1": -7.61e-18,
        "uc1": lambda p: np.where(p.mobmod == 3, -0.056, -0.056e-9), "at": 3.3e4, "prt": 0.0,
        "ud1": 0.0, "ucste": -4.775e-3, "ntrecf": 0.0, "ntrecr": 0.0,
        "xbjt": 1.0, "xdif": lambda p: p.xbjt, "xrec": 1.0, "xtun": 0.0,
        # Charges; VSDFB and VSDTH are derived from the doping if absent
        "noff": 1.0, "delvt": 0.0, "voffcv": 0.0, "minvcv": 0.0, "moin": 15.0, "acde": 1.0,
        "kb1": 1.0, "cgsl": 0.0, "cgdl": 0.0, "ckappa": 0.6, "ndif": -1.0,
        "vsdfb": 0.0, "vsdth": 0.0,
    }, _ROWS),
    passthrough=(
        "lmin", "lmax", "wmin", "wmax", "cth0",
        "rgatemod", "rshg", "ngcon", "xgw", "xgl", "rbodymod", "gbmin", "rbdb", "rbsb",
        "mtrlmod", "eot", "epsrsub", "epsrgate", "ni0sub", "bg0sub", "tbgasub", "tbgbsub", "phig",
        "easub", "leffeot", "weffeot", "vddeot", "tempeot", "ados", "bdos", "etsi",
        "saref", "sbref", "wlod", "kvsat", "tku0", "llodku0", "wlodku0", "llodvth", "wlodvth",
        "stk2", "lodk2", "steta0", "lodeta0",
        "fnoimod", "tnoimod", "noia", "noib", "noic", "em", "ef", "af", "kf", "noif", "bf", "w0flk",
        "tnoia", "tnoib", "rnoia", "rnoib", "ntnoi",
        "vgs_max", "vgd_max", "vgb_max", "vds_max", "vbs_max", "vbd_max",
        "vgsr_max", "vgdr_max", "vgbr_max", "vbsr_max", "vbdr_max",
    ),
    passthrough_scaled=("nsd", "ku0", "kvth0", "xrcrg1", "xrcrg2"),
    aliases={"vtho": "vth0", "nlx": "lpe0", "ngidl": "egidl", "igmod": "igbmod"},
    synonyms=SYNONYMS | {
        "toxe": "tox", "tof": "tox", "tob": "tbox", "ndep": "nch", "npeak": "nch",
    },
)

INSTANCE = Table(
    plain=described({
        "l": 5e-6, "w": 5e-6, "m": 1.0, "nf": 1.0, "nrd": 1.0, "nrs": 1.0, "delvto": 0.0,
        "soimod": 0.0, "bjtoff": 0.0, "rth0": 0.0, "ad": 0.0, "as": 0.0, "pd": 0.0, "ps": 0.0,
        # The body contact
        "floating_b": 0.0, "nbc": 0.0, "nseg": 1.0, "nrb": 1.0, "frbody": 1.0,
        "pdbcp": 0.0, "psbcp": 0.0, "agbcp": 0.0, "agbcp2": 0.0, "agbcpd": lambda i: i.agbcp,
        "aebcp": 0.0,
    }, INSTANCE_ROWS),
    passthrough=("cth0", "sa", "sb", "sd"),
    aliases={"delvt0": "delvto"},
)
# fmt: on

_SWITCHED_OFF = ("mtrlmod", "rgatemod", "rbodymod")
_STRESS = ("ku0", "kvth0", "stk2", "steta0")
_UNSUPPORTED = dict.fromkeys((*_SWITCHED_OFF, *_STRESS), 0)
# ngspice evaluates 4.4 whichever version a card states.
VERSIONS = tuple(
    Version(prefix, 4.4, unsupported=_UNSUPPORTED, unsupported_for_charges={"capmod": (2, 3)})
    for prefix in ("4.4", "")
)
