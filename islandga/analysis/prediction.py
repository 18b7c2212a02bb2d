"""A card's values at measured points."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from islandga.arrays import Array
from islandga.cards.model_card import ModelCard
from islandga.objectives.observed import Observed
from islandga.points.points import Points

CardFor = Callable[[int], ModelCard]
"""The card for each device, by its number. In cross-validation each fold has its own."""


@dataclass(frozen=True)
class Prediction:
    points: Points
    card_for: CardFor
    _known: dict[tuple[int, bytes], dict[str, Array]] = field(default_factory=dict)

    def values(self, observed: Observed) -> Array:
        """The model's counterpart of each observed value."""
        found = np.empty(len(observed.at))
        devices = self.points.device[observed.at]
        order = np.argsort(devices, kind="stable")
        for own in np.split(order, np.flatnonzero(np.diff(devices[order])) + 1):
            number = int(devices[own[0]])
            found[own] = self._at(number, observed.bias_of(own), observed.quantity)
            if observed.partners is not None:
                found[own] -= self._at(number, observed.partners[own], observed.quantity)
        return found if observed.spans is None else found / observed.spans

    def _at(self, device: int, bias: Array, quantity: str) -> Array:
        """Id, Ib and Ig are asked for one after the other, and one evaluation gives them all."""
        card, instance = self.card_for(device), self.points.devices[device].instance
        together = [name for name in self.points.measured if name in card.evaluator.quantities]
        if quantity not in together:
            return card.evaluate(instance, bias, [quantity])[quantity]
        if (key := (device, hashlib.sha256(bias.tobytes()).digest())) not in self._known:
            self._known[key] = card.evaluate(instance, bias, together)
        return self._known[key][quantity]
