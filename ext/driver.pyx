"""The driver: runs a model's module over blocks of points, for many candidates.

It is compiled for each instruction set and precision. It does not check its arguments;
islandga.kernel.evaluator does. A tile is one SIMD vector of candidates. Every sum runs in row order
within one lane, so no result depends on the other candidates.
"""

cimport cython
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport INFINITY, NAN, isnan
from libc.string cimport memset

from routines cimport *
from vector cimport *

include "memory.pxi"
include "set_up.pxi"
include "residuals.pxi"
include "block.pxi"
include "elimination.pxi"
include "linear_system.pxi"
include "newton.pxi"
include "sweep.pxi"
include "gram.pxi"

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
    cdef Block* blocks
    cdef Accuracy accuracy
    cdef const double* values
    cdef Py_ssize_t block_count, candidates, max_rows

    def __cinit__(self, module, list blocks, candidates):
        cdef Py_ssize_t index, points = 0, outputs = 0
        cdef Block* block
        card, varied, values = candidates.card, candidates.varied, candidates.values
        self.accuracy = APPROXIMATE if candidates.approximate else CLOSE
        self.arena, self.set_up, self.sweep = Arena(), SetUp(), Sweep()
        self.values, self.candidates = <double*> address(values), values.shape[1]
        self.block_count = len(blocks)
        self.blocks = <Block*> self.arena.allocate(len(blocks) * sizeof(Block))
        for index in range(self.block_count):
            block = self.blocks + index
            block[0] = to_struct(blocks[index])
            if len(values) == 1:
                block.group = 0
            points = max(points, block.points)
            outputs = max(outputs, block.points * block.quantity_count)
            self.max_rows = max(self.max_rows, block.rows)
        self.sweep.open(self.arena, module, points, outputs)
        self.set_up.open(self.arena, module, card, varied, self.sweep.cache, self.sweep.flags)

    cdef unsigned long long next_mask(self, unsigned long long last) noexcept nogil:
        """The smallest quantity mask above `last` among the blocks, or 0.

        Blocks with the same mask share a set-up plan. Masks go in ascending order, so that no sum
        depends on which other blocks are in the call.
        """
        cdef unsigned long long found = 0, wanted
        cdef Py_ssize_t index
        for index in range(self.block_count):
            wanted = self.blocks[index].wanted
            if wanted > last and (wanted < found or not found):
                found = wanted
        return found

    cdef void load(self, Py_ssize_t group, Py_ssize_t tile) noexcept nogil:
        cdef Py_ssize_t first = group * self.candidates + tile * LANES
        self.set_up.load(self.values + first * self.set_up.column_count,
                         self.candidates - tile * LANES)

    cdef void all_costs(self, double* out) noexcept nogil:
        """Fill out[block, candidate]. A block without rows only checks rules, so any plan does."""
        cdef unsigned long long wanted = self.next_mask(0)
        cdef Py_ssize_t index
        for index in range(self.block_count):
            self.blocks[index].wanted = self.blocks[index].wanted or wanted
        self.costs_of_mask(wanted, out)
        while self.next_mask(wanted):
            wanted = self.next_mask(wanted)
            self.costs_of_mask(wanted, out)

    cdef void costs_of_mask(self, unsigned long long wanted, double* out) noexcept nogil:
        cdef Py_ssize_t tile, index, loaded
        cdef const Block* block
        self.set_up.plan(wanted)
        for tile in range(tiles(self.candidates)):
            loaded = -1
            for index in range(self.block_count):
                block = self.blocks + index
                if block.wanted != wanted:
                    continue
                if block.group != loaded:
                    loaded = block.group
                    self.load(loaded, tile)
                self.costs_of_tile(block, min(<Py_ssize_t> LANES, self.candidates - tile * LANES),
                                   out + index * self.candidates + tile * LANES)

    cdef void costs_of_tile(self, const Block* block, Py_ssize_t count, double* out) noexcept nogil:
        self.set_up.run(block.instance)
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

    cdef void grams_of_mask(self, unsigned long long wanted, const Py_ssize_t* sums, vec* matrix,
                            vec* scratch, double* out) noexcept nogil:
        cdef Py_ssize_t tile, index, size = self.candidates, current = -1
        cdef const Block* block
        self.set_up.plan(wanted)
        for index in range(self.block_count):
            block = self.blocks + index
            if block.wanted != wanted:
                continue
            if current != -1 and current != sums[index]:
                flush_into(out + current * size * size, size, scratch)
            current = sums[index]
            for tile in range(tiles(size)):
                self.load(block.group, tile)
                self.set_up.run(block.instance)
                self.sweep.run(block, 0, self.accuracy)
                store_residuals(block.row, block.rows, self.sweep.outputs,
                                matrix + tile * block.rows)
                if not DOUBLE and block.rows and self.sweep.flags[<int> HAS_ACTIVE_NODES]:
                    matrix[0] = splat(NAN)
            subtract_first_column(matrix, block.rows, size)
            add_products(matrix, block.rows, size, scratch)
        flush_into(out + current * size * size, size, scratch)


