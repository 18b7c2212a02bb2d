"""How a measured curve drives a model's terminals."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from islandga.arrays import Array
from islandga.errors import InputError
from islandga.families import DIODE, PASSIVES, Family, family_of
from islandga.measurements.curve import Curve, Drive
from islandga.models.model import Model
from islandga.points.module_ports import spare_ports
from islandga.quantities import CAPACITANCE, Kind

_CONDITIONS = {Drive.FLOATING: "floating", Drive.CURRENT: "forced"}


@dataclass(frozen=True)
class TerminalMap:
    kind: Kind
    bias: Array
    """[point, terminal], relative to the source, the emitter or the cathode."""
    swept: str
    measured: Mapping[str, Array]
    conditions: tuple[str, ...]
    """Such as `floating_b`."""
    high: tuple[str, ...] = ()
    low: tuple[str, ...] = ()


def terminal_maps(curve: Curve, model: Model, *, is_junction: bool) -> list[TerminalMap]:
    """One for the currents and one for each capacitance; none if the model cannot be so driven."""
    family = family_of(model.terminals)
    needed = set(model.terminals) - {family.substrate, *spare_ports(model)}
    if not needed <= set(curve.terminals) or curve.swept not in model.terminals:
        return []
    if not _is_its_kind(curve, model):
        return []
    zero = _reference_volts(curve, family)
    bias = _bias(curve, model, zero)
    base = TerminalMap(
        Kind.IV, bias, _swept(curve, model, bias, is_junction), {}, _conditions(curve, model)
    )
    found = [
        replace(
            base,
            kind=Kind.JUNCTION_CV if is_junction else Kind.CV,
            measured={CAPACITANCE: curve.measured[name]},
            high=curve.tied_with(high),
            low=curve.tied_with(low),
        )
        for name, (high, low) in curve.probes.items()
        if {high[0], low[0]} <= set(model.terminals)
    ]
    if readings := _readings(curve, model, base.conditions, zero):
        found.append(_of_junction(base, curve) if is_junction else replace(base, measured=readings))
    return found


def _is_its_kind(curve: Curve, model: Model) -> bool:
    """Passives have a diode's terminals. A user's model with W and L may describe either."""
    if model.family in PASSIVES:
        return curve.family is model.family
    return curve.family not in PASSIVES or {"w", "l"} <= set(model.instance.names)


def _of_junction(base: TerminalMap, curve: Curve) -> TerminalMap:
    """A junction's current as Ib, since the model's Id would include the channel's."""
    current = curve.measured[curve.primary] * (1.0 if curve.primary == "ib" else -1.0)
    return replace(base, kind=Kind.JUNCTION_IV, measured={"ib": current})


def _reference_volts(curve: Curve, family: Family) -> Array | float:
    reference = curve.terminals.get(family.reference)
    return 0.0 if reference is None or reference.drive in _CONDITIONS else reference.values


def _bias(curve: Curve, model: Model, zero: Array | float) -> Array:
    table = np.zeros((len(curve), len(model.terminals)))
    for column, name in enumerate(model.terminals):
        if terminal := curve.terminals.get(name):
            table[:, column] = terminal.values - (0.0 if terminal.drive in _CONDITIONS else zero)
    # Round to 1 pV, so that the subtraction's rounding error does not depend on the ground.
    rounded, conditions = table.round(12) + 0.0, _conditions(curve, model)
    is_volts = [f"forced_{name}" not in conditions for name in model.terminals]
    return rounded if all(is_volts) else np.where(is_volts, rounded, table)


def _swept(curve: Curve, model: Model, bias: Array, is_junction: bool) -> str:
    """Where the reference itself was swept, the others move: a junction's body, else the gate."""
    own = bias[:, model.terminals.index(curve.swept)]
    if own[0] != own[-1]:
        return curve.swept
    moves = dict(zip(model.terminals, np.ptp(bias, axis=0) > 0, strict=True))
    candidates = (curve.swept, *"b" * is_junction, *reversed(moves))
    return next((name for name in candidates if moves.get(name)), curve.swept)


def _readings(
    curve: Curve, model: Model, conditions: tuple[str, ...], zero: Array | float
) -> dict[str, Array]:
    measured = curve.measured
    volts = {name: measured[name] - zero for c in conditions if (name := f"v{c[-1]}") in measured}
    currents = {name: measured[name] for t in model.terminals if (name := f"i{t}") in measured}
    if family_of(model.terminals) is DIODE and currents:
        # Both read the same current, and the sweeping SMU reads it best.
        own = f"i{curve.swept}" if f"i{curve.swept}" in currents else next(iter(currents))
        return volts | {"ip": currents[own] if own == "ip" else -currents[own]}
    if "id" in currents:
        currents.pop("is", None)  # It only mirrors the others.
    return volts | currents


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
