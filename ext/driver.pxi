"""Runs a model's routines over blocks of points, and turns their readings into residuals.

It is compiled once per CPU level. It trusts its arguments: islandga.kernel.evaluator checks them.
Every sum runs in row order within one lane, so no result depends on the other candidates.
"""

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport INFINITY, NAN, isnan
from libc.stdlib cimport free, malloc
from libc.string cimport memset

from routines cimport Routines
from vector cimport *


cdef enum:  # islandga.kernel.rows.Form says what each means.
    LINEAR, LOGARITHMIC, DIFFERENCE, SHORTFALL


cdef packed struct Row:
    double target, weight, knee
    int slot, partner, form, padding


cdef struct Points:
    const Routines* routines
    const double* instance
    const double* volts
    const Py_ssize_t* guides
    const double* guide_weights
    const Py_ssize_t* quantities
    const Row* row
    Py_ssize_t count, terminals, quantity_count, rows, group
    double least_ratio


cdef class Block:
    """Bias points of one device, and the residual rows on them.

    A row reads the slot `point * len(quantities) + quantity`. The block takes its candidates
    from `values[group]`, unless there is only one group. The guides are those of
    islandga.kernel.continuation.
    """

    cdef Points points
    cdef object arrays

    def __init__(self, routines, const double[::1] instance, const double[:, ::1] volts,
                 const Py_ssize_t[:, ::1] guides, const double[:, ::1] guide_weights,
                 const Py_ssize_t[::1] quantities, const Row[::1] rows, Py_ssize_t group,
                 double least_ratio):
        self.arrays = (instance, volts, guides, guide_weights, quantities, rows)
        self.points = Points(
            routines=<const Routines*> PyCapsule_GetPointer(routines, "islandga.routines"),
            instance=&instance[0], volts=&volts[0, 0], guides=&guides[0, 0],
            guide_weights=&guide_weights[0, 0], quantities=&quantities[0], row=&rows[0],
            count=volts.shape[0], terminals=volts.shape[1], quantity_count=quantities.shape[0],
            rows=rows.shape[0], group=group, least_ratio=least_ratio,
        )


