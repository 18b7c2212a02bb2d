# Takes one tile of candidates through the points of a block, solving its internal nodes.

cdef struct Block:  # See islandga.kernel.blocks.
    const double* instance
    const double* volts
    const unsigned char* moved
    const Py_ssize_t* guides
    const double* guide_weights
    const Py_ssize_t* quantities
    const Row* row
    Py_ssize_t points, terminals, quantity_count, rows, group
    unsigned long long wanted


cdef inline int moved_terminals(const Block* block, Py_ssize_t point) noexcept nogil:
    """The levels of the terminals that differ from the point before. At the first, all levels."""
    return block.moved[point] * (NODE_LEVEL << 1) if point else -1


@cython.final
cdef class Sweep:
    cdef const Routines* model
    cdef const Code* code
    cdef vec* held
    cdef Lanes* flags
    cdef vec* state
    cdef vec* result
    cdef vec* solutions  # The one at rest, and then one for each point.
    cdef vec* readings
    cdef Py_ssize_t first_moved  # The nodes of all points before it are at rest, and not stored.

    cdef int open(self, Arena arena, module, Py_ssize_t points, Py_ssize_t readings) except -1:
        cdef const Routines* model = <Routines*> PyCapsule_GetPointer(
            module.ROUTINES, "islandga.routines")
        cdef Py_ssize_t zeroed = model.held + model.states + model.results + model.flags
        self.model = model
        self.held = arena.vectors(zeroed)
        memset(self.held, 0, zeroed * sizeof(vec))
        self.state = self.held + model.held
        self.result = self.state + model.states
        self.flags = <Lanes*> (self.result + model.results)
        self.readings = arena.vectors(readings)
        if DOUBLE:
            self.solutions = arena.vectors((points + 1) * model.handed_on)
            model.rest(self.held, self.flags, self.solutions)
        return 0

    cdef void read_at_rest(self, const Block* block) noexcept nogil:
        """Fill `readings`, rightly for the lanes that are not restless."""
        cdef Py_ssize_t point
        memset(self.state, 0, self.model.nodes * sizeof(vec))
        for point in range(block.points):
            self.respond(block, point, moved_terminals(block, point))
            self.keep(block, point, 0)

    cdef void read(self, const Block* block, Lanes failed, bint persevere) noexcept nogil:
        """Fill `readings`.

        Unless told to persevere, it gives up on a lane at its first failure, so that one bad
        candidate holds the others up at one point only. That lane reads NaN from there on.
        """
        cdef Py_ssize_t point
        cdef bint is_usual = self.flags[<int> USUAL] | failed == ALL_LANES
        self.code = &self.model.lean if is_usual else &self.model.general
        if not (DOUBLE and self.flags[<int> RESTLESS]):
            self.read_at_rest(block)
            return
        self.first_moved = block.points
        for point in range(block.points):
            failed = self.solve(block, point, 0 if persevere else failed)
            self.keep(block, point, failed)

    cdef inline void respond(self, const Block* block, Py_ssize_t point,
                             int changed) noexcept nogil:
        self.code.respond(block.volts + point * block.terminals, self.state, changed,
                          self.held, self.flags, self.result)

    cdef inline void keep(self, const Block* block, Py_ssize_t point, Lanes failed) noexcept nogil:
        cdef vec* reading = self.readings + point * block.quantity_count
        cdef Py_ssize_t quantity
        for quantity in range(block.quantity_count):
            reading[quantity] = vec_copy(self.result[block.quantities[quantity]])
            if failed:
                reading[quantity] = vec_where(lane_condition(failed), splat(NAN), reading[quantity])

    cdef inline Lanes solve(self, const Block* block, Py_ssize_t point,
                            Lanes failed) noexcept nogil:
        """Fill `result` for the lanes that have not failed. Returns those that now have."""
        cdef const Py_ssize_t* guides = block.guides + 3 * point
        cdef int iterations = 0
        if point == 0 or point > self.first_moved:
            self.code.begin(self.solution(guides[0]), self.solution(guides[1]),
                            self.solution(guides[2]), block.guide_weights + 2 * point,
                            self.held, self.flags, self.state)
        self.respond(block, point, moved_terminals(block, point) | NODE_LEVEL)
        while self.unsolved() & ~failed:
            failed |= self.unsolved() if iterations == self.model.most_iterations else self.lost()
            self.first_moved = min(self.first_moved, point)
            self.code.improve(self.result, self.held, self.flags, self.state)
            self.respond(block, point, NODE_LEVEL)
            iterations += 1
        if point >= self.first_moved:
            self.remember(point, failed)
        return failed

    cdef inline Lanes unsolved(self) noexcept nogil:
        cdef vec off_balance = self.result[self.model.results - self.model.nodes - 1]
        return true_lanes(off_balance) & self.flags[<int> RESTLESS]

    cdef inline Lanes lost(self) noexcept nogil:
        """The lanes in which an imbalance is NaN."""
        cdef Lanes numbers = ALL_LANES
        cdef int index
        for index in range(self.model.results - self.model.nodes, self.model.results):
            numbers &= true_lanes(vec_equal(self.result[index], self.result[index]))
        return ALL_LANES & ~numbers

    cdef inline vec* solution(self, Py_ssize_t point) noexcept nogil:
        return self.solutions + (
            point + 1 if point >= self.first_moved else 0) * self.model.handed_on

    cdef inline void remember(self, Py_ssize_t point, Lanes failed) noexcept nogil:
        """Keep the solution for later points. A lane that failed hands on the one at rest."""
        cdef vec* solution = self.solution(point)
        cdef vec at_rest = lane_condition(failed)
        cdef int number, index
        for number in range(self.code.recalled_count):
            index = self.code.recalled[number]
            solution[index] = vec_copy(self.state[index])
            if failed:
                solution[index] = vec_where(at_rest, self.solutions[index], solution[index])
