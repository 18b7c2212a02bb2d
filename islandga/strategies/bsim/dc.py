"""The DC parameters that all BSIM models share, with bounds that follow from physics.

Bounds on lengths scale with the smallest device, and bounds per volt with the supply. Second-order
effects start switched off, so that those which the data do not show stay out of the card.
"""

from islandga.models.parameter_set import ParameterSet
from islandga.models.physics import OXIDE_PERMITTIVITY
from islandga.points.coverage import DataCoverage
from islandga.quantities import Kind
from islandga.strategies.applicability import is_measurable
from islandga.strategies.bsim.process import Process
from islandga.strategies.mosfet_terms import BODY, GATE_CV
from islandga.strategies.strategy import MAIN, TEMPERATURE, FitParameter, grouped, guess, vary


def shared_parameters(
    coverage: DataCoverage, card: ParameterSet, oxide: float
) -> dict[str, FitParameter]:
    process = Process(coverage, oxide)
    channel = (
        _size_effects(process)
        | _subthreshold(process)
        | _mobility(process, card)
        | _saturation(process)
        | _output_resistance(coverage)
        | {"xj": vary(2e-8, 1e-6, when=False)}
    )
    threshold = _threshold(process, card)
    return (
        (
            threshold
            if coverage.has_currents
            else grouped(GATE_CV, threshold, when=coverage.has(Kind.CV))
        )
        | grouped(MAIN, channel, when=coverage.has_currents)
        | grouped(TEMPERATURE, _temperature(coverage, card), when=coverage.has_temperatures())
    )


def doping(coverage: DataCoverage, name: str, oxide: float) -> dict[str, FitParameter]:
    """Below the lowest value, BSIM4's rule on ACDE would not hold for that parameter's range."""
    lowest = 2.1e16 if coverage.has(Kind.CV) else 3.5e15
    likely = min(max(Process(coverage, oxide).doping, 2 * lowest), 2e18)
    found = vary(
        max(likely / 5, lowest),
        4 * likely,
        likely,
        knee=lowest,
        when=coverage.varies("b") or coverage.has(Kind.CV),
        limits=(lowest, min(12 * likely, 8e18)),
    )
    return grouped(MAIN if coverage.has_currents else GATE_CV, {name: found})


def halo(coverage: DataCoverage) -> dict[str, FitParameter]:
    """Pocket implants, and the shift of the threshold that the drain induces in long devices."""
    length, several, body = coverage.shortest, coverage.lengths >= 3, coverage.varies("b")
    shifts = several and coverage.reaches("d", 0.3)
    return {
        "lpe0": guess(
            -0.5 * length, 8 * length, 0.0, knee=0.2 * length, when=coverage.lengths >= 2, sizes="w"
        ),
        "lpeb": guess(
            -0.8 * length, 5 * length, 0.0, knee=0.2 * length, when=several and body, sizes="w"
        ),
        "dvtp0": guess(0.0, 1000 * length, 0.1 * length, knee=0.1 * length, when=shifts, sizes="w"),
        # Below zero, the threshold would rise with Vds, and the current fall.
        "dvtp1": guess(0.0, 20.0, 0.1, knee=0.1, when=shifts, sizes="w"),
        "minv": guess(-3.0, 3.0, 0.0, sizes="lw"),
        "fprout": guess(0.0, 1e4, 0.0, knee=10.0, when=shifts, sizes="w"),
        "pdits": guess(0.0, 3.0, 0.01, knee=0.01, when=shifts, sizes="lw"),
        "pditsd": guess(0.0, 3.0, 0.3, when=shifts),
        "pditsl": guess(0.0, 10 / length, 0.0, knee=0.01 / length, when=shifts),
    }


def substrate_current(coverage: DataCoverage) -> dict[str, FitParameter]:
    """Impact ionisation in a bulk device: what it does to the drain current, and the body's."""
    saturates = coverage.reaches("d", 0.3)
    body = {
        "alpha0": guess(0.0, 1e-4, 0.0, knee=1e-9),
        "alpha1": guess(0.0, 100.0, 0.1, knee=1e-3, when=coverage.lengths >= 2),
        "beta0": guess(3.0, 60.0, 20.0),
    }
    return {
        "pscbe1": guess(5e7, 3e9, when=saturates),
        "pscbe2": guess(1e-10, 1e-4, 1e-7, when=saturates, sizes="lw"),
    } | grouped(BODY, body, when=is_measurable(coverage, "ib"))


def gidl() -> dict[str, FitParameter]:
    return {
        "agidl": guess(0.0, 1e-5, 0.0, knee=1e-14),
        "bgidl": guess(1e8, 6e9),
        "cgidl": guess(0.01, 3.0),
        "egidl": guess(0.0, 1.5),
    }


