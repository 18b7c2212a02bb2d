"""gm and gds: the drain current's slope between neighbouring points, for data and model alike."""

import numpy as np

from islandga.arrays import Mask
from islandga.objectives import direct
from islandga.objectives.observed import Observed
from islandga.points.channel import has_channel
from islandga.points.points import Points
from islandga.quantities import Kind


def transconductance(points: Points, chosen: Mask) -> list[Observed]:
    return _slopes("g", points, chosen)


def output_conductance(points: Points, chosen: Mask) -> list[Observed]:
    return _slopes("d", points, chosen)


def _slopes(swept: str, points: Points, chosen: Mask) -> list[Observed]:
    if not has_channel(points):
        return []
    along = points.curves.swept[points.curve] == points.terminals.index(swept)
    [current] = direct.observe("id", points, chosen & along & (points.kind == Kind.IV))
    spans, rises = np.diff(points.sweep[current.at]), np.diff(current.values)
    first = np.flatnonzero((np.diff(points.curve[current.at]) == 0) & (spans != 0))
    at = current.at[first]
    slopes = Observed(
        "id",
        at,
        values=rises[first] / spans[first],
        bias_table=current.bias_of(first + 1),
        above_noise=np.abs(rises[first]) >= points.floor("id")[at],
        on_state=current.on_state[first],
        partners=current.bias_of(first),
        spans=spans[first],
    )
    return [slopes]
