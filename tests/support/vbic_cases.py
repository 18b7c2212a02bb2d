"""Random VBIC cards, sizes, temperatures and biases."""

import numpy as np

from islandga.models.parameter_set import ParameterSet
from islandga.models.vbic.definition import VBIC
from tests.support.random_cards import Case, draw

# fmt: off
COMMON = {
    "is": (1e-18, 1e-15), "nf": (0.95, 1.1), "nr": (0.95, 1.1), "isrr": (0.3, 3),
    "ibei": (1e-20, 1e-17), "nei": (0.98, 1.1), "iben": (1e-17, 1e-13), "nen": (1.5, 2.5),
    "ibci": (1e-19, 1e-16), "nci": (0.98, 1.1), "ibcn": (1e-17, 1e-13), "ncn": (1.5, 2.5),
    "vef": (10, 600), "ver": (3, 200), "ikf": (1e-4, 0.1), "ikr": (1e-4, 0.1),
    "re": (2, 30), "rbx": (2, 200), "rbi": (2, 500), "rcx": (2, 200), "rci": (2, 500),
    "gamm": (1e-14, 1e-10), "vo": (0.3, 20), "hrcf": (0.1, 100), "rs": (5, 500), "rbp": (2, 200),
    "avc1": (0.1, 3), "avc2": (12, 25), "isp": (1e-20, 1e-16), "nfp": (0.98, 1.1),
    "ikp": (1e-5, 1e-2), "ibeip": (1e-20, 1e-17), "ibenp": (1e-17, 1e-13),
    "ibcip": (1e-18, 1e-15), "ncip": (0.98, 1.1), "ibcnp": (1e-16, 1e-13), "ncnp": (1.5, 2.5),
    **dict.fromkeys(("pe", "pc", "ps"), (0.55, 1.1)),
    **dict.fromkeys(("me", "mc", "ms"), (0.1, 0.5)),
    **dict.fromkeys(("cje", "cjc", "cjep", "cjcp"), (1e-14, 1e-12)),
    "fc": (0.5, 0.95), "tnom": (10, 40),
}
RARE = {
    "wbe": (0, 1), "wsp": (0, 1), "nkf": (0.3, 0.8), "qbm": (0, 1), "vrt": (0.5, 3),
    "art": (0.02, 0.3), "vbbe": (3, 6), "nbbe": (2, 12), "ibbe": (1e-7, 1e-5), "dtemp": (-5, 10),
    **dict.fromkeys(("aje", "ajc", "ajs"), (0.01, 0.2)),
    **dict.fromkeys(("cbeo", "cbco", "ccso"), (1e-15, 1e-13)),
    **dict.fromkeys(("ea", "eaie", "eaic", "eais", "eane", "eanc", "eans", "eap"), (1, 1.2)),
    **dict.fromkeys(("xis", "xii", "xin"), (1, 4)),
    **dict.fromkeys(("xre", "xrb", "xrbx", "xrbi", "xrc", "xrcx", "xrci"), (-0.5, 2)),
    **dict.fromkeys(("xrs", "xrbp", "xvo", "xikf", "xisr"), (-0.5, 2)),
    **dict.fromkeys(("tnf", "tvbbe1", "tnbbe"), (-3e-4, 3e-4)),
    "dear": (-0.05, 0.05), "tavc": (-1e-3, 1e-3), "tvbbe2": (-1e-6, 1e-6),
}
STORAGE = {
    "tf": (1e-9, 1e-6), "tr": (1e-9, 1e-6), "qtf": (0, 1), "xtf": (0.1, 20), "vtf": (1, 10),
    "itf": (1e-9, 1e-6), "qco": (1e-13, 1e-10),
}
# fmt: on
POINTS = 30


def vbic_case(seed, *, heated=False):
    """A walk through all four regions, in steps that ngspice can follow."""
    rng = np.random.default_rng(seed)
    values = draw(rng, COMMON, 0.85) | draw(rng, RARE, 0.4) | draw(rng, STORAGE, 0.7)
    values = draw(rng, {name: COMMON[name] for name in ("re", "rbx", "rcx", "avc2")}) | values
    if heated:
        values["rth"] = rng.uniform(20, 150) * values["re"]
    instance = draw(rng, {"temp": (-40, 125)}) | draw(rng, {"area": (0.5, 5), "m": (1, 8)}, 0.5)
    if rng.random() < 0.5:
        instance["temp"] = values.get("tnom", 27.0)
    polarity = 1 if heated else int(rng.choice([1, -1]))
    turn = np.linspace(0, 2 * np.pi, POINTS) + rng.uniform(0, 0.2)
    vbe = np.minimum(0.2 + 1.5 * np.sin(turn), rng.uniform(0.7, 0.9) + 0.05 * np.sin(turn))
    vbc = np.minimum(-0.2 - 1.5 * np.cos(turn), rng.uniform(0.6, 0.8) - 0.05 * np.cos(turn))
    # With the emitter and the substrate both on, the two transistors could latch.
    vsc = np.where(vbe > 0, vbc - vbe - 0.5, np.minimum(1.5 * np.sin(3 * turn), 0.7))
    base = rng.uniform(-1, 1)
    volts = {"c": base - vbc, "b": base + 0 * vbe, "e": base - vbe, "s": base - vbc + vsc}
    # In the table's order, as on a written card: of two names for one parameter, the last counts.
    values = {name: values[name] for name in VBIC.parameters.names if name in values}
    card = ParameterSet(VBIC, polarity, VBIC.versions[0], values)
    return Case(card, instance, {terminal: polarity * v for terminal, v in volts.items()})
