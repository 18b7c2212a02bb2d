"""The plan, points and evaluators that all stages of an extraction share."""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from islandga.arrays import Mask
from islandga.cards.model_card import ModelCard
from islandga.extraction.plan import Plan
from islandga.extraction.retargeting.correction import Correction
from islandga.kernel.evaluator import Evaluator
from islandga.models.parameter_set import ParameterSet
from islandga.models.reference import broken_rules
from islandga.points.points import Dut, Points, virtual_dut
from islandga.quantities import Kind
from islandga.recipe.strategy import recorded_strategy
from islandga.strategies.strategy import Roles


@dataclass(frozen=True)
class FitContext:
    plan: Plan
    points: Points
    evaluator: Evaluator
    fast_evaluator: Evaluator
    correction: Correction | None = None
    """If a library is moved. The parameter sets of the stages then hold its changes."""

    @cached_property
    def start(self) -> ParameterSet:
        return self.plan.start(self.evaluator.model)

    @cached_property
    def roles(self) -> Roles:
        return recorded_strategy(self.evaluator.model, self.plan.strategy).roles

    @cached_property
    def measured(self) -> list[int]:
        """The devices whose currents are fitted, or all that are usable if there are none."""
        points = self.points
        currents = points.of_kind(Kind.IV)
        found: list[int] = np.unique(
            points.device[currents if currents.any() else points.usable]
        ).tolist()
        return found

    @cached_property
    def temperatures(self) -> list[float]:
        """The coldest and the hottest."""
        found = [self.points.devices[number].instance["temp"] for number in self.measured]
        return sorted({min(found), max(found)})

    @cached_property
    def extremes(self) -> list[Dut]:
        """The extremes of size and temperature. The card must be valid at each."""
        devices = [self.points.devices[number] for number in self.measured]
        if not self.points.has_sizes:
            by_length = sorted(devices, key=lambda each: each.length)
            shortest_and_longest = {each.length: each for each in (by_length[-1], by_length[0])}
            return [
                Dut("", each.instance | {"temp": celsius})
                for each, celsius in product(shortest_and_longest.values(), self.temperatures)
            ]
        ends = [
            sorted({min(each), max(each)}) for each in zip(*(d.size for d in devices), strict=True)
        ]
        return [virtual_dut(l, w, t, devices[0]) for l, w, t in product(*ends, self.temperatures)]

    @cached_property
    def waived_rules(self) -> set[int]:
        """Non-fatal rules that the starting card already breaks; candidates may break them too."""
        broken = [broken_rules(self.start, each.instance) for each in self.extremes]
        return {number for rules in broken for number, rule in rules.items() if not rule.fatal}

    def card_of(self, sets: Iterable[ParameterSet]) -> ModelCard:
        """From one parameter set, or one for each bin."""
        if self.correction:
            return self.correction.applied(*sets)
        return ModelCard.of(self.plan.name, sets, self.evaluator)

    def sizes_of(self, among: Mask) -> list[tuple[float, float]]:
        """The sorted (length, finger width) of the measured devices in `among`."""
        devices = self.points.devices
        return sorted({devices[number].size for number in self.measured if among[number]})

    def devices_of(self, sizes: Container[tuple[float, float]], among: Mask) -> Mask:
        matches: Mask = np.array([device.size in sizes for device in self.points.devices])
        return among & matches
