"""What the rules of the verdict read."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from islandga.analysis.comparison import Comparison
from islandga.points.coverage import DataCoverage
from islandga.recipe.keys import Limits
from islandga.recipe.strategy import recorded_strategy
from islandga.report.verdict.allowance import errors_beyond_mismatch
from islandga.report.verdict.finding import most_severe
from islandga.report.verdict.noise import merit_noise
from islandga.result_types import CheckedExtraction, ErrorSummary, Status
from islandga.strategies.strategy import MAIN, Strategy

_GROSS = 3.0
"""An error of more than this many times its limit fails."""
_GROSS_BY_LIMIT = dict.fromkeys(("vth", "idsat", "swing"), 10.0)
"""The limits of the figures of merit are far tighter than the others."""
_LABEL_ONLY = re.compile(r"(, \w+ (floating|forced))*( \(\d+\))?$")
"""What a point's label adds to the device as `inspect` prints it."""


@dataclass(frozen=True)
class Evidence:
    result: CheckedExtraction
    comparison: Comparison
    """With the leads allowed for, and without what was set aside."""

    @cached_property
    def limits(self) -> Limits:
        return Limits.model_validate(self.result["recipe"].get("limits", {}))

    @cached_property
    def own_errors(self) -> ErrorSummary:
        """The card's errors beyond the mismatch that each MOSFET's size should have."""
        if aligned := self.result.get("aligned"):
            return errors_beyond_mismatch(self.comparison, aligned["devices"])
        return self.comparison.errors

    @cached_property
    def merit_noise(self) -> dict[tuple[str, str], float]:
        return merit_noise(self.comparison)

    @cached_property
    def coverage(self) -> DataCoverage:
        return DataCoverage(self.comparison.points)

    @cached_property
    def strategy(self) -> Strategy:
        return recorded_strategy(self.comparison.card.evaluator.model, self.result.get("strategy"))

    @cached_property
    def has_weak_inversion(self) -> bool:
        """A model without it is fitted to no logarithm of its drain current."""
        terms = self.strategy.objective(self.coverage, {MAIN})
        return any(term["error"] == "logarithmic" for term in terms)

    def status(self, figures: Mapping[str, float | None]) -> Status:
        """Of figures by the names of their limits. A tighter limit makes no error gross."""

        def one(name: str, value: float) -> Status:
            limit = max(getattr(self.limits, name), Limits.model_fields[name].default)
            return "fail" if value > _GROSS_BY_LIMIT.get(name, _GROSS) * limit else "warn"

        return most_severe(*(one(name, value) for name, value in self.beyond(figures).items()))

    def beyond(self, figures: Mapping[str, float | None]) -> dict[str, float]:
        known = {name: value for name, value in figures.items() if value is not None}
        return {name: value for name, value in known.items() if value > getattr(self.limits, name)}

    def limit_note(self, name: str, figure: float | None, scale: float = 1.0) -> str:
        """To follow a figure, if it is beyond its limit."""
        return f" (limit {scale * getattr(self.limits, name):g})" * bool(
            self.beyond({name: figure})
        )

    def advice(self, step: str, figures: Mapping[str, float | None]) -> tuple[str, dict[str, Any]]:
        """The next step and its recipe key. An error that is not gross may be accepted."""
        status = self.status(figures)
        if status != "warn":
            return step * (status == "fail"), {}
        limits = {name: rounded_up(value) for name, value in self.beyond(figures).items()}
        return f"{step}. If your designs can bear it, accept it", {"limits": limits}

    @property
    def better_fit(self) -> str:
        """What is most likely to lower an error."""
        recipe = self.result["recipe"]
        if self.result.get("moved_library"):
            return "Move more parameters with `free`, or fit a new card without `card`"
        if recipe.get("free") or recipe.get("stages"):
            return "Free more parameters, or leave out `free` and `stages` for the model's strategy"
        given = " and ".join(f"`{key}`" for key in ("fix", "bounds", "card") if recipe.get(key))
        stated = f" and the recipe's {given}" * bool(given)
        return f"Check the sizes, temperatures and units{stated}; then try another `seed`"


def as_inspected(label: str) -> str:
    return _LABEL_ONLY.sub("", label)


def dropping(labels: Iterable[str]) -> dict[str, Any]:
    """The recipe key that excludes these devices."""
    return {"screening": {"drop": [as_inspected(label) for label in labels]}}


def rounded_up(value: float) -> float:
    """To two digits, and above the value."""
    step = 10 ** (math.floor(math.log10(value)) - 1)
    return float(f"{(math.floor(value / step + 1e-6) + 1) * step:.2g}")
