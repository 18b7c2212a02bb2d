"""A MOSFET's figures of merit, read off the measured curves. docs/results.md defines each.

`figures` takes the drain current at every measured point, measured or modelled, so that both
use one method. Values are signed as for an NMOS, and are in volts, amperes, V/decade and V/V.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from islandga.arrays import Array, Indices, Mask
from islandga.points.channel import has_channel
from islandga.points.points import Points, cached_by_points
from islandga.quantities import Kind

NAMES = ("vth_lin", "vth_sat", "idlin", "idsat", "ioff", "swing", "dibl")
CURRENTS = ("idlin", "idsat", "ioff")
THRESHOLD_CURRENT = 1e-7
"""Amperes per square: times M W / L."""

_SWING_WINDOW = (1e-3, 1e-1)
"""As shares of the threshold current."""
_MIN_DECADES = 0.7
_CLEAR_OF_LEAKAGE = 5.0
_NOISE_PER_FLOOR = 0.1
"""Three standard deviations."""
_LINEAR_VDS = (0.005, 0.25)
"""In volts, and as a share of the highest gate voltage."""
_SATURATED_VDS = 0.5
"""As a share of the highest gate voltage."""
_MAX_SKIPPED = 2
"""No figure is interpolated across more excluded points than this."""
_RISE = 1 + 1e-9
"""Currents that are closer than this ratio may have the same logarithm."""
_SAME_VOLTS = 1e-3


class OperatingPoint(NamedTuple):
    """A bias point that defines a figure.

    To first order, the figure changes by the sum of `gain` x ln(new current / `current`).
    """

    bias: Array
    """[terminal], as in `Points.bias`; interpolated along the sweep."""
    current: float
    """Into the drain, with its true sign."""
    gain: float
    point: int
    """The measured point at or just below it."""


@dataclass(frozen=True)
class FigureOfMerit:
    value: float
    operating_points: tuple[OperatingPoint, ...]


class BiasCondition(NamedTuple):
    """One device at one bias of its body and substrate, in true volts from the source."""

    device: int
    vbs: float
    ves: float


Figures = dict[str, FigureOfMerit | None]
"""By name. None where the curves do not show a figure."""


class _Curve(NamedTuple):
    number: int
    usable: int
    """How many of its points are."""
    held_volts: float
    """Vds on a transfer curve, Vgs on an output curve."""
    end_volts: float
    """Where the sweep ends, usable or not."""


@dataclass(frozen=True)
class _Sweep:
    """A curve's usable points, in ascending order and signed as for an NMOS."""

    points: Points
    at: Indices
    volts: Array
    floor: float
    current: Array
    min_current: float
    """The floor for the data, and the smallest positive float for a model."""

    def operating_point(
        self, below: int, volts: float, current: float, gain: float
    ) -> OperatingPoint:
        points, point = self.points, int(self.at[below])
        bias = points.bias[point].copy()
        bias[points.curves.swept[points.curve[point]]] = points.polarity * volts
        return OperatingPoint(bias, points.polarity * current, gain, point)

    def can_interpolate(self, below: int) -> bool:
        """Whether it can be interpolated from this point to the next."""
        if not 0 <= below < len(self.at) - 1:
            return False
        is_contiguous = abs(self.at[below + 1] - self.at[below]) <= _MAX_SKIPPED + 1
        return bool(is_contiguous and self.volts[below + 1] > self.volts[below])


def figures(
    points: Points, current: Array, *, is_model: bool = False
) -> dict[BiasCondition, Figures]:
    """`current` flows into the drain at each point.

    A model has no noise, so its current also counts below the floor of the data.
    """
    return {each: figures_at(points, each, current, is_model=is_model) for each in _curves(points)}


@cached_by_points
def measured_figures(points: Points) -> dict[BiasCondition, Figures]:
    return figures(points, points.reading("id"))


