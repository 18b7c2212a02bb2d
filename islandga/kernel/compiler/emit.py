"""Generation of a model's Cython module. ext/routines.pxd documents its interface."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from islandga.graph.symbols import Symbol
from islandga.kernel.compiler import code
from islandga.kernel.compiler.code import Code
from islandga.kernel.compiler.linearise import linearise
from islandga.kernel.compiler.statements import FunctionBody
from islandga.kernel.compiler.storage import Storage
from islandga.kernel.compiler.syntax import indented
from islandga.kernel.compiler.table import step_table
from islandga.kernel.compiler.trace import Trace, trace
from islandga.models.model import Model
from islandga.models.nodes import bracket

_MODULE = """\
# Generated from a model's equations. Edit those, not this.
from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport INFINITY, NAN
from routines cimport Routines
from vector cimport *

{functions}
cdef Routines routines = Routines(
    cache={cache}, flags={flags}, results={results}, quantities={quantity_count}, nodes={nodes},
    states={states}, bracket_iterations={iterations},
    {pointers},
)
ROUTINES = PyCapsule_New(&routines, "islandga.routines", NULL)
STEPS = bytes.fromhex("{steps}")
CONSTANTS = bytes.fromhex("{constants}")
EXPORTS = bytes.fromhex("{exports}")
OUTPUTS = bytes.fromhex("{outputs}")
LIMITS = bytes.fromhex("{limits}")
ENTRIES = bytes.fromhex("{entries}")
CARD_INPUTS = tuple({card_inputs!r}.split())
INSTANCE_INPUTS = tuple({instance_inputs!r}.split())
QUANTITIES = tuple({quantities!r}.split())
IN_SINGLE = {in_single}
"""
_FUNCTION = "cdef void {name}({arguments}, vec* cache, Lanes* flags) noexcept nogil:\n{body}\n"
_EVALUATE = "const double* volts, const vec* unknowns, const vec* state, int changed, vec* result"
_NEWTON = "const vec* volts, const vec* unknowns, int changed, vec* result"
_ARGUMENTS = {
    "general": _EVALUATE,
    "specialised": _EVALUATE,
    "newton": _NEWTON,
    "specialised_newton": _NEWTON,
    "chord": _NEWTON,
    "specialised_chord": _NEWTON,
    "begin": "const vec* near, const vec* middle, const vec* far, const double* weights, "
    "vec* state",
    "step": "const vec* result, vec* state",
}


class Source(NamedTuple):
    text: str
    """One text serves every instruction set and both precisions."""
    has_single: bool
    """Whether any card can run in single precision."""


def cython_source(model: Model) -> Source:
    traced = trace(model)
    graph, in_single = traced.invalid.graph, code.quantities_in_single(traced)
    codes, valid, entries = _codes(model, traced)
    first_flags = [traced.invalid, traced.has_active_nodes, traced.needs_newton, *valid]
    storage = Storage(graph, list(map(graph.lift, [*first_flags, *traced.active])))
    bodies = {
        name: FunctionBody(each.results, each.wanted, storage, each.in_single).lines()
        for name, each in codes.items()
    }
    if model.bracketed:
        first, stepped = code.bracket_code(model, traced)
        bodies |= {"begin": _update(first, storage), "step": _update(stepped, storage)}
    quantities = list(codes["general"].results.values())[: len(traced.quantities)]
    table = step_table(storage.exports, quantities, traced.volts)
    text = _MODULE.format(
        functions="\n".join(_function(name, lines) for name, lines in bodies.items()),
        pointers=", ".join(f"{name}={name if name in bodies else 'NULL'}" for name in _ARGUMENTS),
        **{name: array.hex() for name, array in table._asdict().items()},
        limits=np.array(model.node_limits, dtype=float).tobytes().hex(),
        entries=np.array(entries, dtype=np.intc).tobytes().hex(),
        cache=len(storage.cache),
        flags=len(storage.flags),
        results=max(len(each.results) for each in codes.values()),
        quantity_count=len(traced.quantities),
        nodes=len(model.nodes),
        states=len(bracket.State._fields),
        iterations=bracket.MAX_ITERATIONS,
        card_inputs=" ".join(traced.card_inputs),
        instance_inputs=" ".join(traced.instance_inputs),
        quantities=" ".join(traced.quantities),
        in_single=sum(1 << index for index in in_single),
    )
    return Source(text, has_single=bool(in_single))


def _codes(
    model: Model, traced: Trace
) -> tuple[dict[str, Code], list[Symbol | bool], list[tuple[int, int]]]:
    """The functions, when each of the specialised two is valid, and the Jacobian's entries."""
    codes, entries = {"general": code.general_code(model, traced)}, []
    optional = {
        "specialised": code.specialised_code(codes["general"], model, traced),
        "specialised_newton": None,
    }
    if traced.needs_newton is not False:
        linear = linearise(traced)
        codes["newton"], entries = code.newton_code(linear, traced), list(linear.entries)
        optional["specialised_newton"] = code.specialised_newton_code(linear, model, traced)
    codes |= {name: each[0] for name, each in optional.items() if each}
    for name in [name for name in codes if name.endswith("newton")]:
        codes[name.replace("newton", "chord")] = code.without_jacobian(codes[name], traced)
    return codes, [each[1] if each else False for each in optional.values()], entries


def _update(state: Mapping[str, Symbol], storage: Storage) -> list[str]:
    """A function body that updates the bracket's state. It reads all old values before writing."""
    temporaries = {target: storage.cache_slot(target) for target in state}
    stores = {temporaries[target]: value for target, value in state.items()}
    copies = (f"{target} = vec_copy({slot})" for target, slot in temporaries.items())
    return [*FunctionBody(stores, [storage.always] * len(stores), storage).lines(), *copies]


def _function(name: str, lines: Iterable[str]) -> str:
    body = "\n".join(indented(list(lines) or ["pass"]))
    return _FUNCTION.format(name=name, arguments=_ARGUMENTS[name], body=body)
