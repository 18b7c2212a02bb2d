"""BSIM4's built-in strategy."""

from dataclasses import replace
from functools import partial

from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.quantities import Kind
from islandga.strategies import mosfet_terms
from islandga.strategies.applicability import is_measurable
from islandga.strategies.bsim import charges, drain_extension, flow
from islandga.strategies.bsim.dc import doping, gidl, halo, shared_parameters, substrate_current
from islandga.strategies.bsim.process import assumed_values, switches
from islandga.strategies.strategy import (
    MAIN,
    TEMPERATURE,
    FitParameter,
    RequiredParameter,
    Strategy,
    grouped,
    guess,
    vary,
)


def _fit_parameters(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    oxide, thickness = charges.oxide_of(coverage, card, "toxe")
    junctions = charges.junction_capacitance(coverage) | charges.junction_current(coverage)
    fit_parameters = (
        {"toxe": thickness}
        | shared_parameters(coverage, card, oxide)
        | grouped(MAIN, _channel(coverage, card) | halo(coverage), when=coverage.has_currents)
        | grouped(TEMPERATURE, _temperature(coverage), when=coverage.has_temperatures())
        | doping(coverage, "ndep", oxide)
        | substrate_current(coverage)
        | grouped(mosfet_terms.BODY, gidl(), when=is_measurable(coverage, "ib"))
        | _gate_current(coverage, card)
        | charges.gate_capacitance(coverage, oxide, "ckappas")
        | grouped(mosfet_terms.GATE_CV, _gate_stack(oxide), when=coverage.has(Kind.CV))
        | dict(_on_both_sides(name, each) for name, each in junctions.items())
        | _trap_current(coverage)
    )
    if drain_extension.sides_differ(coverage, card):
        fit_parameters |= drain_extension.untied(coverage, fit_parameters)
        resistances = drain_extension.resistances(coverage)
        fit_parameters |= grouped(MAIN, resistances, when=coverage.has_currents)
    return fit_parameters


def _channel(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    short, length, external_rds = (
        coverage.lengths >= 2,
        coverage.shortest,
        card.values().rdsmod == 1,
    )
    per_side = vary(0.0, 3e3, 50.0, knee=100.0, when=short and external_rds, tied=("rdw",))
    return {
        "prwg": guess(0.0, 3.0 / coverage.supply, 0.0, knee=0.3, when=short, sizes="lw"),
        "rsw": per_side,
        "voffl": vary(-0.2 * length, 0.2 * length, 0.0, when=False),
        "up": vary(-1.0, 0.8, 0.0, when=coverage.lengths >= 4, sizes="w", limits=(-3.0, 1.2)),
        "lp": guess(0.3 * length, 30 * length, 3 * length, when=coverage.lengths >= 4),
        "eu": vary(0.5, 3.0, when=card.values().mobmod in (2, 3, 6)),
    }


def _gate_stack(oxide: float) -> dict[str, FitParameter]:
    """These set the flat band and the depth of the charges, which only capacitances show."""
    return {
        "phin": vary(-0.3, 0.4, sizes="l"),
        "vfb": vary(-1.6, -0.4, -1.0),
        "dtox": vary(-0.3 * oxide, 0.4 * oxide),
        "ados": guess(0.0, 3.0),
        "bdos": guess(0.2, 2.0),
    }


def _temperature(coverage: DataCoverage) -> dict[str, FitParameter]:
    return {
        # PRT also moves RDSWMIN, and ngspice warns once that is negative.
        "prt": vary(-1e3, 3e3, 0.0, knee=200.0, when=False),
        "tvoff": guess(-5e-3, 5e-3, 0.0),
        "tnfactor": vary(-2.0, 3.0, 0.0, when=False),
        "teta0": vary(-0.05, 0.05, 0.0, knee=5e-3, when=False),
    }


def _gate_current(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    """Within a factor of three of the defaults, which are those of silicon dioxide."""
    p = card.values()

    def barrier(path: str) -> dict[str, FitParameter]:
        return {
            f"aig{path}": vary(p[f"aig{path}"] / 3, p[f"aig{path}"] * 2),
            f"big{path}": guess(0.0, 6e-3),
            f"cig{path}": guess(-0.1, 0.3),
        }

    fit_parameters = barrier("c") | barrier("sd")
    fit_parameters |= {
        "nigc": guess(0.3, 5.0),
        "pigcd": guess(0.1, 6.0, 1.0),
        "dlcig": guess(0.01 * coverage.shortest, 0.3 * coverage.shortest, 0.05 * coverage.shortest),
    }
    return grouped(
        mosfet_terms.GATE, fit_parameters, when=is_measurable(coverage, "ig") and p.igcmod > 0
    )


def _on_both_sides(name: str, each: FitParameter) -> tuple[str, FitParameter]:
    """BSIM4 has a junction for each side. They are kept equal."""
    if name.startswith("t"):
        return name, each
    template = "ijth{}fwd" if name == "ijth" else name + "{}"
    return template.format("s"), replace(each, tied=(template.format("d"),))


def _trap_current(coverage: DataCoverage) -> dict[str, FitParameter]:
    """Trap-assisted tunnelling, which carries a junction's reverse current."""
    shapes, has_temperatures = (
        coverage.junction_shapes(Kind.JUNCTION_IV),
        coverage.has_temperatures(Kind.JUNCTION_IV),
    )
    fit_parameters: dict[str, FitParameter] = {}
    for region, knee, when in (("", 1e-9, shapes >= 1), ("sw", 1e-15, shapes >= 2)):
        fit_parameters |= {
            f"jts{region}s": vary(
                0.0, 1e8 * knee, 0.0, knee=knee, when=when, tied=(f"jts{region}d",)
            ),
            f"njts{region}": guess(5.0, 300.0, when=when),
            f"xts{region}s": vary(
                0.0, 1.5, when=when and has_temperatures, tied=(f"xts{region}d",)
            ),
        }
    return grouped(
        mosfet_terms.JUNCTION_IV,
        fit_parameters,
        when=is_measurable(coverage, "ib", Kind.JUNCTION_IV),
    )


STRATEGY = Strategy(
    _fit_parameters,
    mosfet_terms.objective,
    flow.stages,
    lambda coverage: switches(coverage) | drain_extension.switches(coverage),
    required={"toxe": RequiredParameter("the oxide thickness", "toxe=2.7n")},
    first_order=flow.FIRST_ORDER,
    subthreshold=flow.SUBTHRESHOLD,
    assumed=partial(assumed_values, oxide_name="toxe"),
    roles=flow.roles("toxe"),
    is_default=True,
)
