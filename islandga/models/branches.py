"""A model's terminal currents and charges as branches, and those that conservation implies."""

from collections.abc import Mapping
from typing import NamedTuple

from islandga.models.model import Model
from islandga.models.parameters import Value


class Branch(NamedTuple):
    """A current into `terminal` and out of `common`, or a charge on one against the other."""

    kind: str
    """`i` or `q`."""
    terminal: str
    common: str
    value: Value


def reference_terminal(model: Model) -> str:
    """The terminal that is at 0 V in a fit."""
    reference = model.family.reference
    return reference if reference in model.terminals else model.terminals[0]


def branches(model: Model, quantities: Mapping[str, Value]) -> list[Branch]:
    """All currents and charges, each against the terminal that takes the rest."""
    known = _with_channel_charges(quantities)
    return [
        Branch(kind, terminal, common, known[kind + terminal])
        for kind in "iq"
        for common in [_common_terminal(model, kind, known)]
        for terminal in model.pins({})
        if terminal != common and kind + terminal in known
    ]


def with_implied(model: Model, quantities: Mapping[str, Value]) -> dict[str, Value]:
    """The quantities, and those that a simulator finds in their branches."""
    known, every = _with_channel_charges(quantities), branches(model, quantities)
    for kind in "iq":
        own = [branch for branch in every if branch.kind == kind]
        # A model that leaves out a third terminal's leakage does not claim that it is zero.
        if own and (kind == "q" or _is_main_path(model, own[0].common)):
            known.setdefault(kind + own[0].common, _rest(model, kind, own[0].common, known))
    if channel := [known[name] for name in ("qd", "qs") if name in known]:
        known.setdefault("qds", sum(channel[1:], channel[0]))
    return known


def _is_main_path(model: Model, terminal: str) -> bool:
    return terminal == model.family.reference or len(model.terminals) == 2


def _with_channel_charges(quantities: Mapping[str, Value]) -> dict[str, Value]:
    """Where `qds` is not partitioned, drain and source take half each."""
    known = dict(quantities)
    if "qds" in known:
        total = known["qds"]
        known.setdefault("qd", total - known["qs"] if "qs" in known else total / 2)
        known.setdefault("qs", total - known["qd"])
    return known


def _common_terminal(model: Model, kind: str, quantities: Mapping[str, Value]) -> str:
    """The first whose quantity is absent or implied. The gate mirrors a channel's charge."""
    reference = reference_terminal(model)
    gate = [model.family.control] if kind == "q" else []
    candidates = [each for each in (reference, *gate, *model.terminals) if each in model.terminals]
    for terminal in candidates:
        own = quantities.get(kind + terminal)
        if own is None or own is _rest(model, kind, terminal, quantities):
            return terminal
    return reference


def _rest(model: Model, kind: str, terminal: str, quantities: Mapping[str, Value]) -> Value:
    """Minus the sum over the other terminals. Equal symbols are one object."""
    others = (kind + each for each in model.pins({}) if each != terminal)
    first, *more = [quantities[name] for name in others if name in quantities] or [0.0]
    return -sum(more, first)
