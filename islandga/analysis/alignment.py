"""Each MOSFET's own gate shift and gain against a card, and its errors once it has them.

That takes out the device's mismatch, and leaves what the card gets wrong in the curves' shape.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from islandga.analysis.comparison import Comparison
from islandga.analysis.errors import rms
from islandga.analysis.mismatch import expected_mismatch
from islandga.arrays import Array, Indices, Mask
from islandga.kernel.rows import LEAST_RATIO
from islandga.objectives import chords, direct, linear_errors
from islandga.objectives.observed import Observed
from islandga.parallel.pool import WorkerPool
from islandga.points.channel import has_channel
from islandga.points.coverage import DataCoverage
from islandga.points.points import Points
from islandga.quantities import Kind
from islandga.result_types import Aligned, AlignedDevice

_LOG_WEIGHT = 0.2
_ITERATIONS = 6
_STEP = 1e-3
_LARGEST_SHIFT = 0.3
"""As a share of the supply."""
_LARGEST_GAIN_STEP = 2.0
_RIDGE = np.diag([1e-3, 1e-4])
"""Decides between shift and gain where the curves cannot."""
_MOST_POINTS = 400
"""Of one device, while its shift and gain are sought."""

_Current = Callable[[Array], Callable[[float], Array]]
"""bias -> gate shift -> the card's drain current."""


@dataclass(frozen=True)
class Alignment:
    device: int
    shift: float
    """Volts by which its threshold lies above the card's, signed as for an NMOS."""
    gain: float
    """The natural logarithm of its current over the card's."""
    at: Indices
    """Its points that have a drain current."""
    linear: Array
    log: Array
    """At those points, as docs/results.md defines them; NaN where they do not count."""
    gm: Array
    gds: Array
    """The size of each chord's error, over its scale."""


