# Runs a model's set-up table: see islandga.kernel.compiler.set_up.
#
# A card leaves most of a model unused, and a search varies a small part of the rest. So each call
# first plans: it works out what the fixed inputs decide, and keeps only the steps that remain.

cdef extern from "steps.h" nogil:
    enum:
        CARD, CONSTANT, WANTED, INSTANCE, ADD, SUBTRACT, MULTIPLY, LOGICAL_AND, LOGICAL_OR, WHERE

    ctypedef struct Step:
        int operation, result
        int[3] operands

    void run_steps(const Step*, int count, const double* instance, double* slots, int lanes)
    double run_step(int operation, double a, double b, double c)


cdef struct Export:
    int step, demand, place, is_flag


cdef struct Outcome:  # What planning has found out about one step.
    double value
    bint known
    int same_as  # The step that computes its value: itself, or an earlier one.
    int column   # Its place among the varied inputs.
    int slot


cdef enum:
    NONE = -1


@cython.final
cdef class SetUp:
    cdef const Step* steps
    cdef const double* constants
    cdef const Export* exports
    cdef int step_count, export_count

    cdef const double* card
    cdef int* columns  # For each of the card's inputs.
    cdef int column_count

    cdef Outcome* outcomes
    cdef Step* planned  # Filled from the end, down to `first_planned`.
    cdef Export* planned_exports  # With slots in place of steps.
    cdef int first_planned, planned_export_count
    cdef double* slots  # The first hold the varied inputs.
    cdef int* spare_slots
    cdef int slot_count, spare_count

    cdef vec* held
    cdef Lanes* flags

    cdef int open(self, Arena arena, module, card, varied, vec* held, Lanes* flags) except -1:
        self.steps = <Step*> address(module.STEPS)
        self.constants = <double*> address(module.CONSTANTS)
        self.exports = <Export*> address(module.EXPORTS)
        self.step_count = len(module.STEPS) // sizeof(Step)
        self.export_count = len(module.EXPORTS) // sizeof(Export)
        self.card, self.held, self.flags = <double*> address(card), held, flags

        cdef const Py_ssize_t* positions = <Py_ssize_t*> address(varied)
        cdef int column
        self.column_count = len(varied)
        self.columns = <int*> arena.take(len(card) * sizeof(int))
        memset(self.columns, NONE, len(card) * sizeof(int))
        for column in range(self.column_count):
            self.columns[positions[column]] = column

        self.outcomes = <Outcome*> arena.take(self.step_count * sizeof(Outcome))
        self.planned = <Step*> arena.take(self.step_count * sizeof(Step))
        self.planned_exports = <Export*> arena.take(self.export_count * sizeof(Export))
        self.spare_slots = <int*> arena.take(self.step_count * sizeof(int))
        self.slots = <double*> arena.take(
            (self.step_count + self.column_count) * LANES * sizeof(double))
        return 0

    cdef void plan(self, unsigned long long wanted) noexcept nogil:
        """Get ready for blocks that read the quantities with these bits."""
        cdef int index
        for index in range(self.step_count):
            self.foresee(index, wanted)
        self.slot_count, self.spare_count = self.column_count, 0
        self.planned_export_count = 0
        for index in range(self.export_count):
            self.plan_export(self.exports[index])
        self.first_planned = self.step_count
        for index in reversed(range(self.step_count)):
            self.plan_step(index)

    cdef void load(self, const double* values, Py_ssize_t count) noexcept nogil:
        """Put the first of `count` candidates into the lanes. Spare lanes repeat the last one."""
        cdef Py_ssize_t lane, column
        cdef const double* candidate
        for lane in range(LANES):
            candidate = values + min(lane, count - 1) * self.column_count
            for column in range(self.column_count):
                self.slots[column * LANES + lane] = candidate[column]

    cdef void run(self, const double* instance) noexcept nogil:
        """Fill `held` and `flags` for one device."""
        cdef int index
        cdef const Export* export
        run_steps(self.planned + self.first_planned, self.step_count - self.first_planned,
                  instance, self.slots, LANES)
        for index in range(self.planned_export_count):
            export = self.planned_exports + index
            self.deliver(export, from_doubles(self.slots + export.step * LANES))

    cdef inline void deliver(self, const Export* export, vec value) noexcept nogil:
        if export.is_flag:
            self.flags[export.place] = true_lanes(value)
        else:
            self.held[export.place] = value

    cdef inline void foresee(self, int index, unsigned long long wanted) noexcept nogil:
        cdef const Step* step = self.steps + index
        cdef Outcome* outcome = self.outcomes + index
        cdef int source = step.operands[0]
        outcome[0] = Outcome(value=0.0, known=True, same_as=index, column=NONE, slot=NONE)
        if step.operation == CARD:
            outcome.value, outcome.column = self.card[source], self.columns[source]
            outcome.known = outcome.column == NONE
        elif step.operation == CONSTANT:
            outcome.value = self.constants[source]
        elif step.operation == WANTED:
            outcome.value = wanted >> source & 1
        elif step.operation == INSTANCE:
            outcome.known = False
        else:
            simplify(step.operation, self.outcomes + source, self.outcomes + step.operands[1],
                     self.outcomes + step.operands[2], outcome)

    cdef inline void plan_export(self, Export export) noexcept nogil:
        cdef const Outcome* outcome = self.outcomes + export.step
        if is_known(self.outcomes + export.demand, 0.0):
            self.deliver(&export, splat(0.0))
        elif outcome.known:
            self.deliver(&export, splat(outcome.value))
        else:
            export.step = self.slot_of(export.step)
            self.planned_exports[self.planned_export_count] = export
            self.planned_export_count += 1

    cdef inline void plan_step(self, int index) noexcept nogil:
        """Going backwards, a slot is taken at a value's last use and is spare before it is made."""
        cdef Step step = self.steps[index]
        cdef const Outcome* outcome = self.outcomes + index
        cdef int position
        if outcome.slot == NONE or outcome.known:
            return
        step.result = outcome.slot
        self.spare_slots[self.spare_count] = outcome.slot
        self.spare_count += 1
        if step.operation != INSTANCE:
            for position in range(3):
                step.operands[position] = self.slot_of(step.operands[position])
        self.first_planned -= 1
        self.planned[self.first_planned] = step

    cdef int slot_of(self, int index) noexcept nogil:
        cdef Outcome* outcome = self.outcomes + self.outcomes[index].same_as
        cdef int lane
        if outcome.column != NONE:
            return outcome.column
        if outcome.slot != NONE:
            return outcome.slot
        if self.spare_count and not outcome.known:
            self.spare_count -= 1
            outcome.slot = self.spare_slots[self.spare_count]
            return outcome.slot
        outcome.slot = self.slot_count
        self.slot_count += 1
        for lane in range(LANES):
            self.slots[outcome.slot * LANES + lane] = outcome.value
        return outcome.slot


