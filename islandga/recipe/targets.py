"""Retargeting: moving a card to given thresholds and drive currents.

The targets become curves: the card's own, shifted along the gate voltage and scaled until they
show the wanted figures. The fit then holds those figures, and keeps the shape as well as it can.
"""

from functools import partial

import numpy as np

from islandga.arrays import Array
from islandga.cards.model_card import ModelCard
from islandga.families import MOSFET
from islandga.measurements.dataset import Dataset
from islandga.measurements.in_memory import from_columns
from islandga.measurements.load import Screening, load
from islandga.points import figures_of_merit
from islandga.points.points import Dut
from islandga.recipe.card import given_card
from islandga.recipe.keys import Target
from islandga.recipe.model_source import source_of
from islandga.recipe.own_model import is_verilog_a
from islandga.recipe.request import Request

_LINEAR_VDS = 0.05
_STEPS = 201
_ITERATIONS = 30


def target_curves(request: Request) -> Dataset:
    recipe, locations = request.recipe, request.locations
    source = source_of(request) if is_verilog_a(recipe.model) else None
    card = given_card(request, None, source.model if source else None)
    if card is None or recipe.data or request.data_objects:
        raise locations.error(
            ("targets",), "targets adjust an existing card; give `card`, and no `data`"
        )
    model, polarity = card.evaluator.model, card.sets.first.polarity
    if model.family is not MOSFET:
        raise locations.error(("targets",), f"{model.name} has no threshold; give data instead")
    sources = []
    for number, target in enumerate(recipe.targets):
        if target.vth is not None and target.vth > 0 > polarity:
            raise locations.error(
                ("targets", number, "vth"), "a PMOS threshold is negative; add the sign"
            )
        celsius = target_temperature(target, recipe.temp)
        device = Dut("", {"w": target.w, "l": target.l, "temp": celsius})
        current = partial(_current, card, device, polarity)
        transform = _shift_and_scale(current, target, polarity, device.squares)
        if transform is None:
            raise locations.error(
                ("targets", number), "the card cannot be moved that far; check vdd"
            )
        gates, drains = np.meshgrid(np.linspace(0, target.vdd, _STEPS), [_LINEAR_VDS, target.vdd])
        amperes = transform[1] * current(gates.ravel() - transform[0], drains.ravel())
        columns = {"vg": gates.ravel(), "vd": drains.ravel(), "id": amperes}
        signed = {name: polarity * values for name, values in columns.items()}
        sizes = {"w": target.w, "l": target.l}
        name = f"target {number + 1}"
        sources.append(from_columns(signed, device=sizes, temp=celsius, bias={"vb": 0}, name=name))
    return load(sources, screening=Screening(enabled=False))


def target_temperature(target: Target, of_recipe: float | None) -> float:
    return next(each for each in (target.temp, of_recipe, 27.0) if each is not None)


def _current(card: ModelCard, device: Dut, polarity: int, gates: Array, drains: Array) -> Array:
    """All signed as for an NMOS."""
    drives = {"g": gates, "d": drains}
    columns = [drives.get(name, 0 * gates) for name in card.evaluator.model.terminals]
    return (
        polarity * card.evaluate(device.instance, polarity * np.column_stack(columns), ["id"])["id"]
    )


def _shift_and_scale(
    current: partial[Array], target: Target, polarity: int, squares: float
) -> tuple[float, float] | None:
    """The gate shift and current scale that meet a target. Omitted figures keep their values."""
    gates, supply = np.linspace(-target.vdd, 2 * target.vdd, 30 * _STEPS), np.array([target.vdd])
    linear = np.maximum.accumulate(
        np.log(np.maximum(current(gates, 0 * gates + _LINEAR_VDS), 1e-99))
    )

    def threshold(scale: float) -> float:
        level = np.log(figures_of_merit.THRESHOLD_CURRENT * squares / scale)
        return float(np.interp(level, linear, gates, left=np.nan, right=np.nan))

    vth = threshold(1.0) if target.vth is None else polarity * target.vth
    idsat = current(supply, supply)[0] if target.idsat is None else abs(target.idsat)
    shift, scale = 0.0, 1.0
    for _ in range(_ITERATIONS):
        shift = vth - threshold(scale)
        if not (0 < vth < target.vdd and idsat > 0 and np.isfinite(shift)):
            return None
        if not (reached := float(current(supply - shift, supply)[0])) > 0:
            return None
        scale = idsat / reached
    return shift, scale
