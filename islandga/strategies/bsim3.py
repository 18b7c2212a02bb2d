"""BSIM3's built-in strategy."""

from functools import partial

from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.strategies import mosfet_terms
from islandga.strategies.bsim import charges, flow
from islandga.strategies.bsim.dc import doping, shared_parameters, substrate_current
from islandga.strategies.bsim.process import assumed_values, cryogenic_values
from islandga.strategies.strategy import (
    MAIN,
    FitParameter,
    RequiredParameter,
    Strategy,
    grouped,
    guess,
)


def _fit_parameters(coverage: DataCoverage, card: ParameterSet) -> dict[str, FitParameter]:
    oxide, thickness = charges.oxide_of(coverage, card, "tox")
    short = coverage.lengths >= 2
    channel = {
        "nlx": guess(
            0.0, 5 * coverage.shortest, 0.0, knee=0.2 * coverage.shortest, when=short, sizes="w"
        ),
        "prwg": guess(-0.8 / coverage.supply, 1 / coverage.supply, 0.0, when=short, sizes="lw"),
    }
    return (
        {"tox": thickness}
        | shared_parameters(coverage, card, oxide)
        | grouped(MAIN, channel, when=coverage.has_currents)
        | doping(coverage, "nch", oxide)
        | substrate_current(coverage)
        | charges.gate_capacitance(coverage, oxide, "ckappa")
        | charges.junction_capacitance(coverage)
        | charges.junction_current(coverage)
    )


STRATEGY = Strategy(
    _fit_parameters,
    mosfet_terms.objective,
    flow.stages,
    cryogenic_values,
    required={"tox": RequiredParameter("the oxide thickness", "tox=7.4n")},
    first_order=flow.FIRST_ORDER,
    subthreshold=flow.SUBTHRESHOLD,
    assumed=partial(assumed_values, oxide_name="tox"),
    roles=flow.roles("tox"),
)
