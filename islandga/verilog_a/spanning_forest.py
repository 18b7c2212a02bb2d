"""The choice of the branches that tie each internal node to a terminal or to ground.

Any choice gives the same currents. It decides the first guess, and which terminal has a node's
charge, so a node should hang from the branch that conducts best.
"""

from collections.abc import Sequence

import numpy as np

from islandga.arrays import Array
from islandga.graph.folding import as_known, is_number
from islandga.graph.program import Program
from islandga.graph.symbols import Symbol
from islandga.models.parameters import Value
from islandga.verilog_a.circuit import (
    GROUND,
    MULTIPLIER,
    TEMPERATURE,
    Circuit,
    Source,
    is_probe,
    potential_input,
    probed,
)

_MAX_DEPTH = 8
"""How many operations deep a flow is searched for its branch's voltage."""
_TEST_VOLTS = 1e-3
_LEAKAGE_SIEMENS = 1e-6


def spanning_forest(
    circuit: Circuit, sources: Sequence[Source]
) -> dict[int, tuple[int, int | None]]:
    """The parent and the tree branch of each internal node, parents first (Prim's algorithm)."""
    conductances = _conductances(circuit, sources)
    ranks = map(_rank, sources, circuit.branches, conductances)
    ranked = sorted((rank, number) for number, rank in enumerate(ranks) if rank is not None)
    reached = {GROUND, *circuit.terminals}
    tree: dict[int, tuple[int, int | None]] = {}
    while left := [node for node in range(len(circuit.nodes)) if node not in reached]:
        crossing = (n for _, n in ranked if len(reached.intersection(circuit.branches[n])) == 1)
        branch = next((n for n in crossing if len(set(circuit.branches[n])) == 2), None)
        parent, child = (GROUND, left[0]) if branch is None else circuit.branches[branch]
        if child in reached:
            parent, child = child, parent
        tree[child] = parent, branch
        reached.add(child)
    return tree


def _rank(source: Source, ends: Sequence[int], conductance: float) -> tuple[int, float] | None:
    """Potential sources first, then switches, then resistors, and then whatever else conducts."""
    if isinstance(source.is_potential, Symbol):
        return 1, 0.0
    if source.is_potential:
        return 0, 0.0
    if is_number(source.flow, 0):
        return None
    is_resistor = _is_proportional(source.flow, potential_input(max(ends), min(ends)), _MAX_DEPTH)
    if np.isnan(conductance):
        return 2 if is_resistor else 3, 0.0
    return 2 if is_resistor and conductance > _LEAKAGE_SIEMENS else 3, -conductance


@np.errstate(all="ignore")
def _conductances(circuit: Circuit, sources: Sequence[Source]) -> Array:
    """At zero bias with the default card, from raising each of a branch's ends in turn."""
    defaults = {each.name: each.default or 0.0 for each in circuit.parameters}
    defaults |= {TEMPERATURE: 300.0, MULTIPLIER: 1.0}
    count = len(circuit.nodes)
    potentials = _TEST_VOLTS * np.eye(count, count + 1)  # [node, case]; the last case is zero bias.

    def value_of(name: str) -> Value:
        if not is_probe(name):
            return np.float64(defaults.get(name, 0.0))
        where = probed(name)
        return potentials[where[0]] - potentials[where[1]] if where[1:] else 0.0

    flows = np.broadcast_arrays(potentials[0], *Program.of(s.flow for s in sources).run(value_of))
    changes = (abs(f[ends] - f[-1]) for f, ends in zip(flows[1:], circuit.branches, strict=True))
    return np.array([each.min() / _TEST_VOLTS for each in changes])


def _is_proportional(value: Value, probe: str, depth: int) -> bool:
    value = as_known(value)
    if not isinstance(value, Symbol):
        return bool(value == 0)
    if value.operation == "input" or not depth:
        return value.text == probe
    found = [_is_proportional(each, probe, depth - 1) for each in value.operands]
    match value.operation:
        case "negative" | "divide":
            return found[0]
        case "multiply":
            return any(found)
        case "add" | "subtract":
            return all(found)
        case "where":
            return all(found[1:])
    return False
