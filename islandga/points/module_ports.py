"""Where the ports of a Verilog-A module and the measured terminals differ."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from islandga.errors import InputError
from islandga.families import MOSFET, UNKNOWN
from islandga.measurements.curve import Curve
from islandga.models.model import Model

_V = TypeVar("_V")


def refuse_unknown_ports(model: Model, curves: Sequence[Curve]) -> None:
    if model.verilog_a and model.family is UNKNOWN:
        ports, measured = model.pins({}), curves[0].family.terminals
        example = ", ".join(f"{p}: {t}" for p, t in zip(ports, measured, strict=False))
        raise InputError(
            f"{model.verilog_a.path}: the names of its ports ({', '.join(ports)}) do not say which "
            f"terminals they are; put a line such as `terminals: {{{example}}}` in the recipe"
        )


def spare_ports(model: Model) -> list[str]:
    """Those that no measurement can name. They are held at the reference's potential."""
    family = model.family
    usual = {*family.terminals, family.substrate, *"b" * (family is MOSFET)}
    return [each for each in model.terminals if each not in usual] if model.verilog_a else []


def spare_port_notices(model: Model) -> list[str]:
    return [
        f"the port {port} of {model.name} is none of the measured terminals, and is tied to "
        f"{model.family.reference}; if it is one, say which under `terminals` in the recipe"
        for port in spare_ports(model)
    ]


def with_back_gate_as_body(curve: Curve, model: Model) -> Curve:
    """For a module with four terminals, and data that drive a back gate and no body."""
    is_fourth = model.verilog_a and "b" in model.terminals and "e" not in model.terminals
    if not (is_fourth and curve.family is MOSFET and "e" in curve.terminals):
        return curve
    if "b" in curve.terminals and "b" not in curve.assumed:
        return curve

    def renamed(values: Mapping[str, _V], kind: str) -> dict[str, _V]:
        kept = {name: each for name, each in values.items() if name != f"{kind}b"}
        return {f"{kind}b" if name == f"{kind}e" else name: each for name, each in kept.items()}

    def terminal(name: str) -> str:
        return "b" if name == "e" else name

    terminals = renamed(curve.terminals, "")
    return replace(
        curve,
        terminals={n: replace(t, tied_to=terminal(t.tied_to)) for n, t in terminals.items()},
        swept=terminal(curve.swept),
        measured=renamed(curve.measured, "i"),
        noises=renamed(curve.noises, "i"),
        probes={n: (terminal(high), terminal(low)) for n, (high, low) in curve.probes.items()},
        assumed=curve.assumed - {"b"},
    )
