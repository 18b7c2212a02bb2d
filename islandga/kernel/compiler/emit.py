"""The Cython module of one model. ext/routines.pxd says what its functions do."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from islandga.kernel.compiler.regroup import regroup
from islandga.kernel.compiler.set_up import tabulate
from islandga.kernel.compiler.statements import Routine, Storage, indented
from islandga.kernel.compiler.symbols import CARD_LEVEL, Symbol
from islandga.kernel.compiler.trace import Trace, trace
from islandga.kernel.compiler.usual import Usual
from islandga.models.model import Model
from islandga.models.nodes.search import MOST_ITERATIONS
from islandga.models.nodes.state import any_of

_MODULE = """\
# Generated from a model's equations. Edit those, not this.
from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport INFINITY, NAN
from routines cimport Code, Routines
from vector cimport *

{functions}
cdef void rest(vec* held, Lanes* flags, vec* state) noexcept nogil:
{rest}

cdef Routines routines = Routines(
    held={held}, flags={flags}, states={states}, results={results}, nodes={nodes},
    handed_on={handed_on}, most_iterations={iterations}, rest=rest,
    general=Code(respond=general_respond, begin=general_begin, improve=general_improve),
    lean=Code(respond={lean}_respond, begin={lean}_begin, improve={lean}_improve),
)
ROUTINES = PyCapsule_New(&routines, "islandga.routines", NULL)
STEPS = bytes.fromhex("{steps}")
CONSTANTS = bytes.fromhex("{constants}")
EXPORTS = bytes.fromhex("{exports}")
CARD_INPUTS = tuple({card_inputs!r}.split())
INSTANCE_INPUTS = tuple({instance_inputs!r}.split())
QUANTITIES = tuple({quantities!r}.split())
IN_SINGLE = {in_single}
"""
_CODE = """\
cdef void {name}_respond(const double* volts, const vec* state, int changed,
        vec* held, Lanes* flags, vec* result) noexcept nogil:
    cdef const vec* unknowns = state
{respond}

cdef void {name}_begin(const vec* near, const vec* middle, const vec* far, const double* weights,
        vec* held, Lanes* flags, vec* state) noexcept nogil:
{begin}

cdef void {name}_improve(const vec* result, vec* held, Lanes* flags, vec* state) noexcept nogil:
{improve}
"""


class Source(NamedTuple):
    text: str
    """It serves every CPU level and both precisions."""
    has_single: bool
    """Whether single precision is of use for any card."""


class _Code(NamedTuple):
    """What the three functions of a `Code` store."""

    results: dict[str, Symbol]
    first_state: dict[str, Symbol]
    next_state: dict[str, Symbol]
    wanted: list[Symbol]
    """The condition under which each result is."""
    in_single: list[Symbol]
    """Those of these conditions that single precision serves."""

    def text(self, name: str, storage: Storage) -> str:
        return _CODE.format(
            name=name,
            respond=_body(Routine(self.results, self.wanted, storage, self.in_single).lines()),
            begin=_solver_body(self.first_state, storage),
            improve=_solver_body(self.next_state, storage),
        )


def cython_source(model: Model) -> Source:
    traced = trace(model)
    graph, in_single = traced.invalid.graph, _in_single(traced)
    restless = graph.lift(traced.restless)
    wanted = [graph.input(f"wanted[{i}]", CARD_LEVEL) > 0 for i in range(len(traced.quantities))]
    general = _Code(
        _regrouped(traced.results),
        _regrouped(traced.first_state),
        _regrouped(traced.next_state),
        wanted=[*wanted, *[restless] * (1 + len(model.nodes))],
        in_single=[wanted[index] for index in in_single],
    )
    codes, is_usual = {"general": general}, graph.lift(False)
    if model.examples:
        codes["lean"], is_usual = _lean(general, model, traced)
    storage = Storage(graph, [traced.invalid, restless, is_usual])
    text = _MODULE.format(
        functions="\n".join(code.text(name, storage) for name, code in codes.items()),
        lean=list(codes)[-1],
        rest=_solver_body(traced.at_rest, storage),
        **{
            name: table.hex()
            for name, table in tabulate(list(storage.exports.values()))._asdict().items()
        },
        held=len(storage.held),
        flags=len(storage.flags),
        nodes=len(model.nodes),
        handed_on=len(traced.at_rest),
        states=len(traced.first_state),
        results=len(traced.results),
        iterations=MOST_ITERATIONS,
        card_inputs=" ".join(traced.card_inputs),
        instance_inputs=" ".join(traced.instance_inputs),
        quantities=" ".join(traced.quantities),
        in_single=sum(1 << index for index in in_single),
    )
    return Source(text, has_single=bool(in_single))


def _lean(general: _Code, model: Model, traced: Trace) -> tuple[_Code, Symbol]:
    """The code for usual cards and the first quantity alone, and the condition for using it."""
    usual, count = Usual(model, traced), len(traced.quantities)
    always, results = traced.invalid.graph.lift(True), list(general.results.items())
    if usual.holds(np.logical_not(traced.restless)):
        code = _Code(usual.simplified(dict(results[:1])), {}, {}, [always], [always])
    else:
        solved = usual.simplified(dict([results[0], *results[count:]]))
        states = map(usual.simplified, (general.first_state, general.next_state))
        code = _Code(solved, *states, wanted=[always] * len(solved), in_single=[])
    is_alone = np.logical_not(any_of(general.wanted[1:count]))
    return code, usual.condition & is_alone & (always if code.in_single else traced.restless)


def _in_single(traced: Trace) -> list[int]:
    """The currents, if they can be had without solving. Charges are fitted by their differences."""
    currents = [index for index, name in enumerate(traced.quantities) if name.startswith("i")]
    return [] if traced.restless is True else currents


def _regrouped(stores: Mapping[str, Symbol]) -> dict[str, Symbol]:
    return dict(zip(stores, regroup(list(stores.values())), strict=True))


def _solver_body(state: Mapping[str, Symbol], storage: Storage) -> str:
    """A body that writes the solver's state, and reads all of the old one before it does."""
    changed = {place: value for place, value in state.items() if value.text != place}
    interim = {place: storage.hold(place) for place in changed}
    stores = {interim[place]: value for place, value in changed.items()}
    wanted = [_when_written(place, value, storage) for place, value in changed.items()]
    copies = []
    for (place, held), condition in zip(interim.items(), wanted, strict=True):
        test = f"if {storage.flag_from_set_up(('written', condition.number), condition)}: "
        copies.append(f"{'' if condition is storage.always else test}{place} = vec_copy({held})")
    return _body([*Routine(stores, wanted, storage).lines(), *copies])


def _when_written(place: str, value: Symbol, storage: Storage) -> Symbol:
    """A place that keeps its own value for some cards needs no writing for them."""
    if value.operation == "where":
        switch, if_true, _ = value.operands
        if switch.level == CARD_LEVEL and if_true.text == place:
            return value.graph.apply("logical_not", switch)
    return storage.always


def _body(lines: Iterable[str]) -> str:
    return "\n".join(indented(list(lines) or ["pass"]))
