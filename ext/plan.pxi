# A plan of set-up: the bias-independent steps that some values need, with a slot for each.

cdef enum Phase:  # How often a value is computed.
    ONCE, PER_TILE, PER_DEVICE, PHASES


cdef struct Constant:
    double value
    int slot


cdef struct Plan:
    const Constant* constants
    const Step* steps  # Those of PER_TILE, and then those of PER_DEVICE.
    const Export* exports  # By phase, with slots in place of steps.
    int constant_count, first_per_device, step_count, slot_count
    int column_count  # The first slots hold the varied inputs.
    int[4] first_export  # Of each phase, and then their number.


cdef inline Phase phase_of(const Folded* folded) noexcept nogil:
    return PER_DEVICE if folded.depends & BY_DEVICE else PER_TILE if folded.depends else ONCE


@cython.final
cdef class Planner:
    """Slot allocation in reverse: take a slot at a value's last use, and free it at its step."""

    cdef Folding folding
    cdef Arena scratch
    cdef Plan plan
    cdef Constant* constants
    cdef Step* steps  # Filled from the end.
    cdef int* slots  # By step.
    cdef int* free_slots
    cdef int free_count

    def __cinit__(self, Folding folding):
        self.folding, self.scratch = folding, Arena()
        self.constants = <Constant*> self.scratch.allocate(folding.count * sizeof(Constant))
        self.steps = <Step*> self.scratch.allocate(folding.count * sizeof(Step)) + folding.count
        self.slots = self.scratch.integers(folding.count, NONE)
        self.free_slots = self.scratch.integers(folding.count, NONE)
        self.plan.column_count = self.plan.slot_count = folding.column_count

    cdef int slot_of(self, int index, Phase user=ONCE) noexcept nogil:
        """The slot of a step's value. What a later phase reads again shares it with nothing."""
        index = self.folding.folds[index].same_as
        cdef const Folded* folded = self.folding.folds + index
        if folded.column != NONE:
            return folded.column
        if self.slots[index] != NONE:
            return self.slots[index]
        if self.free_count and phase_of(folded) == user:
            self.free_count -= 1
            self.slots[index] = self.free_slots[self.free_count]
            return self.slots[index]
        self.slots[index] = self.plan.slot_count
        self.plan.slot_count += 1
        if not folded.depends:
            self.constants[self.plan.constant_count] = Constant(folded.value, self.slots[index])
            self.plan.constant_count += 1
        return self.slots[index]

    cdef int add_exports(self, Arena arena) except -1:
        """What the compiled kernels read. One that nothing demands gets zero."""
        cdef Export* exports = <Export*> arena.allocate(self.folding.export_count * sizeof(Export))
        cdef Export export
        cdef int phase, index, count = 0
        for phase in range(<int> PHASES):
            for index in range(self.folding.export_count):
                export = self.folding.exports[index]
                if is_known(self.folding.folds + export.demand, 0.0):
                    export.step = export.demand
                if phase_of(self.folding.folds + export.step) == phase:
                    export.step = self.slot_of(export.step)
                    exports[count] = export
                    count += 1
            self.plan.first_export[phase + 1] = count
        self.plan.exports = exports
        return 0

    cdef int finish(self, Arena arena, Plan* plan) except -1:
        """Plan the steps for all values that have been given a slot."""
        self.add_steps(PER_DEVICE)
        cdef int per_device = self.plan.step_count
        self.add_steps(PER_TILE)
        plan[0] = self.plan
        plan.first_per_device = plan.step_count - per_device
        plan.steps = <Step*> arena.copy(self.steps, plan.step_count * sizeof(Step))
        plan.constants = <Constant*> arena.copy(self.constants,
                                                plan.constant_count * sizeof(Constant))
        return 0

    cdef void add_steps(self, Phase phase) noexcept nogil:
        cdef Step step
        cdef int index, position
        for index in reversed(range(self.folding.count)):
            if self.slots[index] == NONE or phase_of(self.folding.folds + index) != phase:
                continue
            step = self.folding.steps[index]
            step.result = self.free_slots[self.free_count] = self.slots[index]
            self.free_count += 1
            for position in range(0 if step.operation == INSTANCE else 3):
                step.operands[position] = self.slot_of(step.operands[position], phase)
            self.steps -= 1
            self.steps[0] = step
            self.plan.step_count += 1
