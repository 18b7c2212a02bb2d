"""The keys of a strategy file. docs/strategy-files.md explains each."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from islandga.recipe.keys import BY_NAME, MOST_STAGES, Bounds, Names, Stage, version_up_to
from islandga.settings import ONE_OR_MORE, Number, Positive, PositiveCount, Settings, Whole

FORMAT_VERSION = 1

Name = Annotated[str, AfterValidator(str.lower)]
Factor = Literal["length", "width", "supply", "oxide", "polarity"]
Factors = Annotated[list[Factor], ONE_OR_MORE, Field(max_length=8)]
Numbers = Annotated[dict[str, Number], BY_NAME]


def _as_entry(value: object) -> object:
    return {"bounds": value} if isinstance(value, list | tuple) else value or {}


def _unit_power(power: float) -> float:
    if abs(power) != 1:
        raise ValueError(f"the power {power:g} is not supported; write 1 or -1")
    return power


class Entry(Settings):
    bounds: Bounds | None = None
    start: Number | None = None
    knee: Positive | None = None
    times: Factors = Field(default_factory=list)
    per: Factors = Field(default_factory=list)
    tied: Names = Field(default_factory=list)
    fit: bool = True
    assume: bool = False


class Group(Settings):
    switches: Annotated[dict[str, Whole], BY_NAME] = Field(default_factory=dict)
    parameters: Annotated[dict[str, Annotated[Entry, BeforeValidator(_as_entry)]], BY_NAME]


class GroupStage(Stage):
    groups: Annotated[list[str], ONE_OR_MORE, Field(min_length=1)]
    slopes: bool = False


class Required(Settings):
    meaning: str = Field(max_length=200)
    example: str = Field(max_length=40)


class RoleKeys(Settings):
    oxide: Name = ""
    mobility: Name = ""
    shift: Numbers = Field(default_factory=dict)
    gain: Numbers = Field(default_factory=dict)
    nominal_temperature: Names = Field(default_factory=list)
    first_order: Names = Field(default_factory=list)
    subthreshold: Names = Field(default_factory=list)


Quantity = Literal["oxide", "mobility", "resistance", "junction", "current", "gain", "capacitance"]
Powers = Annotated[dict[str, Annotated[Number, AfterValidator(_unit_power)]], BY_NAME]


class VariationKeys(Settings):
    powers: dict[Quantity, Powers] = Field(default_factory=dict)
    threshold: Annotated[dict[str, bool], BY_NAME] = Field(default_factory=dict)
    pinned: Names = Field(default_factory=list)


class StrategyKeys(Settings):
    version: Annotated[PositiveCount, version_up_to(FORMAT_VERSION)] = FORMAT_VERSION
    modules: Names = Field(default_factory=list)
    required: Annotated[dict[str, Required], BY_NAME] = Field(default_factory=dict)
    roles: RoleKeys = Field(default_factory=RoleKeys)
    variation: VariationKeys | None = None
    groups: dict[str, Group] = Field(min_length=1)
    stages: list[GroupStage] = Field(min_length=1, max_length=MOST_STAGES)
