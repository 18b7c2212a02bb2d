"""Each model's built-in strategy: which parameters to fit, within what bounds, in what order."""

from islandga.extraction.strategies import bjt, bsim3, bsim4, bsimsoi, diode, fdsoi, own_model
from islandga.extraction.strategies.strategy import Strategy
from islandga.models.model import Model

_STRATEGIES = {
    "bsim3": bsim3.STRATEGY,
    "bsim4": bsim4.STRATEGY,
    "bsimsoi": bsimsoi.STRATEGY,
    "fdsoi-charge": fdsoi.STRATEGY,
    "diode": diode.STRATEGY,
    "bjt": bjt.STRATEGY,
}


def strategy_of(model: Model) -> Strategy:
    return _STRATEGIES.get(model.name, own_model.STRATEGY)
