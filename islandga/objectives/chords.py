"""gm and gds as chord slopes, between points so far apart that noise does not swamp them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from islandga.arrays import Array, Indices, Mask
from islandga.objectives import direct
from islandga.objectives.observed import Observed
from islandga.points.channel import has_channel
from islandga.points.points import Points, cached_by_points
from islandga.quantities import Kind

_GM_CHORDS = 8
_GM_SHARE_OF_PEAK = 0.3
_NOISE_MARGIN = 8.0
"""A chord's scale is at least this many standard deviations of its noise."""
_CLEAR_OF_FLOOR = 20.0
_FLAT = 2e-3
"""A rise of less than this share of the current counts as this much."""
_FEWEST_POINTS = 3


class _Chords(NamedTuple):
    start: Indices
    end: Indices
    rise: Array
    scale: Array


class _Curves(NamedTuple):
    """Readings, curve after curve, each signed as for an NMOS and in rising order."""

    volts: Array
    current: Array
    floor: Array
    first: Indices
    length: Indices
    """These two have an entry for each curve that counts."""


def transconductance(points: Points, chosen: Mask) -> list[Observed]:
    """Over each eighth of a transfer curve that turns on."""
    return _observe("g", points, chosen)


def output_conductance(points: Points, chosen: Mask) -> list[Observed]:
    """Over the upper half of each output curve that conducts."""
    return _observe("d", points, chosen)


def _along_the_gate(curves: _Curves) -> Iterator[_Chords]:
    for at in _by_length(curves.first, curves.length):
        ends = at[:, np.unique(np.linspace(0, at.shape[1] - 1, _GM_CHORDS + 1).round().astype(int))]
        rises, levels = np.diff(curves.current[ends]), np.abs(curves.current[ends[:, 1:]])
        least = np.maximum(
            _GM_SHARE_OF_PEAK * np.abs(rises).max(axis=1), _CLEAR_OF_FLOOR * curves.floor[at[:, 0]]
        )[:, None]
        noise = _NOISE_MARGIN * 2**0.5 * _relative_noise(curves.current[at])[:, None] * levels
        scales, kept = np.maximum(np.maximum(np.abs(rises), least), noise), levels >= 0.1 * least
        yield _Chords(ends[:, :-1][kept], ends[:, 1:][kept], rises[kept], scales[kept])


def _in_saturation(curves: _Curves) -> Iterator[_Chords]:
    for whole in _by_length(curves.first, curves.length):
        volts = curves.volts[whole]
        counts = (volts >= volts[:, -1:] / 2).sum(axis=1)
        for upper in _by_length(whole[:, -1] + 1 - counts, counts):
            conducts = curves.current[upper] >= _CLEAR_OF_FLOOR * curves.floor[upper]
            if len(at := upper[conducts.all(axis=1)]):
                yield _smoothed_chords(curves, at)


def _smoothed_chords(curves: _Curves, at: Indices) -> _Chords:
    x, y = curves.volts[at], curves.current[at]
    x = x - x.mean(axis=1, keepdims=True)
    # A cubic's chord between these two points has the slope of its least-squares line.
    node = np.sqrt(((x * x) ** 2).mean(axis=1) / (x * x).mean(axis=1))[:, None]
    rows, count = np.arange(len(at)), at.shape[1]
    start, end = (rows, np.abs(x + node).argmin(axis=1)), (rows, np.abs(x - node).argmin(axis=1))
    degree = 3 if count >= 2 * _FEWEST_POINTS else 2
    basis, _ = np.linalg.qr(np.polynomial.polynomial.polyvander(x / node, degree))
    smooth = np.einsum("cpk,ck->cp", basis, np.einsum("cpk,cp->ck", basis, y))
    scatter = np.linalg.norm(y - smooth, axis=1) / np.sqrt(max(count - degree - 1, 1))
    rise = smooth[end] - smooth[start]
    noise = scatter * (x[end] - x[start]) / np.linalg.norm(x, axis=1)
    scales = [np.abs(rise), _FLAT * y.max(axis=1), _NOISE_MARGIN * noise, curves.floor[at[:, 0]]]
    return _Chords(at[start], at[end], rise, np.max(scales, axis=0))


def _relative_noise(current: Array) -> Array:
    """From third differences over each curve's larger readings, which a smooth one hardly has."""
    large, noise = current[:, current.shape[1] // 2 :], np.zeros(len(current))
    if large.shape[1] >= 5 and (known := large.all(axis=1)).any():
        bends = np.abs(np.diff(large[known], 3) / large[known, 3:])
        noise[known] = np.median(bends, axis=1) / (0.675 * 20**0.5)
    return noise


def _by_length(first: Indices, count: Indices) -> Iterator[Indices]:
    """The indices [run, point] of the runs of each length, if that is enough for a chord."""
    for length in np.unique(count[count >= _FEWEST_POINTS]):
        yield first[count == length, None] + np.arange(length)


_CHORDS_ALONG = {"g": _along_the_gate, "d": _in_saturation}


def _observe(swept: str, points: Points, chosen: Mask) -> list[Observed]:
    if not has_channel(points):
        return []
    along = (points.curves.swept == points.terminals.index(swept)) & (points.curves.kind == Kind.IV)
    return _observed(points, swept, np.packbits(chosen & along[points.curve]).tobytes())


@cached_by_points
def _observed(points: Points, swept: str, chosen_bits: bytes) -> list[Observed]:
    chosen = np.unpackbits(np.frombuffer(chosen_bits, np.uint8), count=len(points)).view(bool)
    [current] = direct.observe("id", points, chosen)
    curve, volts = points.curve[current.at], points.polarity * points.sweep[current.at]
    order = np.lexsort((volts, curve))
    at, volts = current.at[order], volts[order]
    amperes = points.polarity * current.values[order]
    first = np.flatnonzero(np.diff(curve, prepend=-1))
    count = np.diff(first, append=len(curve))
    stalls = (np.diff(curve) == 0) & ~(np.diff(volts) > 0)
    counts = ~np.isin(curve[first], curve[1:][stalls]) & (current.on_state[first] | (swept == "d"))
    curves = _Curves(volts, amperes, points.floor("id")[at], first[counts], count[counts])
    found = [each for each in _CHORDS_ALONG[swept](curves) if len(each.start)]
    if not found:
        return []
    columns = [np.concatenate(each) for each in zip(*found, strict=True)]
    in_turn = np.argsort(columns[0])
    starts, ends, rises, scales = (each[in_turn] for each in columns)
    spans = volts[ends] - volts[starts]
    observed = Observed(
        "id",
        at[ends],
        rises / spans,
        points.device_bias[at[ends]],
        above_noise=np.abs(rises) >= scales,
        on_state=np.ones(len(ends), dtype=bool),
        partners=points.device_bias[at[starts]],
        spans=points.polarity * spans,
        scales=scales / spans,
    )
    return [observed]
