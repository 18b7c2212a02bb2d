"""A MOSFET's currents, threshold and drive current, with its physical quantities shifted."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from islandga.analysis.comparison import Comparison, compare_card
from islandga.analysis.qa_grid import QaGrid
from islandga.arrays import Array
from islandga.cards.convert import check_rules
from islandga.cards.parameter_sets import PlainSets, Selected
from islandga.errors import InputError
from islandga.libraries.device import Corner, Request
from islandga.libraries.interpolation import Shepard, Size
from islandga.libraries.spread import Spread, spread_of
from islandga.libraries.typical import Typical
from islandga.libraries.varied_card import Shifts, VariedCard
from islandga.measurements.in_memory import from_columns
from islandga.measurements.load import Screening, load
from islandga.models.reference import broken_rules
from islandga.points.figures_of_merit import THRESHOLD_CURRENT
from islandga.points.points import FIN_WIDTH
from islandga.report.load import restore_data
from islandga.spice.library.bins import LIMITS

LINEAR_VDS = 0.05
_GATE_STEPS = 41
_BIN_MARGIN = 0.2


@dataclass(frozen=True, eq=False)
class Transistor:
    """Voltages and currents are signed as for an NMOS. Shifts of length and width are in metres."""

    request: Request
    typical: Typical

    @cached_property
    def spread(self) -> Spread:
        return spread_of(self.request, self.typical)

    @cached_property
    def interpolation(self) -> Shepard:
        return Shepard(self.spread.sizes)

    @cached_property
    def card(self) -> VariedCard:
        card = self.typical.varied(_with_margin(PlainSets(self.typical.card.sets.all)))
        needed = next(iter(card.variation.threshold or ()))
        if not all(needed in each.given for each in card.sets.all):
            raise self.request.error(f"a corner moves {needed}, which the card lacks; add it")
        return card

    @property
    def polarity(self) -> int:
        return self.card.sets.first.polarity

    @property
    def has_fins(self) -> bool:
        """Whether its model takes their number in place of a width."""
        names = self.typical.card.evaluator.model.instance.names
        return "nfin" in names and "w" not in names

    def stated(self, size: Size) -> dict[str, float]:
        """A size as its model takes it."""
        across = {"nfin": round(size[0] / FIN_WIDTH, 9)} if self.has_fins else {"w": size[0]}
        return across | {"l": size[1]}

    @cached_property
    def measured(self) -> Comparison | None:
        """The card on the data of its fit, if they are still there."""
        if self.typical.result is None:
            return None
        try:
            dataset = restore_data(self.typical.result, self.typical.folder)
            comparison = compare_card(self.typical.plain, dataset)
        except InputError:
            return None
        return comparison if QaGrid(comparison.points).has_channel else None

    @cached_property
    def comparison(self) -> Comparison:
        """What spans the checks' grid: the data, or else the card's curves at the given sizes."""
        if self.measured:
            return self.measured
        vdd, sources = self.spread.vdd, []
        gates, drains = np.meshgrid(np.linspace(0, vdd, _GATE_STEPS), [LINEAR_VDS, vdd])
        for number, (width, length) in enumerate(self.spread.sizes, 1):
            chosen = self.select((width, length), {})
            columns = {"vg": gates.ravel(), "vd": drains.ravel()}
            columns["id"] = self.current(chosen, columns["vg"], columns["vd"])
            sources.append(
                from_columns(
                    {name: self.polarity * each for name, each in columns.items()},
                    device=self.stated((width, length)),
                    temp=self.request.celsius,
                    bias={"vb": 0},
                    name=f"size {number}",
                )
            )
        return compare_card(self.typical.plain, load(sources, screening=Screening(enabled=False)))

    @cached_property
    def grid(self) -> QaGrid:
        return QaGrid(self.comparison.points, self.comparison.card.evaluator.model.isothermal)

    @cached_property
    def all_sizes(self) -> list[Size]:
        """Those of the spread, and then those of the grid."""
        on_grid = ((each.width, each.length) for each in self.grid.devices)
        return list(dict.fromkeys([*self.spread.sizes, *on_grid]))

    def check_sizes(self) -> None:
        """Refuse a size of the spread at which the card has no threshold."""
        for number, size in enumerate(self.spread.sizes):
            try:
                self.typical.plain.select(self.stated(size))
                check_rules(*self.select(size, {}), self.typical.card.place)
            except InputError as error:
                raise self.request.error(str(error), "spread", number) from None
            if not self.figures(size, {})[0] < self.spread.vdd:
                raise self.request.error(
                    "the card does not turn on below vdd at this size; check both", "spread", number
                )

    def broken_rules(self, shifts: Shifts) -> set[tuple[str, int]]:
        """Each as a device's label and the rule's number, along the grid's two smallest sides."""
        sizes = [(each.width, each.length) for each in self.grid.devices]
        smallest = np.min(sizes, axis=0)
        return {
            (device.label, number)
            for device, size in zip(self.grid.devices, sizes, strict=True)
            if (smallest == size).any()
            for number in broken_rules(*self.select(size, shifts, device.instance))
        }

    def select(
        self, size: Size, shifts: Shifts, instance: Mapping[str, float] | None = None
    ) -> Selected:
        width = size[0] + (0.0 if self.has_fins else shifts.get("width", 0.0))
        made = {"temp": self.request.celsius, **(instance or {}), **self.typical.own_parameters}
        made |= self.stated((width, size[1] + shifts.get("length", 0.0)))
        return self.card.moved(self.card.sets.select(made, self.request.name)[0], shifts), made

    def current(self, chosen: Selected, gates: Array, drains: Array) -> Array:
        evaluator, drives = self.typical.card.evaluator, {"g": gates, "d": drains}
        volts = {t: self.polarity * drives.get(t, 0 * gates) for t in evaluator.model.terminals}
        return self.polarity * evaluator.evaluate(*chosen, volts, ["id"])["id"]

    @np.errstate(all="ignore")
    def speed(self, corner: Corner) -> int:
        return corner.nmos if self.polarity > 0 else corner.pmos

    def figures(
        self, size: Size, shifts: Shifts, instance: Mapping[str, float] | None = None
    ) -> Array:
        """Vth at a constant current, and the logarithm of Idsat. NaN if there is none."""
        chosen, vdd = self.select(size, shifts, instance), self.spread.vdd
        level = np.log(THRESHOLD_CURRENT * size[0] / size[1])
        gates = np.linspace(-vdd, 2 * vdd, _GATE_STEPS)
        for _ in range(2):
            drains = np.append(np.full(_GATE_STEPS, LINEAR_VDS), vdd)
            *linear, idsat = np.log(self.current(chosen, np.append(gates, vdd), drains))
            # From above, since leakage can cross the level too.
            below = np.flatnonzero(~(np.array(linear) >= level))
            if not len(below) or below[-1] == _GATE_STEPS - 1:
                return np.array([np.nan, idsat])
            cell = slice(below[-1], below[-1] + 2)
            vth = np.interp(level, linear[cell], gates[cell])
            gates = np.linspace(gates[cell][0], gates[cell][1], _GATE_STEPS)
        return np.array([vth, idsat])

    def slopes(self, size: Size, shifts: Shifts, steps: Shifts) -> Array:
        """[figure, quantity]: the change of the figures over each step, by central differences."""
        sides = [
            [self.figures(size, {**shifts, k: shifts.get(k, 0.0) + sign * v}) for sign in (1, -1)]
            for k, v in steps.items()
        ]
        return np.array([(above - below) / 2 for above, below in sides]).T


def _with_margin(sets: PlainSets) -> PlainSets:
    """The outer bins grow, so that they hold their smallest and largest device at a corner."""
    if len(sets.all) == 1:
        return sets
    found = list(sets.all)
    for name in LIMITS:
        pick, sign = (min, -1) if name.endswith("min") else (max, 1)
        edge = pick(each.given[name] for each in found)
        moved = {name: edge * (1 + sign * _BIN_MARGIN)}
        found = [each.updated(moved) if each.given[name] == edge else each for each in found]
    return replace(sets, all=tuple(found))
