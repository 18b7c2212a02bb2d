"""BSIMSOI's capacitance parameters."""

import numpy as np

from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.quantities import Kind
from islandga.strategies.bsim import charges
from islandga.strategies.mosfet_terms import GATE_CV, JUNCTION_CV
from islandga.strategies.strategy import FitParameter, Keys, grouped, guess, vary

_CHARGE_THICKNESS = 3


def switches(coverage: DataCoverage) -> dict[str, float]:
    """Only C-V curves can set the depth of the charges, which capMod 3 has."""
    return {"capmod": float(_CHARGE_THICKNESS)} if coverage.has(Kind.CV) else {}


def capacitances(
    coverage: DataCoverage, card: ParameterSet, oxide: float
) -> dict[str, FitParameter]:
    """A film's junctions lie under the gate's edges, so they may be measured on a transistor."""
    group = JUNCTION_CV if coverage.has(Kind.JUNCTION_CV) else GATE_CV
    has_body = card.values().soimod != 2
    return (
        charges.gate_capacitance(coverage, oxide, "ckappa")
        | grouped(GATE_CV, _gate(coverage, card), when=coverage.has(Kind.CV))
        | grouped(group, _junction(coverage), when=has_body and _reads_diffusion(coverage, "b"))
        | grouped(group, _buried_oxide(coverage, card), when=_reads_diffusion(coverage, "e"))
    )


def with_own_threshold(plan: list[Keys]) -> list[Keys]:
    """C-V curves show only the sum of VTH0 and DELVT.

    So DELVT waits for the first stage that fits the drain current too, and joins all that do.
    """

    def changed(stage: Keys) -> Keys:
        if "vth0" not in stage["free"]:
            return stage
        free = [name for name in stage["free"] if name != "delvt"]
        if stage["name"] != GATE_CV:
            return stage | {"free": [*free, "delvt"]}
        sized = {name: axes for name, axes in stage.get("size_terms", {}).items() if name in free}
        return stage | {"free": free, "size_terms": sized}

    is_fitted = any("delvt" in stage["free"] for stage in plan if stage["name"] == GATE_CV)
    return list(map(changed, plan)) if is_fitted else plan


def _gate(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    """Where BSIMSOI differs from the bulk models."""
    p, length = card.values(), min(coverage.shortest, 1e-6)
    has_depth, as_in_dc = p.capmod == _CHARGE_THICKNESS, p.vgstcvmod == 2
    # ngspice's limits on ACDE apply after its scaling with the doping.
    scale = float(p.nch / 2e16) ** 0.25
    lengths, _ = coverage.size_counts(capacitive=True)
    return {
        "cf": guess(0.0, 3e-10, 0.0),
        "delvt": vary(-0.4, 0.4, 0.0, when=coverage.has_currents, sizes="l"),
        "voffcv": vary(-0.4, 0.4, 0.0, when=as_in_dc),
        "minvcv": guess(-3.0, 3.0, 0.0, when=as_in_dc),
        "acde": vary(0.11 * scale, 1.59 * scale, 0.7 * scale, when=has_depth),
        "moin": vary(5.1, 24.9, when=has_depth),
        "dlcb": vary(-0.3 * length, 0.3 * length, 0.0, when=lengths >= 2 and p.soimod != 2),
    }


def _junction(coverage: DataCoverage) -> dict[str, FitParameter]:
    """Source and drain are kept equal."""
    has_temperatures = any(map(coverage.has_temperatures, (Kind.CV, Kind.JUNCTION_CV)))
    return {
        "cjswg": guess(1e-11, 1e-9, tied=("cjswgd",)),
        "mjswg": vary(0.05, 0.9, tied=("mjswgd",)),
        "pbswg": vary(0.3, 1.5, tied=("pbswgd",)),
        "tcjswg": guess(-2e-3, 5e-3, 0.0, when=has_temperatures, tied=("tcjswgd",)),
        "tpbswg": vary(-2e-3, 2e-3, 0.0, when=has_temperatures, tied=("tpbswgd",)),
    }


def _buried_oxide(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    """The substrate keeps its type. Area and edge can be told apart only on two shapes."""
    p = card.values()
    sign = float(np.sign(p.nsub))
    shapes = max(map(coverage.junction_shapes, (Kind.CV, Kind.JUNCTION_CV)))
    return {
        "tbox": guess(p.tbox / 3, 3 * p.tbox),
        "nsub": vary(sign * 1e13, sign * 1e19, knee=1e13),
        "csdesw": guess(0.0, 5e-10, 0.0, when=shapes >= 2),
    }


def _reads_diffusion(coverage: DataCoverage, other: str) -> bool:
    """Whether a meter has a diffusion on one side, and `other` but no gate opposite."""
    points = coverage.points
    curves = np.unique(points.curve[points.of_kind(Kind.CV) | points.of_kind(Kind.JUNCTION_CV)])
    high, low = points.curves.high[curves], points.curves.low[curves]
    diffusions, own, gate = (np.isin(points.terminals, list(each)) for each in ("ds", other, "g"))
    return any(
        ((one & diffusions).any(axis=1) & (two & own).any(axis=1) & ~(two & gate).any(axis=1)).any()
        for one, two in ((high, low), (low, high))
    )