def align(comparison: Comparison, pool: WorkerPool | None = None) -> list[Alignment]:
    """For each device that has usable drain currents. A pool's ranks all call it, and share it."""
    points = comparison.points
    if not has_channel(points) or "id" not in comparison.card.evaluator.quantities:
        return []
    chosen = points.of_kind(Kind.IV)
    [currents] = direct.observe("id", points, chosen)
    if not len(currents.at):
        return []
    slopes = chords.transconductance(points, chosen), chords.output_conductance(points, chosen)
    weights = linear_errors.scaled(currents, points).weights
    weights = np.where(currents.on_state, weights, np.nan)
    largest_shift = _LARGEST_SHIFT * DataCoverage(points).supply

    def aligned(number: int, own: Indices) -> Alignment:
        current = _current_of(comparison, number)
        errors = _Errors(
            current,
            currents.bias_of(own),
            currents.values[own],
            weights[own],
            currents.above_noise[own] & (np.abs(currents.values[own]) >= comparison.floor),
        )
        shift, gain = errors.thinned().minimum(largest_shift)
        gm, gds = (_slope_errors(each, points, number, current, shift, gain) for each in slopes)
        return Alignment(number, shift, gain, currents.at[own], *errors.of(shift, gain), gm, gds)

    devices = list(_by_device(points.device[currents.at]))
    if pool is None or pool.ranks == 1:
        return [aligned(*each) for each in devices]
    # Threads would only wait for each other, since most of this holds the GIL.
    ranks = pool.ranks
    shares = pool.map(lambda n, _: [vars(aligned(*each)) for each in devices[n::ranks]], ranks)
    return [Alignment(**shares[n % ranks][n // ranks]) for n in range(len(devices))]


def aligned_summary(comparison: Comparison, pool: WorkerPool | None = None) -> Aligned | None:
    """As result.json holds it."""
    alignments = align(comparison, pool)
    if not alignments:
        return None
    expected = expected_mismatch(comparison.points, comparison.card.sets.first)
    devices: list[AlignedDevice] = []
    for each in alignments:
        device = comparison.points.devices[each.device]
        shift_sigma, gain_sigma = expected.sigmas(device)
        devices.append(
            {
                "device": device.label,
                "instance": device.instance,
                "shift": each.shift,
                "gain": 100 * float(np.expm1(each.gain)),
                "shift_sigma": shift_sigma,
                "gain_sigma": 100 * gain_sigma,
                "linear": rms(100 * each.linear),
                "log": rms(each.log),
                "gm": _quantile(100 * each.gm),
                "gds": _quantile(100 * each.gds),
            }
        )
    gm, gds = np.hstack([each.gm for each in alignments]), np.hstack([e.gds for e in alignments])
    return {
        "linear": _quantile(np.array([each["linear"] for each in devices], dtype=float)),
        "log": _quantile(np.array([each["log"] for each in devices], dtype=float)),
        "gm": _quantile(100 * gm),
        "gm90": _quantile(100 * gm, 0.9),
        "gds": _quantile(100 * gds),
        "gds90": _quantile(100 * gds, 0.9),
        "devices": devices,
    }


@dataclass(frozen=True)
class _Errors:
    current: _Current
    bias: Array
    measured: Array
    weights: Array
    is_clear: Mask

    def thinned(self) -> "_Errors":
        # An odd stride is less likely to fall into step with the sweeps.
        some = slice(None, None, len(self.bias) // _MOST_POINTS | 1)
        parts = (self.bias[some], self.measured[some], self.weights[some], self.is_clear[some])
        return _Errors(self.current, *parts)

    def of(self, shift: float, gain: float) -> tuple[Array, Array]:
        return self._between(self.current(self.bias)(shift) * np.exp(gain))

    def minimum(self, largest_shift: float) -> tuple[float, float]:
        """Gauss-Newton, from the gain that fits the largest currents."""
        current = self.current(self.bias)
        shift, modelled = 0.0, current(0.0)
        large = np.abs(self.measured) >= np.quantile(np.abs(self.measured), 0.9)
        ratio = np.abs(self.measured[large]).sum() / max(np.abs(modelled[large]).sum(), 1e-300)
        gain = float(np.log(np.clip(ratio, 1e-30, 1e30)))
        for iteration in range(_ITERATIONS):
            modelled = current(shift) if iteration else modelled
            gains = np.exp([[gain], [gain], [gain + _STEP]])
            trials = np.array([modelled, current(shift + _STEP), modelled]) * gains
            now, by_shift, by_gain = self._residuals(trials)
            jacobian = np.column_stack([by_shift - now, by_gain - now]) / _STEP
            step = np.linalg.solve(jacobian.T @ jacobian + _RIDGE, -jacobian.T @ now)
            shift = float(min(max(shift + step[0], -largest_shift), largest_shift))
            gain += float(min(max(step[1], -_LARGEST_GAIN_STEP), _LARGEST_GAIN_STEP))
            if np.abs(step).max() < 1e-5:
                break
        return shift, gain

    @np.errstate(divide="ignore", invalid="ignore")
    def _between(self, modelled: Array) -> tuple[Array, Array]:
        ratio = np.where(self.is_clear, modelled / self.measured, np.nan)
        return (modelled - self.measured) * self.weights, np.log10(np.maximum(ratio, LEAST_RATIO))

    def _residuals(self, modelled: Array) -> Array:
        """[trial, point] -> [trial, residual]"""
        linear, log = self._between(modelled)
        linear, log = linear.compress(~np.isnan(self.weights), 1), log.compress(self.is_clear, 1)
        parts = (
            linear / math.sqrt(linear.shape[1] or 1),
            log * math.sqrt(_LOG_WEIGHT / (log.shape[1] or 1)),
        )
        residuals: Array = np.concatenate(parts, axis=1).clip(-1e6, 1e6)
        return residuals


def _current_of(comparison: Comparison, number: int) -> _Current:
    points = comparison.points
    card, instance = comparison.card.select(points.devices[number].instance)
    evaluator = comparison.card.evaluator
    gate = points.polarity * (np.array(points.terminals) == points.family.control)

    def at(bias: Array) -> Callable[[float], Array]:
        volts = dict(zip(evaluator.model.terminals, bias.T, strict=True))
        offset_by = evaluator.with_offsets(card, instance, volts, "id")

        def current(shift: float) -> Array:
            found = offset_by(-shift * gate)
            return np.where(np.isfinite(found), found, 0.0)

        return current

    return at


def _slope_errors(
    parts: list[Observed], points: Points, number: int, current: _Current, shift: float, gain: float
) -> Array:
    for each in parts:
        if len(own := np.flatnonzero(points.device[each.at] == number)):
            starts, spans, scales = (
                np.asarray(a)[own] for a in (each.partners, each.spans, each.scales)
            )
            both = np.vstack([each.bias_of(own), starts])
            at_ends, at_starts = current(both)(shift).reshape(2, -1)
            rises = at_ends - at_starts
            errors: Array = np.abs(rises * np.exp(gain) / spans - each.values[own]) / scales
            return errors
    return np.empty(0)


def _by_device(devices: Indices) -> Iterator[tuple[int, Indices]]:
    order = np.argsort(devices, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(devices[order])) + 1):
        yield int(devices[own[0]]), own


def _quantile(values: Array, share: float = 0.5) -> float | None:
    known = values[~np.isnan(values)]
    return float(np.quantile(known, share)) if len(known) else None
