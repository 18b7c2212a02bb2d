"""The resistance of a MOSFET's leads, by a profile of the cost.

A device's own series resistance falls with its width, and that of cables and probes does not. So
the leads show only where devices of different widths conduct well.
"""

from dataclasses import replace

import numpy as np

from islandga.extraction.problem.problem import Problem
from islandga.extraction.search_runner import SearchRunner
from islandga.points.channel import has_channel
from islandga.points.points import Points
from islandga.quantities import Kind

_LARGEST = 50.0
"""Ohms in one lead. More is a bad contact."""
_HIGHEST_ON_RESISTANCE = 1000.0
"""Above it, ordinary leads change no current by a percent."""
_WIDTH_RATIO = 2.0
_FIRST_TRIALS = (0.04, 0.25)
"""As shares of the most that the data allow."""
_HINT, _PROOF = 0.02, 0.15
"""The share of the cost that leads must gain: to be sought further, and to be accepted."""
_REFINEMENTS = 6
_GOLDEN = (3 - 5**0.5) / 2
_TRIAL = {"method": "local", "mismatch": True}


def lead_resistance(solved: Problem, runner: SearchRunner, prefix: str) -> float:
    """Ohms in each lead, or 0 if the data show none. Each trial fits the card again, locally."""
    most = _most_ohms(solved.context.points)
    if not most:
        return 0.0
    plain = replace(solved, stage=solved.stage.model_copy(update=_TRIAL))
    found: dict[float, tuple[float, Problem]] = {}

    def best() -> float:
        return min(found, key=lambda ohms: found[ohms][0])

    def attempt(ohms: float) -> None:
        key, start = f"{prefix}leads, trial {len(found)}", found[best()][1] if found else plain
        points = replace(plain.context.points, lead_resistance=ohms)
        problem = replace(start, context=replace(plain.context, points=points))
        card = runner.card(key, key, problem, quiet=True)
        progress = runner.known[key].progress
        # Without its own points, which take much memory.
        ended = replace(problem.solved(card, progress.point), context=plain.context)
        found[ohms] = progress.cost, ended

    for share in (0.0, *_FIRST_TRIALS):
        attempt(share * most)
    if found[best()][0] > (1 - _HINT) * found[0.0][0]:
        return 0.0
    for _ in range(_REFINEMENTS):
        attempt(_next_trial({ohms: cost for ohms, (cost, _) in found.items()}, most))
    is_proven = found[best()][0] < (1 - _PROOF) * found[0.0][0]
    return float(f"{best():.3g}") if is_proven else 0.0


def _next_trial(costs: dict[float, float], most: float) -> float:
    """Parabolic interpolation about the best trial, with golden sections as the safeguard."""
    best = min(costs, key=costs.__getitem__)
    low = max((ohms for ohms in costs if ohms < best), default=0.0)
    high = min((ohms for ohms in costs if ohms > best), default=most)
    if low < best and high in costs:
        bend, slope, _ = np.polyfit([low, best, high], [costs[x] for x in (low, best, high)], 2)
        vertex, margin = -slope / (2 * bend) if bend > 0 else best, 0.02 * (high - low)
        if low + margin < vertex < high - margin and abs(vertex - best) > margin:
            return float(vertex)
    far = high if high - best > best - low else low
    return best + _GOLDEN * (far - best)


def _most_ohms(points: Points) -> float:
    """Half of the least on-resistance; 0 where leads cannot be told from the devices."""
    if not has_channel(points):
        return 0.0
    current, vds = np.abs(points.reading("id")), np.abs(points.drive("d"))
    on = points.of_kind(Kind.IV) & (current > 100 * points.floor("id")) & (vds > 0.005)
    if not on.any():
        return 0.0
    widths = points.per_device([each.area / each.length for each in points.devices])[on]
    least = float(np.min(vds[on] / current[on]))
    if least > _HIGHEST_ON_RESISTANCE or widths.max() < _WIDTH_RATIO * widths.min():
        return 0.0
    return min(least / 2, _LARGEST)
