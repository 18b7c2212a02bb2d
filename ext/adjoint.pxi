# A block's Jacobian by reverse-mode differentiation, with one point in each lane. Double only.
#
# Set-up runs for all candidates. A quantity's change from the first candidate to another is then
# the sum, over the leaves of its tape, of the leaf's adjoint times the leaf's change.

cdef struct Change:  # Of a leaf, from the first candidate to another.
    double amount
    int adjoint, column


cdef enum:  # What is known of a column.
    LEAVES_ZERO = 1  # It moves a leaf away from zero, where a kink may hide its effect.
    HAS_EFFECT = 2
    NOT_LINEAR = 4  # It flips a switch, shrinks a leaf, or has no finite derivative.

# A leaf that shrinks to less than this share may be 1 / x near zero, which is far from linear.
cdef double LEAST_SHARE = 0.5


@cython.final
cdef class Adjoint:
    cdef SetUp set_up
    cdef const Tape* tape
    cdef vec* values
    cdef vec* adjoints
    cdef vec* columns
    cdef vec* totals  # By column: the sum of the magnitudes of its entries.
    cdef Change* changes
    cdef int* states  # By column.
    cdef int* points  # Those at which rows read the quantity.
    cdef int* is_read  # By slot.
    cdef int size, width, change_count, point_count
    cdef vec* jacobian  # [slot, tile]: the first candidate's output, and each other's change.

    cdef int open(self, Arena arena, const Block* blocks, Py_ssize_t count, int size) except -1:
        cdef int slots = 0, leaves = 0, steps = 0, adjoints = 0
        cdef Py_ssize_t index, column, outputs = 0
        cdef const Tape* tape
        for index in range(count):
            outputs = max(outputs, blocks[index].points * blocks[index].quantity_count)
            slots = max(slots, blocks[index].tapes.set_up.slot_count)
            for column in range(blocks[index].quantity_count):
                tape = blocks[index].tapes.each + column
                leaves = max(leaves, tape.leaf_count)
                steps, adjoints = max(steps, tape.forward_count), max(adjoints, tape.adjoint_count)
        self.size, self.width, self.set_up = size, tiles(size), SetUp()
        self.set_up.open(arena, slots, self.width * LANES)
        self.values = arena.vectors(MAX_TERMINALS + leaves + steps)
        self.adjoints = arena.vectors(adjoints)
        memset(self.adjoints, 0, adjoints * sizeof(vec))
        self.columns, self.totals = arena.vectors(self.width * LANES), arena.vectors(size)
        memset(self.columns, 0, self.width * LANES * sizeof(vec))
        self.changes = <Change*> arena.allocate(leaves * size * sizeof(Change))
        self.states, self.points = arena.integers(size, 0), arena.integers(outputs + LANES, 0)
        self.is_read = arena.integers(outputs, 0)
        self.jacobian = arena.vectors(outputs * self.width)
        return 0

    cdef bint run(self, const Block* block, const double* candidates) noexcept nogil:
        """Fill `jacobian`, unless the block has nodes to solve or a loop to run."""
        cdef int quantity, column
        if block.tapes.has_loop:
            return False
        self.set_up.run(&block.tapes.set_up, candidates, self.size, block.instance)
        if self.holds_anywhere(block.tapes.has_active_nodes):
            return False
        memset(self.is_read, 0, block.points * block.quantity_count * sizeof(int))
        mark_read(block.row, block.rows, self.is_read)
        for quantity in range(block.quantity_count):
            self.tape = block.tapes.each + quantity
            self.find_points(block, quantity)
            self.find_changes()
            self.differentiate(block, quantity)
            for column in range(1, self.size):
                if self.states[column] & NOT_LINEAR or self.states[column] == LEAVES_ZERO:
                    self.take_difference(block, quantity, column)
        return True

    cdef bint holds_anywhere(self, int condition) noexcept nogil:
        cdef const vec* flags = <vec*> self.set_up.slot(condition)
        cdef int tile
        for tile in range(self.width):
            if any_true(flags[tile]):
                return True
        return False

    cdef void find_points(self, const Block* block, int quantity) noexcept nogil:
        """Unused lanes repeat the last point."""
        cdef int point, lane, count = 0
        for point in range(block.points):
            self.points[count] = point
            count += self.is_read[point * block.quantity_count + quantity]
        for lane in range(LANES if count else 0):
            self.points[count + lane] = self.points[count - 1]
        self.point_count = count

    cdef void find_changes(self) noexcept nogil:
        """A true condition is a NaN, so a switch that flips has a change that is not finite."""
        cdef const Leaf* leaf
        cdef const double* values
        cdef Lanes changed
        cdef double amount, least
        cdef int index, tile, column
        self.change_count = 0
        memset(self.states, 0, self.size * sizeof(int))
        for index in range(self.tape.leaf_count):
            leaf = self.tape.leaves + index
            values = self.set_up.slot(leaf.source)
            least = LEAST_SHARE * fabs(values[0])
            for tile in range(self.width if leaf.varies else 0):
                changed = ALL_LANES ^ true_lanes(
                    vec_same_bits((<vec*> values)[tile], splat(values[0])))
                while changed:
                    column, changed = tile * LANES + lowest_lane(changed), changed & (changed - 1)
                    if column >= self.size:
                        break
                    amount = values[column] - values[0]
                    if not isfinite(amount) or fabs(values[column]) < least:
                        self.states[column] |= NOT_LINEAR
                    elif amount:
                        self.states[column] |= LEAVES_ZERO if values[0] == 0 else 0
                        self.changes[self.change_count] = Change(amount, leaf.adjoint, column)
                        self.change_count += leaf.adjoint != NONE

    cdef void differentiate(self, const Block* block, int quantity) noexcept nogil:
        cdef int tile, column
        self.load_leaves(0)
        memset(self.totals, 0, self.size * sizeof(vec))
        for tile in range(tiles(self.point_count)):
            self.columns[0] = self.forward(block, tile)
            self.reverse()
            self.store_columns(block, quantity, tile)
        for column in range(1, self.size):
            if finite_lanes(self.totals[column]) != ALL_LANES:
                self.states[column] |= NOT_LINEAR
            elif differs(self.totals[column], splat(0.0)):
                self.states[column] |= HAS_EFFECT

    cdef void take_difference(self, const Block* block, int quantity, int column) noexcept nogil:
        """One column by a finite difference."""
        cdef real[LANES] outputs
        cdef real* row
        cdef int tile, lane
        self.load_leaves(column)
        for tile in range(tiles(self.point_count)):
            store(self.forward(block, tile), outputs)
            for lane in range(LANES):
                row = self.row_of(block, quantity, tile * LANES + lane)
                row[column] = outputs[lane] - row[0]

    cdef inline void load_leaves(self, int column) noexcept nogil:
        cdef int index
        for index in range(self.tape.leaf_count):
            self.values[MAX_TERMINALS + index] = splat(
                self.set_up.slot(self.tape.leaves[index].source)[column])

    cdef inline vec forward(self, const Block* block, int tile) noexcept nogil:
        cdef const double* volts
        cdef real* values = <real*> self.values
        cdef int lane, terminal
        for lane in range(LANES):
            volts = block.volts + self.points[tile * LANES + lane] * block.terminals
            for terminal in range(block.terminals):
                values[terminal * LANES + lane] = volts[terminal]
        run_steps(self.tape.forward, self.tape.forward_count, NULL, <double*> values, LANES)
        return vec_copy(self.values[self.tape.output])

    cdef inline void reverse(self) noexcept nogil:
        """Fill the columns after the first, and leave all adjoints zero again."""
        cdef const Tape* tape = self.tape
        cdef const Change* change
        cdef vec* adjoints = self.adjoints
        cdef vec* columns = self.columns
        cdef vec* totals = self.totals
        cdef int index
        if tape.output_adjoint != NONE:
            adjoints[tape.output_adjoint] = splat(1.0)
        reverse_steps(tape.reverse, tape.reverse_count, <double*> self.values, <double*> adjoints)
        memset(columns + 1, 0, (self.size - 1) * sizeof(vec))
        for index in range(self.change_count):
            change = self.changes + index
            columns[change.column] = vec_multiply_add(
                adjoints[change.adjoint], splat(change.amount), columns[change.column])
        memset(adjoints, 0, tape.adjoint_count * sizeof(vec))
        for index in range(1, self.size):
            totals[index] = vec_add(totals[index], vec_absolute(columns[index]))

    cdef inline void store_columns(self, const Block* block, int quantity, int tile) noexcept nogil:
        cdef const real* columns = <real*> self.columns
        cdef real* row
        cdef int lane, column, count = self.width * LANES
        for lane in range(min(<int> LANES, self.point_count - tile * LANES)):
            row = self.row_of(block, quantity, tile * LANES + lane)
            for column in range(count):
                row[column] = columns[column * LANES + lane]

    cdef inline real* row_of(self, const Block* block, int quantity, int index) noexcept nogil:
        return <real*> (
            self.jacobian + (self.points[index] * block.quantity_count + quantity) * self.width)
