"""Random BSIMSOI cards, sizes, temperatures and biases."""

from dataclasses import replace

import numpy as np

from islandga.models.bsimsoi.definition import BSIMSOI
from islandga.models.bsimsoi.device import size_factors
from islandga.models.bsimsoi.parameters import DRAIN_JUNCTION, SOURCE_LEAKAGE
from islandga.models.parameter_set import ParameterSet, instance_values
from tests.support import bsim3_cases
from tests.support.random_cards import Case, draw, draw_size_terms

_NAMES = BSIMSOI.parameters.defaults


def _also_here(ranges):
    return {name: limits for name, limits in ranges.items() if name in _NAMES and name != "rsh"}


# fmt: off
COMMON = _also_here(bsim3_cases.COMMON) | {
    "tsi": (1e-8, 4e-7), "tbox": (2e-8, 5e-7), "lpe0": (0, 4e-7), "ketas": (0, 1.5),
    "keta": (-0.7, 0.4), "k3": (-10, 20), "dvt0": (0, 4), "dvt1": (0.3, 2),
    "alpha0": (1e-8, 1e-3), "beta0": (0, 0.02), "beta1": (0, 0.2), "beta2": (0.1, 0.5),
    "vdsatii0": (0.5, 3), "esatii": (1e5, 1e8), "sii0": (0, 1), "sii1": (0, 0.5),
    "ndiode": (0.9, 1.6), "isdif": (1e-8, 1e-3), "isbjt": (1e-8, 1e-3), "isrec": (1e-3, 10),
    "nrecf0": (1.5, 3), "nrecr0": (5, 20), "vrec0": (0, 2), "ln": (2e-7, 5e-6),
    "agidl": (1e-12, 1e-7), "bgidl": (2e8, 3e9), "cgidl": (0.01, 1), "egidl": (0.2, 1.4),
    "rgidl": (0.5, 1.2), "kgidl": (0, 2), "fgidl": (1.6, 3),
    "vbsa": (-0.2, 0.3), "k1b": (0.3, 1.5), "k2b": (0, 0.5), "dk2b": (0, 1), "dvbd0": (0, 0.5),
    "dvbd1": (0, 1), "nofffd": (0.7, 2), "vofffd": (-0.1, 0.1), "moinfd": (10, 2e3),
    "vsce": (0, 1), "cdsbs": (0, 1e-3),
    "ebjtii": (0, 0.1), "cbjtii": (0, 1e-7), "vbci": (0, 1), "abjtii": (0, 5), "mbjtii": (0.2, 0.7),
    "ud": (0, 2), "eu": (0.8, 2), "ucs": (0.8, 2), "rsw": (0, 1000), "rdw": (0, 1000),
}
RARE = _also_here(bsim3_cases.RARE) | {
    "epsrox": (3, 8), "dwbc": (0, 5e-8), "k1w1": (0, 2e-7), "k1w2": (0, 1e-6), "lpeb": (0, 2e-7),
    "dvtp0": (0, 5e-7), "dvtp1": (0, 1), "dvtp2": (0, 1e-4), "dvtp3": (0, 0.4), "dvtp4": (0, 2),
    "minv": (-1, 2), "fprout": (0, 500), "pdits": (0, 0.5), "pditsd": (0, 1), "pditsl": (0, 1e6),
    "lii": (0, 1e-7), "sii2": (0, 0.3), "siid": (0, 0.3), "fbjtii": (0, 2), "tii": (-0.3, 0.3),
    "tvbci": (-0.5, 0.5), "istun": (1e-4, 1), "ntun": (5, 20), "vtun0": (0, 2),
    "nbjt": (0.5, 1.5), "lbjt0": (5e-8, 5e-7), "vabjt": (0.5, 20), "aely": (0, 1e7),
    "ahli": (1e-16, 1e-8), "ntrecf": (-0.3, 0.5), "ntrecr": (-0.3, 0.5),
    "xbjt": (0.6, 1.3), "xdif": (0.6, 1.3), "xrec": (0.6, 1.3), "xtun": (0, 5),
    "ud1": (-1, 1), "ucste": (-0.5, 0.5), "rswmin": (0, 200), "rdwmin": (0, 200),
    "rhalo": (1e9, 1e13), "frbody": (0.3, 2), "vbs0pd": (-0.5, 0.2), "vbs0fd": (0.3, 0.8),
    "toxref": (1e-9, 4e-9), "ntox": (0.5, 2), "dlcig": (1e-9, 5e-8), "llc": (0, 2e-15),
    "ebg": (1, 1.3), "vevb": (0.05, 0.1), "vgb1": (100, 400), "vecb": (0.02, 0.04), "vgb2": (8, 30),
    "voxh": (2, 6), "deltavox": (1e-3, 0.02), "nigc": (0.7, 3), "pigcd": (0.3, 3),
    "poxedge": (0.9, 1.2), "aigc": (0.012, 0.02), "bigc": (1e-3, 2e-3), "cigc": (0, 0.08),
    "aigsd": (0.012, 0.02), "bigsd": (1e-3, 2e-3), "cigsd": (0, 0.08),
    "alphagb1": (0.3, 0.4), "betagb1": (0.02, 0.04), "alphagb2": (0.4, 0.5),
    "betagb2": (0.04, 0.06),
}
# ngspice's defaults for these leave no gate current to compare.
TUNNELLING = {
    name: RARE[name] for name in ("aigc", "bigc", "aigsd", "bigsd", "dlcig")
} | {"toxqm": (1.6e-9, 3e-9), "aigbcp2": (0.012, 0.02), "bigbcp2": (1e-3, 2e-3)}
INSTANCE = {
    "nrd": (0.1, 3), "nrs": (0.1, 3), "nrb": (0.1, 3), "m": (1, 8), "delvto": (-0.1, 0.1),
    "pdbcp": (0, 1e-6), "psbcp": (0, 1e-6), "agbcp": (0, 1e-12), "agbcpd": (0, 1e-12),
    "agbcp2": (0, 1e-12), "frbody": (0.3, 2),
}
CHARGES = {
    "noff": (0.5, 3), "delvt": (-0.2, 0.2), "voffcv": (-0.2, 0.1), "minvcv": (-1, 2),
    "moin": (5, 25), "acde": (0.4, 1.6), "clc": (1e-9, 2e-7), "cle": (0.3, 1.2),
    "dlc": (-1e-8, 2e-8), "dwc": (0, 3e-8), "dlcb": (0, 3e-8), "dlbg": (0, 3e-8), "kb1": (0.3, 2),
    "dtoxcv": (-5e-10, 5e-10), "wlc": (-5e-16, 5e-16), "ckappa": (0.03, 2),
    **dict.fromkeys(("cgso", "cgdo", "cgeo", "cgsl", "cgdl", "cf", "csdesw"), (0, 4e-10)),
    **{
        name + side: limits for side in ("", "d") for name, limits in {
            "cjswg": (1e-11, 1e-9), "mjswg": (0.1, 0.8), "pbswg": (0.5, 1.2),
            "tcjswg": (-1e-3, 2e-3), "tpbswg": (-1e-3, 1.5e-3),
        }.items()
    },
    "tt": (1e-12, 1e-7), "ldif0": (0, 2), "ndif": (-1.5, 0.5), "asd": (0.1, 0.9),
    "cfrcoeff": (1, 2), "fbody": (0.5, 1.5),
}
SUBSTRATE = {"csdmin": (1e-5, 6e-5), "vsdfb": (-1, 1), "vsdth": (-4, 4)}
LAYOUT = {
    **dict.fromkeys(("ad", "as", "aebcp"), (0, 2e-11)), **dict.fromkeys(("pd", "ps"), (0, 1e-4)),
}
# fmt: on
LATER_SWITCHES = ("shmod", "vgstcvmod")
"""`with_heating` and `with_charges` set these."""
WHOLE_NUMBERS = {
    "nf": (2, 4),
    "nbc": (1, 2),
    "nseg": (2, 3),
    "bjtoff": (1,),
    "soimod": (0, 1, 2, 3),
}
OTHER_SIDE = {
    name: (COMMON | RARE)[leader] for name, leader in (DRAIN_JUNCTION | SOURCE_LEAKAGE).items()
}
BODIES = ("ideal contact", "resistive contact", "floating")
CORNERS, STEPS = 5, 20
NODE_OPTIONS = "reltol=1e-8 abstol=1e-16 vntol=1e-10 gmin=1e-25 itl1=500 itl2=500"
"""ngspice's options for cards with nodes. With tighter ones, a body node does not converge."""