cdef inline bint is_known(const Outcome* outcome, double value) noexcept nogil:
    """A false condition is zero."""
    return outcome.known and outcome.value == value


cdef inline void simplify(int operation, const Outcome* a, const Outcome* b, const Outcome* c,
                          Outcome* outcome) noexcept nogil:
    """The outcome of an operation: a value, one of its operands, or a step that has to run."""
    cdef const Outcome* same = NULL
    if operation == WHERE and a.known:
        same = c if a.value == 0 else b
    elif operation == SUBTRACT and is_known(b, 0.0):
        same = a
    elif operation in (ADD, MULTIPLY, LOGICAL_AND, LOGICAL_OR):
        same = decided_by(operation, a, b)
        if same == NULL:
            same = decided_by(operation, b, a)

    if same != NULL:
        outcome[0] = same[0]
    elif a.known and b.known and c.known:
        outcome.value = run_step(operation, a.value, b.value, c.value)
    else:
        outcome.known = False


cdef inline const Outcome* decided_by(int operation, const Outcome* one,
                                      const Outcome* other) noexcept nogil:
    """The operand that is the result, if `one` settles that."""
    if not one.known:
        return NULL
    if one.value == 0:
        return one if operation in (MULTIPLY, LOGICAL_AND) else other
    if operation == LOGICAL_AND or operation == MULTIPLY and one.value == 1:
        return other
    return one if operation == LOGICAL_OR else NULL
