"""The driver: runs a model's module over blocks of points, for many candidates.

It is compiled for each instruction set and precision. It does not check its arguments;
islandga.kernel.evaluator does. A tile is one SIMD vector of candidates. Every sum runs in row order
within one lane, so no result depends on the other candidates.
"""

cimport cython
from cpython.object cimport PyObject
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport INFINITY, NAN, fabs, isfinite, isnan, log, sqrt
from libc.string cimport memcpy, memset

from routines cimport *
from vector cimport *

include "memory.pxi"
include "folding.pxi"
include "plan.pxi"
include "set_up.pxi"
include "residuals.pxi"
include "residual_slopes.pxi"
include "block.pxi"
include "tape.pxi"
include "plans.pxi"
include "elimination.pxi"
include "linear_system.pxi"
include "newton.pxi"
include "sweep.pxi"
include "gram.pxi"
include "adjoint.pxi"

CANDIDATES_PER_TILE = LANES

# Single-precision outputs are accurate to about 1e-6, and a cost is needed to 1e-3.
cdef double MAX_CANCELLATION = 1e6


@cython.final
cdef class Call:
    """The arguments of one call, and its memory.

    A candidate is `card` with the entries `varied` taken from `values[group, candidate]`.
    """

    cdef Arena arena
    cdef SetUp set_up
    cdef Sweep sweep
    cdef Adjoint adjoint
    cdef Block* blocks
    cdef Accuracy accuracy
    cdef const double* values
    cdef Py_ssize_t block_count, candidates, columns, max_rows

    def __cinit__(self, Plans plans, list blocks, candidates):
        cdef Py_ssize_t index, points = 0, outputs = 0, slots = 0
        cdef Block* block
        values = candidates.values
        self.accuracy = APPROXIMATE if candidates.approximate else CLOSE
        self.arena, self.set_up, self.sweep = Arena(), SetUp(), Sweep()
        self.values, self.block_count = <double*> address(values), len(blocks)
        groups, self.candidates, self.columns = values.shape
        self.blocks = <Block*> self.arena.allocate(len(blocks) * sizeof(Block))
        for index in range(self.block_count):
            block = self.blocks + index
            block[0] = to_struct(blocks[index], plans.set_up(blocks[index].wanted))
            if groups == 1:
                block.group = 0
            points, slots = max(points, block.points), max(slots, block.set_up.slot_count)
            outputs = max(outputs, block.points * block.quantity_count)
            self.max_rows = max(self.max_rows, block.rows)
        self.sweep.open(self.arena, plans.module, points, outputs)
        self.set_up.open(self.arena, slots,
                         DOUBLE_LANES if self.candidates <= DOUBLE_LANES else LANES)

    cdef int open_tapes(self, Plans plans) except -1:
        cdef Py_ssize_t index
        for index in range(self.block_count):
            self.blocks[index].tapes = plans.tapes(self.blocks + index)
        self.adjoint = Adjoint()
        return self.adjoint.open(self.arena, self.blocks, self.block_count, self.candidates)

    cdef inline const double* values_of(self, const Block* block, Py_ssize_t tile) noexcept nogil:
        return self.values + (block.group * self.candidates + tile * LANES) * self.columns

    cdef int run_set_up(self, Block* block, Py_ssize_t tile) except -1 nogil:
        cdef Phase first = self.set_up.run(block.set_up, self.values_of(block, tile),
                                           self.candidates - tile * LANES, block.instance)
        self.set_up.export(first, self.sweep.cache, self.sweep.flags)
        if DOUBLE and self.sweep.flags[<int> HAS_ACTIVE_NODES] and block.predecessors == NULL:
            with gil:
                load_predictor(block)
        return 0

    cdef int all_costs(self, double* out) except -1 nogil:
        """Fill out[block, candidate]."""
        cdef Py_ssize_t tile, index
        for tile in range(tiles(self.candidates)):
            for index in range(self.block_count):
                self.run_set_up(self.blocks + index, tile)
                self.costs_of_tile(self.blocks + index,
                                   min(<Py_ssize_t> LANES, self.candidates - tile * LANES),
                                   out + index * self.candidates + tile * LANES)
        return 0

    cdef void costs_of_tile(self, const Block* block, Py_ssize_t count, double* out) noexcept nogil:
        cdef Lanes invalid = self.sweep.flags[<int> INVALID]
        cdef Lanes imprecise = 0 if DOUBLE else self.sweep.flags[<int> HAS_ACTIVE_NODES]
        cdef vec total = splat(0.0)
        cdef real[LANES] totals
        cdef Py_ssize_t lane
        if invalid | imprecise != ALL_LANES:
            self.sweep.solved = NULL
            self.sweep.run(block, invalid, self.accuracy)
            total = total_loss(block.row, block.rows, self.sweep.outputs)
            if not DOUBLE:
                imprecise |= ~true_lanes(self.is_precise(block, total))
        store(total, totals)
        for lane in range(count):
            if invalid >> lane & 1:
                out[lane] = INFINITY
            elif imprecise >> lane & 1:
                out[lane] = NAN
            else:
                out[lane] = INFINITY if isnan(totals[lane]) else totals[lane]

    cdef inline vec is_precise(self, const Block* block, vec total) noexcept nogil:
        cdef vec uncancelled = uncancelled_loss(block.row, block.rows, self.sweep.outputs)
        return vec_logical_and(
            vec_less(total, splat(INFINITY)),
            vec_less_equal(uncancelled, vec_multiply(total, splat(MAX_CANCELLATION))))

    cdef int all_grams(self, const Py_ssize_t* sums, vec* matrix, vec* scratch,
                       double* out) except -1 nogil:
        cdef Py_ssize_t index, size = self.candidates
        cdef Block* block
        memset(scratch, 0, scratch_size(size) * sizeof(vec))
        for index in range(self.block_count):
            block = self.blocks + index
            if not block.rows:
                pass
            elif block.tapes != NULL and self.adjoint.run(block, self.values_of(block, 0)):
                add_linear_rows(block, self.adjoint.jacobian, size, matrix, scratch)
            else:
                self.store_differences(block, matrix)
                add_products(matrix, block.rows, block.rows, size, scratch)
            if index + 1 == self.block_count or sums[index + 1] != sums[index]:
                flush_into(out + sums[index] * size * size, size, scratch)
        return 0

    cdef int store_differences(self, Block* block, vec* matrix) except -1 nogil:
        cdef Py_ssize_t tile
        for tile in range(tiles(self.candidates)):
            self.run_set_up(block, tile)
            self.sweep.run(block, 0, self.accuracy)
            store_residuals(block.row, block.rows, self.sweep.outputs, matrix + tile * block.rows)
        subtract_first_column(matrix, block.rows, self.candidates)
        return 0


