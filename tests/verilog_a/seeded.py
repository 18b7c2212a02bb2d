"""Seeded cards for others' models, and their comparison with OpenVAF's build."""

import itertools
from dataclasses import dataclass

import numpy as np

from benchmarks.osdi import OsdiDevice
from islandga.models.parameter_set import ParameterSet
from islandga.models.reference import broken_rules

_SPREAD = 0.03
_STEP = 2e-4
_NOT_GIVEN = 1e21
"""EKV's default for a temperature that is not given."""


@dataclass(frozen=True)
class Case:
    model: str
    label: str
    card: dict
    instance: dict
    volts: tuple
    """The values of each electrical port, in the module's order. All combinations are taken."""
    has_nodes: bool = True

    @property
    def turns_off(self):
        """Whether the first value of the second port turns the channel off."""
        return self.model.startswith(("psp", "bsim"))

    def __str__(self):
        return f"{self.model}-{self.label}"


def seeded_card(model, case, seed):
    """The case's card, with every real parameter that is not zero moved by a few percent."""
    module, random = model.verilog_a, np.random.default_rng(seed)
    given = dict(case.card)
    for name, each in module.declarations.items():
        value = case.card.get(name, each.default)
        if value and not (each.is_integer or each.is_instance):
            moved = value * (1 + random.uniform(-_SPREAD, _SPREAD))
            if each.low < moved < each.high and abs(value) != _NOT_GIVEN:
                given[name] = moved
    card = ParameterSet(model, 1, model.versions[0], given)
    assert not [rule for rule in broken_rules(card, case.instance).values() if rule.fatal]
    return card


def compare(evaluate, build, card, case):
    """Our currents and capacitances, each [point, ...], and the build's operating points."""
    terminals = card.model.verilog_a.terminals
    points = np.array(list(itertools.product(*case.volts)), dtype=float)
    device = OsdiDevice(build, len(terminals), card.given, case.instance)
    expected = [device.operating_point(each) for each in points]

    steps = np.multiply.outer([-2, -1, 1, 2], np.eye(len(terminals)) * _STEP / 2)
    shifted = points + steps[:, :, None, :]
    table = np.vstack([points, shifted.reshape(-1, len(terminals))])
    found = evaluate(card, case.instance, dict(zip(terminals, table.T, strict=True)))
    currents = np.column_stack([found[f"i{each}"][: len(points)] for each in terminals])
    charges = np.array([found[f"q{each}"][len(points) :] for each in terminals])
    weights = np.array([1, -8, 8, -1]) / (6 * _STEP)
    capacitances = np.einsum(
        "s,isjp->pij", weights, charges.reshape(len(terminals), *shifted.shape[:3])
    )
    return currents, capacitances, expected