cdef class Workspace:
    """One call's memory, and the loops that use it."""

    cdef void* memory
    cdef Points* blocks
    cdef vec* card
    cdef vec* held
    cdef vec* state
    cdef vec* result
    cdef vec* solutions  # The one at rest, and then one for each point.
    cdef vec* readings
    cdef vec* residuals
    cdef int* lanes
    cdef Py_ssize_t first_moved  # The nodes of all points before it are at rest, and not stored.

    def __cinit__(self, list blocks, const double[::1] card, Py_ssize_t groups,
                  Py_ssize_t residual_tiles):
        cdef Py_ssize_t index, points = 0, readings = 0, rows = 0
        self.blocks = <Points*> malloc(len(blocks) * sizeof(Points))
        if self.blocks == NULL:
            raise MemoryError
        for index in range(len(blocks)):
            self.blocks[index] = (<Block?> blocks[index]).points
            if groups == 1:
                self.blocks[index].group = 0
            if not 0 <= self.blocks[index].group < groups:
                raise IndexError("a block's group has no candidates")
            points = max(points, self.blocks[index].count)
            readings = max(readings, self.blocks[index].count * self.blocks[index].quantity_count)
            rows = max(rows, self.blocks[index].rows)

        cdef const Routines* model = self.blocks[0].routines
        cdef Py_ssize_t zeroed = model.lanes + model.held + model.states + model.results
        cdef Py_ssize_t solutions = (points + 1) * model.handed_on
        cdef Py_ssize_t total = zeroed + card.shape[0] + solutions + readings + rows * residual_tiles
        self.memory = malloc((total + 1) * sizeof(vec))
        if self.memory == NULL:
            raise MemoryError
        self.held = <vec*> (<size_t> self.memory // sizeof(vec) * sizeof(vec)) + 1
        memset(self.held, 0, zeroed * sizeof(vec))
        self.state = self.held + model.held
        self.result = self.state + model.states
        self.lanes = <int*> (self.result + model.results)
        self.card = self.held + zeroed
        self.solutions = self.card + card.shape[0]
        self.readings = self.solutions + solutions
        self.residuals = self.readings + readings
        for index in range(card.shape[0]):
            self.card[index] = splat(card[index])

    def __dealloc__(self):
        free(self.memory)
        free(self.blocks)

    cdef void load(self, const Py_ssize_t[::1] varied, const double[:, :, ::1] values,
                   Py_ssize_t group, Py_ssize_t first) noexcept nogil:
        """Put candidates into the lanes. Spare lanes repeat the last one."""
        cdef Py_ssize_t lane, column, candidate
        for lane in range(LANES):
            candidate = min(first + lane, values.shape[1] - 1)
            for column in range(varied.shape[0]):
                (<double*> &self.card[varied[column]])[lane] = values[group, candidate, column]

    cdef int read(self, const Points* block, bint persevere, bint heed_rules) noexcept nogil:
        """Fill `readings`. Returns the lanes that break a rule.

        Unless told to persevere, it gives up on a lane at its first failure, so that one bad
        candidate holds the others up at one point only. That lane reads NaN from there on.
        """
        cdef Py_ssize_t point, quantity
        cdef vec* reading = self.readings
        cdef int invalid = block.routines.prepare(
            self.card, block.instance, self.held, self.lanes, self.solutions)
        cdef int failed = invalid if heed_rules else 0
        self.first_moved = block.count
        for point in range(block.count):
            failed = self.solve(block, point, 0 if persevere else failed)
            for quantity in range(block.quantity_count):
                reading[0] = self.result[block.quantities[quantity]]
                if failed:
                    reading[0] = vec_where(lane_condition(failed), splat(NAN), reading[0])
                reading += 1
        return invalid

    cdef inline int solve(self, const Points* block, Py_ssize_t point, int failed) noexcept nogil:
        """Fill `result` for the lanes that have not failed. Returns those that now have."""
        cdef const Routines* model = block.routines
        cdef const double* volts = block.volts + point * block.terminals
        cdef const Py_ssize_t* guides = block.guides + 3 * point
        if point == 0 or point > self.first_moved:
            model.begin(self.solution(model, guides[0]), self.solution(model, guides[1]),
                        self.solution(model, guides[2]), block.guide_weights + 2 * point,
                        self.held, self.lanes, self.state)
        cdef int iterations = 0
        cdef int unsolved = model.respond(self.card, block.instance, volts, self.state,
                                          -(point == 0), self.held, self.lanes, self.result)
        while unsolved & ~failed:
            failed |= unsolved if iterations == model.most_iterations else self.lost(model)
            self.first_moved = min(self.first_moved, point)
            model.improve(self.result, self.held, self.lanes, self.state)
            unsolved = model.respond(self.card, block.instance, volts, self.state,
                                     0, self.held, self.lanes, self.result)
            iterations += 1
        if point >= self.first_moved:
            self.remember(model, point, failed)
        return failed

    cdef inline int lost(self, const Routines* model) noexcept nogil:
        """The lanes in which an imbalance is NaN."""
        cdef int index, numbers = ALL_LANES
        for index in range(model.results - model.nodes, model.results):
            numbers &= true_lanes(vec_equal(self.result[index], self.result[index]))
        return ALL_LANES & ~numbers

    cdef inline vec* solution(self, const Routines* model, Py_ssize_t point) noexcept nogil:
        return self.solutions + (point + 1 if point >= self.first_moved else 0) * model.handed_on

    cdef inline void remember(self, const Routines* model, Py_ssize_t point,
                              int failed) noexcept nogil:
        """Keep the solution for later points. A lane that failed hands on the one at rest."""
        cdef vec* solution = self.solution(model, point)
        cdef vec at_rest = lane_condition(failed)
        cdef int index
        for index in range(model.handed_on):
            solution[index] = vec_where(at_rest, self.solutions[index], self.state[index])

    cdef inline vec residual(self, const Points* block, Py_ssize_t index) noexcept nogil:
        cdef const Row* row = block.row + index
        cdef vec error = self.readings[row.slot]
        if row.form == LOGARITHMIC:
            error = vec_multiply(error, splat(1 / row.target))
            error = vec_log(vec_maximum(error, splat(block.least_ratio)))
        else:
            if row.form != LINEAR:
                error = vec_subtract(error, self.readings[row.partner])
            error = vec_subtract(error, splat(row.target))
        error = vec_multiply(error, splat(row.weight))
        if row.form == SHORTFALL:
            error = vec_minimum(error, splat(0.0))
        return softened(error, row.knee) if row.knee else error


cdef inline vec softened(vec error, double knee) noexcept nogil:
    """The residual whose square is the pseudo-Huber loss of `error`."""
    cdef vec ratio = vec_multiply(error, splat(1 / knee))
    cdef vec growth = vec_add(vec_sqrt(vec_multiply_add(ratio, ratio, splat(1.0))), splat(1.0))
    return vec_multiply(error, vec_sqrt(vec_divide(splat(2.0), growth)))


def costs(list blocks, const double[::1] card, const Py_ssize_t[::1] varied,
          const double[:, :, ::1] values, double[:, ::1] out):
    """out[block, candidate] = the sum of squared residuals; infinite for a bad candidate.

    A candidate is `card` with the entries `varied` taken from `values[group, candidate]`.
    """
    cdef Workspace work = Workspace(blocks, card, values.shape[0], 0)
    cdef Py_ssize_t tile, first, block, row, lane
    cdef vec total, residual
    cdef double cost
    cdef int invalid
    with nogil:
        for tile in range(tiles(values.shape[1])):
            first = tile * LANES
            for block in range(out.shape[0]):
                if block == 0 or work.blocks[block].group != work.blocks[block - 1].group:
                    work.load(varied, values, work.blocks[block].group, first)
                invalid = work.read(&work.blocks[block], persevere=False, heed_rules=True)
                total = splat(0.0)
                for row in range(work.blocks[block].rows):
                    residual = work.residual(&work.blocks[block], row)
                    total = vec_multiply_add(residual, residual, total)
                work.result[0] = total
                for lane in range(min(LANES, values.shape[1] - first)):
                    cost = (<double*> work.result)[lane]
                    out[block, first + lane] = (
                        INFINITY if invalid >> lane & 1 or isnan(cost) else cost)


def grams(list blocks, const double[::1] card, const Py_ssize_t[::1] varied,
          const double[:, :, ::1] values, double[:, :, ::1] out):
    """out[block] = the lower triangle of A'A.

    Column 0 of A is candidate 0's residuals, and each other column is how that candidate's
    residuals differ from them. So A'A holds the normal equations of a finite-difference Jacobian.
    """
    cdef Py_ssize_t tile, block, row, width = tiles(values.shape[1])
    cdef Workspace work = Workspace(blocks, card, values.shape[0], width)
    cdef const Points* points
    with nogil:
        for block in range(out.shape[0]):
            points = &work.blocks[block]
            for tile in range(width):
                work.load(varied, values, points.group, tile * LANES)
                work.read(points, persevere=False, heed_rules=False)
                for row in range(points.rows):
                    work.residuals[row * width + tile] = work.residual(points, row)
            subtract_first_column(work.residuals, points.rows, width)
            multiply_columns(work.residuals, points.rows, width, out[block])


def readings(Block block, const double[::1] card, double[::1] out):
    """out[slot] = the reading of one card."""
    cdef Workspace work = Workspace([block], card, 1, 0)
    cdef Py_ssize_t slot
    with nogil:
        work.read(work.blocks, persevere=True, heed_rules=False)
        for slot in range(out.shape[0]):
            out[slot] = (<double*> &work.readings[slot])[0]


cdef inline Py_ssize_t tiles(Py_ssize_t candidates) noexcept nogil:
    return (candidates + LANES - 1) // LANES


cdef void subtract_first_column(vec* matrix, Py_ssize_t rows, Py_ssize_t width) noexcept nogil:
    cdef Py_ssize_t row, tile
    cdef double first
    for row in range(rows):
        first = (<double*> matrix)[0]
        for tile in range(width):
            matrix[tile] = vec_subtract(matrix[tile], splat(first))
        (<double*> matrix)[0] = first
        matrix += width


cdef void multiply_columns(const vec* matrix, Py_ssize_t rows, Py_ssize_t width,
                           double[:, ::1] out) noexcept nogil:
    """Add to the lower triangle, two lines at a time, in strips of rows that stay in cache."""
    cdef Py_ssize_t strip, pair, line, tile, row, lane, offset, size = out.shape[0]
    cdef const vec* entries
    cdef vec upper, lower
    cdef vec[2] sums
    for strip in range((rows + 63) // 64):
        for pair in range((size + 1) // 2):
            line = 2 * pair
            for tile in range(line // LANES + 1):
                upper = lower = splat(0.0)
                for row in range(strip * 64, min(strip * 64 + 64, rows)):
                    entries = matrix + row * width
                    upper = vec_multiply_add(splat((<double*> entries)[line]), entries[tile], upper)
                    lower = vec_multiply_add(
                        splat((<double*> entries)[line + 1]), entries[tile], lower)
                sums[0], sums[1] = upper, lower
                for offset in range(min(2, size - line)):
                    for lane in range(min(LANES, line + offset + 1 - tile * LANES)):
                        out[line + offset, tile * LANES + lane] += (<double*> &sums[offset])[lane]
