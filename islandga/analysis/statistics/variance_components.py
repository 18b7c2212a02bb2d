"""Pelgrom's coefficient of one figure, as a variance component of a linear mixed model.

A device's value is the sum of

- fixed effects: its die's level, and those trends with size that a card or a die can have;
- a smooth Gaussian process in size, for the trends that the fixed effects lack;
- a scatter that does not fall with area, such as gradients and contacts give;
- its mismatch, whose variance is the squared coefficient over its area.

The restricted likelihood sees only what the fixed effects cannot follow. So it does not matter how
much of the mismatch the card's size terms took up. The two other variances are integrated out.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from islandga.analysis.size_trend import batches, smooth_covariance
from islandga.analysis.statistics.intervals import quantiles, robust_sigma
from islandga.analysis.statistics.sample import Sample, by_group, members
from islandga.arrays import Array, Indices, Mask

LEAST_FREEDOM = 3
_ENOUGH_REPEATS = 20
"""With so many degrees of freedom among repeats, nothing need be assumed about trends."""
_DIE_DEGREE, _CARD_DEGREE = 1, 3
"""In 1 / L and 1 / W: of a die's own trend, and of what a card's size terms can follow."""
_COEFFICIENTS = np.linspace(-np.log(30), np.log(30), 681)
"""The logarithms that are tried, about the expected value."""
_NUISANCES = np.geomspace(1 / 32, 32, 13)
"""The two other standard deviations that are tried, as multiples of their scale."""
_NUISANCE_PRIOR = np.log(_NUISANCES / (1 + _NUISANCES**2))
"""Half-Cauchy."""
_OUTLIER_SIGMAS = 4.5
_MOST_ROUNDS = 4


@dataclass(frozen=True)
class Estimate:
    """Of one device, times micrometres."""

    low: float
    coefficient: float
    high: float
    freedom: float
    kept: Mask
    """Not the outliers, nor devices that nothing can be compared with."""
    residuals: Array
    shares: Array
    """The share of each device's variance that its residual keeps."""
    scores: Array
    """How many standard deviations each device lies from what the others predict for it."""


@dataclass(frozen=True)
class _Block:
    """Dies that hold the same sizes. All is scaled so that each device's mismatch is equal."""

    at: Indices
    """[device, die]"""
    contrasts: Array
    """[device, contrast]: an orthonormal basis of what the fixed effects leave."""
    scatter: Array
    trend: Array
    """[contrast, contrast]: the covariances, for unit standard deviations."""

    def covariance(self, scatter: float, trend: float) -> Array:
        """Of the contrasts, without the mismatch."""
        return scatter**2 * self.scatter + trend**2 * self.trend


def estimate(
    values: Array, sample: Sample, expected: float, scale: float, follows_sizes: bool
) -> Estimate | None:
    """`expected` is a rough coefficient, and `scale` a usual size of the two other deviations.

    `follows_sizes` says that the card may have followed each size, as a binned one does.
    """
    kept = np.isfinite(values)
    for _ in range(_MOST_ROUNDS):
        found = _estimate(values, sample, kept, expected, scale, follows_sizes)
        if found is None or not (odd := _outliers(found, sample)).any():
            break
        kept = kept & ~odd
    return found


def _outliers(found: Estimate, sample: Sample) -> Mask:
    """The worst of each die, since it drags its neighbours' residuals along."""
    scores = found.scores
    # The estimate is itself inflated by the outliers, and their median is not.
    robust = robust_sigma(scores[found.kept])
    limit = _OUTLIER_SIGMAS * (max(robust, 0.8) if found.freedom >= _ENOUGH_REPEATS else 1.0)
    return np.asarray((scores > limit) & (scores == by_group(np.max, scores, sample.die)))


