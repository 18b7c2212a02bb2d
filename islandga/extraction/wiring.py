"""How a measured curve drives a model's terminals."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from islandga.errors import InputError
from islandga.extraction.points import CAPACITANCE, Array, Kind
from islandga.measurements.curve import Curve, Drive
from islandga.models.model import Model

_CONDITIONS = {Drive.FLOATING: "floating", Drive.CURRENT: "forced"}
_SUBSTRATES = {"m": "e", "q": "s"}
"""By element: the terminal that is grounded where a file does not mention it."""


@dataclass(frozen=True)
class Wiring:
    kind: Kind
    bias: Array
    """[point, terminal]; a MOSFET's from its source."""
    measured: Mapping[str, Array]
    conditions: tuple[str, ...]
    """Such as `floating_b`."""
    high: tuple[str, ...] = ()
    low: tuple[str, ...] = ()


def wirings(curve: Curve, model: Model) -> list[Wiring]:
    """One for the currents and one for each capacitance; none if the model cannot be so driven."""
    needed = set(model.terminals) - {_SUBSTRATES.get(model.letter)}
    if not needed <= set(curve.terminals) or curve.swept not in model.terminals:
        return []
    base = Wiring(Kind.IV, _bias(curve, model), {}, _conditions(curve, model))
    found = [
        replace(
            base,
            kind=Kind.CV,
            measured={CAPACITANCE: curve.measured[name]},
            high=curve.tied_with(high),
            low=curve.tied_with(low),
        )
        for name, (high, low) in curve.probes.items()
    ]
    own = {f"i{each}" for each in model.terminals} | {f"v{c[-1]}" for c in base.conditions}
    if model.letter == "m" and "id" in curve.measured:
        own.remove("is")  # It only mirrors the others.
    if readings := {name: values for name, values in curve.measured.items() if name in own}:
        found.append(replace(base, kind=_kind(base, readings, model), measured=readings))
    return found


def conduction_sign(wiring: Wiring, model: Model) -> float:
    """Positive where a curve looks like that of an NMOS or an NPN, by its volts or its current."""
    column = {terminal: wiring.bias[:, n] for n, terminal in enumerate(model.terminals)}
    if {"d", "s"} <= column.keys():
        return float(np.sum(column["d"] - column["s"]))
    if "forced_b" in wiring.conditions:
        return float(np.sign(np.sum(column["b"])))
    return float(np.sign(np.nansum(wiring.measured.get("ib", np.zeros(1)))))


def _bias(curve: Curve, model: Model) -> Array:
    drives = curve.terminals
    table = np.zeros((len(curve), len(model.terminals)))
    for column, terminal in enumerate(model.terminals):
        if terminal in drives:
            table[:, column] = drives[terminal].values
            is_volts = drives[terminal].drive not in _CONDITIONS
            if is_volts and model.letter == "m" and "s" in drives:
                table[:, column] -= drives["s"].values
    return table


def _conditions(curve: Curve, model: Model) -> tuple[str, ...]:
    found = []
    for name in model.terminals:
        if name in curve.terminals and (state := _CONDITIONS.get(curve.terminals[name].drive)):
            if f"{state}_{name}" not in model.conditions:
                drive = "floats" if state == "floating" else "is driven by a current"
                raise InputError(
                    f"{curve.file}:{curve.line}: terminal {name} {drive}, which {model.name} "
                    "does not allow; choose another model, or leave the file out"
                )
            found.append(f"{state}_{name}")
    return tuple(found)


def _kind(wiring: Wiring, readings: Mapping[str, Array], model: Model) -> Kind:
    """A MOSFET's junction is measured with the gate at the body's potential, so no channel."""
    column = {terminal: wiring.bias[:, n] for n, terminal in enumerate(model.terminals)}
    if not {"d", "g", "s", "b"} <= column.keys() or "floating_b" in wiring.conditions:
        return Kind.IV
    gate_is_off = not (column["g"] - column["b"]).any()
    return Kind.JUNCTION if gate_is_off and "id" not in readings else Kind.IV
