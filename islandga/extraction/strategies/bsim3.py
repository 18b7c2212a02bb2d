"""BSIM3's built-in strategy."""

from islandga.extraction.strategies import mosfet
from islandga.extraction.strategies.bsim import shared_knobs
from islandga.extraction.strategies.strategy import Knob, Need, Strategy, grouped, knob
from islandga.extraction.survey import Survey
from islandga.models.parameter_set import ParameterSet


def _knobs(survey: Survey, card: ParameterSet) -> dict[str, Knob]:
    short, saturates = survey.lengths >= 2, survey.reaches("d", 0.3)
    oxide = float(card.values().tox)
    channel = {
        "tox": knob(0.7 * oxide, 1.4 * oxide, when=False),
        "xj": knob(2e-8, 1e-6, when=False),
        "nch": knob(1e16, 5e18, when=survey.varies("b")),
        "nlx": knob(0.0, 5 * survey.shortest, 0.0, knee=0.2 * survey.shortest, when=short),
        "prwg": knob(-0.8 / survey.supply, 1 / survey.supply, 0.0, when=short),
        "pscbe1": knob(5e7, 3e9, when=saturates),
        "pscbe2": knob(1e-10, 1e-4, 1e-7, when=saturates),
    }
    impact_ionisation = {
        "alpha0": knob(0.0, 1e-4, 0.0, knee=1e-9),
        "alpha1": knob(0.0, 100.0, 0.1, knee=1e-3, when=short),
        "beta0": knob(3.0, 60.0, 20.0),
    }
    return (
        shared_knobs(survey, card, oxide)
        | channel
        | grouped("ib", impact_ionisation, when=survey.resolves("ib"))
    )


STRATEGY = Strategy(
    _knobs, mosfet.objective, mosfet.stages, needs={"tox": Need("the oxide thickness", "tox=7.4n")}
)
