"""MOSFETs whose drain current no card can reconcile with the others'.

Each device gets its own gate shift and gain. It is odd if its curves still have another shape, or
if its shift or gain is far from the trend of the others with size.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from islandga.analysis.alignment import Alignment, align
from islandga.analysis.comparison import Comparison
from islandga.analysis.mismatch import expected_mismatch
from islandga.analysis.outlying_levels import MAX_OUTLIER_SHARE, is_unit_factor, wrong_factor
from islandga.analysis.relabelling import Trial, other_sizes, shape_error, sweep_numbers
from islandga.analysis.size_trend import Trend, batches, consistent, smooth_covariance
from islandga.analysis.statistics.dies import ORDINARY_GAIN, die_part, ordinary_shift
from islandga.arrays import Array, Indices, Mask
from islandga.models.physics import ZERO_CELSIUS
from islandga.parallel.pool import WorkerPool
from islandga.points.channel import on_current
from islandga.points.coverage import DataCoverage
from islandga.points.points import Dut

# Shape errors, as a share of the current and in multiples of the typical device's.
_MAX_TYPICAL_ERROR = 0.3
_MIN_ODD_ERROR, _MIN_ODD_FACTOR = 0.3, 3.0
_GROSS = 3.0
"""Times that limit. Devices at the ends of the range of sizes are odd only beyond it."""
_DEAD_SHARE, _STRONG_SHARE = 0.1, 0.01
# The sigma of the trend and of one device beyond its mismatch, and the least that is odd.
_GAIN = (0.12, 0.025, np.log(4 / 3))
_SHIFT = (0.03, 0.005, 0.06)
"""In units of the supply, or of `_MAX_SUPPLY` volts."""
_MIN_SUPPLY, _MAX_SUPPLY = 1.0, 5.0
_LOOSENING_PER_LOG_KELVIN = 3.0
_LEAD_OHMS = 10.0
_THRESHOLD_AMPERES, _LINEAR_VOLTS, _GATE_STEPS = 1e-7, 0.05, 101
_SIMILAR_SIZE = 1.05
_MAX_TRIALS = 8
_LENGTH_FACTORS = (1.0, 1.4, 2.0, 3.0)


def odd_mosfets(
    comparison: Comparison, pool: WorkerPool | None = None
) -> Iterator[tuple[Indices, str]]:
    """The card knows one temperature, so each is judged on its own."""
    points, alignments = comparison.points, align(comparison, pool)
    if not alignments:
        return
    nominal = DataCoverage(points).nominal
    alignments = _less_their_dies(comparison, alignments)
    temperatures = np.array([points.devices[each.device].instance["temp"] for each in alignments])
    mislabelled: dict[str, str] = {}
    for celsius in sorted(set(temperatures.tolist()), key=lambda each: abs(each - nominal)):
        group = []
        for each in (alignments[k] for k in np.flatnonzero(temperatures == celsius)):
            if cause := mislabelled.get(points.devices[each.device].structure):
                yield each.at, f"at {nominal:g} C, {cause}"
            else:
                group.append(each)
        if len(group) < 2:
            continue
        distance = abs(np.log((celsius + ZERO_CELSIUS) / (nominal + ZERO_CELSIUS)))
        looseness = 1 + _LOOSENING_PER_LOG_KELVIN * distance
        populations = (_Population(comparison, group[b], looseness) for b in batches(len(group)))
        for at, cause, is_label in chain.from_iterable(each.outliers() for each in populations):
            if is_label and celsius == nominal:
                mislabelled[points.devices[points.device[at[0]]].structure] = cause
                mislabelled.pop("", None)
            yield at, cause


def _less_their_dies(comparison: Comparison, alignments: list[Alignment]) -> list[Alignment]:
    """A fast or a slow die is no outlier."""
    points = comparison.points
    devices = [points.devices[each.device] for each in alignments]
    shifts, gains = np.array([(each.shift, each.gain) for each in alignments]).T
    shifts = shifts - die_part(shifts, devices, ordinary_shift(DataCoverage(points).supply))
    gains = gains - die_part(gains, devices, ORDINARY_GAIN)
    return [
        replace(each, shift=shift, gain=gain)
        for each, shift, gain in zip(alignments, shifts.tolist(), gains.tolist(), strict=True)
    ]


@dataclass(frozen=True)
class _Population:
    """The devices at one temperature."""

    comparison: Comparison
    alignments: list[Alignment]
    looseness: float
    """How much rougher the card is here than at the temperature of its fit."""

    def outliers(self) -> Iterator[tuple[Indices, str, bool]]:
        """Points, the cause, and whether that holds for the structure at any temperature."""
        if self.typical_error > _MAX_TYPICAL_ERROR:
            return
        fits = self.errors <= self.limit
        is_odd = np.zeros(len(fits), dtype=bool)
        for k in np.flatnonzero(~fits).tolist():
            if found := self._wiring_fault(k) or self._odd_sweep(k, fits):
                yield *found, False
            else:
                is_odd[k] = self._has_witnesses(k, fits) or self.errors[k] > _GROSS * self.limit
        kept = consistent(self.trends, fits)
        is_odd |= fits & ~kept
        if is_odd.mean() > MAX_OUTLIER_SHARE:
            return
        for k in np.flatnonzero(is_odd).tolist():
            yield self.alignments[k].at, self._cause(k, kept, is_odd), bool(fits[k])

    @cached_property
    def devices(self) -> list[Dut]:
        return [self.comparison.points.devices[each.device] for each in self.alignments]

    @cached_property
    def sweeps(self) -> Indices:
        return sweep_numbers(self.comparison.points)

    @cached_property
    def errors(self) -> Array:
        """A sweep that should conduct and does not has no linear error, so it is added here."""
        errors = np.array([shape_error(each, self.sweeps) for each in self.alignments])
        return np.where([bool(self._dead_sweeps(each)) for each in self.alignments], np.inf, errors)

    @cached_property
    def typical_error(self) -> float:
        return float(np.quantile(self.errors, 0.5, method="lower"))

    @property
    def limit(self) -> float:
        return max(_MIN_ODD_ERROR * self.looseness, _MIN_ODD_FACTOR * self.typical_error)

    @cached_property
    def trends(self) -> list[Trend]:
        """Of the gain and of the shift."""
        points = self.comparison.points
        lengths, widths = np.array([device.size for device in self.devices]).T
        edges = [2 * lengths.min() / lengths, 2 * widths.min() / widths]
        roughness = 1 + sum(edges) / 4
        expected = expected_mismatch(points, self.comparison.card.sets.first)
        shift_sigmas, gain_sigmas = np.array([expected.sigmas(d) for d in self.devices]).T
        supply = np.clip(DataCoverage(points).supply, _MIN_SUPPLY, _MAX_SUPPLY)
        # Leads take their share from the strongest devices, and the card has not met them yet.
        leads = np.log1p(_LEAD_OHMS * np.array(list(map(self._conductance, self.alignments))))
        # The card's threshold may vary with size because the devices' do, or to reach outliers.
        bend = (self._card_thresholds - np.median(self._card_thresholds)) / 2
        gains, shifts = np.array([(each.gain, each.shift) for each in self.alignments]).T

        def trend(
            values: Array, axes: list[Array], scales: Array, sigmas: Array, drift: Array
        ) -> Trend:
            smooth = smooth_covariance(np.column_stack(axes)) * np.outer(roughness, roughness)
            of_trend, own, tolerance = scales * self.looseness
            covariance = of_trend**2 * smooth + np.diag(own**2 + sigmas**2)
            return Trend(values, covariance, tolerance, drift)

        return [
            trend(gains, [*edges, np.log(lengths) / 2], np.array(_GAIN), gain_sigmas, leads),
            trend(shifts + bend, edges, supply * np.array(_SHIFT), shift_sigmas, bend),
        ]

    @cached_property
    def _card_thresholds(self) -> Array:
        """By the constant-current method, signed as for an NMOS."""
        points = self.comparison.points
        gate = np.linspace(-1, 1, _GATE_STEPS) * DataCoverage(points).supply
        is_gate, is_drain = (np.array(points.terminals) == terminal for terminal in "gd")
        bias = points.polarity * (np.outer(gate, is_gate) + _LINEAR_VOLTS * is_drain)
        found = []
        for device in self.devices:
            current = np.abs(self.comparison.card.evaluate(device.instance, bias, ["id"])["id"])
            logs = np.log(np.nan_to_num(current) / device.squares + 1e-30)
            rising = np.minimum.accumulate(logs[::-1])[::-1]
            found.append(np.interp(np.log(_THRESHOLD_AMPERES), rising, gate))
        return np.array(found)

    def _conductance(self, alignment: Alignment) -> float:
        points = self.comparison.points
        vds = np.abs(points.drive("d") - points.drive("s"))[alignment.at]
        return float(
            np.max(np.abs(points.measured["id"][alignment.at]) / np.maximum(vds, _LINEAR_VOLTS))
        )

    @cached_property
    def _on_current(self) -> Array:
        return on_current(self.comparison.points)

    def _dead_sweeps(self, alignment: Alignment) -> list[int]:
        """Those that are far weaker than the device's others, against the card."""
        at, shares = alignment.at, {}
        measured = np.abs(self.comparison.points.measured["id"][at])
        modelled = np.abs(self.comparison.modelled["id"][at])
        strong = modelled > _STRONG_SHARE * np.nanmax(modelled, initial=0.0)
        strong &= modelled > self._on_current[at] / _DEAD_SHARE
        for sweep in np.unique(self.sweeps[at][strong]).tolist():
            own = strong & (self.sweeps[at] == sweep)
            shares[sweep] = measured[own].sum() / modelled[own].sum()
        return [s for s, share in shares.items() if share < _DEAD_SHARE * max(shares.values())]

    def _has_witnesses(self, k: int, fits: Mask) -> bool:
        """Whether the card follows devices that are as short, as long, as narrow and as wide."""
        sizes = np.array([device.size for device in self.devices])
        # One that is nearly as far off shows only that the card is poor there.
        fits = fits & (self.errors < self.errors[k] / 2)
        ratios = np.hstack([sizes[fits] / sizes[k], sizes[k] / sizes[fits]])
        return bool((ratios <= _SIMILAR_SIZE).any(axis=0).all())

    def _is_usual(self, trial: Trial, kept: Mask) -> tuple[bool, float]:
        """Whether the trial's shape, gain and shift are like the kept devices'; and its error."""
        alignment, error = trial.aligned()
        if alignment is None:
            return False, error
        usual = np.median(np.array([(e.gain, e.shift) for e in self.alignments])[kept], axis=0)
        distances = np.abs([alignment.gain, alignment.shift] - usual)
        is_near = (distances < [trend.tolerance for trend in self.trends]).all()
        return bool(is_near and error <= self.limit), error

    def _wiring_fault(self, k: int) -> tuple[Indices, str] | None:
        at, fits = self.alignments[k].at, self.errors <= self.limit
        for terminals, trial in Trial.of(self.comparison, at).with_swapped_terminals():
            is_usual, error = self._is_usual(trial, fits)
            if is_usual and error < self.errors[k] / _MIN_ODD_FACTOR:
                return at, f"it fits only with the voltages of the {terminals} swapped"
        return None

    def _odd_sweep(self, k: int, fits: Mask) -> tuple[Indices, str] | None:
        """The one kind of sweep, in one file, without which the device is like the others."""
        at = self.alignments[k].at
        own, found = self.sweeps[at], []
        numbers = np.unique(own)
        for number in numbers if 1 < len(numbers) <= _MAX_TRIALS else ():
            rest = Trial.of(self.comparison, at[own != number])
            is_usual, error = self._is_usual(rest, fits)
            if is_usual and error <= max(2 * self.typical_error, _MIN_ODD_ERROR / 3):
                found.append(at[own == number])
        if len(found) != 1:
            return None
        [odd], modelled = found, self.comparison.modelled["id"]
        ratio = np.abs(self.comparison.points.measured["id"][odd]).sum() / np.nansum(
            np.abs(modelled[odd])
        )
        is_gross = not 0.5 < ratio < 2
        if not is_gross and not self._has_witnesses(k, fits):
            return None
        _, error = Trial.of(self.comparison, odd).aligned()
        if is_gross and error <= self.limit:
            cause = wrong_factor(np.log(ratio), "the size")
        elif ratio < 0.5:
            cause = "the device was probably dead in this sweep"
        else:
            cause = "a bias is probably stated wrongly, or the contact was bad"
        return odd, f"it disagrees with its other sweeps, at {ratio:.2g} times the current; {cause}"

    def _cause(self, k: int, kept: Mask, is_odd: Mask) -> str:
        gain, shift = (trend.deviations(kept)[0][k] for trend in self.trends)
        has_gain, has_shift = (
            abs(each) > trend.tolerance
            for each, trend in zip((gain, shift), self.trends, strict=True)
        )
        is_unit = is_unit_factor(gain)
        if self.errors[k] > self.limit and not is_unit:
            symptom = "its curves have another shape than the others'"
            guess = "it is probably damaged, misfiled or wrongly connected"
        elif has_shift and not is_unit:
            side = "higher" if shift > 0 else "lower"
            symptom = f"its threshold is {abs(shift) * 1e3:.0f} mV {side} than the others imply"
            guess = "it is probably another kind of device, misfiled"
        else:
            symptom = f"it carries {np.exp(gain):.3g} times the current that the others imply"
            sizes = "W, M or L" if self.devices[k].has_size else "its type or M"
            guess = wrong_factor(gain, sizes) + ", or a contact is poor" * bool(-1 < gain < 0)
        may_be_size = has_gain and not is_unit and self.devices[k].has_size
        mistake = self._true_size(k, gain, kept, is_odd) if may_be_size else ""
        return f"{symptom}; {mistake or guess}"

    def _true_size(self, k: int, gain: float, kept: Mask, is_odd: Mask) -> str:
        """The mistake in its size that explains its current, and its shape better than a gain."""
        own, trial = self.devices[k].instance, Trial.of(self.comparison, self.alignments[k].at)
        fellows = [self.devices[n].instance for n in np.flatnonzero(is_odd) if n != k]
        for words, size in other_sizes(own, fellows[:_MAX_TRIALS]):
            is_usual, error = self._is_usual(trial.resized(size), kept)
            if is_usual and error <= self.errors[k]:
                return words
        lengths = own["l"] * np.exp(-gain * np.array(_LENGTH_FACTORS))
        trials = [(*self._is_usual(trial.resized({"l": l}), kept), l) for l in lengths]
        error, length = min(((e, l) for is_usual, e, l in trials if is_usual), default=(np.inf, 0))
        is_better = error < 0.8 * self.errors[k]
        return f"L is probably wrong, since about {length * 1e6:.2g} um fits" if is_better else ""
