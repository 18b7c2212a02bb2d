"""One look at the sensitivities: which candidates to free next, and which parameters to give up."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import asinh, log, sinh
from typing import NamedTuple

import numpy as np

from islandga.arrays import Array
from islandga.errors import InputError, quote
from islandga.extraction.choice import record
from islandga.extraction.choice.record import Addition, Bounds, Screening
from islandga.extraction.choice.responses import Responses
from islandga.extraction.choice.scales import find_scales, in_decades
from islandga.extraction.choice.stepwise import LinearModel
from islandga.extraction.problem.prior import PHYSICAL
from islandga.extraction.problem.problem import Problem
from islandga.models.parameters import Values
from islandga.parallel.pool import WorkerPool

LEAST_GAIN = 0.003
"""The share of the cost that a parameter must remove."""
_MOST_POINTS = 4000
_CANDIDATES_AT_ONCE = 160
"""The Gram matrix grows with their square."""
_STEPS = {True: 1e-6, False: 1e-3}
"""In likely ranges: for a free parameter, and for a candidate, which may begin on a plateau."""
_SENSITIVE = 0.3
"""Decades over the likely range."""
_ON_BOUND = 1e-4
_SHARE_OF_BEST = 0.02
"""A smaller gain than this share of the round's first is lost in the linear model's error."""


class _Variable(NamedTuple):
    name: str
    value: float
    nearby: float
    bounds: Bounds

    def position(self, value: float) -> float:
        """From the present value, in likely ranges."""
        likely = self.bounds.likely
        low, high, here, there = (
            asinh(each / likely.knee) for each in (likely.low, likely.high, self.value, value)
        )
        return (there - here) / (high - low)

    @property
    def room(self) -> tuple[float, float]:
        widest = self.bounds.limits or self.bounds.likely
        return self.position(widest.low), self.position(widest.high)


@dataclass(frozen=True)
class Screen:
    problem: Problem
    """Its stage frees what has been chosen so far."""
    pool: WorkerPool

    def by_gain(
        self, digest: str, candidates: Sequence[str], most: int, removable: Collection[str]
    ) -> Screening:
        """At most `most` additions. Only `removable` parameters may be found redundant."""
        if not np.isfinite(self._responses.gram([])[0, 0]):
            raise InputError(
                f"{quote(self.problem.stage.name)} has no valid card to choose parameters at: the "
                "model gives no finite value; check the fixed values, or give a starting `card`"
            )
        variables, left_out = self._variables(candidates, spans_misfit=True)
        least = self._least_gain(len(variables))
        best: dict[_Variable, float] = {}
        for batch in _batches(variables):
            best, reasons = self._forward([*best, *batch], most, least)
            left_out |= reasons
        added = [Addition(v.name, v.nearby, v.bounds, gain) for v, gain in best.items()]
        return Screening(digest, added, self._backward(removable, least), left_out)

    def by_sensitivity(self, digest: str, candidates: Sequence[str], most: int) -> Screening:
        """For a card that may be far from the data, where no gain can be foreseen."""
        variables, left_out = self._variables(candidates, spans_misfit=False)
        in_logarithms, best = Screen(in_decades(self.problem), self.pool), list[_Variable]()
        for batch in _batches(variables):
            model, entrants = in_logarithms._linearised([*best, *batch], is_relative=False)
            best = []
            while (found := model.sensitivities()).max() > _SENSITIVE**2 and len(best) < most:
                model.free(number := _first_of_best(found))
                best.append(entrants[number])
        return Screening(digest, [Addition(v.name, v.nearby, v.bounds) for v in best], [], left_out)

    def _variables(
        self, candidates: Sequence[str], *, spans_misfit: bool
    ) -> tuple[list[_Variable], dict[str, str]]:
        """Those that have an effect, or bounds of their own; and the reasons for the others."""
        unbounded = set(self.problem.context.plan.unbounded)
        probed = [name for name in candidates if name in unbounded]
        scales, left_out = find_scales(self.problem, probed, self.pool, spans_misfit=spans_misfit)
        variables = [
            _Variable(name, self._value(name), scales[name].nearby, scales[name].bounds)
            if name in scales
            else self._bounded(name, is_free=False)
            for name in candidates
            if name not in left_out
        ]
        return variables, left_out

    def _least_gain(self, candidates: int) -> float:
        """Above what the best of so many would gain on noise (the risk inflation criterion)."""
        return max(LEAST_GAIN, 2 * log(candidates + 1) / self._responses.problem.point_count)

    def _forward(
        self, entrants: list[_Variable], most: int, least: float
    ) -> tuple[dict[_Variable, float], dict[str, str]]:
        model, variables = self._linearised(entrants)
        first, best = len(self._free), dict[_Variable, float]()
        while (gains := model.gains())[first:].max() > least and len(best) < most:
            number = first + _first_of_best(gains[first:])
            best[variables[number]] = float(gains[number])
            least = max(least, _SHARE_OF_BEST * gains[number])
            model.free(number)

        def reason(number: int) -> str:
            if not model.gram[number + 1, number + 1]:
                return record.NO_EFFECT
            if gains[number] > least:
                return record.NO_ROOM
            twin = model.twin(number)
            return (
                record.SMALL_GAIN if twin is None else f"{record.DUPLICATE} {variables[twin].name}"
            )

        others = (n for n in range(first, len(variables)) if variables[n] not in best)
        return best, {variables[n].name: reason(n) for n in others}

    def _backward(self, removable: Collection[str], least: float) -> list[str]:
        if not removable:
            return []
        model, variables = self._linearised([])
        # One on a bound is not swept, so nothing tells what it is worth, unless it has not moved.
        found = [
            each.name
            for n, each in enumerate(variables)
            if each.name in removable and n not in model.swept and abs(model.offsets[n]) < _ON_BOUND
        ]
        while losses := {n: model.loss(n) for n in model.swept if variables[n].name in removable}:
            number = min(losses, key=losses.__getitem__)
            if losses[number] > least / 2:
                break
            model.fix(number)
            found.append(variables[number].name)
        return found

    def _linearised(
        self, entrants: list[_Variable], *, is_relative: bool = True
    ) -> tuple[LinearModel, list[_Variable]]:
        """With the free parameters first, and those swept out that no bound holds."""
        variables, start = [*self._free, *entrants], self.problem.context.start.values()
        gram = self._responses.gram([(each.name, each.nearby) for each in variables])
        steps = np.array([1.0, *(each.position(each.nearby) or np.inf for each in variables)])
        is_finite = np.isfinite(np.diag(gram))
        gram = np.where(is_finite & is_finite[:, None], gram, 0.0)
        gram = gram / steps / steps[:, None] / (max(gram[0, 0], 1e-300) if is_relative else 1.0)
        offsets = [-each.position(float(start[each.name])) for each in self._free]
        room = np.array([each.room for each in variables])
        offsets += [0.0] * len(entrants)
        model = LinearModel(gram, np.array(offsets), room, PHYSICAL.value)
        for number in np.flatnonzero(np.abs(room[: len(self._free)]).min(axis=1) > _ON_BOUND):
            model.free(int(number))
        return model, variables

    @cached_property
    def _free(self) -> list[_Variable]:
        return [self._bounded(name, is_free=True) for name in self.problem.stage.free]

    @cached_property
    def _responses(self) -> Responses:
        stage = self.problem.stage
        thinned = stage.model_copy(update={"points": min(stage.points or np.inf, _MOST_POINTS)})
        return Responses(replace(self.problem, stage=thinned), self.pool)

    @cached_property
    def _values(self) -> Values:
        return self.problem.card.values()

    def _value(self, name: str) -> float:
        return float(self._values[name])

    def _bounded(self, name: str, *, is_free: bool) -> _Variable:
        plan, value = self.problem.context.plan, self._value(name)
        bounds = Bounds(plan.ranges[name], plan.limits.get(name))
        if not is_free:
            # A default that follows another parameter may have left the range since it was planned.
            bounds = Bounds(
                bounds.likely.holding(value), bounds.limits and bounds.limits.holding(value)
            )
        likely = bounds.likely
        low, high, here = (asinh(each / likely.knee) for each in (likely.low, likely.high, value))
        step = _STEPS[is_free] * (high - low) * (1 if 2 * here < low + high else -1)
        return _Variable(name, value, likely.knee * sinh(here + step), bounds)


def _batches(variables: list[_Variable]) -> Iterator[list[_Variable]]:
    """The best of each batch go on to compete with the next."""
    starts = range(0, len(variables), _CANDIDATES_AT_ONCE)
    return (variables[first : first + _CANDIDATES_AT_ONCE] for first in starts)


def _first_of_best(scores: Array) -> int:
    """Of twins, the one that comes first wins, not the one that rounding favours."""
    return int(np.argmax(scores >= (1 - 1e-3) * scores.max()))
