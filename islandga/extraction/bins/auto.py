"""Binning with the edges and the regularisation chosen by cross-validation.

More bins always fit the measured sizes better, and mostly fit the others worse. So each layout is
fitted without some interior sizes and scored on them, and it must clearly beat the unbinned card.
"""

from dataclasses import dataclass, replace

import numpy as np

from islandga.arrays import Array, Mask
from islandga.extraction.bins.task import BinningTask, Edges, bin_cards
from islandga.extraction.cross_validation import folds
from islandga.extraction.problem.problem import Problem
from islandga.models.parameter_set import ParameterSet
from islandga.result_types import Binning
from islandga.search.objective import error_of

_FOLDS = 4
_INNER_EDGES = ((1, 0), (0, 1), (2, 1))
"""Along L and along W."""
_REGULARISATIONS = (20.0, 2.0)
"""Weights toward the unbinned card; larger is smoother."""
_SIZES_PER_CELL = 3
_TRIAL_POINTS = 6000
_MIN_GAIN = 0.05
_STANDARD_ERRORS = 3.0
"""With six layouts, this gives a false positive about once in thirty runs."""


@dataclass(frozen=True)
class _Layout:
    edges: Edges
    regularisation: float


def cross_validated_bins(task: BinningTask) -> tuple[list[ParameterSet], Binning]:
    parts, layouts = folds(task.context, task.devices, _FOLDS), _layouts(task)
    if len(parts) < 2 or not layouts:
        return [task.card], {"method": "auto", "trials": [], "chosen": None}
    task.runner.log.info(f"{task.prefix}bins: trying {len(layouts)} layouts on {len(parts)} folds")
    errors = np.vstack(
        task.runner.at_once(
            lambda n: _validation_errors(task, layouts, parts[n], n + 1), len(parts)
        )
    )
    unbinned, *binned = np.sqrt((errors**2).mean(axis=0)).tolist()
    winners = [
        n for n in range(len(layouts)) if is_significant_gain(errors[:, 0], errors[:, 1 + n])
    ]
    best = min(winners, key=binned.__getitem__, default=None)
    binning: Binning = {
        "method": "auto",
        "unbinned_error": unbinned,
        "trials": [
            {
                "lengths": each.edges.lengths,
                "widths": each.edges.widths,
                "smoothing": each.regularisation,
                "error": error,
            }
            for each, error in zip(layouts, binned, strict=True)
        ],
        "chosen": best,
    }
    if best is None:
        return [task.card], binning
    problem = _binned(
        task, Problem(task.context, task.stage, task.card, task.devices), layouts[best]
    )
    point = task.runner.point(f"{task.prefix}bins {best}", f"{task.prefix}bins", problem)
    cards = bin_cards(layouts[best].edges, lambda inside: problem.card_at(point, inside))
    binning["lengths"], binning["widths"] = layouts[best].edges.lengths, layouts[best].edges.widths
    return cards, binning


def is_significant_gain(before: Array, after: Array) -> bool:
    """Paired test on per-size errors. A gain on only one or two sizes is just their mismatch."""
    if not np.linalg.norm(after) < (1 - _MIN_GAIN) * np.linalg.norm(before) < np.inf:
        return False
    gains = before - after
    return bool(gains.mean() > _STANDARD_ERRORS * gains.std(ddof=1) / np.sqrt(len(gains)))


def _layouts(task: BinningTask) -> list[_Layout]:
    lengths, widths = (sorted(set(values)) for values in zip(*task.sizes, strict=True))
    found = []
    for along_length, along_width in _INNER_EDGES:
        room = len(lengths) > 2 * along_length + 1 or not along_length
        room &= len(widths) > 2 * along_width + 1 or not along_width
        if room and len(task.sizes) >= _SIZES_PER_CELL * (along_length + 1) * (along_width + 1):
            edges = task.edges(
                _quantile_edges(lengths, along_length), _quantile_edges(widths, along_width)
            )
            found += [_Layout(edges, regularisation) for regularisation in _REGULARISATIONS]
    return found


def _quantile_edges(values: list[float], count: int) -> list[float]:
    """Edges that leave each cell an equal share of the values."""
    shares = np.arange(1, count + 1) / (count + 1)
    return [float(f"{each:.3g}") for each in np.exp(np.quantile(np.log(values), shares))]


def _validation_errors(
    task: BinningTask, layouts: list[_Layout], left_out: Mask, number: int
) -> Array:
    """[left-out size, card]: the error of the unbinned card, and then of each layout."""
    stage = task.stage.model_copy(update={"points": _TRIAL_POINTS, "smooth": False})
    key = f"{task.prefix}bins, trial fold {number}"
    base = Problem(task.context, stage, task.card, task.devices & ~left_out)
    base = replace(base, card=task.runner.card(key, key, base, quiet=True))
    by_size = [
        task.context.devices_of({size}, left_out) for size in task.context.sizes_of(left_out)
    ]
    unbinned = [_error_on(task, base, base.start, each) for each in by_size]

    def errors_of(index: int) -> list[float]:
        problem = _binned(task, base, layouts[index])
        point = task.runner.point(f"{key}, layout {index}", key, problem, quiet=True)
        return [_error_on(task, problem, point, each) for each in by_size]

    return np.transpose([unbinned, *task.runner.at_once(errors_of, len(layouts))])


def _binned(task: BinningTask, base: Problem, layout: _Layout) -> Problem:
    names = list(base.stage.size_terms)
    grids = dict.fromkeys(names, replace(task, card=base.card).grid(layout.edges))
    stage = base.stage.model_copy(update={"free": names})
    return replace(base, stage=stage, grids=grids, regularisation=layout.regularisation)


def _error_on(task: BinningTask, problem: Problem, point: Array, devices: Mask) -> float:
    validation = replace(
        problem, devices=devices, stage=problem.stage.model_copy(update={"points": None})
    )
    return error_of(validation.cost.misfits(point[None], task.runner.supervisor.pool)[0])