def _estimate(
    values: Array, whole: Sample, kept: Mask, expected: float, scale: float, follows_sizes: bool
) -> Estimate | None:
    if not kept.any():
        return None
    sample = whole.part(kept)
    by_repeats = len(sample.cell) - sample.cell.max() - 1 >= _ENOUGH_REPEATS
    across_dies = not by_repeats and (sample.dies_of_size > 1).mean() > 0.5
    counts = np.ones(len(sample.cell))
    if across_dies:
        kept = kept.copy()
        kept[kept] = sample.dies_of_size > 1
        sample = whole.part(kept)
        counts = 1 - 1 / np.bincount(sample.size)[sample.size]
    own = _less_size_means(values[kept], sample) if across_dies else values[kept]
    own = own * np.sqrt(sample.areas / counts)
    degree = _DIE_DEGREE if across_dies else None if by_repeats or follows_sizes else _CARD_DEGREE
    blocks = list(_blocks(sample, degree))
    freedom = counts.mean() * sum(each.contrasts.shape[1] * each.at.shape[1] for each in blocks)
    if freedom < LEAST_FREEDOM:
        return None
    logs = np.log(expected) + _COEFFICIENTS
    likelihood = counts.mean() * sum(_log_likelihood(b, own, np.exp(logs), scale) for b in blocks)
    posterior = likelihood + np.add.outer(_NUISANCE_PRIOR, _NUISANCE_PRIOR).reshape(-1, 1)
    # The prior is flat in the coefficient. One that is flat in its logarithm would pile up at zero.
    low, median, high = quantiles(logs, np.logaddexp.reduce(posterior, axis=0) + logs).tolist()
    residuals, shares, scores = np.zeros((3, len(values)))
    likeliest = int(np.logaddexp.reduce(posterior + logs, axis=1).argmax())
    scatter, trend = scale * _NUISANCES[list(divmod(likeliest, len(_NUISANCES)))]
    positions = np.flatnonzero(kept)
    for each in blocks:
        at = positions[each.at]
        residuals[at] = each.contrasts @ (each.contrasts.T @ own[each.at]) / whole.areas[at] ** 0.5
        shares[at] = (each.contrasts**2).sum(axis=1, keepdims=True)
        covariance = each.covariance(scatter, trend) + median**2 * np.eye(len(each.trend))
        precision = each.contrasts @ np.linalg.solve(covariance, each.contrasts.T)
        scores[at] = (
            np.abs(precision @ own[each.at])
            / np.sqrt(np.maximum(precision.diagonal(), 1e-9 / median**2))[:, None]
        )
    return Estimate(low, median, high, float(freedom), shares > 1e-6, residuals, shares, scores)


def _less_size_means(values: Array, sample: Sample) -> Array:
    """By backfitting, so that a size's mean does not depend on which dies lack it."""
    of_die = np.zeros(len(values))
    weights = sample.areas / (sample.areas + np.median(sample.areas))
    for _ in range(20):
        means = np.bincount(sample.size, values - of_die) / np.bincount(sample.size)
        rest = values - means[sample.size]
        levels = np.bincount(sample.die, weights * rest) / np.bincount(sample.die, weights)
        of_die = levels[sample.die]
    return np.asarray(rest)


def _blocks(sample: Sample, degree: int | None) -> Iterator[_Block]:
    """Without a degree, each size has a fixed effect of its own."""
    alike = defaultdict(list)
    for die in members(sample.cell if degree is None else sample.die):
        die = die[np.argsort(sample.size[die], kind="stable")]
        for batch in batches(len(die)):
            alike[sample.size[die[batch]].tobytes()].append(die[batch])
    sizes = np.array([each.size for each in sample.devices])
    edges = sizes.min(axis=0) / sizes
    for dies in alike.values():
        first, roots = dies[0], np.sqrt(sample.areas[dies[0]])[:, None]
        effects = roots * _fixed_effects(edges[first], degree or 0)
        basis, singular, _ = np.linalg.svd(effects / np.linalg.norm(effects, axis=0))
        contrasts = basis[:, (singular > 1e-9).sum() :]
        if contrasts.size:
            weighted = roots * contrasts
            smooth = smooth_covariance(np.hstack([2 * edges[first], np.log(sizes[first]) / 3]))
            yield _Block(
                np.transpose(dies), contrasts, weighted.T @ weighted, weighted.T @ smooth @ weighted
            )


def _fixed_effects(edges: Array, degree: int) -> Array:
    """The terms of a polynomial in [device, (least L / L, least W / W)]."""
    powers = [each for each in product(range(degree + 1), repeat=2) if sum(each) <= degree]
    return np.column_stack([(edges**each).prod(axis=1) for each in powers])


def _log_likelihood(block: _Block, values: Array, coefficients: Array, scale: float) -> Array:
    """[scatter and trend, coefficient]"""
    seen, rows = block.contrasts.T @ values[block.at], []
    for scatter, trend in product(scale * _NUISANCES, repeat=2):
        others, axes = np.linalg.eigh(block.covariance(scatter, trend))
        variances = np.add.outer(np.maximum(others, 0.0), coefficients**2)
        logs = np.log(variances).sum(axis=0)
        squares = ((axes.T @ seen) ** 2).sum(axis=1)
        rows.append(-(seen.shape[1] * logs + squares @ (1 / variances)) / 2)
    return np.array(rows)
