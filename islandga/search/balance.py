"""With many islands, other work counts as LM steps, so that their ranks finish an epoch together.

An LM step is a Jacobian and a batch of trials, which take about equally long.
"""

import math

from islandga.search.context import Context
from islandga.search.objective import BATCH

MANY_ISLANDS = 16
_BATCHES_PER_STEP = 2


def steps_of_restart(warm_start_steps: int, context: Context) -> int:
    """Its perturbations, and its warm start."""
    return _is_balanced(context) * (1 + round(warm_start_steps * _subsample_share(context)))


def warm_start_steps_within(steps: int, context: Context) -> float:
    """How many can follow a restart that has this many steps left, and leave one."""
    return (steps - 2) / _subsample_share(context) if _is_balanced(context) else math.inf


def steps_of_batches(batches: int, context: Context) -> int:
    """Rounded up."""
    return _is_balanced(context) * -(-batches // _BATCHES_PER_STEP)


def steps_of_annealing(context: Context) -> int:
    """Of one chain, which the first island's rank runs too. The island keeps most of its steps."""
    annealing, steps = context.settings.annealing, context.settings.least_squares.island_steps
    batches = annealing.l // BATCH * (annealing.schedule != "off")
    return min(steps_of_batches(batches, context), steps // 4)


def _is_balanced(context: Context) -> bool:
    return context.settings.islands >= MANY_ISLANDS


def _subsample_share(context: Context) -> float:
    """The root allows for the part of a step that does not shrink with the points."""
    objective, subsampled = context.objective, context.objective.subsampled
    return math.sqrt(subsampled.work / objective.work) if subsampled else 1.0
