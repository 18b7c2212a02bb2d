"""What the strategies of pn junctions share: first estimates, their ranges, and the stages."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from math import exp, log

import numpy as np

from islandga.arrays import Array, Indices, Mask
from islandga.models.diode.temperature import Temperature
from islandga.models.physics import BOLTZMANN_PER_CHARGE, ZERO_CELSIUS
from islandga.models.ranges import ACTIVATION_ENERGY, BUILT_IN_POTENTIAL, EMISSION
from islandga.points.coverage import DataCoverage
from islandga.points.points import Points
from islandga.quantities import CAPACITANCE, Kind
from islandga.strategies.diode_law import DiodeLaw, fit_diode_law
from islandga.strategies.strategy import (
    MAIN,
    FitParameter,
    Keys,
    Objective,
    Stages,
    by_group,
    grouped,
    vary,
)

CAPACITANCE_GROUP = "capacitance"
CAPACITANCE_TERM: Keys = {"quantity": CAPACITANCE, "error": "relative", "robust": 0.03}
ACTIVE_VCE = 0.39
"""Beyond it, a bipolar transistor's collector junction is off at any typical Vbe."""
HIGH_INJECTION = "high injection"
RECOMBINATION = "recombination"
SILICON_GAP, _USUAL_XTI = 1.11, 3.0
"""ngspice's defaults."""
_GRADING = (0.01, 0.89)
_ENOUGH_POINTS = 6
_MAX_CURVES = 16


def per_area(coverage: DataCoverage, values: Array) -> Array:
    """Per unit of area and multiplicity, as the card's parameters are."""
    devices = coverage.points.devices
    return values / coverage.points.per_device(
        [d.instance.get("area", 1.0) * d.instance.get("m", 1.0) for d in devices]
    )


def volts_and_amperes(points: Points, terminal: str) -> tuple[Array, Array]:
    """Whether driven or measured, signed as for an NPN; NaN where neither."""
    is_forced = points.per_device([d.instance.get(f"forced_{terminal}", 0) for d in points.devices])
    drive = points.drive(terminal)
    volts, amperes = (points.polarity * points.reading(kind + terminal) for kind in "vi")
    return np.where(is_forced, volts, drive), np.where(is_forced, drive, amperes)


@dataclass(frozen=True)
class JunctionEstimate:
    """The diode equation of several curves, per area."""

    laws: list[DiodeLaw]
    celsius: list[float]
    typical_current: float
    tnom: float
    scales_with_emission: bool
    """Whether the model divides the exponent of the saturation current's temperature law by N."""

    def median(self, name: str) -> float:
        """Over the curves nearest to TNOM that show the term; zero if none does."""
        found = [getattr(law, name) for law, _ in self._nearest(name)]
        return float(np.median(found)) if found else 0.0

    @property
    def saturation(self) -> float:
        return self._at_tnom("saturation", "emission")

    @property
    def recombination(self) -> float:
        return self._at_tnom("recombination", "recombination_emission")

    @property
    def activation_energy(self) -> float:
        """The slope of the Arrhenius plot, or silicon's if there is one temperature."""
        if len(set(self.celsius)) < 2:
            return SILICON_GAP
        at = Temperature.from_celsius(np.array(self.celsius), self.tnom)
        # The voltage at a measured current, unlike IS, hardly depends on a curve's error in N.
        logs = np.array([w.emission * log(w.saturation / self.typical_current) for w in self.laws])
        logs *= self._divisor("emission") / self.median("emission")
        ratio = at.kelvin / at.nominal
        slope = np.polyfit((ratio - 1) / at.vt, logs - _USUAL_XTI * np.log(ratio), 1)[0]
        return float(np.clip(slope, 0.3, 3.5))

    def _divisor(self, emission: str) -> float:
        return self.median(emission) if self.scales_with_emission else 1.0

    def _nearest(self, name: str) -> list[tuple[DiodeLaw, float]]:
        showing = [(w, t) for w, t in zip(self.laws, self.celsius, strict=True) if getattr(w, name)]
        distance = min((abs(t - self.tnom) for _, t in showing), default=0.0)
        return [(law, t) for law, t in showing if abs(t - self.tnom) == distance]

    def _at_tnom(self, name: str, emission: str) -> float:
        divisor = self._divisor(emission)
        gap, logs = self.activation_energy, []
        for law, celsius in self._nearest(name):
            at = Temperature.from_celsius(celsius, self.tnom)
            factor = max(float(at.saturation_factor(gap, _USUAL_XTI, divisor)), 1e-100)
            logs.append(log(getattr(law, name) / factor))
        return exp(np.median(logs)) if logs else 0.0


