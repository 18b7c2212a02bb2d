"""Curves of one file that differ in a bias that the file does not state."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from islandga.errors import InputError
from islandga.measurements.assembly.assemble import Context, assemble
from islandga.measurements.assembly.passives import assemble_passive
from islandga.measurements.curve import Curve, Drive
from islandga.measurements.metadata.metadata import Bias, Metadata
from islandga.measurements.readers.table import RawTable

# Repeats of one measurement agree within this share of their peak.
_REPEATABILITY = 0.03
_MIN_CURRENT = 1e-9


def assemble_in_turn(
    table: RawTable, context: Context, first: int
) -> tuple[list[Curve], list[str]]:
    """`assemble`, where a bias may be a list. `first` counts the file's earlier curves."""
    if passive := assemble_passive(table, context):
        return passive
    lists = _lists(context)

    def for_curve(number: int) -> tuple[list[Curve], list[str]]:
        bias: dict[str, Bias] = {k: values[number % len(values)] for k, values in lists.items()}
        return assemble(table, replace(context, given=context.given | Metadata(bias=bias)))

    curves, notices = for_curve(first)
    if lists and first + len(curves) <= min(map(len, lists.values())):
        curves = [
            sorted(for_curve(first + k)[0], key=lambda curve: curve.line)[k]
            for k in range(len(curves))
        ]
    return curves, notices


def check_list_lengths(context: Context, curves: int) -> None:
    for key, values in _lists(context).items():
        if len(values) != curves:
            raise InputError(
                f"{context.file}: holds {curves} curves, but `bias` lists {len(values)} values of "
                f"{key}; give one for each curve, in the file's order"
            )


def _lists(context: Context) -> dict[str, tuple[float, ...]]:
    return {key: value for key, value in context.given.bias.items() if isinstance(value, tuple)}


def unexplained_differences(curves: Sequence[Curve]) -> Iterator[str]:
    """A notice if curves of one device have the same biases, but not the same readings."""
    alike = defaultdict(list)
    for curve in curves:
        drives = (
            (name, (t.values if t.drive is Drive.CURRENT else t.values.round(2) + 0.0).tobytes())
            for name, t in curve.terminals.items()
        )
        setup = (*drives, *(t.drive for t in curve.terminals.values()))
        alike[curve.device, curve.primary, setup].append(curve.measured[curve.primary])
    for (_, name, _), readings in alike.items():
        if len(readings) < 2:
            continue
        values = np.nan_to_num(readings)
        peak, spread = np.abs(values).max(), np.ptp(values, axis=0).max()
        if spread > _REPEATABILITY * peak and (peak > _MIN_CURRENT or name[0] == "c"):
            yield (
                f"{curves[0].file}: {len(readings)} curves have the same biases, but {name} "
                f"differs by up to {spread / peak:.0%} of its peak; was a bias stepped? If so, "
                f"give it under `bias` as a list of {len(curves)} values, one for each curve"
            )
            return