def _threshold(process: Process, card: ParameterSet) -> dict[str, FitParameter]:
    coverage = process.coverage
    supply, body, estimate = coverage.supply, coverage.varies("b"), coverage.threshold_estimate
    centre, margin = (estimate.threshold, 0.3 + supply / 10) if estimate else (0.5, 1 + supply / 2)
    low, high, initial, lowest, highest = (
        card.polarity * (centre + share * margin) for share in (-1, 1, 0, -3, 3)
    )
    return {
        "vth0": vary(low, high, initial, sizes="lw", limits=(lowest, highest)),
        "k1": guess(
            0.0,
            1.5 + supply / 4,
            0.5,
            when=body or not coverage.has_currents,
            sizes="lw",
            requires=("k2",),
        ),
        "k2": guess(-0.4, 0.4, 0.0, when=body, sizes="lw", requires=("k1",)),
    }


def _size_effects(process: Process) -> dict[str, FitParameter]:
    """An edge is about as wide as the process's shortest channel, however large the devices."""
    coverage = process.coverage
    body, lengths, widths = coverage.varies("b"), coverage.lengths, coverage.widths
    shortest, narrowest = coverage.shortest, coverage.narrowest
    length, width = min(shortest, 2 * process.length), _edge_width(process)
    corners = lengths >= 2 and widths >= 2 and len(coverage.sizes) >= 4
    per_volt = width / coverage.supply
    return {
        "lint": vary(
            -0.25 * length,
            0.25 * length,
            0.0,
            when=lengths >= 2,
            limits=(-0.5 * shortest, 0.4 * shortest),
        ),
        "dvt0": guess(0.0, 100.0, 0.0, knee=1.0, when=lengths >= 2, sizes="w"),
        "dvt1": guess(0.02, 5.0, when=lengths >= 3),
        "dvt2": guess(-0.2, 0.1, 0.0, when=lengths >= 3 and body),
        "wint": vary(
            -0.35 * width,
            0.3 * width,
            0.0,
            when=widths >= 2,
            requires=("cgbo",),
            limits=(-min(narrowest, 4 * width), min(0.4 * narrowest, 4 * width)),
        ),
        "k3": guess(-40.0, 100.0, 0.0, knee=3.0, when=widths >= 2, sizes="l"),
        "k3b": guess(-20.0, 20.0, 0.0, knee=2.0, when=widths >= 2 and body, sizes="l"),
        "w0": guess(0.0, 20 * width, width, knee=width, when=widths >= 3),
        "dwg": guess(-0.15 * per_volt, 0.15 * per_volt, 0.0, when=widths >= 2, sizes="l"),
        "dwb": guess(-0.15 * width, 0.15 * width, 0.0, when=widths >= 2 and body, sizes="l"),
        "dvt0w": guess(-20.0, 20.0, 0.0, knee=0.2, when=corners),
        "dvt1w": guess(1e4, 2e7, when=corners),
        "dvt2w": vary(-0.1, 0.1, 0.0, when=False),
    }


def _edge_width(process: Process) -> float:
    return min(process.coverage.narrowest, 3 * process.length)


def _subthreshold(process: Process) -> dict[str, FitParameter]:
    """In the cold the swing stops falling, which only a large NFACTOR can follow."""
    coverage, oxide = process.coverage, process.oxide
    cox, short = OXIDE_PERMITTIVITY / oxide, coverage.lengths >= 3
    body, drain = coverage.varies("b"), coverage.varies("d")
    return {
        "voff": guess(-0.35, 0.1, sizes="lw"),
        "nfactor": guess(0.0, 5.0 * process.coldness, sizes="lw"),
        "cit": guess(-0.2 * cox, 0.5 * cox, 0.0, when=body, sizes="lw"),
        "cdsc": guess(0.0, 10 * cox, 0.0, knee=0.1 * cox, when=coverage.lengths >= 2),
        "cdscb": guess(-2 * cox, 2 * cox, 0.0, knee=0.1 * cox, when=short and body),
        "cdscd": guess(0.0, 2 * cox, 0.0, knee=0.1 * cox, when=short and drain),
        "eta0": guess(0.0, 3.0, 0.02, knee=0.01, when=drain, sizes="lw"),
        "etab": guess(-0.5, 0.1, 0.0, knee=0.01, when=drain and body, sizes="lw"),
        "dsub": guess(0.01, 3.0, 0.56, when=drain and coverage.lengths >= 2),
    }


