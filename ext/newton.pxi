# Damped Newton's method across the lanes, with source stepping where it fails. It is the method of
# islandga.models.nodes.newton, with a prediction along the sweep.

from islandga.models.nodes import limits as _limits

cdef double STEP_GROWTH = _limits.STEP_GROWTH, DIFFERENCE_STEP = _limits.DIFFERENCE_STEP
cdef double TOLERANCE = _limits.TOLERANCE, LOOSE_TOLERANCE = _limits.LOOSE_TOLERANCE
cdef double MAX_CORRECTION = _limits.MAX_CORRECTION
cdef double APPROXIMATE_CHORD = _limits.APPROXIMATE_CHORD, CLOSE_CHORD = _limits.CLOSE_CHORD
cdef double SHORTEST_SOURCE_STEP = _limits.SHORTEST_SOURCE_STEP
cdef int MAX_ITERATIONS = _limits.MAX_ITERATIONS, CHORD_POINTS = _limits.CHORD_POINTS
cdef int RESCUE_POINTS = _limits.RESCUE_POINTS
cdef double NO_CURRENT = 1e-14  # Amperes. A thousandth of it is about a current's rounding error.

cdef enum:
    KEPT = 32  # The Jacobians of this many points are kept.


@cython.final
cdef class Newton:
    cdef LinearSystem system
    cdef vec* solutions  # By point and active node, after the zero guess.
    cdef vec* last  # By active node: the last step, negated.
    cdef vec* start  # By active node: the solution that source stepping has reached.
    cdef vec* quantity  # The first quantity at the solution.
    cdef vec* sign  # That of the determinant at the solution.
    cdef vec* matrices  # Those of the last points, in a ring.
    cdef int[KEPT] ages  # The number of points that each has served.
    cdef Lanes[KEPT] were_close  # The lanes that try the chord method at the point after.
    cdef double stable_sign
    cdef Accuracy accuracy
    cdef double chord_scale
    cdef Lanes rescued_once, rescued_twice
    cdef bint is_repeat  # Whether `solutions` are those of this block, for nearly the same cards.

    cdef int open(self, Arena arena, LinearSystem system, vec* solutions) except -1:
        self.system, self.solutions = system, solutions
        self.last, self.start = arena.vectors(system.model.nodes), arena.vectors(system.model.nodes)
        self.quantity, self.sign = arena.vectors(1), arena.vectors(1)
        self.matrices = arena.vectors(KEPT * (system.model.nodes + 1) * (system.model.nodes + 1))
        self.stable_sign = system.model.begin != NULL
        return 0

    cdef void begin_block(self, Lanes lanes, Accuracy accuracy, bint is_repeat) noexcept nogil:
        cdef int size = self.system.size
        self.system.select_nodes(lanes)
        self.is_repeat = is_repeat and size == self.system.size
        self.accuracy = accuracy
        self.chord_scale = (APPROXIMATE_CHORD if accuracy == APPROXIMATE
                            else CLOSE_CHORD if accuracy == CLOSE else 0)
        memset(self.solutions, 0, self.system.size * sizeof(vec))

    cdef Lanes solve(self, const Block* block, Py_ssize_t point, Lanes lanes) noexcept nogil:
        """Solve the unknowns and `quantity` in these lanes, and return those that failed."""
        cdef const double* volts = block.volts + point * block.terminals
        cdef vec* solution = self.solution(point)
        cdef Py_ssize_t near = block.predecessors[3 * point]
        cdef Lanes failed = 0
        cdef int index
        if self.is_repeat:
            for index in range(self.system.size):
                self.unknown(index)[0] = vec_copy(solution[index])
        else:
            self.predict(block.predecessors + 3 * point, block.predictor_weights + 2 * point)
        self.apply(volts, block.terminals, splat(1.0))
        cdef Lanes hopeful = 0, close = 0
        if max(point - KEPT, -1) < near and self.ages[near % KEPT] < CHORD_POINTS:
            hopeful = lanes & self.were_close[near % KEPT]
            self.ages[point % KEPT] = self.ages[near % KEPT] + 1
        else:
            self.ages[point % KEPT] = 1
        self.system.kept = self.matrix(point)
        self.system.evaluate(with_jacobian=hopeful != lanes)
        if hopeful:
            self.system.solve_chord(self.matrix(near))
            close = hopeful & self.are_close()
            self.finish(close)
        if close != lanes:
            if hopeful == lanes:
                self.system.evaluate(with_jacobian=True)
            lanes &= ~close
            self.system.solve(lanes, DIFFERENCE_STEP)
            close |= lanes & self.are_close()
            failed = self.iterate(lanes, splat(self.stable_sign))
        self.were_close[point % KEPT] = close
        if point % RESCUE_POINTS == 0 or self.accuracy != APPROXIMATE:
            self.rescued_once = self.rescued_twice = 0
        if failed:
            failed = self.rescue(volts, block.terminals, failed)
        for index in range(self.system.size):
            if failed:
                assign(self.unknown(index), failed, splat(0.0))
            solution[index] = vec_copy(self.unknown(index)[0])
        return failed

    cdef inline vec* unknown(self, int index) noexcept nogil:
        return self.system.unknowns + self.system.nodes[index]

    cdef inline const Limits* limits(self, int index) noexcept nogil:
        return self.system.limits + self.system.nodes[index]

    cdef inline vec* solution(self, Py_ssize_t point) noexcept nogil:
        return self.solutions + (point + 1) * self.system.size

    cdef inline vec* matrix(self, Py_ssize_t point) noexcept nogil:
        return self.matrices + point % KEPT * (self.system.size + 1) * (self.system.size + 1)

    cdef inline vec max_step(self, int index, vec unknown) noexcept nogil:
        return vec_multiply_add(
            splat(STEP_GROWTH), vec_absolute(unknown), splat(self.limits(index).first_step))

    cdef inline void predict(self, const Py_ssize_t* points, const double* weights) noexcept nogil:
        cdef const vec* near = self.solution(points[0])
        cdef const vec* middle = self.solution(points[1])
        cdef const vec* far = self.solution(points[2])
        cdef vec change, limit
        cdef int index
        for index in range(self.system.size):
            change = vec_multiply(splat(weights[0]), vec_subtract(near[index], middle[index]))
            change = vec_multiply_add(
                splat(weights[1]), vec_subtract(middle[index], far[index]), change)
            limit = self.max_step(index, near[index])
            self.unknown(index)[0] = vec_add(
                near[index], vec_maximum(vec_minimum(change, limit), vec_negative(limit)))

    cdef inline void apply(self, const double* volts, Py_ssize_t count,
                           vec fraction) noexcept nogil:
        cdef Py_ssize_t terminal
        for terminal in range(count):
            self.system.volts[terminal] = vec_multiply(splat(volts[terminal]), fraction)

    cdef inline Lanes are_close(self) noexcept nogil:
        """The lanes whose step is so short that an earlier point's Jacobian would do for it."""
        if not self.chord_scale:
            return 0
        return (self.steps_within(self.chord_scale * LOOSE_TOLERANCE)
                & self.corrections_within(self.chord_scale * MAX_CORRECTION))

    cdef inline Lanes attempt(self, Lanes lanes, vec stable_sign) noexcept nogil:
        self.system.evaluate(with_jacobian=True)
        self.system.solve(lanes, DIFFERENCE_STEP)
        return self.iterate(lanes, stable_sign)

    cdef Lanes iterate(self, Lanes pending, vec stable_sign) noexcept nogil:
        """Go on from a solved system in these lanes, and return those that do not converge."""
        cdef Lanes near, done, near_once = 0, near_twice = 0, failed = 0
        cdef vec radius = splat(1 / 1.5)
        cdef int iteration
        for iteration in range(MAX_ITERATIONS):
            near = pending & self.steps_within(LOOSE_TOLERANCE)
            # An unknown that carries a small current takes short steps while it is still far off.
            done = near & self.corrections_within(MAX_CORRECTION)
            if self.accuracy == FINAL:
                done &= near_twice | self.steps_within(TOLERANCE)
            if 2 * iteration >= MAX_ITERATIONS:
                done |= near & near_twice
            near_once, near_twice = near_once | near, near_twice | near_once & near
            self.finish(done)
            pending &= ~done
            if pending and iteration == 0:
                failed = pending & self.lost()
                pending &= ~failed
                memset(self.last, 0, self.system.size * sizeof(vec))
            if not pending:
                break
            radius = self.damped_step(pending, radius, stable_sign)
            self.system.evaluate(with_jacobian=True)
            self.system.solve(pending, DIFFERENCE_STEP)
        return failed | pending

    cdef inline Lanes steps_within(self, double tolerance) noexcept nogil:
        cdef const Limits* limits
        cdef Lanes found = ALL_LANES
        cdef int index
        for index in range(self.system.size):
            limits = self.limits(index)
            found &= true_lanes(vec_less_equal(
                vec_absolute(self.system.excess[index]),
                vec_multiply_add(splat(tolerance * limits.relative),
                                 vec_absolute(self.unknown(index)[0]),
                                 splat(tolerance * limits.scale + limits.abstol))))
        return found

    cdef inline Lanes corrections_within(self, double fraction) noexcept nogil:
        """The lanes in which the step changes the first quantity by at most this fraction."""
        cdef const vec* quantity = self.system.quantity
        return true_lanes(vec_less_equal(
            vec_absolute(quantity[1]),
            vec_multiply(splat(fraction), vec_add(vec_absolute(quantity[0]), splat(NO_CURRENT)))))

    cdef inline void finish(self, Lanes lanes) noexcept nogil:
        cdef int index
        if not lanes:
            return
        for index in range(self.system.size):
            assign(self.unknown(index), lanes,
                   vec_subtract(self.unknown(index)[0], self.system.excess[index]))
        assign(self.quantity, lanes, vec_subtract(self.system.quantity[0], self.system.quantity[1]))
        assign(self.sign, lanes, self.system.sign[0])

    cdef inline Lanes lost(self) noexcept nogil:
        """The lanes whose step is not finite."""
        cdef Lanes finite = ALL_LANES
        cdef int index
        for index in range(self.system.size):
            finite &= finite_lanes(self.system.excess[index])
        return ALL_LANES & ~finite

    cdef inline vec damped_step(self, Lanes lanes, vec radius, vec stable_sign) noexcept nogil:
        """Step within a trust radius that halves while the steps oscillate. Return the radius."""
        cdef vec size = splat(0.0), last_size = splat(0.0), product = splat(0.0)
        cdef vec lost = lane_condition(self.lost()), inverse, new, old
        cdef int index
        for index in range(self.system.size):
            inverse = vec_divide(splat(1.0), vec_minimum(
                self.max_step(index, self.unknown(index)[0]), splat(1 / TINY)))
            new = vec_multiply(self.system.excess[index], inverse)
            old = vec_multiply(self.last[index], inverse)
            size = vec_maximum(vec_absolute(new), size)
            last_size = vec_maximum(vec_absolute(old), last_size)
            product = vec_multiply_add(new, old, product)
        # Branin's method: against the Newton step, the iterates pass a fold.
        cdef vec direction = vec_where(
            vec_less(vec_multiply(self.system.sign[0], stable_sign), splat(0.0)),
            splat(-1.0), splat(1.0))
        cdef vec half = vec_multiply(splat(0.5), last_size)
        cdef vec oscillates = vec_logical_and(
            vec_less(vec_multiply(product, direction), splat(0.0)), vec_less(half, size))
        # Longer steps than `max_step` could skip a stable solution of a bistable model.
        cdef vec largest = splat(1.0) if self.stable_sign else vec_maximum(size, splat(1.0))
        cdef vec next_radius = vec_where(
            oscillates, half, vec_minimum(vec_multiply(splat(1.5), radius), largest))
        cdef vec factor = vec_multiply(direction, vec_where(
            vec_less(next_radius, size), vec_divide(next_radius, size), splat(1.0)))
        for index in range(self.system.size):
            # A lane that has left the equations' domain goes back half way.
            old = vec_multiply(splat(0.5), self.last[index])
            new = vec_multiply(factor, self.system.excess[index])
            self.last[index] = vec_where(lost, old, new)
            assign(self.unknown(index), lanes,
                   vec_subtract(self.unknown(index)[0], vec_where(lost, vec_negative(old), new)))
        return vec_where(lost, vec_multiply(splat(0.5), radius), next_radius)

    cdef Lanes rescue(self, const double* volts, Py_ssize_t count, Lanes lanes) noexcept nogil:
        """A random card with a fold at every point would hold up all lanes, so it is dropped."""
        cdef Lanes dropped = lanes & self.rescued_twice
        self.rescued_twice |= lanes & self.rescued_once
        self.rescued_once |= lanes
        if lanes == dropped:
            return dropped
        return dropped | self.step_sources(volts, count, lanes & ~dropped)

    cdef Lanes step_sources(self, const double* volts, Py_ssize_t count,
                            Lanes pending) noexcept nogil:
        """Raise the bias from zero, in steps that double on success and halve on failure."""
        cdef vec reached = splat(0.0), stride = splat(0.25), target, at_fold, moved
        cdef Lanes missed, failed = 0
        cdef int index
        for index in range(self.system.size):
            self.start[index] = splat(0.0)
            assign(self.unknown(index), pending, splat(0.0))
        self.sign[0] = splat(0.0)
        self.apply(volts, count, reached)
        self.keep_or_undo(self.attempt(pending, splat(self.stable_sign)))
        while pending:
            target = vec_minimum(vec_add(reached, stride), splat(1.0))
            at_fold = vec_less_equal(stride, splat(SHORTEST_SOURCE_STEP))
            self.apply(volts, count, target)
            missed = self.attempt(
                pending, vec_where(at_fold, self.sign[0], splat(self.stable_sign)))
            self.keep_or_undo(missed)
            moved = lane_condition(pending & ~missed)
            reached = vec_where(moved, target, reached)
            stride = vec_multiply(stride, vec_where(moved, splat(2.0), splat(0.5)))
            failed |= missed & true_lanes(at_fold)
            pending &= ~failed & true_lanes(vec_less(reached, splat(1.0)))
        return failed

    cdef inline void keep_or_undo(self, Lanes missed) noexcept nogil:
        cdef int index
        for index in range(self.system.size):
            assign(self.unknown(index), missed, self.start[index])
            self.start[index] = vec_copy(self.unknown(index)[0])
