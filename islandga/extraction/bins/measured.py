"""Bins with an edge at every measured length and width.

Each measured size is then a node of the grid, so the sizes can be fitted one by one. A node that
was not measured keeps the unbinned card's value, plus a smooth blend of its neighbours' changes.
"""

from dataclasses import replace

import numpy as np

from islandga.arrays import Array
from islandga.extraction.bins.task import BinningTask, Edges, bin_cards
from islandga.extraction.problem.problem import Problem, size_factors
from islandga.extraction.problem.unknowns import Unknowns
from islandga.models.parameter_set import ParameterSet
from islandga.points.points import Dut, virtual_dut
from islandga.result_types import Binning

_REGULARISATION = 0.5
"""Toward the unbinned card: neighbouring nodes must stay alike, or the sizes between suffer."""
_DECAY = 0.1
"""How fast a correction decays from node to node."""
_MIN_GAP = 3e-9
"""ngspice counts sizes within a nanometre of an edge as on it."""


def measured_bins(task: BinningTask) -> tuple[list[ParameterSet], Binning]:
    edges = _merge_close(task.edges(*map(list, zip(*task.sizes, strict=True))))
    names = list(task.stage.size_terms)
    stage = task.stage.model_copy(update={"free": names, "size_terms": {}})
    all_sizes = Problem(
        task.context, stage, task.card, task.devices, dict.fromkeys(names, task.grid(edges))
    )
    nodes = [(length, width) for length in edges.lengths[::-1] for width in edges.widths[::-1]]
    smooth = all_sizes.start.reshape(len(names), len(nodes))
    task.runner.log.info(f"{task.prefix}bins: fitting each of {len(task.sizes)} sizes")
    known = [number for number, size in enumerate(nodes) if size in task.sizes]
    fitted = task.runner.at_once(lambda n: _fitted_at(task, all_sizes, nodes[known[n]]), len(known))
    changes = {number: each - smooth[:, number] for number, each in zip(known, fitted, strict=True)}
    point = np.clip(smooth + _interpolate(changes, edges).T, 0.0, 1.0).ravel()
    cards = bin_cards(edges, lambda inside: all_sizes.card_at(point, inside))
    return cards, {"method": "measured", "lengths": edges.lengths, "widths": edges.widths}


def _merge_close(edges: Edges) -> Edges:
    def thinned(values: list[float]) -> list[float]:
        return [v for n, v in enumerate(values) if n == 0 or v - values[n - 1] >= _MIN_GAP]

    return Edges(thinned(edges.lengths), thinned(edges.widths))


def _fitted_at(task: BinningTask, all_sizes: Problem, size: tuple[float, float]) -> Array:
    extremes = [virtual_dut(*size, celsius) for celsius in task.context.temperatures]
    problem = replace(
        all_sizes,
        card=_frozen_at(all_sizes, all_sizes.unknowns, extremes[0]),
        devices=task.context.devices_of({size}, task.devices),
        grids={},
        regularisation=_REGULARISATION,
        extremes=extremes,
    )
    if not problem.residuals:
        return problem.start
    key = f"{task.prefix}bins, W/L {size[1] * 1e6:g}/{size[0] * 1e6:g}"
    return task.runner.point(key, key, problem, quiet=True)


def _frozen_at(all_sizes: Problem, unknowns: Unknowns, device: Dut) -> ParameterSet:
    """The card with the binned parameters at their values for one size, and without their terms."""
    values = all_sizes.card.values().at_size(*size_factors(all_sizes.card, [device])[0])
    return all_sizes.base.updated({name: float(values[name]) for name in unknowns.names})


def _interpolate(changes: dict[int, Array], edges: Edges) -> Array:
    """[node, parameter]: screened Laplace interpolation of the changes at the measured nodes."""
    along = [_laplacian(np.log(values[::-1])) for values in (edges.lengths, edges.widths)]
    matrix = np.kron(along[0], np.eye(len(along[1]))) + np.kron(np.eye(len(along[0])), along[1])
    matrix += _DECAY * np.eye(len(matrix))
    known = list(changes)
    matrix[known] = np.eye(len(matrix))[known]
    rhs = np.zeros((len(matrix), len(changes[known[0]])))
    rhs[known] = list(changes.values())
    return np.linalg.solve(matrix, rhs).astype(float)


def _laplacian(coordinates: Array) -> Array:
    differences = np.diff(np.eye(len(coordinates)), axis=0) / np.abs(np.diff(coordinates))[:, None]
    laplacian: Array = differences.T @ differences
    return laplacian
