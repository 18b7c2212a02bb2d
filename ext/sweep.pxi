# Sweeps one tile of candidates over the points of a block, and solves the internal nodes.

cdef enum:
    CARRIED = 2  # The bracket's first states, which later points start from.


@cython.final
cdef class Sweep:
    cdef const Routines* model
    cdef Evaluate code
    cdef Newton newton
    cdef vec* cache
    cdef Lanes* flags
    cdef vec* unknowns
    cdef vec* state
    cdef vec* result
    cdef vec* solutions  # The zero guess, and then the solution at each point.
    cdef vec* outputs
    cdef const Block* solved  # If this is run again, for a Jacobian, its solutions are the guess.
    cdef Py_ssize_t first_solved  # Earlier solutions are the zero guess, and are not stored.

    cdef int open(self, Arena arena, module, Py_ssize_t points, Py_ssize_t outputs) except -1:
        cdef const Routines* model = routines_of(module)
        cdef Py_ssize_t zeroed = (
            model.cache + model.nodes + model.states + model.results + model.flags)
        cdef LinearSystem system
        self.model = model
        self.cache = arena.vectors(zeroed)
        memset(self.cache, 0, zeroed * sizeof(vec))
        self.unknowns = self.cache + model.cache
        self.state = self.unknowns + model.nodes
        self.result = self.state + model.states
        self.flags = <Lanes*> (self.result + model.results)
        self.outputs = arena.vectors(outputs)
        if DOUBLE and model.nodes:
            self.solutions = arena.vectors((points + 1) * max(model.nodes, <int> CARRIED))
            system, self.newton = LinearSystem(), Newton()
            system.open(arena, module, self.cache, self.flags, self.result, self.unknowns)
            self.newton.open(arena, system, self.solutions)
        return 0

    cdef void run(self, const Block* block, Lanes failed, Accuracy accuracy) noexcept nogil:
        """Fill `outputs`.

        Except at FINAL, a lane is abandoned at its first failure and gives NaN from then on, so
        that a bad candidate delays the others at only one point.
        """
        cdef Lanes active = self.flags[<int> HAS_ACTIVE_NODES] if DOUBLE else 0
        cdef Lanes by_newton = active & self.flags[<int> NEEDS_NEWTON] & ~failed
        cdef Lanes others = ALL_LANES & ~failed & ~by_newton
        cdef bint is_specialised = others and not others & ~self.flags[<int> SPECIALISED]
        self.code = self.model.specialised if is_specialised else self.model.general
        if others & active:
            self.run_bracket(block, ALL_LANES & ~others, accuracy == FINAL)
        elif others:
            self.run_collapsed(block)
        if by_newton:
            self.run_newton(block, by_newton, accuracy)

    cdef inline void evaluate(self, const Block* block, Py_ssize_t point,
                              int changed) noexcept nogil:
        self.code(block.volts + point * block.terminals, self.unknowns, self.state, changed,
                  self.result, self.cache, self.flags)

    cdef inline void store_outputs(self, const Block* block, Py_ssize_t point, Lanes lanes,
                                   Lanes failed) noexcept nogil:
        cdef vec* output = self.outputs + point * block.quantity_count
        cdef Py_ssize_t quantity
        for quantity in range(block.quantity_count):
            assign(output + quantity, lanes, self.result[block.quantities[quantity]])
            if failed:
                assign(output + quantity, failed, splat(NAN))

    cdef void run_collapsed(self, const Block* block) noexcept nogil:
        cdef Py_ssize_t point
        memset(self.unknowns, 0, self.model.nodes * sizeof(vec))
        for point in range(block.points):
            self.evaluate(block, point, changed_terminals(block, point))
            self.store_outputs(block, point, ALL_LANES, 0)

    cdef void run_newton(self, const Block* block, Lanes lanes, Accuracy accuracy) noexcept nogil:
        """Fill `outputs` in these lanes alone. Newton's own kernel gives the first quantity."""
        cdef bint reads_others = block.wanted > 1
        cdef Lanes failed = 0
        cdef Py_ssize_t point
        memset(self.unknowns, 0, self.model.nodes * sizeof(vec))
        self.code = self.model.general
        self.newton.begin_block(lanes, FINAL if reads_others else accuracy, block == self.solved)
        for point in range(block.points):
            if accuracy == FINAL:
                failed = 0
            if lanes & ~failed:
                failed |= self.newton.solve(block, point, lanes & ~failed)
            if reads_others:
                self.evaluate(block, point, changed_terminals(block, point) | NODE_BIT)
            self.result[0] = vec_copy(self.newton.quantity[0])
            self.store_outputs(block, point, lanes, failed)
        self.solved = block if lanes == ALL_LANES and not failed else NULL

    cdef void run_bracket(self, const Block* block, Lanes ignored, bint is_final) noexcept nogil:
        cdef Lanes failed = ignored
        cdef Py_ssize_t point
        memset(self.unknowns, 0, self.model.nodes * sizeof(vec))
        self.solutions[0], self.solutions[1] = splat(0.0), splat(1.0)
        self.first_solved, self.solved = block.points, NULL
        for point in range(block.points):
            failed = self.solve(block, point, ignored if is_final else failed)
            self.store_outputs(block, point, ALL_LANES, failed)

    cdef inline Lanes solve(self, const Block* block, Py_ssize_t point,
                            Lanes failed) noexcept nogil:
        """Fill `result` in the lanes that have not failed, and return the updated `failed`."""
        cdef const Py_ssize_t* predecessors = block.predecessors + 3 * point
        cdef const vec* residual = self.result + self.model.quantities + 1
        cdef int iterations = 0
        if point == 0 or point > self.first_solved:
            self.model.begin(self.solution(predecessors[0]), self.solution(predecessors[1]),
                             self.solution(predecessors[2]), block.predictor_weights + 2 * point,
                             self.state, self.cache, self.flags)
        self.unknowns[0] = vec_copy(self.state[0])
        self.evaluate(block, point, changed_terminals(block, point) | NODE_BIT)
        while self.unconverged() & ~failed:
            if iterations == self.model.bracket_iterations:
                failed |= self.unconverged()
            failed |= self.unconverged() & ~true_lanes(vec_equal(residual[0], residual[0]))
            self.first_solved = min(self.first_solved, point)
            self.model.step(self.result, self.state, self.cache, self.flags)
            self.unknowns[0] = vec_copy(self.state[0])
            self.evaluate(block, point, NODE_BIT)
            iterations += 1
        if point >= self.first_solved:
            self.save_solution(point, failed)
        return failed

    cdef inline Lanes unconverged(self) noexcept nogil:
        return true_lanes(self.result[self.model.quantities]) & self.flags[<int> HAS_ACTIVE_NODES]

    cdef inline vec* solution(self, Py_ssize_t point) noexcept nogil:
        return self.solutions + (point + 1 if point >= self.first_solved else 0) * <int> CARRIED

    cdef inline void save_solution(self, Py_ssize_t point, Lanes failed) noexcept nogil:
        """Save the solution for later points. A failed lane saves the zero guess."""
        cdef vec* solution = self.solution(point)
        cdef int index
        for index in range(<int> CARRIED):
            solution[index] = vec_copy(self.state[index])
            if failed:
                assign(solution + index, failed, self.solutions[index])