def estimate_junction(
    coverage: DataCoverage,
    curves: Iterable[Indices],
    volts: Array,
    amperes: Array,
    tnom: float,
    scales_with_emission: bool,
) -> JunctionEstimate:
    """Each curve is some forward-biased points of one device. Long curves are preferred."""
    by_celsius = defaultdict(list)
    for at in filter(len, curves):
        by_celsius[coverage.temperatures[at[0]]].append(at)
    found = []
    for _, own in sorted(by_celsius.items()):
        found += [at for at in own if len(at) >= _ENOUGH_POINTS] or own
    spread = np.linspace(0, len(found) - 1, min(len(found), _MAX_CURVES)).round().astype(int)
    density, laws, celsius = per_area(coverage, amperes), [], []
    for at in (found[k] for k in spread):
        celsius.append(float(coverage.temperatures[at[0]]))
        vt = BOLTZMANN_PER_CHARGE * (celsius[-1] + ZERO_CELSIUS)
        laws.append(fit_diode_law(volts[at], density[at], vt))
    typical = float(np.median([float(np.median(density[at])) for at in found] or [1.0]))
    return JunctionEstimate(laws, celsius, typical, tnom, scales_with_emission)


def split_by(labels: Indices, chosen: Mask) -> list[Indices]:
    """The chosen points, for each label."""
    return [np.flatnonzero(chosen & (labels == each)) for each in np.unique(labels[chosen])]


def vary_current(
    estimate: float, decades: float, least: float = 0.0, most: float = np.inf
) -> FitParameter:
    """Some decades about an estimate, and three times as many if the fit presses on."""

    def within(reach: float) -> tuple[float, float]:
        return max(centre / 10**reach, least), min(centre * 10**reach, most)

    centre = min(max(estimate, least), most)
    low, high = within(decades)
    return vary(low, high, centre, limits=within(3 * decades))


def vary_emission(estimate: float, low: float, high: float) -> FitParameter:
    """The usual range, extended to hold the estimate."""
    initial = min(max(estimate, low), EMISSION[1])
    return vary(low, min(max(high, 1.5 * initial), EMISSION[1]), initial, limits=EMISSION)


def vary_resistance(estimate: float, most: float) -> FitParameter:
    """`most` is the least ratio of voltage to current that was measured across it."""
    initial = min(estimate or most / 100, most)
    return vary(0.0, 1.5 * most, initial, knee=most / 1e3, limits=(0.0, 10 * most))


def vary_activation_energy(estimate: float) -> FitParameter:
    return vary(min(estimate, 0.5), max(1.5 * estimate, 1.5), estimate, limits=ACTIVATION_ENERGY)


def currents_together(objective: Objective) -> Stages:
    """A search and a polish for the capacitances, and again for all effects on the currents.

    A joint polish would bend the currents to suit C-V curves that no card can follow.
    """

    def stages(coverage: DataCoverage, fit_parameters: dict[str, FitParameter]) -> list[Keys]:
        charges = {n: each for n, each in fit_parameters.items() if each.group == CAPACITANCE_GROUP}
        currents = {n: each for n, each in fit_parameters.items() if n not in charges}
        found = []
        for own, name in ((charges, "capacitance polish"), (grouped(MAIN, currents), "polish")):
            *searches, polish = by_group(objective)(coverage, own)
            for search in searches:
                found += [search, polish | {"name": name, "objective": search["objective"]}]
        return found

    return stages


def across(coverage: DataCoverage, terminal: str) -> Mask:
    """The C-V points that have a terminal on one side of the meter."""
    points = coverage.points
    touched = (points.curves.high | points.curves.low)[:, points.terminals.index(terminal)]
    found: Mask = points.of_kind(Kind.CV) & touched[points.curve]
    return found


def depletion(
    coverage: DataCoverage, chosen: Mask, names: tuple[str, str, str]
) -> dict[str, FitParameter]:
    """The zero-bias capacitance, the built-in potential and the grading of one junction."""
    found = per_area(coverage, np.abs(coverage.points.reading(CAPACITANCE)))[chosen]
    initial, when = (float(np.median(found)), True) if len(found) else (1e-12, False)
    fit_parameters = (
        vary(initial / 30, initial * 10, initial, when=when, limits=(0.0, initial * 1e3)),
        vary(0.3, 1.5, 0.75, when=when, limits=BUILT_IN_POTENTIAL),
        vary(0.05, 0.85, 0.4, when=when, limits=_GRADING),
    )
    return dict(zip(names, fit_parameters, strict=True))
