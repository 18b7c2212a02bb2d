"""What a model's built-in strategy provides."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from islandga.models.parameter_set import ParameterSet
from islandga.points.coverage import DataCoverage
from islandga.result_types import StrategySource
from islandga.search.ranges import Range, between

Keys = dict[str, Any]
"""Part of a recipe."""
Objective = Callable[[DataCoverage, set[str]], list[Keys]]
"""(coverage, the groups that are fitted) -> the terms of a stage."""
Stages = Callable[[DataCoverage, dict[str, "FitParameter"]], list[Keys]]
"""(coverage, the parameters to fit) -> the stages."""

MAIN = "I-V"
"""The group of the main quantity, and of any parameter that a strategy does not know."""
TEMPERATURE = "temperature dependence"
SELF_HEATING = "self-heating"
_WIDENING = 4.0
BRIEF: Keys = {"points": 1000, "stopping": {"generations": 16, "patience": 4}}
"""For a search with few parameters."""
_THOROUGH: Keys = {"points": 600, "stopping": {"generations": 40, "patience": 12}}


@dataclass(frozen=True)
class FitParameter:
    """A parameter that can be fitted."""

    range: Range
    initial: float | None
    """The initial value and prior mean. None: the model's default."""
    identifiable: bool
    """Whether the measured curves can determine it."""
    sizes: str
    """Which of L and W it may vary with."""
    tied: tuple[str, ...] = ()
    """Parameters that take the same value, unless the user sets or frees them."""
    requires: tuple[str, ...] = ()
    """Parameters that must be written with it, or their defaults would make ngspice warn."""
    group: str = MAIN
    limits: Range | None = None
    """If `range` is only a guess: the physical limits, up to which local stages may go."""
    is_optional: bool = False
    """Whether a stage may choose it or leave it, by its sensitivity."""
    is_bounded: bool = True
    """If not, `range` is only what the model declares, and the run finds bounds within it."""
    left_out: str = ""
    """Why it is not `identifiable`, if there is more to say."""


def vary(
    low: float,
    high: float,
    initial: float | None = None,
    *,
    knee: float | None = None,
    when: bool = True,
    sizes: str = "",
    tied: tuple[str, ...] = (),
    requires: tuple[str, ...] = (),
    limits: tuple[float, float] | None = None,
) -> FitParameter:
    """`low` and `high` are the likely range. Without `limits`, they are hard bounds too."""
    likely = between(float(min(low, high)), float(max(low, high)), knee)
    widest = limits and replace(
        likely, low=float(min(likely.low, *limits)), high=float(max(likely.high, *limits))
    )
    return FitParameter(likely, initial, bool(when), sizes, tied, requires, limits=widest)


def guess(low: float, high: float, initial: float | None = None, **more: Any) -> FitParameter:
    """`vary` for a fitting coefficient that physics does not limit. Only a zero stays a bound."""
    widest = (
        low * _WIDENING if low < 0 else low / _WIDENING,
        high * _WIDENING if high > 0 else high / _WIDENING,
    )
    return vary(low, high, initial, limits=widest, **more)


def unbounded(declared: tuple[float, float]) -> FitParameter:
    return FitParameter(Range(*declared, 1.0), None, True, "", is_optional=True, is_bounded=False)


def grouped(
    group: str, fit_parameters: Mapping[str, FitParameter], *, when: bool = True
) -> dict[str, FitParameter]:
    return {
        name: replace(each, group=group, identifiable=each.identifiable and bool(when))
        for name, each in fit_parameters.items()
    }


def in_group(fit_parameters: Mapping[str, FitParameter], group: str) -> list[str]:
    return [name for name, each in fit_parameters.items() if each.group == group]


def all_at_once(_coverage: DataCoverage, fit_parameters: dict[str, FitParameter]) -> list[Keys]:
    return [
        {"name": "search", "free": list(fit_parameters)} | _THOROUGH,
        {"name": "polish", "free": list(fit_parameters), "method": "local"},
    ]


def by_group(objective: Objective) -> Stages:
    """A search for each group, the main one last since the others may act on it; then a polish."""

    def stages(coverage: DataCoverage, fit_parameters: dict[str, FitParameter]) -> list[Keys]:
        groups = sorted(
            {each.group for each in fit_parameters.values()}, key=lambda g: (g == MAIN, g)
        )
        searches = [
            {"name": group, "free": in_group(fit_parameters, group), "objective": terms} | _THOROUGH
            for group in groups
            if (terms := objective(coverage, {group}))
        ]
        return [*searches, {"name": "polish", "free": list(fit_parameters), "method": "local"}]

    return stages


class RequiredParameter(NamedTuple):
    meaning: str
    example: str


class Roles(NamedTuple):
    """The parameters that stand for a MOSFET's physical quantities; empty where there is none."""

    oxide: str = ""
    """The gate oxide's thickness, in metres."""
    mobility: str = ""
    """The low-field mobility, in m^2/(V s); a value above 1 is in cm^2/(V s)."""
    shift: Mapping[str, float] = {}
    """Those that move the threshold, each with its change per volt of an NMOS's threshold."""
    gain: Mapping[str, float] = {}
    """Those that scale the current together, each with the power of the factor that it takes."""


@dataclass(frozen=True)
class Strategy:
    fit_parameters: Callable[[DataCoverage, ParameterSet], dict[str, FitParameter]]
    objective: Objective
    stages: Stages
    switches: Callable[[DataCoverage], dict[str, float]] = lambda _: {}
    """Switch values for a new card."""
    required: Mapping[str, RequiredParameter] = field(default_factory=dict)
    """Process values that must be given, unless they are fitted."""
    first_order: tuple[str, ...] = ()
    """The parameters that set turn-on and gain. Retargeting frees these."""
    is_default: bool = False
    """Whether `init` proposes this model for data that it has the terminals for."""
    roles: Roles = field(default_factory=Roles)
    assumed: Callable[[DataCoverage, ParameterSet], dict[str, float]] = lambda *_: {}
    """Plausible values for a new card's parameters that the data cannot show."""
    subthreshold: tuple[str, ...] = ()
    """Those that set the current below threshold. Moving a library to data frees them too."""
    source: StrategySource | None = None
    """For results to record, unless it is the model's own."""