def bsimsoi_case(seed, body):
    rng = np.random.default_rng(seed)
    while True:
        case = _draw_case(rng, body)
        # A doping profile drawn at random can imply a K1 in the hundreds.
        if case.is_valid() and 0 < device_of(case).k1ox < 5:
            return case


@np.errstate(all="ignore")
def with_heating(case, seed):
    """The case with a thermal resistance that heats it by up to about 100 K."""
    rng = np.random.default_rng([seed, 2])
    # Without CTH0, the temperature follows a small signal as it follows the bias.
    values = {"shmod": 1.0, "rth0": 1.0, "cth0": 0.0} | draw(rng, {"wth0": (0, 2e-6)}, 0.5)
    card = case.card.updated(values)
    device, unknowns = device_of(replace(case, card=card)), [0.0] * len(BSIMSOI.nodes)
    bias = BSIMSOI.bias(device, case.volts, unknowns)
    per_rth0 = -BSIMSOI.evaluate(device, bias, unknowns).residual[-1].min()
    rth0 = float(min(rng.uniform(10, 100) / per_rth0, 10.0))
    card = card.updated({"rth0": rth0})
    if rng.random() < 0.2:
        return Case(card.updated({"rth0": 0.0}), case.instance | {"rth0": rth0}, case.volts)
    return replace(case, card=card)