def _mobility(process: Process, card: ParameterSet) -> dict[str, FitParameter]:
    coverage, oxide, highest = process.coverage, process.oxide, process.highest_mobility
    body, supply, estimate = coverage.varies("b"), coverage.supply, coverage.threshold_estimate
    # Above 1, the simulator reads U0 in cm^2/Vs.
    unit = 1e4 if card.given.get("u0", 0.0) > 1 else 1.0
    mobility = estimate.gain * oxide / OXIDE_PERMITTIVITY if estimate else highest / 3
    mobility, highest = min(mobility, 0.9 * highest) * unit, highest * unit
    # Degradation terms are bounded by what they do at the strongest field.
    field = 1.5 * supply / oxide
    # A drain that bears more volts is doped more lightly, and holes conduct half as well.
    resistance = 600 * max(supply, 1.0) * (1 if card.polarity > 0 else 2)
    body_term = 0.3 if has_relative_uc(card) else 0.3 / field
    return {
        "u0": vary(
            mobility / 3,
            min(3 * mobility, highest),
            mobility,
            knee=mobility,
            sizes="lw",
            limits=(mobility / 10, min(10 * mobility, highest)),
        ),
        "ua": guess(-1.5 / field, 3 / field, 0.0, sizes="lw"),
        "ub": guess(-0.5 / field**2, 4 / field**2, 0.3 / field**2, sizes="lw"),
        "uc": guess(-body_term, body_term, 0.0, when=body, sizes="lw"),
        "rdsw": guess(
            0.0,
            resistance,
            resistance / 5,
            knee=200.0,
            when=not card.given.get("rdsmod"),
            sizes="lw",
        ),
        "prwb": guess(-0.5, 0.5, 0.0, when=coverage.lengths >= 2 and body),
        # With any other power than 1, a wider device would not conduct in proportion.
        "wr": vary(0.5, 1.3, when=False),
    }


def has_relative_uc(card: ParameterSet) -> bool:
    """Whether the mobility model has UC as a factor, in 1/V."""
    forms = (1, 5) if card.model.name == "bsim4" else (3,)
    return bool(card.values().mobmod in forms)


def _saturation(process: Process) -> dict[str, FitParameter]:
    coverage = process.coverage
    saturates, width, supply = coverage.reaches("d", 0.3), _edge_width(process), coverage.supply
    narrow = saturates and coverage.widths >= 2
    return {
        "vsat": vary(3e4, 3e5, 1e5, knee=2e4, when=saturates, sizes="lw", limits=(1e4, 8e5)),
        "a0": guess(0.0, 4.0, when=saturates, sizes="lw"),
        "ags": guess(-1 / supply, 5 / supply, 0.0, knee=0.5, when=saturates, sizes="lw"),
        "keta": guess(-0.15, 0.15, 0.0, when=saturates and coverage.varies("b"), sizes="lw"),
        "b0": guess(-width, 3 * width, 0.0, when=narrow, sizes="l"),
        "b1": guess(0.0, 10 * width, 0.0, knee=width, when=narrow and coverage.widths >= 3),
        "a1": vary(0.0, 1.0, 0.0, knee=0.05, when=False),
        "a2": vary(0.3, 1.0, when=saturates, sizes="l", limits=(0.05, 1.0)),
        "delta": guess(1e-3, 0.2, when=saturates, sizes="l"),
    }


def _output_resistance(coverage: DataCoverage) -> dict[str, FitParameter]:
    saturates, short = coverage.reaches("d", 0.3), coverage.lengths >= 2
    return {
        "pclm": guess(0.02, 20.0, when=saturates, sizes="lw"),
        "pdiblc1": guess(0.0, 2.0, 0.05, knee=0.01, when=saturates and short),
        "pdiblc2": guess(0.0, 0.1, 1e-3, knee=1e-4, when=saturates, sizes="lw"),
        "pdiblcb": guess(-0.2, 0.2, 0.0, when=saturates and coverage.varies("b")),
        "drout": guess(0.02, 3.0, when=saturates and coverage.lengths >= 3),
        "pvag": guess(-0.5, 10.0, 0.0, knee=0.5, when=saturates, sizes="lw"),
    }


def _temperature(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    """Temperature coefficients. They multiply T/TNOM - 1, which is 0.33 at 100 K above 300 K."""
    body, short = coverage.varies("b"), coverage.lengths >= 2
    body_term = 0.5 if has_relative_uc(card) else 4e-10
    return {
        "kt1": guess(-1.0, 0.1, -0.25, sizes="lw"),
        "kt1l": vary(-0.3 * coverage.shortest, 0.3 * coverage.shortest, 0.0, when=False),
        "kt2": guess(-0.15, 0.1, 0.0, when=body, sizes="l"),
        "ute": vary(-3.0, 0.0, sizes="lw", limits=(-4.0, 1.0)),
        "ua1": guess(-5e-9, 5e-9, 0.0, sizes="lw"),
        "ub1": guess(-8e-18, 4e-18, 0.0, sizes="lw"),
        "uc1": guess(-body_term, body_term, 0.0, when=body, sizes="l"),
        "at": guess(-1e5, 2e5, 2e4, when=coverage.reaches("d", 0.3), sizes="lw"),
        "prt": guess(-1e3, 3e3, 0.0, knee=200.0, when=short),
    }
