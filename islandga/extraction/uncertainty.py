"""How well the data determine each fitted parameter.

The covariance is that of linear least squares at the solution. Residuals along a curve are far
from independent, since most of them are systematic model error, so each curve counts as one
observation. A parameter's value is its mean over the sizes.
"""

from typing import Literal

import numpy as np

from islandga.arrays import Array
from islandga.extraction.problem.offsets import SIGMAS_PER_UNIT
from islandga.extraction.problem.problem import Problem
from islandga.parallel.pool import WorkerPool
from islandga.result_types import FittedParameter

_UNIFORM_VARIANCE = 1 / 12
"""The variance of a uniform prior between the bounds."""
_UNDETERMINED = 0.5
"""Undetermined: the standard deviation exceeds this fraction of the prior's."""
_STRONG_CORRELATION = 0.9
_MAX_CORRELATIONS = 5
_ON_BOUND = 1e-4
_MIN_COST = 1e-14
"""Smaller values are lost in the Jacobian's rounding error."""


def assess(problem: Problem, pool: WorkerPool) -> dict[str, FittedParameter]:
    """The uncertainty of each of the problem's parameters, at its card's values."""
    unknowns, size = problem.unknowns, len(problem.unknowns)
    point = problem.start[:size]
    covariances = [each[:size, :size] for each in _covariances(problem, problem.start, pool)]
    mean = (unknowns.parameter_index == np.arange(len(unknowns.names))[:, None]).astype(float)
    mean /= mean.sum(axis=1, keepdims=True)
    physical = mean * unknowns.scales.slopes(point)
    unit_sigmas, sigmas = _largest_sigmas(mean, covariances), _largest_sigmas(physical, covariances)
    of_values = physical @ covariances[0] @ physical.T
    here = np.sqrt(np.diag(of_values))
    correlations = of_values / np.outer(here, here) - np.eye(len(here))
    prior_sigmas = np.sqrt(_UNIFORM_VARIANCE * (mean**2).sum(axis=1))
    values, variables = mean @ unknowns.scales.values(point), unknowns.by_parameter(point)
    ranges = unknowns.ranges
    return {
        name: {
            "value": float(values[n]),
            "bounds": [ranges[name].low, ranges[name].high],
            "varies_with_size": name in unknowns.sized,
            "uncertainty": float(sigmas[n]),
            "determined": bool(unit_sigmas[n] < _UNDETERMINED * prior_sigmas[n]),
            "on_bound": _bound(variables[name]),
            "correlations": _strongest(correlations[n], unknowns.names),
        }
        for n, name in enumerate(unknowns.names)
    }


def _covariances(problem: Problem, point: Array, pool: WorkerPool) -> list[Array]:
    """Covariances at the solution, and at equally good points with weak variables on a bound.

    An amplitude of zero hides its decay length, and a short decay length hides the amplitude. Both
    fit alike, so the data determine neither, though each solution shows only one of the two.
    """
    model = problem.cost.linearise_misfit(point, pool)
    curves = len(np.unique(np.concatenate([each.sweep for each in problem.residuals])))
    variance = max(float(np.nan_to_num(model.cost)), _MIN_COST) / curves
    # The devices' offsets stay where they are, and are held by their own prior.
    is_offset = np.arange(len(point)) >= len(problem.unknowns)
    held = np.diag(is_offset * variance * SIGMAS_PER_UNIT**2)
    here = _covariance(model.jtj + held, variance)
    insensitive = (np.diag(model.jtj) < variance) & ~is_offset
    uncertain = np.diag(here) > _UNDETERMINED**2 * _UNIFORM_VARIANCE
    ends = [
        np.where(variables, end, point)
        for variables in (insensitive, uncertain)
        if variables.any()
        for end in (0, 1)
    ]
    if not ends:
        return [here]
    distinct = np.unique(ends, axis=0)
    as_good = distinct[problem.cost.misfits(distinct, pool) <= model.cost + variance]
    others = (problem.cost.linearise_misfit(end, pool) for end in as_good)
    return [here, *(_covariance(each.jtj + held, variance) for each in others)]


def _covariance(jtj: Array, variance: float) -> Array:
    information = np.nan_to_num(jtj, nan=0.0, posinf=0.0, neginf=0.0)
    eigenvalues, eigenvectors = np.linalg.eigh(information)
    # Eigenvalues within rounding error of the largest count as zero.
    eigenvalues = np.where(eigenvalues > _MIN_COST * eigenvalues.max(), eigenvalues, 0.0)
    covariance: Array = (
        eigenvectors / (eigenvalues / variance + 1 / _UNIFORM_VARIANCE) @ eigenvectors.T
    )
    return covariance


def _largest_sigmas(combinations: Array, covariances: list[Array]) -> Array:
    """The largest standard deviation of each linear combination of variables."""
    variances = [(combinations @ each * combinations).sum(axis=1) for each in covariances]
    sigmas: Array = np.sqrt(np.max(variances, axis=0))
    return sigmas


def _bound(variables: Array) -> Literal["low", "high"] | None:
    if variables.min() <= _ON_BOUND:
        return "low"
    return "high" if variables.max() >= 1 - _ON_BOUND else None


def _strongest(correlations: Array, names: list[str]) -> dict[str, float]:
    order = np.argsort(-np.abs(correlations), kind="stable")[:_MAX_CORRELATIONS]
    return {
        names[n]: round(float(correlations[n]), 4)
        for n in order
        if abs(correlations[n]) >= _STRONG_CORRELATION
    }
