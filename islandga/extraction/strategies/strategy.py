"""What a model's built-in strategy provides."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from islandga.extraction.survey import Survey
from islandga.models.parameter_set import ParameterSet
from islandga.search.ranges import Range, between

Keys = dict[str, Any]
"""Part of a recipe."""
MAIN = "main"
"""The group of the first stage, and of any parameter that a strategy does not know."""


@dataclass(frozen=True)
class Knob:
    """A parameter that can be fitted."""

    range: Range
    usual: float | None
    """Where it starts, and stays if the data leave it open. None: the model's default."""
    is_seen: bool
    """Whether data like these can tell anything about it."""
    sizes: str
    """Which of L and W it may vary with."""
    group: str = MAIN


def knob(
    low: float,
    high: float,
    usual: float | None = None,
    *,
    knee: float | None = None,
    when: bool = True,
    sizes: str = "",
) -> Knob:
    return Knob(between(min(low, high), max(low, high), knee), usual, when, sizes)


def grouped(group: str, knobs: Mapping[str, Knob], *, when: bool = True) -> dict[str, Knob]:
    return {
        name: replace(each, group=group, is_seen=each.is_seen and when)
        for name, each in knobs.items()
    }


class Need(NamedTuple):
    meaning: str
    example: str


@dataclass(frozen=True)
class Strategy:
    knobs: Callable[[Survey, ParameterSet], dict[str, Knob]]
    objective: Callable[[Survey, set[str]], list[Keys]]
    """(survey, the groups that are fitted) -> the terms of a stage that names none."""
    stages: Callable[[Survey, dict[str, Knob]], list[Keys]]
    """(survey, the parameters to fit) -> the stages."""
    switches: Callable[[Survey], dict[str, float]] = lambda _: {}
    """What a new card states before anything is fitted."""
    needs: Mapping[str, Need] = field(default_factory=dict)
    """Process values that must be given, unless they are fitted."""