def figures_at(
    points: Points, condition: BiasCondition, current: Array, *, is_model: bool = False
) -> Figures:
    def sweep(curve: _Curve) -> _Sweep:
        at, volts, floor = _in_order(points, curve.number)
        min_current = math.ulp(0.0) if is_model else floor
        return _Sweep(points, at, volts, floor, points.polarity * current[at], min_current)

    level = THRESHOLD_CURRENT * points.devices[condition.device].squares
    return dict.fromkeys(NAMES) | dict(_read(*_curves(points)[condition], sweep, level))


def _read(
    transfers: list[_Curve], outputs: list[_Curve], sweep: Callable[[_Curve], _Sweep], level: float
) -> Iterator[tuple[str, FigureOfMerit | None]]:
    highest = max([each.end_volts for each in transfers] + [each.held_volts for each in outputs])
    low = [s for s in transfers if _LINEAR_VDS[0] <= s.held_volts <= _LINEAR_VDS[1] * highest]
    high = [s for s in transfers if s.held_volts >= _SATURATED_VDS * highest > 0]
    linear = min(low, key=lambda each: (each.held_volts, -each.usable), default=None)
    saturated = max(high, key=lambda each: (each.held_volts, each.usable), default=None)
    supply = min(saturated.held_volts, saturated.end_volts) if saturated else highest
    vth_lin = vth_sat = None
    if linear:
        own = sweep(linear)
        vth_lin = _crossing(own, level)
        yield "idlin", _current_at(own, supply)
        yield "swing", _swing(own, level)
    if saturated:
        own = sweep(saturated)
        vth_sat = _crossing(own, level)
        yield "idsat", _current_at(own, supply)
        yield "ioff", _current_at(own, 0.0)
    elif full := [
        s for s in outputs if s.held_volts == highest and s.end_volts >= _SATURATED_VDS * highest
    ]:
        yield "idsat", _current_at(sweep(full[0]), min(highest, full[0].end_volts))
    yield from (("vth_lin", vth_lin), ("vth_sat", vth_sat))
    if linear and saturated and vth_lin and vth_sat:
        yield "dibl", _difference(vth_lin, vth_sat, saturated.held_volts - linear.held_volts)


def _crossing(sweep: _Sweep, level: float) -> FigureOfMerit | None:
    """The voltage of the last upward crossing of `level`, which cannot be noise or GIDL."""
    current = sweep.current
    [under] = (~(current >= level)).nonzero()
    below = int(under[-1]) if len(under) else -1
    noise = _NOISE_PER_FLOOR * sweep.min_current
    if level < sweep.floor or not sweep.can_interpolate(below) or not current[below] > noise:
        return None
    if current[below + 1] <= _RISE * current[below]:
        return None
    first = below - (
        sweep.can_interpolate(below - 1) and noise < current[below - 1] < current[below] / _RISE
    )
    last = (
        below
        + 1
        + (sweep.can_interpolate(below + 1) and current[below + 2] > _RISE * current[below + 1])
    )
    logs, volts = np.log(current[first : last + 1]), sweep.volts[first : last + 1]
    crossed, slope = _monotone_cubic(logs.tolist(), volts.tolist(), below - first, math.log(level))
    return FigureOfMerit(crossed, (sweep.operating_point(below, crossed, level, -slope),))


def _monotone_cubic(xs: list[float], ys: list[float], cell: int, x: float) -> tuple[float, float]:
    """Monotone cubic Hermite interpolation in one interval: the value, and the secant slope."""
    secants = [(ys[n + 1] - ys[n]) / (xs[n + 1] - xs[n]) for n in range(len(xs) - 1)]
    own, width = secants[cell], xs[cell + 1] - xs[cell]
    neighbours = secants[max(cell - 1, 0)], secants[min(cell + 1, len(secants) - 1)]
    left, right = (2 * own * each / (own + each) for each in neighbours)
    share = (x - xs[cell]) / width
    bow = share * (1 - share) * ((1 - share) * (left - own) - share * (right - own))
    return ys[cell] + width * (share * own + bow), own


