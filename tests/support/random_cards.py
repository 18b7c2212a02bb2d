"""Seeded random cards, and their comparison with ngspice."""

from dataclasses import dataclass, replace

import numpy as np

from islandga.kernel.evaluator import Evaluator
from islandga.kernel.isa import usable_isas
from islandga.models import reference
from islandga.models.parameter_set import ParameterSet
from islandga.spice.model_statement import ModelStatement
from islandga.spice.versions import default_version

SMALLEST_CURRENT = 1e-12


@dataclass
class Case:
    card: ParameterSet
    instance: dict
    volts: dict
    """In the order of the netlist."""

    def __post_init__(self):
        self.card = replace(self.card, ngspice=default_version())

    def spice_card(self):
        kind = self.card.model.kind(self.card.polarity)
        level, version = self.card.model.levels[0], self.card.version.prefix or None
        keyword = self.card.model.keyword
        return ModelStatement("device", kind, level, version, self.card.given, keyword=keyword)

    def is_valid(self):
        return not any(r.fatal for r in reference.broken_rules(self.card, self.instance).values())

    def evaluations(self, numpy=True):
        """The currents from NumPy and from each build that this CPU runs."""
        found = {"numpy": reference.respond(self.card, self.instance, self.volts)} if numpy else {}
        for isa in usable_isas():
            evaluator = Evaluator(self.card.model, isa)
            found[isa] = evaluator.evaluate(self.card, self.instance, self.volts)
        return found


def draw(rng, ranges, chance=1.0):
    """Draw each name with probability `chance`; log-uniformly if its range is positive and wide."""
    values = {}
    for name, (low, high) in ranges.items():
        wide = low > 0 and high / low > 50
        value = np.exp(rng.uniform(np.log(low), np.log(high))) if wide else rng.uniform(low, high)
        if rng.random() < chance:
            values[name] = float(value)
    return values


def draw_size_terms(rng, values, names, per_length, per_width):
    """L, W and P terms that move some of the parameters by up to a tenth each."""
    factors = {"l": per_length, "w": per_width, "p": per_length * per_width}
    return {
        prefix + name: float(values[name] * rng.uniform(-0.1, 0.1) / factor)
        for name in names
        for prefix, factor in factors.items()
        if name in values and rng.random() < 0.3
    }


def worst_error(found, expected, noise=0.0):
    """The largest relative error among currents above 1 pA, beyond `noise` amperes."""
    errors = [np.zeros(1)]
    for name, true in expected.items():
        size = np.maximum(abs(true), SMALLEST_CURRENT)
        error = np.maximum(abs(found[name] - true) - noise, 0) / size
        errors.append(
            np.where(np.maximum(abs(true), abs(found[name])) <= SMALLEST_CURRENT, 0, error)
        )
    return float(np.max(np.concatenate(errors)))
