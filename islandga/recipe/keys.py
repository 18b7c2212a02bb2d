"""The keys of a recipe. docs/recipes.md explains each."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from islandga.cards.source import CardSource
from islandga.errors import InputError, quote
from islandga.measurements.load import Screening
from islandga.measurements.source import DataSource
from islandga.models.ngspice_versions import OLDEST
from islandga.objectives.terms import Term, Weight
from islandga.points.selection import Select
from islandga.search.settings import RunStopping, Search, Stopping
from islandga.settings import (
    ONE_OR_MORE,
    Celsius,
    Count,
    NonNegative,
    Number,
    Positive,
    PositiveCount,
    Settings,
    Whole,
)
from islandga.spice.dialects import DEFAULT, dialect_named

FORMAT_VERSION = 1
MOST_STAGES = 200


def _as_names(value: object) -> object:
    """Split a string of names at commas and spaces."""
    parts = [value] if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or not all(isinstance(part, str) for part in parts):
        return value
    names = [name for part in parts for name in re.split(r"[\s,]+", part.lower()) if name]
    return list(dict.fromkeys(names))


def _as_path(value: object) -> object:
    return {"path": value} if isinstance(value, str) else value


def _as_size_terms(value: object) -> object:
    names = _as_names(value)
    return dict.fromkeys(map(str, names), "lw") if isinstance(names, list) else value


def _as_error(value: object) -> object:
    return {"error": value} if isinstance(value, str) else value


def _as_pair(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(f"{quote(value)} is not a pair of bounds; write [low, high]")
    return value


def _ascending(bounds: tuple[float, float]) -> tuple[float, float]:
    low, high = bounds
    if low == high:
        raise ValueError(f"both bounds are {low:g}; to hold the parameter, put it under `fix`")
    if low > high:
        raise ValueError(f"the bounds are reversed; write [{high:g}, {low:g}]")
    return bounds


def version_up_to(newest: int) -> AfterValidator:
    def check(version: int) -> int:
        if version > newest:
            raise ValueError(f"this islandga reads up to version {newest}; upgrade islandga")
        return version

    return AfterValidator(check)


def _known_dialect(name: str) -> str:
    try:
        return dialect_named(name).name
    except InputError as error:
        raise ValueError(str(error)) from None


def _lower_keys(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value
    lowered = {str(name).lower(): each for name, each in value.items()}
    if len(lowered) < len(value):
        raise ValueError("duplicate name, in different case; remove one")
    return lowered


Names = Annotated[list[str], BeforeValidator(_as_names)]
Bounds = Annotated[tuple[Number, Number], BeforeValidator(_as_pair), AfterValidator(_ascending)]
BY_NAME = BeforeValidator(_lower_keys)


Objective = Annotated[
    list[Annotated[Term, BeforeValidator(_as_error)]], ONE_OR_MORE, Field(min_length=1)
]


class Stage(Settings):
    name: str | None = Field(default=None, max_length=100)
    free: Names = Field(default_factory=list)
    choose: Names = Field(default_factory=list)
    reopen: bool = False
    size_terms: Annotated[
        dict[str, Literal["l", "w", "lw"]], BY_NAME, BeforeValidator(_as_size_terms)
    ] = Field(default_factory=dict)
    select: Select = Field(default_factory=Select)
    objective: Objective | None = None
    points: PositiveCount | None = None
    smooth: bool = False
    mismatch: bool = False
    method: Literal["global", "local"] = "global"
    search: Search = Field(default_factory=Search)
    stopping: Stopping = Field(default_factory=Stopping)


class Target(Settings):
    w: Annotated[Positive, Field(lt=0.01)]
    l: Annotated[Positive, Field(lt=0.01)]
    vdd: Annotated[Number, AfterValidator(abs), Field(gt=0.2, le=200)]
    vth: Number | None = None
    idsat: Number | None = None
    temp: Celsius | None = None


class Limits(Settings):
    """Of the verdict. Errors are in percent, or in decades if logarithmic."""

    aligned: Positive = 5.0
    linear: Positive = 10.0
    log: Positive = 0.15
    device: Positive = 9.0
    device_log: Positive = 0.4
    gm: Positive = 8.0
    gm90: Positive = 25.0
    gds: Positive = 25.0
    gds90: Positive = 65.0
    capacitance: Positive = 10.0
    vth: Positive = 0.010
    """In volts."""
    idsat: Positive = 2.0
    swing: Positive = 0.003
    """In volts per decade."""
    excluded: NonNegative = 15.0
    """The share of the devices, in percent."""


class Recipe(Settings):
    version: Annotated[PositiveCount, version_up_to(FORMAT_VERSION)] = FORMAT_VERSION
    model: str | None = None
    terminals: Annotated[dict[str, Annotated[str, AfterValidator(str.lower)]], BY_NAME] = Field(
        default_factory=dict
    )
    osdi: str | None = Field(default=None, min_length=1)
    name: str | None = None
    dialect: Annotated[str, AfterValidator(_known_dialect)] = DEFAULT
    data: Annotated[list[Annotated[DataSource, BeforeValidator(_as_path)]], ONE_OR_MORE] = Field(
        default_factory=list
    )
    temp: Celsius | None = None
    ngspice: Annotated[Whole, Field(ge=OLDEST, le=999)] | None = None
    screening: Screening = Field(default_factory=Screening)
    floor: Positive | None = None
    lead_resistance: NonNegative | None = None
    card: Annotated[CardSource, BeforeValidator(_as_path)] | None = None
    fix: Annotated[dict[str, Number], BY_NAME] = Field(default_factory=dict)
    free: Names | None = None
    bounds: Annotated[dict[str, Bounds], BY_NAME] = Field(default_factory=dict)
    objective: Objective | None = None
    weights: Annotated[list[Weight], ONE_OR_MORE] = Field(default_factory=list)
    strategy: str | None = Field(default=None, min_length=1)
    stages: list[Stage] = Field(default_factory=list, max_length=MOST_STAGES)
    targets: Annotated[list[Target], ONE_OR_MORE] = Field(default_factory=list, max_length=1000)
    bins: Literal["none", "auto", "measured"] = "none"
    cross_validate: Annotated[Whole, Field(ge=2, le=100)] | None = None
    limits: Limits = Field(default_factory=Limits)
    search: Search = Field(default_factory=Search)
    stopping: RunStopping = Field(default_factory=RunStopping)
    seed: Count = 0
    out: str | None = Field(default=None, min_length=1)
