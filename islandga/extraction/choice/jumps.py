"""Parameters that least squares has driven up to a discontinuity of the model.

Compact models have them between the branches of their scaling rules. Every step that moves such a
parameter then fails, and the others stay where they are too.
"""

import numpy as np

from islandga.extraction.problem.problem import Problem
from islandga.parallel.pool import WorkerPool

STUCK_DAMPING = 100.0
"""A search that ends with more has had its last steps refused."""
_STEP = 1e-4
_JUMP = 1e-4
"""As a share of the cost."""
_SHORTFALL = 0.9


def at_a_jump(problem: Problem, pool: WorkerPool) -> list[str]:
    """Those for which a small step costs far more than the Gauss-Newton model foresees.

    Or far less: the Jacobian's own step has then crossed the jump, and taken it for a slope.
    """
    point, unknowns = problem.start, problem.unknowns
    model, axes = problem.cost.linearise(point, pool), np.eye(len(point))[: len(unknowns)]
    steps = np.clip(point + _STEP * np.vstack([axes, -axes]), 0.0, 1.0) - point
    with np.errstate(invalid="ignore"):
        foreseen = (steps * (2 * model.gradient + steps * np.diag(model.jtj))).sum(axis=1)
        excess = problem.cost.costs(point + steps, pool) - model.cost - foreseen
    least, size = _JUMP * model.cost, np.abs(foreseen)
    jumps = ((excess > least + size) | (-excess > least + _SHORTFALL * size)).reshape(2, -1)
    return [unknowns.names[n] for n in np.unique(unknowns.parameter_index[jumps.any(axis=0)])]
