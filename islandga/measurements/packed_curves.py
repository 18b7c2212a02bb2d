"""Curves in few large arrays. One by one, they take longer to send than to read."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from islandga.measurements.curve import Curve, Terminal


@dataclass(frozen=True)
class PackedCurves:
    """Consecutive curves that differ only in their points."""

    joined: Curve
    lines: list[int]
    lengths: list[int]

    def unpacked(self) -> Iterator[Curve]:
        joined = self.joined
        for line, length, end in zip(
            self.lines, self.lengths, accumulate(self.lengths), strict=True
        ):
            own = slice(end - length, end)
            changes: dict[str, Any] = {
                "line": line,
                "terminals": {
                    name: Terminal(each.drive, each.values[own], each.tied_to)
                    for name, each in joined.terminals.items()
                },
                "measured": {name: each[own] for name, each in joined.measured.items()},
                "exclusions": {name: each[own] for name, each in joined.exclusions.items()},
            }
            yield Curve(**vars(joined) | changes)


def packed(curves: Iterable[Curve]) -> list[PackedCurves]:
    return [_packed(list(alike)) for _, alike in groupby(curves, key=_all_but_points)]


def _all_but_points(curve: Curve) -> dict[str, object]:
    return vars(curve) | {
        "line": None,
        "terminals": [(name, each.drive, each.tied_to) for name, each in curve.terminals.items()],
        "measured": list(curve.measured),
        "exclusions": list(curve.exclusions),
    }


def _packed(curves: Sequence[Curve]) -> PackedCurves:
    first = curves[0]
    values = _joined([{name: t.values for name, t in each.terminals.items()} for each in curves])
    joined = replace(
        first,
        terminals={n: Terminal(t.drive, values[n], t.tied_to) for n, t in first.terminals.items()},
        measured=_joined([each.measured for each in curves]),
        exclusions=_joined([each.exclusions for each in curves]),
    )
    return PackedCurves(joined, [each.line for each in curves], list(map(len, curves)))


def _joined(parts: Sequence[Mapping[str, NDArray[Any]]]) -> dict[str, NDArray[Any]]:
    return {name: np.concatenate([each[name] for each in parts]) for name in parts[0]}