def _current_at(sweep: _Sweep, volts: float) -> FigureOfMerit | None:
    nearest = int(np.abs(sweep.volts - volts).argmin())
    if abs(sweep.volts[nearest] - volts) <= _SAME_VOLTS:
        below, volts, current = nearest, float(sweep.volts[nearest]), float(sweep.current[nearest])
    else:
        below = int(np.searchsorted(sweep.volts, volts)) - 1
        ends = slice(below, below + 2)
        if not sweep.can_interpolate(below) or not (sweep.current[ends] > 0).all():
            return None
        current = math.exp(np.interp(volts, sweep.volts[ends], np.log(sweep.current[ends])))
    if not sweep.min_current <= current < math.inf:
        return None
    return FigureOfMerit(current, (sweep.operating_point(below, volts, current, current),))


def _swing(sweep: _Sweep, level: float) -> FigureOfMerit | None:
    """Subthreshold swing. The measured noise and leakage set the window, also for a model."""
    measured = sweep.points.polarity * sweep.points.measured["id"][sweep.at]
    [unclear] = (measured < sweep.floor).nonzero()
    clear = measured[unclear[-1] + 1 :] if len(unclear) else measured
    if not len(clear):
        return None
    min_current = clear.min() * (1 + 1e-9)
    low = max(level * _SWING_WINDOW[0], min_current, _CLEAR_OF_LEAKAGE * np.abs(measured).min())
    high = level * _SWING_WINDOW[1]
    decades = math.log10(high / low)
    if decades < _MIN_DECADES:
        return None
    upper, lower = _crossing(sweep, high), _crossing(sweep, float(low))
    return _difference(upper, lower, decades) if upper and lower else None


def _difference(first: FigureOfMerit, second: FigureOfMerit, per: float) -> FigureOfMerit:
    operating_points = [
        each._replace(gain=sign * each.gain / per)
        for sign, figure in ((1, first), (-1, second))
        for each in figure.operating_points
    ]
    return FigureOfMerit((first.value - second.value) / per, tuple(operating_points))


@cached_by_points
def _curves(points: Points) -> dict[BiasCondition, tuple[list[_Curve], list[_Curve]]]:
    """The transfer and the output curves on which one voltage alone moves."""
    found: dict[BiasCondition, tuple[list[_Curve], list[_Curve]]] = defaultdict(lambda: ([], []))
    if not has_channel(points):
        return {}
    firsts = points.starts[:-1]
    moves = np.maximum.reduceat(points.bias, firsts) - np.minimum.reduceat(points.bias, firsts)
    usable = np.bincount(points.curve[_has_current(points)], minlength=len(firsts))
    ends = np.maximum.reduceat(points.polarity * points.sweep, firsts).tolist()
    for curve in np.flatnonzero(((moves > _SAME_VOLTS).sum(axis=1) == 1) & (usable >= 2)).tolist():
        swept = points.terminals[points.curves.swept[curve]]
        if swept not in ("g", "d"):
            continue
        held = dict(zip(points.terminals, points.bias[firsts[curve]].tolist(), strict=True))
        held_volts = points.polarity * held["d" if swept == "g" else "g"]
        back = (round(held.get(terminal, 0.0), 3) + 0.0 for terminal in "be")
        condition = BiasCondition(int(points.curves.device[curve]), *back)
        found[condition][swept == "d"].append(
            _Curve(curve, int(usable[curve]), held_volts, ends[curve])
        )
    return dict(found)


@cached_by_points
def _has_current(points: Points) -> Mask:
    return points.of_kind(Kind.IV) & np.isfinite(points.reading("id"))


@cached_by_points
def _in_order(points: Points, curve: int) -> tuple[Indices, Array, float]:
    """A curve's usable points and their volts, ascending; and its floor."""
    start, end = points.starts[curve : curve + 2]
    at = start + np.flatnonzero(_has_current(points)[start:end])
    volts = points.polarity * points.sweep[at]
    order, floors = np.argsort(volts, kind="stable"), points.curves.floors
    return at[order], volts[order], floors["id"][curve] if "id" in floors else 0.0
