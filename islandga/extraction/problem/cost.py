"""The cost of a stage and its normal equations, through the kernel."""

from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from islandga.arrays import Array, Indices
from islandga.extraction.problem.blocks import Blocks
from islandga.extraction.problem.chain_rule import chain_rule
from islandga.extraction.problem.offsets import Offsets
from islandga.extraction.problem.prior import Prior
from islandga.extraction.problem.unknowns import Unknowns
from islandga.kernel.evaluator import Candidates, Evaluator
from islandga.parallel.pool import WorkerPool
from islandga.search.objective import COARSE_DIFFERENCE_STEP, DIFFERENCE_STEP, Linearisation

_MAX_BATCH_VALUES = 2_000_000


@dataclass(frozen=True)
class Cost:
    """Sums run over bundles in a fixed order, so results do not depend on the worker count."""

    evaluator: Evaluator
    blocks: Blocks
    card: Array
    varied: Indices
    unknowns: Unknowns
    basis: Array
    """[group of blocks, variable]"""
    prior: Prior
    offsets: Offsets | None = None
    """Their variables follow the card's."""
    structure: Indices = field(default_factory=lambda: np.empty(0, np.intp))
    """[group of blocks]: whose offsets it takes."""
    subsampled: "Cost | None" = None
    approximate: bool = False
    has_residuals = True

    @property
    def size(self) -> int:
        return len(self.unknowns) + len(self.offsets or ())

    @property
    def work(self) -> float:
        return float(self.blocks.work[-1])

    def costs(self, points: Array, pool: WorkerPool) -> Array:
        return self.misfits(points, pool) * self.prior.factors(points)

    def linearise(self, point: Array, pool: WorkerPool) -> Linearisation:
        return self.prior.applied(self.linearise_misfit(point, pool), point)

    def misfits(self, points: Array, pool: WorkerPool) -> Array:
        """The costs without the prior."""
        if len(points) > (most := max(_MAX_BATCH_VALUES // self.basis.size, 64)):
            parts = np.split(points, range(most, len(points), most))
            return np.concatenate([self.misfits(part, pool) for part in parts])
        candidates = self._candidates(self._by_group(points))
        shares = self.blocks.shares(pool.workers)
        found = pool.map(lambda n, _: self._costs_of(shares[n], candidates), len(shares))
        total: Array = np.cumsum(np.vstack(found), axis=0)[-1]
        return total

    def linearise_misfit(self, point: Array, pool: WorkerPool) -> Linearisation:
        """One step per parameter serves all its nodes, by the chain rule."""
        scales, parameter_index = self.unknowns.scales, self.unknowns.parameter_index
        slopes = self.basis * scales.slopes(point[: len(self.unknowns)])
        step = COARSE_DIFFERENCE_STEP if self.approximate else DIFFERENCE_STEP
        steps = step * np.add.reduceat(np.abs(slopes), self.unknowns.firsts, axis=1)
        perturbations = np.eye(steps.shape[1] + 1)[:, 1:] * steps[:, None, :]
        values = self._by_group(point[None])
        candidates = replace(self._candidates(values + perturbations), first_order=True)
        shares = self.blocks.shares(pool.workers)
        found = pool.map(lambda n, _: self._grams_of(shares[n], candidates), len(shares))
        grams = np.zeros((len(self.basis), len(candidates), len(candidates)))
        with np.errstate(invalid="ignore", over="ignore"):
            for group, gram in chain.from_iterable(found):
                grams[group] += gram
        weights, columns = slopes / steps[:, parameter_index], 1 + parameter_index
        if self.offsets is None:
            return _linearisation(grams, weights, columns)
        factors = self.offsets.by_group(point[None, len(self.unknowns) :], self.structure)[1][:, 0]
        directions = [self.offsets.shift / steps, self.offsets.power * values[:, 0] / steps]
        owns = self.structure[:, None] == np.arange(len(self.offsets.structures))
        shift, gain = self.offsets.units(self.structure)[:, :, None] * owns
        extra = np.repeat(len(candidates) + np.arange(2), len(self.offsets.structures))
        return _linearisation(
            _with_columns(grams, np.stack(directions, axis=2)),
            np.hstack([weights * factors[:, parameter_index], shift, gain]),
            np.concatenate([columns, extra]),
        )

    def _costs_of(self, bundles: list[slice], candidates: Candidates) -> Array:
        """[bundle, candidate]"""
        costs = self.evaluator.costs(self.blocks.of(bundles), candidates)
        return np.add.reduceat(costs, [each.start - bundles[0].start for each in bundles], axis=0)

    def _grams_of(self, bundles: list[slice], candidates: Candidates) -> list[tuple[int, Array]]:
        """For each group in each bundle, the sum over its blocks."""
        groups, sums = self.blocks.sums(bundles)
        grams = self.evaluator.grams(self.blocks.of(bundles), candidates, sums)
        return list(zip(groups, grams, strict=True))

    def _by_group(self, points: Array) -> Array:
        """[candidate, variable] -> the values [group, candidate, parameter]"""
        own, others = np.split(points, [len(self.unknowns)], axis=1)
        values = self.unknowns.scales.values(own)[None]
        if self.unknowns.sized:
            values = np.add.reduceat(self.basis[:, None, :] * values, self.unknowns.firsts, axis=2)
        if self.offsets is None:
            return values
        added, factors = self.offsets.by_group(others, self.structure)
        return values * factors + added

    def _candidates(self, values: Array) -> Candidates:
        if len(self.varied) > len(self.unknowns.names):
            values = values.take(list(self.unknowns.inputs.values()), axis=2)
        return Candidates(self.card, self.varied, values, self.approximate)


@np.errstate(invalid="ignore", over="ignore")
def _with_columns(grams: Array, mixtures: Array) -> Array:
    """Gram matrices with more Jacobian columns, which `mixtures` [group, old, new] defines."""
    # A parameter whose own column is not finite must not spoil a mixture that leaves it out.
    used = np.flatnonzero(mixtures.any(axis=(0, 2)))
    mixtures, parts, old = mixtures[:, used], grams[:, :, 1 + used], grams.shape[1]
    across = np.where(np.isfinite(parts), parts, 0.0) @ mixtures
    found = np.empty((len(grams), *[old + mixtures.shape[2]] * 2))
    found[:, :old, :old], found[:, :old, old:], found[:, old:, :old] = grams, across, across.mT
    found[:, old:, old:] = mixtures.mT @ across[:, 1 + used]
    return found


def _linearisation(grams: Array, weights: Array, columns: Indices) -> Linearisation:
    gradient, jtj = chain_rule(grams, np.ascontiguousarray(weights), columns)
    return Linearisation(float(grams[:, 0, 0].sum()), gradient, jtj)
