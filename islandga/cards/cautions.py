"""The cautions of a card's model that apply to some devices."""

from collections.abc import Iterable, Mapping

import numpy as np

from islandga.models.cautions import Caution
from islandga.models.parameter_set import ParameterSet, instance_values


@np.errstate(all="ignore")
def cautions_for(devices: Iterable[tuple[ParameterSet, Mapping[str, float]]]) -> list[Caution]:
    """Each once."""
    found = {
        each.detail: each
        for card, instance in devices
        for each in card.model.cautions(card.values(), instance_values(card.model, instance))
        if each.applies
    }
    return list(found.values())