def with_charges(case, seed):
    rng = np.random.default_rng([seed, 1])
    values = draw(rng, CHARGES, 0.7) | draw(rng, SUBSTRATE, 0.25)
    factors = size_factors(case.card.values(), instance_values(BSIMSOI, case.instance))
    values |= draw_size_terms(rng, values, BSIMSOI.parameters.scaled, *factors)
    values |= {
        "capmod": 2.0 + seed % 2,
        "vgstcvmod": float(seed % 3),
        "xpart": float(rng.choice([0, 0.5, 1, -1], p=[0.4, 0.25, 0.3, 0.05])),
    }
    if rng.random() < 0.1:
        values["csdmin"] = 0.0
    return Case(case.card.updated(values), case.instance | draw(rng, LAYOUT, 0.8), case.volts)


@np.errstate(all="ignore")
def device_of(case):
    return BSIMSOI.device(case.card.values(), instance_values(BSIMSOI, case.instance))


def rounding_noise(case):
    """ngspice's rounding noise: from ln(1 + x) in weak inversion, and from resistors' voltages."""
    instance, copies = case.instance, case.instance.get("m", 1)
    noise = 1e-16 * copies * instance.get("nf", 1)
    if sheet := case.card.given.get("rsh"):
        ohms = sheet * min(instance.get("nrd", 1), instance.get("nrs", 1)) / copies
        noise += 4 * np.finfo(float).eps * max(abs(v).max() for v in case.volts.values()) / ohms
    return noise


@np.errstate(all="ignore")
def has_one_state(case):
    """The points at which the body's residual has exactly one root."""
    device, unknowns = device_of(case), [np.linspace(-4, 4, 161)[:, None] + 1e-3, 0.0, 0.0, 0.0]
    bias = BSIMSOI.bias(device, case.volts, unknowns)
    too_high = BSIMSOI.evaluate(device, bias, unknowns).residual[0] > 0
    return np.diff(too_high, axis=0).sum(axis=0) == 1


