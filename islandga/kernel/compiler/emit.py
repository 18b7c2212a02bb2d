"""The Cython module of one model. ext/routines.pxd says what its functions do."""

from collections.abc import Iterable

from islandga.kernel.compiler.regroup import regroup
from islandga.kernel.compiler.statements import Statements, indented
from islandga.kernel.compiler.trace import trace
from islandga.models.model import Model
from islandga.models.nodes import MOST_ITERATIONS

_MODULE = """\
# Generated from the equations of {name}. Edit those, not this.
from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport INFINITY, NAN
from routines cimport Routines
from vector cimport *

cdef int prepare(const vec* card, const double* instance, vec* held, int* lanes,
                 vec* state) noexcept nogil:
{prepare}

cdef int respond(const vec* card, const double* instance, const double* volts, const vec* state,
                 int changed, vec* held, int* lanes, vec* result) noexcept nogil:
{respond}

cdef void improve(const vec* result, double first, vec* held, int* lanes,
                  vec* state) noexcept nogil:
{improve}

cdef Routines routines = Routines(
    held={held}, lanes={lanes}, states={states}, results={results}, most_iterations={iterations},
    prepare=prepare, respond=respond, improve=improve,
)
ROUTINES = PyCapsule_New(&routines, "islandga.routines", NULL)
CARD_INPUTS = tuple({card_inputs!r}.split())
INSTANCE_INPUTS = tuple({instance_inputs!r}.split())
QUANTITIES = tuple({quantities!r}.split())
"""


def cython_source(model: Model) -> str:
    traced = trace(model)
    invalid, unsolved, *results = regroup(
        [traced.invalid, traced.unsolved, *traced.results.values()]
    )
    equations = Statements([invalid, unsolved, *results])
    next_state = regroup(list(traced.next_state.values()))
    solver = Statements(next_state, equations.held_end, equations.lanes_end)
    return _MODULE.format(
        name=model.name,
        prepare=_body(
            equations.lines(per_point=False),
            _stores(traced.first_state, map(equations.value, traced.first_state.values())),
            [f"return true_lanes({equations.value(invalid)})"],
        ),
        respond=_body(
            equations.lines(per_point=True),
            _stores(traced.results, map(equations.value, results)),
            [f"return true_lanes({equations.value(unsolved)})"],
        ),
        improve=_body(
            solver.lines(per_point=False),
            solver.lines(per_point=True),
            _stores(traced.next_state, map(solver.value, next_state)),
        ),
        held=solver.held_end,
        lanes=solver.lanes_end,
        states=len(traced.first_state),
        results=len(traced.results),
        iterations=MOST_ITERATIONS,
        card_inputs=" ".join(traced.card_inputs),
        instance_inputs=" ".join(traced.instance_inputs),
        quantities=" ".join(traced.quantities),
    )


def _stores(places: Iterable[str], values: Iterable[str]) -> list[str]:
    return [f"{place} = {value}" for place, value in zip(places, values, strict=True)]


def _body(*parts: list[str]) -> str:
    return "\n".join(indented(line for part in parts for line in part))