def costs(plans, blocks, candidates, out):
    """out[block, candidate] = the total loss; infinite for an invalid candidate.

    It is NaN where single precision is not accurate enough.
    """
    cdef Call call = Call(plans, blocks, candidates)
    cdef double* found = <double*> address(out)
    cdef unsigned mode
    with nogil:
        mode = flush_subnormals()
        call.all_costs(found)
        restore_subnormals(mode)


def grams(plans, blocks, candidates, out, sums):
    """out[sums[block]] += A'A, in double precision only.

    Column 0 of A is candidate 0's residuals, and each other column is how that candidate's
    residuals differ from them. So A'A holds the normal equations of a Jacobian.
    """
    if not DOUBLE:
        raise NotImplementedError
    cdef Call call = Call(plans, blocks, candidates)
    cdef Py_ssize_t rows = max(call.max_rows, <Py_ssize_t> STRIP)
    cdef vec* matrix = call.arena.vectors(rows * tiles(call.candidates))
    cdef vec* scratch = call.arena.vectors(scratch_size(call.candidates))
    cdef double* found = <double*> address(out)
    cdef const Py_ssize_t* sum_indices = <Py_ssize_t*> address(sums)
    if candidates.first_order:
        call.open_tapes(plans)
    with nogil:
        call.all_grams(sum_indices, matrix, scratch, found)


def evaluate(plans, block, candidates, out):
    """out[point, quantity] = the output of the first candidate."""
    cdef Call call = Call(plans, [block], candidates)
    cdef double* found = <double*> address(out)
    cdef Py_ssize_t slot
    with nogil:
        call.run_set_up(call.blocks, 0)
        call.sweep.run(call.blocks, 0, FINAL)
        for slot in range(call.blocks.points * call.blocks.quantity_count):
            found[slot] = (<real*> &call.sweep.outputs[slot])[0]
