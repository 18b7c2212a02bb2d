"""One search: some parameters of a card, fitted to some points."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from islandga.analysis.qa_grid import QaGrid
from islandga.arrays import Array, Mask
from islandga.extraction.context import FitContext
from islandga.extraction.problem.blocks import pack
from islandga.extraction.problem.cost import Cost
from islandga.extraction.problem.offsets import Offsets, Scores, offsets_of
from islandga.extraction.problem.penalties import (
    SMOOTHNESS,
    Smoothness,
    coarse_grid,
    smoothness_penalties,
)
from islandga.extraction.problem.prior import PHYSICAL, WEAK, Prior, Weights, prior_of
from islandga.extraction.problem.size_grid import CONSTANT, Grid
from islandga.extraction.problem.unknowns import Unknowns
from islandga.models.parameter_set import ParameterSet, instance_values
from islandga.models.parameters import SIZE_TERMS
from islandga.objectives.residuals import Residuals, residuals_of
from islandga.points.points import Dut
from islandga.points.selection import selected
from islandga.recipe.keys import Stage

_THINNING = 4
_MAX_SUBSAMPLE = 500
_MIN_POINTS_PER_VARIABLE = 3
"""On a smaller subsample, least squares fits the noise."""


@dataclass(frozen=True)
class Problem:
    context: FitContext
    stage: Stage
    card: ParameterSet
    devices: Mask
    """The devices that may be fitted; a fold excludes some."""
    grids: Mapping[str, Grid] = field(default_factory=dict)
    """Size grids that replace the default one, whose nodes are the extreme sizes."""
    regularisation: float | None = None
    """If given, regularise toward `card` with this weight instead of the default prior."""
    extremes: list[Dut] | None = None
    """The sizes at which the card must be valid, if not the context's extremes."""
    scores: Scores = field(default_factory=dict)
    """The devices' offsets at the start."""

    @cached_property
    def chosen(self) -> Mask:
        points = self.context.points
        return selected(points, self.stage.select, points.usable & self.devices[points.device])

    @property
    def point_count(self) -> int:
        """After thinning."""
        return min(int(self.chosen.sum()), self.stage.points or len(self.chosen))

    @cached_property
    def residuals(self) -> list[Residuals]:
        context, stage = self.context, self.stage
        terms = stage.objective or []
        return residuals_of(terms, context.plan.weights, context.points, self.chosen, stage.points)

    @cached_property
    def unknowns(self) -> Unknowns:
        by_axes = {axes: self._extremes_grid(axes) for axes in set(self.stage.size_terms.values())}
        sized = {name: by_axes[axes] for name, axes in self.stage.size_terms.items()}
        sized |= self.grids
        # Size terms are laid out in Leff and Weff, so the parameters that set those are frozen.
        frozen = self.card.model.scaling.geometry if sized else ()
        grids = {name: sized.get(name, CONSTANT) for name in self.stage.free if name not in frozen}
        plan = self.context.plan
        return Unknowns(grids, plan.ranges | (plan.limits if self._is_local else {}), plan.tied)

    @cached_property
    def offsets(self) -> Offsets | None:
        if not self.stage.mismatch:
            return None
        context = self.context
        found = offsets_of(
            context.points, self.devices, context.start, context.roles, self.unknowns.names
        )
        # Until the card has its size terms, a large offset may be one of them.
        return found.reweighted(self.scores) if found and self.stage.smooth else found

    @cached_property
    def start(self) -> Array:
        point = self.unknowns.point_of(self.card)
        return np.append(point, self.offsets.point_of(self.scores)) if self.offsets else point

    def solved(self, card: ParameterSet, point: Array | None) -> "Problem":
        """This problem, starting at the card and the offsets that its search ended on."""
        assert point is not None
        own = point[len(self.unknowns) :]
        scores = self.offsets.scores_at(own) if self.offsets else self.scores
        return replace(self, card=card, scores=scores)

    @cached_property
    def cost(self) -> Cost:
        evaluator, unknowns, measured = (
            self.context.evaluator,
            self.unknowns,
            self.context.points.devices,
        )
        devices = [*measured, *self._unmeasured]
        factors = self.factors(devices) if unknowns.sized else np.zeros((len(devices), 2))
        structure = np.full(len(devices), -1)
        if self.offsets:
            structure[: len(measured)] = self.offsets.of_device
        keys = np.column_stack([factors, structure])
        distinct, groups = np.unique(keys, axis=0, return_inverse=True)
        blocks = pack(
            evaluator, devices, groups.ravel(), self.residuals + self._penalties, len(measured)
        )
        card = evaluator.card(self.base, self.context.waived_rules)
        varied, basis = evaluator.positions(list(unknowns.inputs)), unknowns.basis(distinct[:, :2])
        prior = self._prior.with_offsets(self.offsets) if self.offsets else self._prior
        owners = distinct[:, 2].astype(np.intp)
        return Cost(evaluator, blocks, card, varied, unknowns, basis, prior, self.offsets, owners)

    @cached_property
    def fast_cost(self) -> Cost:
        """The global search's cost: with a subsample, and in single precision if that applies."""
        context, evaluator = self.context, self.context.fast_evaluator
        devices = (context.points.devices[number].instance for number in context.measured)
        is_wanted = self.stage.search.precision == "single"
        if not (is_wanted and evaluator.supports_single(self.card, devices)):
            evaluator = context.evaluator
        subsampled = self._subsampled() if self.stage.search.least_squares.island_steps else None
        subsampled = subsampled and replace(subsampled, evaluator=evaluator, approximate=is_wanted)
        return replace(self.cost, evaluator=evaluator, subsampled=subsampled, approximate=is_wanted)

    def release(self) -> None:
        """Free what grows with the data. It is rebuilt on demand."""
        for name in ("chosen", "residuals", "cost", "fast_cost"):
            vars(self).pop(name, None)

    def card_at(self, point: Array, inside: Dut | None = None) -> ParameterSet:
        """The card at `point`. With a binned grid, that of the cell which holds `inside`."""
        factors = self.factors([inside])[0] if inside else np.zeros(2)
        return self.base.updated(self.unknowns.card_values(point[: len(self.unknowns)], factors))

    def factors(self, devices: list[Dut]) -> Array:
        return size_factors(self.card, devices)

    @cached_property
    def base(self) -> ParameterSet:
        """The card without the size terms that the variables replace.

        A default derived from a size-dependent parameter would follow its constant term in the
        written card, but its whole value in the search, so it is made explicit. That is not
        needed where its size terms follow too.
        """
        unknowns, table = self.unknowns, self.card.model.parameters
        sized = [each for each, n in unknowns.inputs.items() if unknowns.names[n] in unknowns.sized]
        now = self.card.values()
        moved = self.card.updated({name: 1.1 * float(now[name]) + 1e-30 for name in sized}).values()
        dependent_defaults = {
            name: float(now[name])
            for name, default in table.defaults.items()
            if callable(default)
            and not callable(table.defaults.get(SIZE_TERMS[0] + name))
            and name not in self.card.given
            and moved[name] != now[name]
        }
        return self.card.updated(dependent_defaults).without(
            {prefix + name for name in sized for prefix in SIZE_TERMS}
        )

    def _subsampled(self) -> Cost | None:
        count = min(self.point_count // _THINNING, _MAX_SUBSAMPLE)
        if count < _MIN_POINTS_PER_VARIABLE * len(self.unknowns):
            return None
        return replace(self, stage=self.stage.model_copy(update={"points": count})).cost

    def _extremes_grid(self, axes: str) -> Grid:
        """From infinite size to the smallest, so that bounds hold for any larger device too."""
        per_length, per_width = self.factors(self.context.extremes).max(axis=0)
        return Grid(
            np.array([0.0, per_length] if "l" in axes else [0.0]),
            np.array([0.0, per_width] if "w" in axes else [0.0]),
        )

    @cached_property
    def _smooth_grid(self) -> QaGrid | None:
        grid = coarse_grid(self.context.points, self.card.model, self._smoothness.lengths)
        return grid if self.stage.smooth and grid.has_channel else None

    @cached_property
    def _unmeasured(self) -> list[Dut]:
        """The virtual devices on which rules and penalties are evaluated."""
        if self.extremes is not None:
            return self.extremes
        if self._smooth_grid is None:
            return self.context.extremes
        return [self._smooth_grid.without_heating(each) for each in self._smooth_grid.devices]

    @cached_property
    def _penalties(self) -> list[Residuals]:
        if self._smooth_grid is None:
            return []
        first, evaluator = len(self.context.points.devices), self.context.evaluator
        grid, weight = self._smooth_grid, self._smoothness.drain_weight
        return list(
            smoothness_penalties(grid, self._unmeasured, first, evaluator, self.card, weight)
        )

    @property
    def _smoothness(self) -> Smoothness:
        return SMOOTHNESS[self.context.plan.revision]

    @cached_property
    def _prior(self) -> Prior:
        plan, weights = self.context.plan, WEAK
        # A user's stage may be insensitive to an earlier result, and must then not move it.
        mean = self.context.start if plan.is_built_in else self.card
        if self.regularisation is not None:
            mean, weights = self.card, Weights(self.regularisation)
        elif plan.is_built_in and plan.revision and (self._is_local or self._is_refined_later):
            weights = PHYSICAL
        return prior_of(self.unknowns, self.unknowns.point_of(mean), weights, plan.ranges)

    @property
    def _is_local(self) -> bool:
        return self.stage.method == "local"

    @property
    def _is_refined_later(self) -> bool:
        local = (each for each in self.context.plan.stages if each.method == "local")
        return any(set(self.stage.free) <= set(each.free) for each in local)


def size_factors(card: ParameterSet, devices: list[Dut]) -> Array:
    """[device, 2]: what the L and the W terms are multiplied by."""
    model, values = card.model, card.values()
    found = [model.size_factors(values, instance_values(model, d.instance)) for d in devices]
    return np.array(found, dtype=float).reshape(-1, 2)
