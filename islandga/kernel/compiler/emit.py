"""The Cython module of one model. ext/routines.pxd says what its functions do."""

from collections.abc import Iterable, Mapping

from islandga.kernel.compiler.regroup import regroup
from islandga.kernel.compiler.statements import Statements, indented
from islandga.kernel.compiler.symbols import Symbol
from islandga.kernel.compiler.trace import trace
from islandga.models.model import Model
from islandga.models.nodes.search import MOST_ITERATIONS

_MODULE = """\
# Generated from the equations of {name}. Edit those, not this.
from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport INFINITY, NAN
from routines cimport Routines
from vector cimport *

cdef int prepare(const vec* card, const double* instance, vec* held, int* lanes,
                 vec* rest) noexcept nogil:
{prepare}

cdef void begin(const vec* near, const vec* middle, const vec* far, const double* weights,
                vec* held, int* lanes, vec* state) noexcept nogil:
{begin}

cdef int respond(const vec* card, const double* instance, const double* volts, const vec* state,
                 int changed, vec* held, int* lanes, vec* result) noexcept nogil:
{respond}

cdef void improve(const vec* result, vec* held, int* lanes, vec* state) noexcept nogil:
{improve}

cdef Routines routines = Routines(
    held={held}, lanes={lanes}, states={states}, results={results}, nodes={nodes},
    handed_on={handed_on}, most_iterations={iterations},
    prepare=prepare, begin=begin, respond=respond, improve=improve,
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
    begin, beginning = _state_routine(traced.first_state, after=equations)
    improve, improving = _state_routine(traced.next_state, after=beginning)
    return _MODULE.format(
        name=model.name,
        prepare=_body(
            equations.lines(per_point=False),
            _stores(traced.at_rest, map(equations.value, traced.at_rest.values())),
            [f"return true_lanes({equations.value(invalid)})"],
        ),
        respond=_body(
            equations.lines(per_point=True),
            _stores(traced.results, map(equations.value, results)),
            [f"return true_lanes({equations.value(unsolved)})"],
        ),
        begin=begin,
        improve=improve,
        held=improving.held_end,
        lanes=improving.lanes_end,
        nodes=len(model.nodes),
        handed_on=len(traced.at_rest),
        states=len(traced.first_state),
        results=len(traced.results),
        iterations=MOST_ITERATIONS,
        card_inputs=" ".join(traced.card_inputs),
        instance_inputs=" ".join(traced.instance_inputs),
        quantities=" ".join(traced.quantities),
    )


def _state_routine(state: Mapping[str, Symbol], after: Statements) -> tuple[str, Statements]:
    """A body that writes the solver's state, and reads all of the old one before it does."""
    roots = regroup(list(state.values()))
    statements = Statements(roots, after.held_end, after.lanes_end)
    names = [f"new{index}" for index in range(len(roots))]
    body = _body(
        [f"cdef vec {name}" for name in names],
        statements.lines(per_point=False),
        statements.lines(per_point=True),
        _stores(names, map(statements.value, roots)),
        _stores(state, names),
    )
    return body, statements


def _stores(places: Iterable[str], values: Iterable[str]) -> list[str]:
    return [f"{place} = {value}" for place, value in zip(places, values, strict=True)]


def _body(*parts: list[str]) -> str:
    return "\n".join(indented(line for part in parts for line in part))
