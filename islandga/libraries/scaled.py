"""The base of devices whose corners are stated factors: diodes, bipolars and passives."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from islandga.libraries.device import SIGMAS, Corner, Request
from islandga.libraries.expressions import Term, linear
from islandga.libraries.monte_carlo import draw_name
from islandga.libraries.varied_card import THRESHOLD
from islandga.report.verdict.finding import Finding
from islandga.spice.netlist import Draw, Item, Subcircuit

_WHEN_FAST = {"current": 1, "gain": 1, "resistance": -1, "capacitance": -1}


@dataclass(frozen=True, eq=False)
class ScaledDevice(ABC):
    """It is fast in ff and slow in ss, and typical in the mixed corners."""

    request: Request

    @property
    def name(self) -> str:
        return self.request.name

    @property
    @abstractmethod
    def quantities(self) -> list[str]:
        """The keys of `variation` that it has."""

    @abstractmethod
    def subcircuit(self, shifts: Mapping[str, Term], has_mismatch: bool) -> Subcircuit:
        """`shifts` are the logarithms of the factors."""

    @property
    def limits(self) -> dict[str, float]:
        return self.request.entry.variation.model_dump(exclude_none=True)

    def shifts(self, corner: Corner) -> dict[str, float]:
        return {k: math.log1p(corner.shared * _WHEN_FAST[k] * v) for k, v in self.limits.items()}

    def at_corner(self, corner: Corner, has_mismatch: bool) -> list[Item]:
        return [self.subcircuit(self.shifts(corner), has_mismatch)]

    def monte_carlo(self) -> list[Item]:
        draws = {name: draw_name(name, self.name) for name in self.limits}
        shifts = {k: linear({draws[k]: v / SIGMAS}) for k, v in self.limits.items()}
        return [*map(Draw, draws.values()), self.subcircuit(shifts, True)]

    def findings(self) -> Iterator[Finding]:
        if not self.limits:
            step = f"State `variation`, such as {{{self.quantities[0]}: 0.1}}"
            yield Finding("Variation", "warn", "It is typical in every section", step)
            return
        parts = [f"{name} {_in_words(name, self.limits.get(name))}" for name in self.quantities]
        yield Finding("Variation", "pass", f"Three sigma: {', '.join(parts)}")


def _in_words(quantity: str, limit: float | None) -> str:
    if limit is None:
        return "none"
    return f"{limit:g} V" if quantity == THRESHOLD else f"{100 * limit:g} %"
