"""BSIMSOI's built-in strategy.

The body's voltage follows from the balance of its currents, and shows in the drain current as the
kink. So those currents are fitted with the drain current, whether they were measured or not.
"""

from dataclasses import replace

from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.strategies import mosfet_terms
from islandga.strategies.applicability import is_measurable
from islandga.strategies.bsim import charges, flow, process, soi_charges, soi_heating
from islandga.strategies.bsim.dc import gidl, halo, shared_parameters
from islandga.strategies.strategy import (
    MAIN,
    TEMPERATURE,
    FitParameter,
    Keys,
    RequiredParameter,
    Strategy,
    grouped,
    vary,
)

_FULLY_DEPLETED = 2


def _fit_parameters(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    p, short, has_currents = card.values(), coverage.lengths >= 2, coverage.has_currents
    oxide, thickness = charges.oxide_of(coverage, card, "tox")
    channel = {
        "nch": vary(1e15, 5e18, when=False),
        "prwg": vary(-0.8 / coverage.supply, 1 / coverage.supply, 0.0, when=short),
        # Without it, the bulk charge soars as the body rises, and Id falls past the kink.
        "ketas": vary(0.2, 2.0, 0.8),
    }
    pockets, has_pockets = halo(coverage), coverage.shortest < 0.35e-6
    if not has_pockets:
        # Their defaults turn them off.
        pockets |= {name: replace(pockets[name], initial=None) for name in ("dvtp0", "pdits")}
    tunnelling = {
        name: vary(p[name] / 3, p[name] * 2) for name in ("aigc", "bigc", "aigsd", "bigsd")
    }
    return (
        {"tox": thickness}
        | shared_parameters(coverage, card, oxide)
        | grouped(MAIN, channel, when=has_currents)
        | grouped(MAIN, pockets, when=has_currents and has_pockets)
        | grouped(MAIN, {"lpe0": pockets["lpe0"]}, when=has_currents)
        | grouped(MAIN, _body(coverage), when=has_currents and p.soimod != _FULLY_DEPLETED)
        | grouped(MAIN, _film(coverage), when=has_currents and p.soimod > 0)
        | soi_heating.self_heating(coverage, card)
        | soi_charges.capacitances(coverage, card, oxide)
        | grouped(TEMPERATURE, _body_temperature(), when=coverage.has_temperatures())
        | grouped(mosfet_terms.BODY, gidl(), when=is_measurable(coverage, "ib"))
        | grouped(
            mosfet_terms.GATE, tunnelling, when=is_measurable(coverage, "ig") and p.igcmod > 0
        )
    )


def _body(coverage: DataCoverage) -> dict[str, FitParameter]:
    """Of ALPHA0, BETA1, BETA2 and VDSATII0 only three are independent, so the last is frozen."""
    supply, ionises = coverage.supply, coverage.reaches("d", 0.5)
    contacted = any(not each.instance.get("floating_b") for each in coverage.points.devices)
    return {
        "alpha0": vary(1e-10, 1e-1, 1e-5, when=ionises),
        "beta0": vary(0.0, 0.1, 0.0, when=False),
        "beta1": vary(0.0, 0.4, 0.05, when=ionises),
        "beta2": vary(0.02, 0.6, 0.15, when=ionises),
        "vdsatii0": vary(0.3, supply, min(0.5 * supply, 2.5), when=False),
        "sii0": vary(0.0, 1.5, when=ionises),
        "sii1": vary(0.0, 1.0, when=ionises),
        "sii2": vary(-0.2, 1.0, when=False),
        "siid": vary(0.0, 0.5, when=False),
        "esatii": vary(3e5, 1e8, when=ionises and coverage.lengths >= 2),
        "lii": vary(0.0, coverage.shortest, when=False),
        "fbjtii": vary(0.0, 1.0, when=False),
        "rbody": vary(0.0, 1e6, 3e3, knee=100.0, when=contacted),
        "rbsh": vary(0.0, 1e6, knee=100.0, when=False),
        "isrec": vary(1e-6, 1e2, 1e-2),
        "nrecf0": vary(1.0, 3.0),
        "nrecr0": vary(1.0, 50.0, when=False),
        "vrec0": vary(0.0, 20.0, 1.0, knee=0.5),
        "isdif": vary(0.0, 1e-2, knee=1e-9, when=False),
        "isbjt": vary(1e-10, 1e-2),
        "ndiode": vary(0.9, 1.5, when=False),
    }


def _film(coverage: DataCoverage) -> dict[str, FitParameter]:
    return {
        "vbsa": vary(-0.5, 0.5),
        "k1b": vary(0.1, 3.0, when=coverage.varies("e")),
        "k2b": vary(0.0, 3.0, when=coverage.varies("e") and coverage.lengths >= 2),
        "dk2b": vary(0.0, 3.0, 0.5, when=coverage.varies("e") and coverage.lengths >= 3),
        "dvbd0": vary(0.0, 5.0, knee=0.1, when=coverage.lengths >= 3),
        "dvbd1": vary(0.02, 3.0, 0.5, when=coverage.lengths >= 3),
        "nofffd": vary(0.3, 4.0),
        "vofffd": vary(-0.3, 0.3),
        "moinfd": vary(10.0, 1e4, when=False),
    }


def _body_temperature() -> dict[str, FitParameter]:
    return {"xrec": vary(0.0, 2.5), "xbjt": vary(0.5, 1.5), "tii": vary(-1.0, 1.0)}


def _stages(coverage: DataCoverage, fit_parameters: dict[str, FitParameter]) -> list[Keys]:
    # The kink and the heat govern gds, so a search for its other terms would be misled.
    plan = soi_charges.with_own_threshold(
        flow.stages(coverage, fit_parameters, searches_slopes=False)
    )
    return soi_heating.with_stage(plan, coverage, fit_parameters)


def _switches(coverage: DataCoverage) -> dict[str, float]:
    own = soi_charges.switches(coverage) | soi_heating.switches(coverage)
    return process.switches(coverage) | own


def _assumed(coverage: DataCoverage, card: ParameterSet) -> dict[str, float]:
    """A junction ends at the buried oxide."""
    values = process.assumed_values(coverage, card, "tox")
    return values | {"xj": min(values["xj"], float(card.values().tsi))}


STRATEGY = Strategy(
    _fit_parameters,
    mosfet_terms.objective,
    _stages,
    _switches,
    required={
        "tox": RequiredParameter("the gate oxide's thickness", "tox=19n"),
        "tsi": RequiredParameter("the film's thickness", "tsi=340n"),
    },
    first_order=flow.FIRST_ORDER,
    subthreshold=flow.SUBTHRESHOLD,
    assumed=_assumed,
    roles=flow.roles("tox"),
    is_default=True,
)
