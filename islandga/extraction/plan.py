"""A recipe with every default and every choice of the strategy filled in. Checkpoints store it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from islandga.cards.convert import version_named
from islandga.models.model import Model
from islandga.models.ngspice_versions import OLDEST
from islandga.models.parameter_set import ParameterSet
from islandga.objectives.terms import Weight
from islandga.recipe.keys import Stage
from islandga.result_types import StrategySource
from islandga.search.ranges import Range
from islandga.serialisation import stored_as


@dataclass(frozen=True)
class Plan:
    name: str
    polarity: int
    version: str
    given: dict[str, float] = field(metadata=stored_as("stated"))
    """The starting card. Its free parameters' values are also the prior means."""
    ranges: dict[str, Range]
    tied: dict[str, list[str]] = field(metadata=stored_as("twins"))
    """For some free parameters, others that take the same value."""
    stage_keys: list[dict[str, Any]]
    weight_keys: list[dict[str, Any]]
    unfitted: list[str]
    """The groups of parameters that the data say nothing about."""
    is_built_in: bool
    """Whether the stages are the strategy's. Its size terms are dropped if they gain little."""
    bins: str
    bin_stage_keys: dict[str, Any] | None
    """Its size terms name the parameters that are binned."""
    cross_validate: int | None
    seed: int
    limits: dict[str, Range] = field(default_factory=dict)
    """For parameters whose range is only a guess, the wider one of the local stages."""
    assumed: dict[str, float] = field(default_factory=dict)
    """The plausible values given to parameters that the data cannot show."""
    ngspice: int = OLDEST
    fits_leads: bool = False
    seeks_outliers: bool = False
    revision: int = 0
    """Of the priors. A run that is resumed keeps those that it began with."""
    kept_out: list[str] = field(default_factory=list)
    """What the strategy would fit or assume, and the dialect's simulator lacks."""
    strategy: StrategySource | None = None
    unbounded: list[str] = field(default_factory=list)
    """Parameters whose bounds the run must find. Until then, `ranges` has the declared ones."""
    candidates: dict[str, str] = field(default_factory=dict)
    """The group of each parameter that is fitted only if a stage chooses it."""
    left_out: dict[str, str] = field(default_factory=dict)
    """If stages choose: why each of the model's other parameters is no candidate."""

    @cached_property
    def stages(self) -> list[Stage]:
        return [Stage.model_validate(keys) for keys in self.stage_keys]

    @cached_property
    def weights(self) -> list[Weight]:
        return [Weight.model_validate(keys) for keys in self.weight_keys]

    def with_budgets_of(self, newer: "Plan") -> "Plan":
        """This plan with the settings that may change on resume: name, budgets and folds."""
        budgets = {(n, keys["name"]): keys["stopping"] for n, keys in enumerate(newer.stage_keys)}
        stage_keys = [
            keys | {"stopping": budgets.get((n, keys["name"]), keys["stopping"])}
            for n, keys in enumerate(self.stage_keys)
        ]
        return replace(
            self,
            name=newer.name,
            stage_keys=stage_keys,
            cross_validate=newer.cross_validate,
        )

    def start(self, model: Model) -> ParameterSet:
        version = version_named(self.version, model)
        assert version is not None
        return ParameterSet(model, self.polarity, version, self.given, self.ngspice)
