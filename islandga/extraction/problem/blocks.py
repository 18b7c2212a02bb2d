"""Residuals packed into the kernel's units of work."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise
from threading import Lock

import numpy as np

from islandga.arrays import Array, Indices
from islandga.kernel.blocks import KernelBlock
from islandga.kernel.evaluator import Evaluator
from islandga.kernel.rows import Rows
from islandga.objectives.residuals import Residuals
from islandga.points.points import Dut

_ROWS_PER_BLOCK = 2048
"""A block's share of a Jacobian then stays in the cache."""
_SETUP_ROWS = 12
"""The cost of setting up a device, in rows."""
_MAX_BUNDLES = 64
_MIN_BUNDLE_ROWS = 256
"""Fewer rows take less time to evaluate than their sums take to send."""


@dataclass(frozen=True)
class Blocks:
    makers: list[Callable[[], KernelBlock]]
    groups: Indices
    work: Array
    """Cumulative row count at the end of each block."""
    _built: dict[int, KernelBlock] = field(default_factory=dict)
    _sums: dict[tuple[int, int], tuple[list[int], Indices]] = field(default_factory=dict)
    _lock: Lock = field(default_factory=Lock)

    def of(self, bundles: list[slice]) -> list[KernelBlock]:
        """The blocks of these bundles, built lazily so that a rank packs only its own points."""
        numbers = range(bundles[0].start, bundles[-1].stop)
        with self._lock:
            self._built.update({n: self.makers[n]() for n in numbers if n not in self._built})
        return [self._built[number] for number in numbers]

    def sums(self, bundles: list[slice]) -> tuple[list[int], Indices]:
        """Assign one sum per bundle and group. Returns each sum's group and each block's sum."""
        if (span := (bundles[0].start, bundles[-1].stop)) not in self._sums:
            indices: dict[tuple[int, int], int] = {}
            sums = [
                indices.setdefault((bundle.start, group), len(indices))
                for bundle in bundles
                for group in self.groups[bundle].tolist()
            ]
            self._sums[span] = [group for _, group in indices], np.array(sums, dtype=np.intp)
        return self._sums[span]

    @cached_property
    def bundles(self) -> list[slice]:
        """Runs of blocks that one worker adds up, so that no message grows with the points."""
        return _partition(self.work, min(int(self.work[-1]) // _MIN_BUNDLE_ROWS + 1, _MAX_BUNDLES))

    def shares(self, workers: int) -> list[list[slice]]:
        """The bundles of each worker that gets any."""
        if workers == 1:
            return [self.bundles]
        work = self.work[[bundle.stop - 1 for bundle in self.bundles]]
        return [self.bundles[run] for run in _partition(work, workers)]


def _partition(work: Array, count: int) -> list[slice]:
    """At most `count` contiguous ranges of about equal work. `work` is cumulative."""
    middles = work - np.diff(work, prepend=0.0) / 2
    ends = np.searchsorted(middles, work[-1] * np.arange(1, count) / count)
    return [slice(*each) for each in pairwise(np.unique([0, *ends, len(work)]).tolist())]


def pack(
    evaluator: Evaluator,
    devices: Sequence[Dut],
    groups: Indices,
    residuals: Sequence[Residuals],
    first_checked: int,
) -> Blocks:
    """Pack residuals into blocks, each with whole sweeps of one device.

    From `first_checked` on, a device without residuals still gets a block, which checks the rules.
    """
    makers: list[Callable[[], KernelBlock]] = []
    block_groups, work = [], []
    by_device = [_indices_by_label(each.device, len(devices)) for each in residuals]
    for number, device in enumerate(devices):
        own = [indices[number] for indices in by_device]
        if number < first_checked and not any(map(len, own)):
            continue
        for parts in _split([each.sweep[at] for each, at in zip(residuals, own, strict=True)]):
            kept = [(each, at[part]) for each, at, part in zip(residuals, own, parts, strict=True)]
            makers.append(partial(_block, evaluator, device, int(groups[number]), kept))
            block_groups.append(groups[number])
            work.append(sum(map(len, parts)) + _SETUP_ROWS)
    return Blocks(makers, np.array(block_groups, dtype=np.intp), np.cumsum(work, dtype=float))


def _indices_by_label(labels: Indices, count: int) -> list[Indices]:
    """For each label from 0 to `count` - 1, the indices at which it occurs."""
    order = np.argsort(labels, kind="stable")
    ends = np.searchsorted(labels[order], np.arange(count + 1)).tolist()
    return [order[start:end] for start, end in pairwise(ends)]


def _split(sweeps: list[Indices]) -> list[list[Indices]]:
    """For each block, the entries that it takes from each list."""
    if sum(map(len, sweeps)) <= _ROWS_PER_BLOCK:
        return [[np.arange(len(each)) for each in sweeps]]
    names, rows = np.unique(np.concatenate([np.empty(0, np.intp), *sweeps]), return_counts=True)
    _, block_of = np.unique((np.cumsum(rows) - rows) // _ROWS_PER_BLOCK, return_inverse=True)
    count = int(block_of.max(initial=0)) + 1
    indices = [_indices_by_label(block_of[np.searchsorted(names, each)], count) for each in sweeps]
    return [[each[block] for each in indices] for block in range(count)]


def _block(
    evaluator: Evaluator, device: Dut, group: int, kept: list[tuple[Residuals, Indices]]
) -> KernelBlock:
    terminals = evaluator.model.terminals
    tables: list[Array] = [np.empty((0, len(terminals)))]

    def append_bias(bias: Array) -> Indices:
        tables.append(bias)
        return np.arange(len(bias)) + sum(map(len, tables[:-1]))

    rows = [
        Rows(
            each.quantity,
            each.form,
            append_bias(each.bias_of(at)),
            each.targets[at],
            each.weights[at],
            partners=None if each.partners is None else append_bias(each.partners[at]),
            huber_deltas=None if each.huber_deltas is None else each.huber_deltas[at],
            seconds=None if each.seconds is None else append_bias(each.seconds[at]),
        )
        for each, at in kept
        if len(at)
    ]
    volts = dict(zip(terminals, np.vstack(tables).T, strict=True))
    return evaluator.block(device.instance, volts, rows, group)
