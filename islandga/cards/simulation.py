"""A card's currents, conductances, charges and capacitances at given sizes and biases."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from islandga.arrays import Array
from islandga.cards.convert import check_choices, check_rules
from islandga.cards.operating_points import operating_points
from islandga.errors import InputError, UnknownKeyError, quote, suggest
from islandga.formatting import counted
from islandga.notebook import Displayed, View
from islandga.plots.sweeps import sweep_figure
from islandga.quantities import capacitance_between

if TYPE_CHECKING:
    import matplotlib.figure
    import pandas as pd

    from islandga.cards.model_card import ModelCard
    from islandga.plots.draw import Drawing

_STEP = 1e-5
"""Volts. Small against kT/q, and large against the tolerance of internal nodes."""


class Simulation(Displayed, Mapping[str, Array]):
    """What `ModelCard.simulate` returns: an array by name, each in the shape of the inputs.

    A quantity is computed when it is first read. It is NaN where the model has no solution.
    """

    PUBLIC = ("get", "items", "keys", "plot", "to_frame", "values")

    def __init__(self, card: "ModelCard", keywords: Mapping[str, Any]) -> None:
        self._card, self._model = card, card.evaluator.model
        self._points = operating_points(self._model, keywords)
        self._known: dict[str, Array] = {}
        for instance, _ in self._points.devices:
            check_rules(*card.select(instance), card.place)

    def __getitem__(self, name: str) -> Array:
        if name in self._points.inputs:
            return self._points.inputs[name].copy()
        if name not in self._known:
            if name not in self._outputs:
                raise UnknownKeyError(self._absence(name))
            self._known[name] = self._outputs[name]().reshape(self._points.shape)
        return self._known[name].copy()

    def __iter__(self) -> Iterator[str]:
        return iter([*self._points.inputs, *self._outputs])

    def __len__(self) -> int:
        return len(self._points.inputs) + len(self._outputs)

    def __contains__(self, name: object) -> bool:
        return name in self._points.inputs or name in self._outputs

    def to_frame(self, *quantities: str) -> "pd.DataFrame":
        """A row for each point: the inputs, and some quantities or all."""
        import pandas as pd

        return pd.DataFrame(self.columns(quantities or list(self._outputs)))

    def plot(self, *quantities: str) -> "matplotlib.figure.Figure":
        """Quantities against the input along the last axis: by default, current and slopes."""
        return self.drawing(quantities)

    # The rest is internal.

    @property
    def faults(self) -> list[str]:
        return self._card.faults(instance for instance, _ in self._points.devices)

    def drawing(self, quantities: Sequence[str]) -> "Drawing":
        from islandga.plots.draw import draw

        family = self._model.family
        usual = [n for n in (*family.currents, *family.conductances) if n in self._outputs]
        outputs = {name: self[name] for name in quantities or usual[:3] or self.dc_quantities[:1]}
        return draw(sweep_figure(self._card.name, self._points.inputs, outputs))

    @property
    def dc_quantities(self) -> list[str]:
        """For a device that has none, its capacitance."""
        return [name for name in self._outputs if name[0] not in "qc"] or self._capacitances[:1]

    @property
    def _capacitances(self) -> list[str]:
        return [name for name in self._outputs if name[0] == "c"]

    def columns(self, quantities: Sequence[str]) -> dict[str, Array]:
        return {name: self[name].ravel() for name in (*self._points.inputs, *quantities)}

    @cached_property
    def _outputs(self) -> dict[str, Callable[[], Array]]:
        model, conditions = self._model, self._points.conditions
        held = [t for t in reversed(model.terminals) if not any(c[-1] == t for c in conditions)]
        computed = [
            name
            for name in self._card.evaluator.quantities
            if name not in self._points.inputs
            and not (name[0] == "v" and name[1:] in held)
            and not (name[0] == "q" and self._why_no_charges)
            and name[0] != "c"
        ]
        direct = {name: partial(self._evaluate, name) for name in computed}
        main = model.family.main_current
        conductances = {
            name: partial(self._derivative, main, terminal)
            for name, terminal in model.family.conductances.items()
            if terminal in held and main in computed
        }
        capacitances = {
            f"c{row}{column}": partial(self._capacitance, row, column)
            for row, column in product(held, repeat=2)
            if f"q{row}" in computed or model.has_capacitors
        }
        outputs = {**direct, **conductances, **capacitances}
        return dict(sorted(outputs.items(), key=lambda each: "ivgqc".index(each[0][0])))

    @cached_property
    def _why_no_charges(self) -> str:
        if not any(name[0] == "q" for name in self._card.evaluator.quantities):
            has = "capacitances, but no charges" if self._model.has_capacitors else ""
            return f"{self._model.name} has {has or 'no charges or capacitances'}"
        try:
            for instance, _ in self._points.devices:
                chosen = self._card.select(instance)[0]
                check_choices(chosen, chosen.version.unsupported_for_charges, self._place)
        except InputError as error:
            return str(error)
        return ""

    def _place(self, _parameter: str) -> str:
        return self._card.place

    def _absence(self, name: object) -> str:
        lacking = ("q",) if self._model.has_capacitors else ("q", "c")
        if str(name)[:1] in lacking and self._why_no_charges:
            return f"no {quote(name)}: {self._why_no_charges}"
        hint = suggest(str(name), self, f"use one of {', '.join(self._outputs)}")
        return f"unknown quantity {quote(name)}; {hint}"

    def _evaluate(self, quantity: str, offset: Array | float = 0.0) -> Array:
        bias = self._points.bias + offset
        values = np.empty(len(bias))
        for instance, points in self._points.devices:
            values[points] = self._card.evaluate(instance, bias[points], [quantity])[quantity]
        return values

    def _capacitance(self, row: str, column: str) -> Array:
        """SPICE's signs: dQi/dVj on the diagonal, and -dQi/dVj off it."""
        if self._model.has_capacitors:
            others = set(self._model.terminals) - {row} if row == column else column
            return self._evaluate(capacitance_between(row, others))
        return self._derivative(f"q{row}", column) * (1.0 if row == column else -1.0) + 0.0

    def _derivative(self, quantity: str, terminal: str) -> Array:
        """By finite differences of second order: central, or one-sided beside a kink."""
        side = self._side_of_kink(terminal)
        step = _STEP * (np.array(self._model.terminals) == terminal)
        below, above = (self._evaluate(quantity, (side + n)[:, None] * step) for n in (-1, 1))
        slope: Array = (above - below) / (2 * _STEP)
        if side.any():
            middle = self._evaluate(quantity, side[:, None] * step)
            slope -= side * (above - 2 * middle + below) / _STEP
        return slope

    def _side_of_kink(self, terminal: str) -> Array:
        """+1 or -1 where a step would make drain and source swap roles: the way to step instead.

        At Vds = 0 that is the forward side, as in the simulator.
        """
        pair, bias = self._model.family.interchangeable, self._points.bias
        if terminal not in pair:
            return np.zeros(len(bias))
        drain, source = (bias[:, self._model.terminals.index(each)] for each in pair)
        sign = np.where(drain == source, self._card.sets.first.polarity, np.sign(drain - source))
        away: Array = sign * (1.0 if terminal == pair[0] else -1.0)
        return np.where(np.abs(drain - source) <= _STEP, away, 0.0)

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    def _view(self) -> View:
        title = f"{self._card.name} at {counted(len(self._points.bias), 'point')}"
        inputs = ", ".join(
            f"{name} = " + " to ".join(dict.fromkeys(f"{v:g}" for v in (each.min(), each.max())))
            for name, each in self._points.inputs.items()
        )
        return View(title, [inputs, f"Quantities: {' '.join(self._outputs)}"])