cdef Block to_struct(block):
    return Block(
        instance=<double*> address(block.instance), volts=<double*> address(block.volts),
        changed=<unsigned char*> address(block.changed),
        predecessors=<Py_ssize_t*> address(block.predecessors),
        predictor_weights=<double*> address(block.predictor_weights),
        quantities=<Py_ssize_t*> address(block.quantities), row=<Row*> address(block.rows),
        points=len(block.volts), terminals=block.volts.shape[1],
        quantity_count=len(block.quantities), rows=len(block.rows), group=block.group,
        wanted=block.wanted,
    )


def costs(module, blocks, candidates, out):
    """out[block, candidate] = the total loss; infinite for an invalid candidate.

    It is NaN where single precision is not accurate enough.
    """
    cdef Call call = Call(module, blocks, candidates)
    cdef double* found = <double*> address(out)
    cdef unsigned mode
    with nogil:
        mode = flush_subnormals()
        call.all_costs(found)
        restore_subnormals(mode)


def grams(module, blocks, candidates, out, sums):
    """out[sums[block]] += A'A.

    Column 0 of A is candidate 0's residuals, and each other column is how that candidate's
    residuals differ from them. So A'A holds the normal equations of a finite-difference Jacobian.
    In single precision it is NaN if any candidate has nodes to solve.
    """
    cdef Call call = Call(module, blocks, candidates)
    cdef vec* matrix = call.arena.vectors(call.max_rows * tiles(call.candidates))
    cdef vec* scratch = call.arena.vectors(scratch_size(call.candidates))
    cdef double* found = <double*> address(out)
    cdef const Py_ssize_t* sum_indices = <Py_ssize_t*> address(sums)
    cdef unsigned long long wanted = call.next_mask(0)
    cdef unsigned mode
    with nogil:
        mode = flush_subnormals()
        memset(scratch, 0, scratch_size(call.candidates) * sizeof(vec))
        while wanted:
            call.grams_of_mask(wanted, sum_indices, matrix, scratch, found)
            wanted = call.next_mask(wanted)
        restore_subnormals(mode)


def evaluate(module, block, candidates, out):
    """out[point, quantity] = the output of the first candidate."""
    cdef Call call = Call(module, [block], candidates)
    cdef double* found = <double*> address(out)
    cdef Py_ssize_t slot
    with nogil:
        call.set_up.plan(call.blocks.wanted)
        call.load(0, 0)
        call.set_up.run(call.blocks.instance)
        call.sweep.run(call.blocks, 0, FINAL)
        for slot in range(call.blocks.points * call.blocks.quantity_count):
            found[slot] = (<real*> &call.sweep.outputs[slot])[0]
