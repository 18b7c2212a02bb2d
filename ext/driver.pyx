"""Runs a model's module over blocks of points, for many candidates.

It is compiled for each CPU level and precision. It trusts its arguments, which
islandga.kernel.evaluator checks. Every sum runs in row order within one lane, so no result
depends on the other candidates.
"""

cimport cython
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport INFINITY, NAN, isnan
from libc.string cimport memset

from routines cimport INVALID, NODE_LEVEL, RESTLESS, USUAL, Code, Routines
from vector cimport *

include "memory.pxi"
include "set_up.pxi"
include "residuals.pxi"
include "sweep.pxi"
include "gram.pxi"

CANDIDATES_PER_TILE = LANES

# Readings in single precision are good to about 1e-6, and a cost is wanted to 1e-3.
cdef double MOST_CANCELLATION = 1e6


@cython.final
cdef class Call:
    """The arguments of one call, and its memory.

    A candidate is `card` with the entries `varied` taken from `values[group, candidate]`.
    """

    cdef Arena arena
    cdef SetUp set_up
    cdef Sweep sweep
    cdef Block* blocks
    cdef const double* values
    cdef Py_ssize_t block_count, candidates, most_rows

    def __cinit__(self, module, list blocks, card, varied, values):
        cdef Py_ssize_t index, points = 0, readings = 0
        cdef Block* block
        self.arena, self.set_up, self.sweep = Arena(), SetUp(), Sweep()
        self.values, self.candidates = <double*> address(values), values.shape[1]
        self.block_count = len(blocks)
        self.blocks = <Block*> self.arena.take(len(blocks) * sizeof(Block))
        for index in range(self.block_count):
            block = self.blocks + index
            block[0] = described(blocks[index])
            if len(values) == 1:
                block.group = 0
            points = max(points, block.points)
            readings = max(readings, block.points * block.quantity_count)
            self.most_rows = max(self.most_rows, block.rows)
        self.sweep.open(self.arena, module, points, readings)
        self.set_up.open(self.arena, module, card, varied, self.sweep.held, self.sweep.flags)

    cdef unsigned long long kind_after(self, unsigned long long last) noexcept nogil:
        """The next set of quantities that a block reads, or 0. Its blocks share a plan.

        The order is that of the bits, so that no sum depends on which blocks are in the call.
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
        """A block that reads nothing only checks the rules, which any plan does."""
        cdef unsigned long long wanted = self.kind_after(0)
        cdef Py_ssize_t index
        for index in range(self.block_count):
            self.blocks[index].wanted = self.blocks[index].wanted or wanted
        self.costs_of_kind(wanted, out)
        while self.kind_after(wanted):
            wanted = self.kind_after(wanted)
            self.costs_of_kind(wanted, out)

    cdef void costs_of_kind(self, unsigned long long wanted, double* out) noexcept nogil:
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
        cdef Lanes doubtful = 0 if DOUBLE else self.sweep.flags[<int> RESTLESS]
        cdef vec total = splat(0.0)
        cdef real[LANES] totals
        cdef Py_ssize_t lane
        if invalid | doubtful != ALL_LANES:
            self.sweep.read(block, invalid, persevere=False)
            total = total_loss(block.row, block.rows, self.sweep.readings)
            if not DOUBLE:
                doubtful |= ~true_lanes(self.is_precise(block, total))
        store(total, totals)
        for lane in range(count):
            if invalid >> lane & 1:
                out[lane] = INFINITY
            elif doubtful >> lane & 1:
                out[lane] = NAN
            else:
                out[lane] = INFINITY if isnan(totals[lane]) else totals[lane]

    cdef inline vec is_precise(self, const Block* block, vec total) noexcept nogil:
        cdef vec cancelled = cancelled_loss(block.row, block.rows, self.sweep.readings)
        return vec_logical_and(
            vec_less(total, splat(INFINITY)),
            vec_less_equal(cancelled, vec_multiply(total, splat(MOST_CANCELLATION))))

    cdef void grams_of_kind(self, unsigned long long wanted, const Py_ssize_t* sums, vec* matrix,
                            vec* scratch, double* out) noexcept nogil:
        cdef Py_ssize_t tile, index, size = self.candidates, begun = -1
        cdef const Block* block
        self.set_up.plan(wanted)
        for index in range(self.block_count):
            block = self.blocks + index
            if block.wanted != wanted:
                continue
            if begun != -1 and begun != sums[index]:
                empty_into(out + begun * size * size, size, scratch)
            begun = sums[index]
            for tile in range(tiles(size)):
                self.load(block.group, tile)
                self.set_up.run(block.instance)
                self.sweep.read(block, 0, persevere=False)
                store_residuals(block.row, block.rows, self.sweep.readings,
                                matrix + tile * block.rows)
            subtract_first_column(matrix, block.rows, size)
            add_products(matrix, block.rows, size, scratch)
        empty_into(out + begun * size * size, size, scratch)


cdef Block described(block):
    return Block(
        instance=<double*> address(block.instance), volts=<double*> address(block.volts),
        moved=<unsigned char*> address(block.moved), guides=<Py_ssize_t*> address(block.guides),
        guide_weights=<double*> address(block.guide_weights),
        quantities=<Py_ssize_t*> address(block.quantities), row=<Row*> address(block.rows),
        points=len(block.volts), terminals=block.volts.shape[1],
        quantity_count=len(block.quantities), rows=len(block.rows), group=block.group,
        wanted=block.wanted,
    )


def costs(module, blocks, card, varied, values, out):
    """out[block, candidate] = the total loss; infinite for a bad candidate.

    It is NaN where single precision cannot be trusted.
    """
    cdef Call call = Call(module, blocks, card, varied, values)
    cdef double* found = <double*> address(out)
    cdef unsigned mode
    with nogil:
        mode = flush_subnormals()
        call.all_costs(found)
        restore_subnormals(mode)


def grams(module, blocks, card, varied, values, out, sums):
    """out[sums[block]] += A'A.

    Column 0 of A is candidate 0's residuals, and each other column is how that candidate's
    residuals differ from them. So A'A holds the normal equations of a finite-difference Jacobian.
    """
    cdef Call call = Call(module, blocks, card, varied, values)
    cdef vec* matrix = call.arena.vectors(call.most_rows * tiles(call.candidates))
    cdef vec* scratch = call.arena.vectors(scratch_size(call.candidates))
    cdef double* found = <double*> address(out)
    cdef const Py_ssize_t* places = <Py_ssize_t*> address(sums)
    cdef unsigned long long wanted = call.kind_after(0)
    with nogil:
        memset(scratch, 0, scratch_size(call.candidates) * sizeof(vec))
        while wanted:
            call.grams_of_kind(wanted, places, matrix, scratch, found)
            wanted = call.kind_after(wanted)


def readings(module, block, card, varied, values, out):
    """out[point, quantity] = the reading of the first candidate."""
    cdef Call call = Call(module, [block], card, varied, values)
    cdef double* found = <double*> address(out)
    cdef Py_ssize_t slot
    with nogil:
        call.set_up.plan(call.blocks.wanted)
        call.load(0, 0)
        call.set_up.run(call.blocks.instance)
        call.sweep.read(call.blocks, 0, persevere=True)
        for slot in range(call.blocks.points * call.blocks.quantity_count):
            found[slot] = (<real*> &call.sweep.readings[slot])[0]
