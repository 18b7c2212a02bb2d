"""Random level 1 and VDMOS cards, instances and biases."""

import numpy as np

from islandga.cards.model_card import ModelCard
from islandga.kernel.evaluator import Evaluator
from islandga.models.mos1.definition import MOS1
from islandga.models.parameter_set import ParameterSet
from islandga.models.vdmos.definition import VDMOS
from islandga.spice.ngspice import capacitances
from tests.support.random_cards import Case, draw

# fmt: off
MOS1_COMMON = {
    "vto": (-0.5, 2), "kp": (1e-6, 1e-1), "gamma": (0, 1.5), "phi": (0.55, 1), "lambda": (0, 0.1),
    "ld": (-1e-7, 2e-7), "tox": (5e-9, 1e-7), "nsub": (1e14, 1e17), "is": (1e-17, 1e-11),
    "cj": (1e-4, 2e-3), "cjsw": (1e-11, 1e-9), "mj": (0.2, 0.7), "mjsw": (0.1, 0.6),
    "pb": (0.6, 1.1), "cgso": (1e-11, 1e-9), "cgdo": (1e-11, 1e-9), "cgbo": (1e-11, 1e-9),
    "tnom": (0, 60),
}
MOS1_RARE = {
    "u0": (100, 800), "nss": (1e9, 1e11), "js": (1e-7, 1e-3), "cbd": (1e-14, 1e-11),
    "cbs": (1e-14, 1e-11), "fc": (0.1, 0.9), "w": (1e-6, 1e-3), "l": (1e-6, 1e-5),
}
MOS1_RESISTANCES = {"rd": (1, 1e3), "rs": (1, 1e3), "rsh": (5, 200)}
MOS1_INSTANCE = {
    "w": (1e-6, 1e-3), "l": (1e-6, 1e-4), "m": (1, 8), "ad": (1e-12, 1e-9), "as": (1e-12, 1e-9),
    "pd": (1e-6, 1e-4), "ps": (1e-6, 1e-4), "nrd": (0.2, 5), "nrs": (0.2, 5),
}
VDMOS_COMMON = {
    "vto": (-1.5, 4.5), "kp": (0.02, 100), "lambda": (0, 0.03), "mtriode": (0.2, 2.5),
    "ksubthres": (0.06, 0.5), "theta": (0, 0.15), "is": (1e-15, 1e-9), "n": (1, 1.8),
    "bv": (20, 40), "ibv": (1e-9, 1e-3), "cgs": (1e-11, 5e-9), "cgdmax": (2e-10, 5e-9),
    "cgdmin": (1e-12, 1e-10), "a": (0.1, 3), "cjo": (1e-11, 5e-9), "vj": (0.6, 1.2),
    "m": (0.2, 0.8), "tnom": (0, 60), "tcvth": (-8e-3, 8e-3), "mu": (-2.5, -0.5),
}
VDMOS_RARE = {
    "subshift": (-0.2, 0.2), "rds": (1e5, 1e10), "nbv": (1, 20), "fc": (0.1, 0.9),
    "tt": (1e-9, 1e-6), "tksubthres1": (0, 4e-3), "tksubthres2": (0, 1e-5), "eg": (0.9, 1.3),
    "xti": (1, 5), "texp0": (0.5, 2.6), "texp1": (0, 1), "trd1": (0, 7e-3), "trd2": (0, 2e-5),
    "trs1": (0, 4e-3), "trs2": (0, 1e-5), "trb1": (0, 4e-3), "trb2": (0, 1e-5),
}
VDMOS_RESISTANCES = {
    "rd": (5e-3, 5), "rs": (2e-3, 1), "rb": (5e-3, 2), "rq": (0.01, 10), "vq": (2, 200),
}
# fmt: on


def _case(model, rng, values, instance, **grid):
    sign = int(rng.choice([1, -1]))
    if "vto" in values:
        values["vto"] *= sign
    columns = np.meshgrid(*grid.values(), indexing="ij")
    source = rng.uniform(-1, 1)
    volts = {name: source + sign * each.ravel() for name, each in zip(grid, columns, strict=True)}
    card = ParameterSet(model, sign, model.versions[0], values)
    return Case(card, instance | {"temp": rng.uniform(-40, 150)}, volts)


def mos1_case(seed, resistances=False):
    rng = np.random.default_rng(seed)
    values = draw(rng, MOS1_COMMON, 0.7) | draw(rng, MOS1_RARE, 0.3)
    values |= {"tpg": float(rng.integers(-1, 2))} if rng.random() < 0.5 else {}
    values |= {"rsh": 20.0} | draw(rng, MOS1_RESISTANCES, 0.6) if resistances else {}
    drains, gates = [-0.3, 0.0, 0.01, 0.2, 1.5, 5.0], np.linspace(-2, 5, 15)
    instance = draw(rng, MOS1_INSTANCE, 0.7)
    return _case(MOS1, rng, values, instance, s=[0.0], b=[-2, -0.1, 0.25], d=drains, g=gates)


def vdmos_case(seed, resistances=False):
    """With resistances, the body diode is driven well into conduction and into breakdown."""
    rng = np.random.default_rng(seed)
    values = draw(rng, VDMOS_COMMON, 0.8) | draw(rng, VDMOS_RARE, 0.4)
    values |= {"rd": 0.1} | draw(rng, VDMOS_RESISTANCES, 0.8) if resistances else {}
    beyond = 2.0 if "rb" in values else 0.0
    drains = [-0.5 - beyond / 2, -0.4, -0.05, 0.0, 0.05, 0.5, 2.0, 6.0, 15.0]
    drains += [values.get("bv", 30.0) + each for each in (-0.05, 0.1 + beyond)]
    instance = draw(rng, {"m": (1, 4)}, 0.5)
    return _case(VDMOS, rng, values, instance, s=[0.0], d=drains, g=np.linspace(-3, 10, 27))


def capacitance_error(case):
    """Of `simulate`'s matrix; relative, down to a hundredth of a point's largest entry."""
    expected = capacitances(case.spice_card(), case.instance, case.volts)
    card = ModelCard.of("device", [case.card], Evaluator(case.card.model))
    found = card.simulate(**case.instance, **{f"v{t}": each for t, each in case.volts.items()})
    floor = 0.01 * np.max([abs(each) for each in expected.values()], axis=0) + 1e-20
    return max(
        np.max(abs(found[f"c{i}{j}"] - (true if i == j else -true)) / np.maximum(abs(true), floor))
        for (i, j), true in expected.items()
    )
