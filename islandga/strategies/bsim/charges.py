"""The capacitance and junction parameters that BSIM3 and BSIM4 share, under BSIM3's names."""

from islandga.models.parameter_set import ParameterSet
from islandga.models.physics import OXIDE_PERMITTIVITY
from islandga.points.coverage import DataCoverage
from islandga.quantities import Kind
from islandga.strategies.applicability import is_measurable
from islandga.strategies.mosfet_terms import GATE_CV, JUNCTION_CV, JUNCTION_IV
from islandga.strategies.oxide_estimate import estimate_oxide
from islandga.strategies.strategy import FitParameter, grouped, guess, vary


def oxide_of(coverage: DataCoverage, card: ParameterSet, name: str) -> tuple[float, FitParameter]:
    """The given oxide thickness, or else an estimate from the gate capacitance."""
    oxide, is_measured = float(card.values()[name]), coverage.has(Kind.CV)
    if is_measured and name not in card.given:
        oxide = estimate_oxide(coverage.points)
    found = vary(0.7 * oxide, 1.3 * oxide, oxide, when=is_measured, limits=(oxide / 2, 1.6 * oxide))
    return oxide, grouped(GATE_CV, {name: found})[name]


def gate_capacitance(
    coverage: DataCoverage, oxide: float, overlap_bias: str
) -> dict[str, FitParameter]:
    """The source's and the drain's overlaps cannot be told apart, so they are kept equal."""
    lengths, _ = coverage.size_counts(capacitive=True)
    length = min(coverage.shortest, 1e-6)
    overlap = OXIDE_PERMITTIVITY / oxide * 0.3 * length + 3e-10
    fit_parameters = {
        "dlc": vary(
            -0.2 * length,
            0.35 * length,
            0.0,
            when=lengths >= 2,
            limits=(-0.5 * length, 0.45 * length),
        ),
        "cgso": guess(0.0, overlap, 0.15 * overlap, tied=("cgdo",)),
        "cgsl": guess(0.0, overlap, 0.05 * overlap, sizes="l", tied=("cgdl",)),
        overlap_bias: guess(0.03, 10.0, 0.6, tied=("ckappad",) * (overlap_bias == "ckappas")),
        "cf": guess(0.0, overlap, 0.0, sizes="l"),
        "cgbo": guess(0.0, 1e-9, 0.0, knee=1e-11),
        "noff": vary(0.5, 3.9, 1.5, sizes="l"),
        "voffcv": vary(-0.4, 0.4, 0.0, sizes="l"),
        "acde": vary(0.45, 1.59, sizes="l"),
        "moin": vary(5.1, 24.9, sizes="l"),
        "ngate": vary(1e19, 1e22, 1e20),
    }
    return grouped(GATE_CV, fit_parameters, when=coverage.has(Kind.CV))


def junction_capacitance(coverage: DataCoverage) -> dict[str, FitParameter]:
    """Area and edge can be told apart only on two shapes.

    A sidewall is not a planar junction, so its PB may go down to ngspice's minimum.
    """
    shapes, has_temperatures = (
        coverage.junction_shapes(Kind.JUNCTION_CV),
        coverage.has_temperatures(Kind.JUNCTION_CV),
    )
    fit_parameters = {
        "cj": guess(2e-5, 1e-2, 1e-3),
        "mj": vary(0.05, 0.9, 0.4),
        "pb": vary(0.3, 1.5, 0.8),
        "cjsw": guess(0.0, 3e-9, 1e-10, knee=1e-11, when=shapes >= 2),
        "mjsw": vary(0.01, 0.9, 0.3, when=shapes >= 2),
        "pbsw": vary(0.11, 1.5, 0.8, when=shapes >= 2),
        "tcj": guess(-2e-3, 5e-3, 0.0, when=has_temperatures),
        "tpb": vary(-2e-3, 5e-3, 0.0, when=has_temperatures),
        "tcjsw": guess(-2e-3, 5e-3, 0.0, when=has_temperatures and shapes >= 2),
        "tpbsw": vary(-2e-3, 5e-3, 0.0, when=has_temperatures and shapes >= 2),
    }
    return grouped(JUNCTION_CV, fit_parameters, when=shapes >= 1)


def junction_current(coverage: DataCoverage) -> dict[str, FitParameter]:
    shapes = coverage.junction_shapes(Kind.JUNCTION_IV)
    fit_parameters = {
        "js": guess(1e-12, 1e-1, 1e-6),
        "jsw": guess(0.0, 1e-7, 0.0, knee=1e-17, when=shapes >= 2),
        "nj": vary(0.9, 2.0),
        "xti": vary(-5.0, 12.0, when=coverage.has_temperatures(Kind.JUNCTION_IV)),
        "ijth": vary(1e-5, 1.0),
    }
    return grouped(
        JUNCTION_IV, fit_parameters, when=is_measurable(coverage, "ib", Kind.JUNCTION_IV)
    )
