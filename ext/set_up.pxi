# Runs plans of set-up, and repeats no phase whose inputs are those of the last run.

@cython.final
cdef class SetUp:
    cdef const Plan* plan
    cdef const double* values
    cdef double* slots
    cdef int lanes

    cdef int open(self, Arena arena, int slot_count, int lanes) except -1:
        self.lanes = lanes
        self.slots = <double*> arena.allocate(sizeof(double) * slot_count * lanes)
        return 0

    cdef inline double* slot(self, int index) noexcept nogil:
        return self.slots + index * self.lanes

    cdef Phase run(self, const Plan* plan, const double* values, Py_ssize_t count,
                   const double* instance) noexcept nogil:
        """For the first of `count` candidates. Returns the first phase that was run."""
        cdef Phase first = (ONCE if plan != self.plan
                            else PER_TILE if values != self.values else PER_DEVICE)
        cdef int start = plan.first_per_device if first == PER_DEVICE else 0
        self.plan, self.values = plan, values
        if first == ONCE:
            self.load_constants()
        if first != PER_DEVICE:
            self.load_candidates(count)
        run_steps(plan.steps + start, plan.step_count - start, instance, self.slots, self.lanes)
        return first

    cdef void export(self, Phase first, vec* cache, Lanes* flags) noexcept nogil:
        """Write the values from this phase on. Too few lanes for a vec are repeated."""
        cdef const Export* export
        cdef vec value
        cdef int index
        cdef const int* firsts = &self.plan.first_export[0]
        for index in range(firsts[<int> first], firsts[<int> PHASES]):
            export = self.plan.exports + index
            value = from_doubles(self.slot(export.step), self.lanes)
            if export.is_flag:
                flags[export.index] = true_lanes(value)
            else:
                cache[export.index] = vec_copy(value)

    cdef inline void load_constants(self) noexcept nogil:
        cdef const Constant* constant
        cdef int index
        for index in range(self.plan.constant_count):
            constant = self.plan.constants + index
            fill_doubles(self.slot(constant.slot), self.lanes, constant.value)

    cdef inline void load_candidates(self, Py_ssize_t count) noexcept nogil:
        """Unused lanes repeat the last candidate."""
        cdef Py_ssize_t lane, column, columns = self.plan.column_count, lanes = self.lanes
        cdef const double* candidate
        cdef double* slots = self.slots
        for lane in range(lanes):
            candidate = self.values + min(lane, count - 1) * columns
            for column in range(columns):
                slots[column * lanes + lane] = candidate[column]
