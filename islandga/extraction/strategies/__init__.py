"""Each model's built-in strategy: which parameters to fit, within what bounds, in what order."""

from islandga.extraction.strategies import bsim3
from islandga.extraction.strategies.strategy import Strategy
from islandga.models.model import Model

STRATEGIES: dict[str, Strategy] = {
    "bsim3": bsim3.STRATEGY,
}


def strategy_of(model: Model) -> Strategy:
    return STRATEGIES[model.name]
