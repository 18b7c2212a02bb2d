"""The level 1 MOSFET's built-in strategy."""

from dataclasses import replace

import numpy as np

from islandga.models.mos1.process import OXIDE_PERMITTIVITY
from islandga.models.parameter_set import ParameterSet
from islandga.models.ranges import BUILT_IN_POTENTIAL
from islandga.points.coverage import DataCoverage
from islandga.quantities import Kind
from islandga.strategies.applicability import is_measurable, with_points
from islandga.strategies.cv_readings import readings_across, vary_capacitance
from islandga.strategies.junctions import CAPACITANCE_GROUP, CAPACITANCE_TERM
from islandga.strategies.mosfet_terms import JUNCTION_IV, secondary_terms
from islandga.strategies.square_law import ON_STATE, SLOPES, SquareLaw
from islandga.strategies.strategy import (
    BRIEF,
    MAIN,
    FitParameter,
    Keys,
    Strategy,
    grouped,
    in_group,
    vary,
)


def _fit_parameters(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    law = SquareLaw(coverage)
    has_areas = all(
        each.instance.get("ad") and each.instance.get("as") for each in coverage.points.devices
    )
    saturation = {"js": vary(1e-14, 1.0, 1e-6)} if has_areas else {"is": vary(1e-22, 1e-6)}
    return (
        grouped(MAIN, _channel(law, card), when=bool(law.on.any()))
        | grouped(JUNCTION_IV, saturation, when=is_measurable(coverage, "ib", Kind.JUNCTION_IV))
        | grouped(CAPACITANCE_GROUP, _gate(coverage, card) | _junctions(coverage))
    )


def _sizes(coverage: DataCoverage, card: ParameterSet, name: str) -> np.ndarray:
    """At each point. A device without a size has the card's."""
    default = float(card.values()[name])
    return coverage.points.per_device(
        [d.instance.get(name, default) for d in coverage.points.devices]
    )


def _channel(law: SquareLaw, card: ParameterSet) -> dict[str, FitParameter]:
    """RD and RS do not scale with W, so they are fitted only if all devices have one width."""
    coverage, body = law.coverage, law.coverage.varies("b")
    widths, lengths = (_sizes(coverage, card, name) for name in "wl")
    shortest, has_one_width = float(lengths.min()), np.ptp(widths[coverage.main]) == 0
    return {
        "vto": law.vary_threshold(),
        "kp": law.vary_gain(widths / lengths),
        "lambda": law.vary_modulation(),
        "gamma": vary(0.0, 2.0, 0.5 if body else None, when=body, limits=(0.0, 20.0)),
        "phi": vary(0.4, 1.2, when=body, limits=(0.3, 3.0)),
        "ld": vary(
            -0.5 * shortest,
            0.3 * shortest,
            when=coverage.lengths >= 2,
            limits=(-10 * shortest, 0.45 * shortest),
        ),
        "rd": law.vary_resistance(0.1, when=has_one_width and law.has_triode),
        "rs": law.vary_resistance(0.1, when=has_one_width),
    }


def _gate(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    """Without a size, the overlaps stand for constant capacitors, and there is no oxide."""
    widths, lengths = (_sizes(coverage, card, name) for name in "wl")
    drain, source = (readings_across(coverage, pair) for pair in ("gd", "gs"))
    either = drain | source | readings_across(coverage, "gb")
    plate = vary_capacitance(coverage, either, 1.0, widths * lengths).initial
    oxide = OXIDE_PERMITTIVITY / plate if plate else 1e-8
    overlaps = {
        "cgso": vary_capacitance(coverage, source, 0.1, widths),
        "cgdo": vary_capacitance(coverage, drain, 0.1, widths),
    }
    if (drain == source).all():
        overlaps = {"cgso": replace(overlaps["cgso"], tied=("cgdo",))}
    has_oxide = bool(plate) and coverage.points.has_sizes
    return overlaps | {
        "tox": vary(oxide / 2, 3 * oxide, oxide, when=has_oxide, limits=(oxide / 5, 30 * oxide))
    }


def _junctions(coverage: DataCoverage) -> dict[str, FitParameter]:
    """By area where the structures state one, and else as the drain's lumped capacitor."""
    points, chosen = (
        coverage.points,
        readings_across(coverage, "bd") | readings_across(coverage, "bs"),
    )
    areas, edges = (
        points.per_device(
            [
                each.instance.get(f"{k}d", 0.0) or each.instance.get(f"{k}s", 0.0)
                for each in points.devices
            ]
        )
        for k in "ap"
    )
    is_shown = bool(chosen.any())
    shape = {
        "pb": vary(0.3, 1.5, when=is_shown, limits=BUILT_IN_POTENTIAL),
        "mj": vary(0.05, 0.9, when=is_shown),
    }
    if not is_shown or not areas[chosen].all():
        return shape | {"cbd": vary_capacitance(coverage, readings_across(coverage, "bd"), 1.0)}
    has_edges = coverage.junction_shapes(Kind.JUNCTION_CV) >= 2 and edges[chosen].all()
    return shape | {
        "cj": vary_capacitance(coverage, chosen, 0.5, np.where(chosen, areas, 1.0)),
        "cjsw": vary_capacitance(
            coverage, chosen & has_edges, 0.1, np.where(edges > 0, edges, 1.0)
        ),
        "mjsw": vary(0.01, 0.9, when=bool(has_edges)),
    }


def _objective(coverage: DataCoverage, groups: set[str]) -> list[Keys]:
    """No logarithmic term: the model has no current below threshold."""
    by_group = {
        MAIN: [ON_STATE, *SLOPES],
        JUNCTION_IV: secondary_terms(coverage)[JUNCTION_IV],
        CAPACITANCE_GROUP: [CAPACITANCE_TERM],
    }
    return with_points(
        coverage, [t for group, own in by_group.items() if group in groups for t in own]
    )


def _stages(coverage: DataCoverage, fit_parameters: dict[str, FitParameter]) -> list[Keys]:
    """The groups share no fitted parameter, but the capacitances follow the threshold."""
    plan: list[Keys] = []
    for group, name, polish in (
        (JUNCTION_IV, JUNCTION_IV, "junction polish"),
        (MAIN, "drain current", "polish"),
        (CAPACITANCE_GROUP, CAPACITANCE_GROUP, "capacitance polish"),
    ):
        free, terms = in_group(fit_parameters, group), _objective(coverage, {group})
        if free and terms:
            stage = {"free": free, "objective": terms}
            plan += [stage | {"name": name} | BRIEF, stage | {"name": polish, "method": "local"}]
    return plan


STRATEGY = Strategy(_fit_parameters, _objective, _stages, first_order=("vto", "kp"))