def _draw_case(rng, body):
    polarity = int(rng.choice([1, -1]))
    instance = draw(rng, {"l": (2.5e-7, 2e-5), "w": (1e-6, 6e-5), "temp": (-50, 150)})
    if body == "floating":
        # In the cold, so little current holds the body that ngspice's matrix is singular.
        instance |= draw(rng, {"temp": (0, 150)})
    instance |= draw(rng, INSTANCE, 0.3) | {"floating_b": float(body == "floating")}
    instance |= {n: float(rng.choice(v)) for n, v in WHOLE_NUMBERS.items() if rng.random() < 0.15}
    card = ParameterSet(BSIMSOI, polarity, BSIMSOI.versions[0], _draw_values(rng, polarity, body))
    if card.given["soimod"] == 2:
        # With rdsMod 1, ngspice crashes if the instance brings the body back.
        instance.pop("soimod", None)
    factors = size_factors(card.values(), instance_values(BSIMSOI, instance))
    card = card.updated(draw_size_terms(rng, card.given, BSIMSOI.parameters.scaled, *factors))
    # In a depleted film, ngspice adds a false gate current that grows with the effective source's
    # potential over the ground: it stamps only half of the slope by the back gate.
    grounded = card.given["igcmod"] == 1 and instance.get("soimod", card.given["soimod"]) > 0
    if grounded:
        card = card.updated({"rsh": 0.0})
    return Case(card, instance, _draw_volts(rng, polarity, grounded))


def _draw_values(rng, polarity, body):
    values = draw(rng, COMMON, 0.85) | draw(rng, RARE, 0.3) | draw(rng, OTHER_SIDE, 0.2)
    switches = BSIMSOI.parameters.switches.items()
    values |= {name: rng.choice(each) for name, each in switches if name not in LATER_SWITCHES}
    values |= draw(rng, TUNNELLING) | draw(rng, {"fgidl": COMMON["fgidl"]})
    if body != "ideal contact":
        values |= draw(rng, {"rbody": (1e2, 1e5)}, 0.8) | draw(rng, {"rbsh": (1e2, 1e5)}, 0.5)
        values |= draw(rng, {"rsh": (20, 300)}, 0.5)
    rescale = {"vth0": polarity, "u0": rng.choice([1, 1e4])}
    if values["mobmod"] == 3:
        rescale |= {"uc": 1e9, "uc1": 1e9}
    if values["rdsmod"] == 1 and "prwg" in values:
        # A negative PRWG gives the resistance a pole.
        values["prwg"] = abs(values["prwg"])
    if values["mobmod"] == 4:
        rescale |= dict.fromkeys(("ua", "uc", "ua1", "uc1"), 1e8)
    if rng.random() < 0.15:
        values = {name: value for name, value in values.items() if name not in ("k1", "k2")}
    elif "k1" in values:
        rescale["nsub"] = rng.choice([1, -1])
    return {name: float(value * rescale.get(name, 1)) for name, value in values.items()}


def _draw_volts(rng, polarity, grounded):
    """A continuous path from zero bias through random corners, so that ngspice's body converges."""

    def walk(corners):
        steps = np.arange(CORNERS * STEPS + 1) / STEPS
        return np.interp(steps, np.arange(CORNERS + 1), [0.0, *corners])

    vds = walk(rng.choice([0.05, 3.0, 3.0], CORNERS) * rng.uniform(-1, 1, CORNERS))
    lower = walk(rng.uniform(-1, 1, CORNERS)) * (not grounded)
    source = lower - np.minimum(vds, 0)
    volts = {
        "d": source + vds,
        "g": lower + walk(rng.uniform(-1, 3, CORNERS)),
        "s": source,
        "e": lower + walk(rng.uniform(-5, 5, CORNERS)),
        "b": lower + walk(rng.uniform(-3, 0.9, CORNERS)),
    }
    return {terminal: polarity * values for terminal, values in volts.items()}
