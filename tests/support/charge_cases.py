"""Random C-V parameters on top of a random DC card, and capacitances from charges."""

from dataclasses import replace

import numpy as np

from islandga.models import reference
from islandga.models.parameter_set import instance_values
from tests.support.random_cards import draw, draw_size_terms

TERMINALS = "dgsb"
POINTS = 12

_JUNCTION = {
    "cj": (1e-4, 3e-3), "cjsw": (1e-11, 1e-9), "cjswg": (1e-11, 1e-9),
    **dict.fromkeys(("mj", "mjsw", "mjswg"), (0.1, 0.8)),
    **dict.fromkeys(("pb", "pbsw", "pbswg"), (0.05, 1.2)),
}  # fmt: skip
# Each model takes the names that it knows.
RANGES = {
    "noff": (0.5, 3), "voffcv": (-0.2, 0.2), "moin": (5, 25), "acde": (0.4, 1.6),
    "clc": (1e-9, 2e-7), "cle": (0.3, 1.2), "dlc": (-1e-8, 2e-8), "dwc": (0, 3e-8),
    "minvcv": (-1, 2), "voffcvl": (-5e-9, 5e-9), "tvoffcv": (-3e-3, 3e-3),
    "llc": (-5e-16, 5e-16), "lwc": (-5e-16, 5e-16), "lwlc": (-5e-23, 5e-23),
    "wlc": (-5e-16, 5e-16), "wwc": (-5e-16, 5e-16), "wwlc": (-5e-23, 5e-23),
    **dict.fromkeys(("cgso", "cgdo", "cgbo", "cgsl", "cgdl", "cf"), (0, 4e-10)),
    **dict.fromkeys(("ckappa", "ckappas", "ckappad"), (0.03, 2)),
    **{name + side: limits for name, limits in _JUNCTION.items() for side in ("", "s", "d")},
    **{name + at: (-2e-3, 3e-3) for name in ("tcj", "tpb") for at in ("", "sw", "swg")},
}  # fmt: skip


def with_charges(case, seed, capmod):
    """The case with C-V parameters, and with fewer points, since each takes four AC analyses."""
    rng = np.random.default_rng([seed, 1])
    while True:
        drawn = _draw_charges(rng, case, capmod)
        # ngspice's BSIM4 resets a negative overlap, but only from its second analysis on.
        p = drawn.card.values()
        if case.card.model.name == "bsim3" or min(p.cgso, p.cgdo, p.cgbo) >= 0:
            return drawn


def _draw_charges(rng, case, capmod):
    card, model, version = case.card, case.card.model, case.card.version
    known = set(model.parameters.defaults) - {*version.ignored, *version.unsupported_for_charges}
    values = {name: value for name, value in draw(rng, RANGES, 0.7).items() if name in known}
    factors = model.size_factors(card.values(), instance_values(model, case.instance))
    values |= draw_size_terms(rng, values, model.parameters.scaled, *factors)
    xpart = rng.choice([0, 0.5, 1, -1], p=[0.4, 0.2, 0.3, 0.1])
    card = card.without(["rsh"]).updated(values | {"capmod": capmod, "xpart": float(xpart)})
    return replace(case, card=card, volts={k: v[:POINTS] for k, v in case.volts.items()})


def capacitances(case, step, terminals=TERMINALS, numpy=False):
    """For each build, or for NumPy, dQ/dV by central differences: [point, charge, voltage]."""
    moved, signs = np.array(list(terminals))[:, None, None], np.array([[1], [-1]])
    volts = {name: (v + step * signs * (moved == name)).ravel() for name, v in case.volts.items()}
    found = {}
    evaluations = (
        {"numpy": reference.respond(case.card, case.instance, volts)}
        if numpy
        else replace(case, volts=volts).evaluations(numpy=False)
    )
    for evaluator, quantities in evaluations.items():
        charges = np.array(
            [quantities["q" + name].reshape(len(moved), 2, -1) for name in terminals]
        )
        found[evaluator] = np.moveaxis(charges[:, :, 0] - charges[:, :, 1], -1, 0) / (2 * step)
    return found


def as_matrices(by_pair, terminals=TERMINALS):
    return np.moveaxis([[by_pair[row, column] for column in terminals] for row in terminals], -1, 0)
