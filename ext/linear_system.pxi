# The linearised equations of a model's active nodes at one point, and their Newton step.

cdef struct Limits:  # See islandga.models.nodes.limits.
    double first_step, scale, relative, abstol


cdef struct Entry:  # Of the Jacobian. The last row is the first quantity's.
    int row, column


cdef inline Lanes finite_lanes(vec value) noexcept nogil:
    return true_lanes(vec_less(vec_absolute(value), splat(INFINITY)))


cdef inline void assign(vec* target, Lanes lanes, vec value) noexcept nogil:
    target[0] = (vec_copy(value) if lanes == ALL_LANES
                 else vec_where(lane_condition(lanes), value, target[0]))


@cython.final
cdef class LinearSystem:
    cdef const Routines* model
    cdef Linearise[2] kernels  # Without the Jacobian, and with it.
    cdef int[2] changed
    cdef const Limits* limits
    cdef const Entry* entries
    cdef int entry_count
    cdef vec* cache
    cdef Lanes* flags
    cdef vec* result
    cdef vec* volts
    cdef vec* unknowns

    cdef int size  # The number of nodes that are active in some lane.
    cdef int* nodes  # Their indices, and then that of the first quantity's row.
    cdef int* positions  # The inverse of `nodes`: NONE for a node that is collapsed in all lanes.
    cdef int* sources  # For each element of `matrix`, its index in `result`, or NONE.
    cdef bint has_mixed_lanes
    cdef vec* matrix  # The Jacobian beside the residuals, over the quantity's gradient and value.
    cdef vec* kept  # Where a copy of it goes, for the chord method.

    cdef vec* excess  # By active node: the unknown minus its Newton iterate.
    cdef vec* quantity  # The first quantity at the unknowns, and its excess.
    cdef vec* sign  # Of the determinant.

    cdef int open(self, Arena arena, module, vec* cache, Lanes* flags, vec* result,
                  vec* unknowns) except -1:
        self.model = routines_of(module)
        cdef int width = self.model.nodes + 1
        self.limits = <Limits*> address(module.LIMITS)
        self.entries = <Entry*> address(module.ENTRIES)
        self.entry_count = len(module.ENTRIES) // sizeof(Entry)
        self.cache, self.flags, self.result, self.unknowns = cache, flags, result, unknowns
        self.nodes = <int*> arena.allocate(width * sizeof(int))
        self.positions = <int*> arena.allocate(width * sizeof(int))
        self.sources = <int*> arena.allocate(width * width * sizeof(int))
        self.matrix, self.excess = arena.vectors(width * width), arena.vectors(width)
        self.volts, self.quantity = arena.vectors(MAX_TERMINALS), arena.vectors(2)
        self.sign = arena.vectors(1)
        return 0

    cdef void select_nodes(self, Lanes lanes) noexcept nogil:
        """After set-up: leave out the nodes that are collapsed in all of these lanes."""
        cdef int node, row, column, index, count = self.model.nodes
        cdef Lanes active
        cdef bint is_general = lanes & ~self.flags[<int> SPECIALISED_NEWTON] != 0
        self.kernels[0] = self.model.chord if is_general else self.model.specialised_chord
        self.kernels[1] = self.model.newton if is_general else self.model.specialised_newton
        self.size, self.has_mixed_lanes, self.changed[0], self.changed[1] = 0, False, -1, -1
        for node in range(count):
            active = self.flags[<int> ACTIVE + node] & lanes
            self.positions[node] = self.size if active else NONE
            if active:
                self.has_mixed_lanes |= active != lanes
                self.nodes[self.size] = node
                self.size += 1
        self.nodes[self.size], self.positions[count] = count, self.size

        cdef int width = self.size + 1
        memset(self.sources, NONE, width * width * sizeof(int))
        for row in range(width):
            self.sources[row * width + self.size] = self.nodes[row]
        for index in range(self.entry_count):
            row = self.positions[self.entries[index].row]
            column = self.positions[self.entries[index].column]
            if row != NONE and column != NONE:
                self.sources[row * width + column] = count + 1 + index

    cdef inline void evaluate(self, bint with_jacobian) noexcept nogil:
        self.kernels[with_jacobian](self.volts, self.unknowns, self.changed[with_jacobian],
                                    self.result, self.cache, self.flags)
        self.changed[with_jacobian] = TERMINAL_BITS

    cdef void solve(self, Lanes lanes, double difference_step) noexcept nogil:
        """After `evaluate` with the Jacobian: fill `excess`, `quantity` and `sign`."""
        cdef int index, size = self.size
        cdef vec total = splat(0.0)
        for index in range((size + 1) * (size + 1)):
            self.matrix[index] = (splat(0.0) if self.sources[index] == NONE
                                  else vec_copy(self.result[self.sources[index]]))
        self.isolate_collapsed_nodes()
        for index in range((size + 1) * (size + 1)):
            total = vec_add(total, self.matrix[index])
        if lanes & ~finite_lanes(total):
            self.take_differences(lanes & ~finite_lanes(total), difference_step)
        for index in range((size + 1) * (size + 1)):
            assign(self.kept + index, lanes, self.matrix[index])
        self.solve_matrix()

    cdef void solve_chord(self, const vec* earlier) noexcept nogil:
        """As `solve`, with the Jacobian of a matrix that was kept."""
        cdef int index, row, width = self.size + 1
        for index in range(width * width):
            self.kept[index] = vec_copy(earlier[index])
            self.matrix[index] = vec_copy(earlier[index])
        for row in range(width):
            self.matrix[row * width + self.size] = vec_copy(self.result[self.nodes[row]])
        self.isolate_collapsed_nodes()
        self.solve_matrix()
        # A current's gradient changes far less in relative terms than in amperes.
        self.quantity[1] = vec_multiply(
            self.quantity[1], vec_divide(self.quantity[0], earlier[width * width - 1]))

    cdef void solve_matrix(self) noexcept nogil:
        cdef int index, size = self.size
        cdef const vec* gradient = self.matrix + size * (size + 1)
        cdef vec total = splat(0.0)
        self.sign[0] = eliminate(self.matrix, size, self.excess)
        for index in range(size):
            total = vec_multiply_add(gradient[index], self.excess[index], total)
        self.quantity[0], self.quantity[1] = vec_copy(gradient[size]), vec_copy(total)

    cdef inline void isolate_collapsed_nodes(self) noexcept nogil:
        """Make a lane's arithmetic the same as if its collapsed nodes had been left out."""
        cdef int node, other, width = self.size + 1
        cdef vec active
        for node in range(self.size if self.has_mixed_lanes else 0):
            active = lane_condition(self.flags[<int> ACTIVE + self.nodes[node]])
            for other in range(width):
                self.matrix[other * width + node] = vec_where(
                    active, self.matrix[other * width + node], splat(other == node))
                self.matrix[node * width + other] = vec_where(
                    active, self.matrix[node * width + other], splat(other == node))

    cdef void take_differences(self, Lanes lanes, double relative_step) noexcept nogil:
        """Use finite differences where a value is finite but its derivative is not, as 0**p."""
        cdef int row, column, size = self.size
        cdef vec old, shift, change
        cdef vec* unknown
        cdef vec* equation
        for row in range(size):
            lanes &= finite_lanes(self.matrix[row * (size + 1) + size])
        for column in range(size if lanes else 0):
            unknown = self.unknowns + self.nodes[column]
            old = vec_copy(unknown[0])
            shift = vec_multiply(splat(relative_step), vec_add(
                splat(self.limits[self.nodes[column]].scale), vec_absolute(old)))
            unknown[0] = vec_add(old, shift)
            self.evaluate(with_jacobian=False)
            unknown[0] = vec_copy(old)
            for row in range(size + 1):
                equation = self.matrix + row * (size + 1)
                change = vec_subtract(self.result[self.nodes[row]], equation[size])
                equation[column] = vec_where(
                    lane_condition(lanes), vec_divide(change, shift), equation[column])
        self.isolate_collapsed_nodes()
