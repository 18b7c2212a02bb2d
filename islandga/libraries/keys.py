"""A library's recipe. docs/library.md describes the keys."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from islandga.cards.source import CardSource
from islandga.errors import InputError, quote
from islandga.points.points import FIN_WIDTH
from islandga.recipe.locations import SourceLocations
from islandga.recipe.strategy_keys import VariationKeys
from islandga.recipe.validation import validated
from islandga.recipe.yaml_text import read_yaml
from islandga.settings import (
    ONE_OR_MORE,
    Celsius,
    NonNegative,
    Number,
    Positive,
    PositiveCount,
    Settings,
    to_number,
)
from islandga.spice.writer import check_model_name

FORMAT_VERSION = 1
MOST_SIZES = 100
VERILOG_A_KEYS = ("model", "terminals", "osdi", "varies")
_MOST_DEVICES = 200
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,59}")
_SOURCES = ("card", "recipe", "resistor", "capacitor")
_LARGEST = 0.01
_MOST_SHIFT = 5.0


def _supported(version: int) -> int:
    if version > FORMAT_VERSION:
        raise ValueError(f"this islandga reads up to version {FORMAT_VERSION}; upgrade islandga")
    return version


def _fraction(value: float) -> float:
    if value >= 1:
        raise ValueError(f"{value:g} is not a fraction below 1; write 15 % as 0.15")
    return value


def _volts(value: float) -> float:
    if value >= 1:
        raise ValueError(f"{value:g} is in volts, and too large; write {value:g} mV as {value:g}m")
    return value


def _metres(value: float) -> float:
    if abs(value) > _LARGEST:
        raise ValueError(f"{value:g} is in metres, and too large; write {value:g} um as {value:g}u")
    return value


def _as_source(value: object) -> object:
    return {"path": os.fspath(value)} if isinstance(value, str | os.PathLike) else value


def _as_text(value: object) -> object:
    return os.fspath(value) if isinstance(value, os.PathLike) else value


Share = Annotated[NonNegative, AfterValidator(_fraction)]
Size = Annotated[Positive, AfterValidator(_metres)]
Offset = Annotated[Number, AfterValidator(_metres)]


class Limit(Settings):
    """Three sigma at one size."""

    w: Size
    l: Size
    vth: Annotated[Positive, AfterValidator(_volts)]
    idsat: Annotated[Positive, AfterValidator(_fraction)]
    correlation: Annotated[Number, Field(ge=-1, le=1)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _fins_as_width(cls, keys: object) -> object:
        if not (isinstance(keys, dict) and "nfin" in keys):
            return keys
        if "w" in keys:
            raise ValueError("has both w and nfin; keep the one that the model takes")
        others = {key: value for key, value in keys.items() if key != "nfin"}
        return others | {"w": FIN_WIDTH * to_number(keys["nfin"])}


class Mismatch(Settings):
    """Pelgrom's coefficients for a pair, times micrometres."""

    avt: Annotated[NonNegative, AfterValidator(_volts)] | None = None
    abeta: Share | None = None
    avalue: Share | None = None


class Variation(Settings):
    """Three sigma of a device that is not a process's MOSFET, as fractions."""

    threshold: Annotated[NonNegative, Field(le=_MOST_SHIFT)] | None = None
    """In volts."""
    current: Share | None = None
    gain: Share | None = None
    resistance: Share | None = None
    capacitance: Share | None = None


class Resistor(Settings):
    sheet: Positive
    end: NonNegative = 0.0
    dw: Offset = 0.0
    tc1: Number = 0.0
    tc2: Number = 0.0


class Capacitor(Settings):
    area: Positive
    perimeter: NonNegative = 0.0


class Process(Settings):
    """Three sigma of what the MOSFETs share."""

    oxide: Share | None = None
    length: Annotated[Offset, Field(ge=0)] | None = None
    width: Annotated[Offset, Field(ge=0)] | None = None
    resistance: Share | None = None
    junction: Share | None = None


class Entry(Settings):
    card: Annotated[CardSource, BeforeValidator(_as_source)] | None = None
    recipe: Annotated[str, BeforeValidator(_as_text)] | None = None
    model: Annotated[str, BeforeValidator(_as_text)] | None = None
    terminals: dict[str, str] = Field(default_factory=dict)
    osdi: Annotated[str, BeforeValidator(_as_text)] | None = None
    varies: VariationKeys | None = None
    resistor: Resistor | None = None
    capacitor: Capacitor | None = None
    vdd: Positive | None = None
    diffusion: Size | None = None
    spread: Annotated[list[Limit], ONE_OR_MORE] = Field(default=[], max_length=MOST_SIZES)
    variation: Variation = Variation()
    mismatch: Mismatch = Mismatch()

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(getattr(self, key) is not None for key in _SOURCES) != 1:
            raise ValueError("give exactly one of `card`, `recipe`, `resistor` and `capacitor`")
        if len({(each.w, each.l) for each in self.spread}) < len(self.spread):
            raise ValueError("`spread` has a size twice; remove one")
        return self


class LibraryRecipe(Settings):
    version: Annotated[PositiveCount, AfterValidator(_supported)] = FORMAT_VERSION
    temp: Celsius = 27.0
    process: Process = Process()
    devices: dict[str, Entry] = Field(min_length=1, max_length=_MOST_DEVICES)


def read_recipe(recipe: Path | Mapping[str, Any]) -> tuple[LibraryRecipe, SourceLocations]:
    """From a file, or from its keys."""
    keys, locations = recipe, SourceLocations()
    if isinstance(recipe, Path):
        keys, lines = read_yaml(recipe)
        locations = SourceLocations(recipe, lines)
        if not (isinstance(keys, dict) and "devices" in keys):
            raise InputError(f"{recipe}: not a library's recipe; list its devices under `devices:`")
    found = validated(LibraryRecipe, keys, locations)
    taken = set()
    for name in found.devices:
        if not _NAME.fullmatch(name):
            hint = "use a letter, then up to 59 letters, digits and '_'"
            raise locations.error(("devices", name), f"{quote(name)} cannot name a device; {hint}")
        if check_model_name(name).lower() in taken:
            raise locations.error(("devices", name), "SPICE ignores case; choose another name")
        taken.add(name.lower())
    return found, locations


def anchored(path: str, locations: SourceLocations) -> Path:
    """Paths in a file count from its folder."""
    folder = locations.file.parent if locations.file else Path()
    return folder / os.path.expanduser(path)  # noqa: PTH111 (Path's version can raise)
