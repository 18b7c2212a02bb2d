"""One device aligned to a card again, as if it had another label or other wiring."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from islandga.analysis.alignment import Alignment, align
from islandga.analysis.comparison import Comparison
from islandga.analysis.errors import rms
from islandga.arrays import Indices
from islandga.points.points import Points

_TERMINALS = {"g": "gate", "d": "drain", "b": "body"}


def sweep_numbers(points: Points) -> Indices:
    """For each point, a number that is the same for one file and one swept terminal."""
    numbers: Indices = points.curves.file * len(points.terminals) + points.curves.swept
    return numbers[points.curve]


def shape_error(alignment: Alignment | None, sweeps: Indices) -> float:
    """The RMS linear error of the device's worst kind of sweep; infinite if it never conducts."""
    if alignment is None:
        return np.inf
    own = sweeps[alignment.at]
    errors = [rms(alignment.linear[own == number]) for number in np.unique(own)]
    return max((each for each in errors if each is not None), default=np.inf)


@dataclass(frozen=True)
class Trial:
    """Some points of one device."""

    comparison: Comparison

    @classmethod
    def of(cls, comparison: Comparison, at: Indices) -> "Trial":
        points = comparison.points
        part = replace(
            points,
            curve=points.curve[at],
            bias=points.bias[at],
            measured={name: values[at] for name, values in points.measured.items()},
            usable=points.usable[at],
        )
        return cls(replace(comparison, points=part))

    def aligned(self) -> tuple[Alignment | None, float]:
        """With its shape error."""
        alignment = next(iter(align(self.comparison)), None)
        return alignment, shape_error(alignment, sweep_numbers(self.comparison.points))

    def resized(self, size: Mapping[str, float]) -> "Trial":
        points = self.comparison.points
        devices, number = list(points.devices), points.device[0]
        devices[number] = replace(devices[number], instance={**devices[number].instance, **size})
        return Trial(replace(self.comparison, points=replace(points, devices=devices)))

    def with_swapped_terminals(self) -> Iterator[tuple[str, "Trial"]]:
        points = self.comparison.points
        for pair in combinations([t for t in _TERMINALS if t in points.terminals], 2):
            columns = [points.terminals.index(terminal) for terminal in pair]
            bias = points.bias.copy()
            bias[:, columns] = bias[:, columns[::-1]]
            swapped = replace(self.comparison, points=replace(points, bias=bias))
            yield " and the ".join(_TERMINALS[terminal] for terminal in pair), Trial(swapped)


def other_sizes(
    own: Mapping[str, float], others: Sequence[Mapping[str, float]]
) -> Iterator[tuple[str, dict[str, float]]]:
    """Sizes that a label is easily mistaken for, each with the words for that mistake."""
    if "w" not in own:
        return
    w, l = own["w"], own["l"]
    yield "its W and L are probably swapped", {"w": l, "l": w}
    for width, length in dict.fromkeys((each["w"], each["l"]) for each in others):
        words = f"its size is probably swapped with that of W/L {width * 1e6:g}/{length * 1e6:g}"
        yield words, {"w": width, "l": length}
