# The tape of one quantity: the steps that give it at a point, forward and in reverse.
#
# Its first slots hold the terminals' volts, and the next its leaves: the values from set-up.

cdef struct Leaf:
    int source  # Its slot in set-up.
    int adjoint  # Its slot among the adjoints, or NONE.
    bint varies


cdef struct Tape:
    const Leaf* leaves
    const Step* forward
    const ReverseStep* reverse
    int leaf_count, forward_count, reverse_count, adjoint_count
    int output, output_adjoint
    bint has_loop


cdef struct Tapes:  # Of the quantities that a block reads. They share one set-up.
    Plan set_up
    const Tape* each
    int has_active_nodes  # A slot in set-up.
    bint has_loop  # Then they cannot run.


cdef const Tapes* record_tapes(Folding folding, Arena arena, list outputs) except NULL:
    cdef Tapes* tapes = <Tapes*> arena.allocate(sizeof(Tapes))
    cdef Tape* each = <Tape*> arena.allocate(len(outputs) * sizeof(Tape))
    cdef Planner planner = Planner(folding)
    cdef int index
    tapes.each, tapes.has_loop = each, False
    for index in range(len(outputs)):
        Recorder(planner, arena).record(outputs[index], each + index)
        tapes.has_loop |= each[index].has_loop
    tapes.has_active_nodes = planner.slot_of(folding.has_active_nodes())
    planner.finish(arena, &tapes.set_up)
    return tapes


@cython.final
cdef class Recorder:
    """Builds a tape."""

    cdef Folding folding
    cdef Planner planner
    cdef Arena arena, scratch
    cdef Tape* tape
    cdef int* slots  # By step. NONE if the quantity does not need it.
    cdef int* adjoints
    cdef int* free_adjoints
    cdef int free_count

    def __cinit__(self, Planner planner, Arena arena):
        cdef Folding folding = planner.folding
        self.folding, self.planner, self.arena = folding, planner, arena
        self.scratch = Arena()
        self.slots = self.scratch.integers(folding.count, NONE)
        self.adjoints = self.scratch.integers(folding.count, NONE)
        self.free_adjoints = self.scratch.integers(folding.count, NONE)

    cdef int record(self, int output, Tape* tape) except -1:
        self.tape = <Tape*> memset(tape, 0, sizeof(Tape))
        output = self.folding.folds[output].same_as
        self.mark_needed(output)
        if self.tape.has_loop:
            return 0
        self.record_forward()
        self.tape.output, self.tape.output_adjoint = self.slots[output], self.adjoint_of(output)
        self.record_reverse()
        return self.record_leaves()

    cdef inline bint is_leaf(self, int index) noexcept nogil:
        return self.slots[index] != NONE and not self.folding.folds[index].depends & BY_POINT

    cdef inline bint is_computed(self, int index) noexcept nogil:
        return (self.slots[index] != NONE and not self.is_leaf(index)
                and self.folding.steps[index].operation != VOLTS)

    cdef void mark_needed(self, int output) noexcept nogil:
        cdef int index, position
        self.slots[output] = 0
        for index in reversed(range(output + 1)):
            if self.is_leaf(index):
                self.slots[index] = MAX_TERMINALS + self.tape.leaf_count
                self.tape.leaf_count += 1
            elif self.is_computed(index):
                self.tape.forward_count += 1
                self.tape.has_loop |= self.folding.steps[index].operation == LOOP
                for position in range(3):
                    self.slots[self.folding.operand(index, position)] = 0
            elif self.slots[index] != NONE:
                self.slots[index] = self.folding.steps[index].operands[0]

    cdef int record_forward(self) except -1:
        cdef Step* step = <Step*> self.arena.allocate(self.tape.forward_count * sizeof(Step))
        cdef int index, position, slot = MAX_TERMINALS + self.tape.leaf_count
        self.tape.forward = step
        for index in range(self.folding.count):
            if self.is_computed(index):
                step.operation = self.folding.steps[index].operation
                step.result = self.slots[index] = slot
                for position in range(3):
                    step.operands[position] = self.slots[self.folding.operand(index, position)]
                step, slot = step + 1, slot + 1
        return 0

    cdef int record_reverse(self) except -1:
        """A step clears its adjoint, so that its operands can have that slot."""
        cdef ReverseStep* step = <ReverseStep*> self.arena.allocate(
            self.tape.forward_count * sizeof(ReverseStep))
        cdef int index, position, operation, first = MAX_TERMINALS + self.tape.leaf_count
        self.tape.reverse = step
        for index in reversed(range(self.folding.count)):
            if self.adjoints[index] == NONE or not self.is_computed(index):
                continue
            step.step = self.tape.forward[self.slots[index] - first]
            step.adjoint = self.free_adjoints[self.free_count] = self.adjoints[index]
            self.free_count += 1
            operation = step.step.operation
            for position in range(3):
                step.targets[position] = (
                    NONE if operation == FLOOR or operation == WHERE and position == 0
                    else self.adjoint_of(self.folding.operand(index, position)))
            step += 1
        self.tape.reverse_count = step - self.tape.reverse
        return 0

    cdef int record_leaves(self) except -1:
        cdef Leaf* leaves = <Leaf*> self.arena.allocate(self.tape.leaf_count * sizeof(Leaf))
        cdef int index
        for index in range(self.folding.count):
            if self.is_leaf(index):
                leaves[self.slots[index] - MAX_TERMINALS] = Leaf(
                    source=self.planner.slot_of(index), adjoint=self.adjoints[index],
                    varies=self.folding.folds[index].depends & BY_CANDIDATE)
        self.tape.leaves = leaves
        return 0

    cdef int adjoint_of(self, int index) noexcept nogil:
        if self.adjoints[index] != NONE or not self.folding.folds[index].depends & BY_CANDIDATE:
            return self.adjoints[index]
        if self.free_count:
            self.free_count -= 1
            self.adjoints[index] = self.free_adjoints[self.free_count]
        else:
            self.adjoints[index] = self.tape.adjoint_count
            self.tape.adjoint_count += 1
        return self.adjoints[index]
