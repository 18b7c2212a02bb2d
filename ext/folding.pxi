# Constant folding of a model's table of steps: see islandga.kernel.compiler.table.
#
# A card leaves most of a model unused, and a search varies little of the rest.

cdef extern from "steps.h" nogil:
    enum:
        CARD, CONSTANT, WANTED, INSTANCE, VOLTS, UNKNOWNS, ADD, SUBTRACT, MULTIPLY, LOGICAL_AND
        LOGICAL_OR, WHERE, FLOOR, LOOP, MULTIPLY_ADD, SUBTRACT_PRODUCT

    ctypedef struct Step:
        int operation, result
        int[3] operands

    ctypedef struct ReverseStep:
        Step step
        int adjoint
        int[3] targets

    void run_steps(const Step*, int count, const double* instance, double* slots, int lanes)
    double run_step(int operation, double a, double b, double c)
    void reverse_steps(const ReverseStep*, int count, const double* values, double* adjoints)


cdef enum:
    NONE = -1


cdef enum:  # What a value depends on. With none of these, it is known.
    BY_CANDIDATE = 1
    BY_DEVICE = 2
    BY_POINT = 4


cdef struct Folded:
    double value  # If it is known. A false condition is zero.
    int depends
    int same_as  # The step that computes it: itself, or an earlier one.
    int column   # Its index among the varied inputs, or NONE.


cdef struct Export:
    int step, demand, index, is_flag


@cython.final
cdef class Folding:
    """The table for one card, one set of varied inputs, and one mask of wanted quantities."""

    cdef Arena arena
    cdef const Step* steps
    cdef const Export* exports
    cdef Folded* folds
    cdef int count, export_count, column_count

    def __cinit__(self, module, bytes card, bytes varied, unsigned long long wanted):
        cdef const Py_ssize_t* positions = <Py_ssize_t*> address(varied)
        cdef const double* constants = <double*> address(module.CONSTANTS)
        cdef const double* inputs = <double*> address(card)
        cdef int index
        self.arena = Arena()
        self.steps, self.count = <Step*> address(module.STEPS), len(module.STEPS) // sizeof(Step)
        self.exports = <Export*> address(module.EXPORTS)
        self.export_count = len(module.EXPORTS) // sizeof(Export)
        self.column_count = len(varied) // sizeof(Py_ssize_t)
        self.folds = <Folded*> self.arena.allocate(self.count * sizeof(Folded))
        cdef int* columns = self.arena.integers(len(card) // sizeof(double), NONE)
        for index in range(self.column_count):
            columns[positions[index]] = index
        for index in range(self.count):
            self.fold(index, inputs, columns, constants, wanted)

    cdef inline void fold(self, int index, const double* card, const int* columns,
                          const double* constants, unsigned long long wanted) noexcept nogil:
        """The unknowns stay zero, since only devices whose nodes are collapsed use them here."""
        cdef const Step* step = self.steps + index
        cdef Folded* folded = self.folds + index
        cdef int source = step.operands[0]
        folded[0] = Folded(value=0.0, depends=0, same_as=index, column=NONE)
        if step.operation == CARD:
            folded.value, folded.column = card[source], columns[source]
            folded.depends = 0 if folded.column == NONE else BY_CANDIDATE
        elif step.operation == CONSTANT:
            folded.value = constants[source]
        elif step.operation == WANTED:
            folded.value = wanted >> source & 1
        elif step.operation == INSTANCE:
            folded.depends = BY_DEVICE
        elif step.operation == VOLTS or step.operation == LOOP:
            folded.depends = BY_POINT
        elif step.operation != UNKNOWNS:
            simplify(step.operation, self.folds + source, self.folds + step.operands[1],
                     self.folds + step.operands[2], folded)

    cdef int has_active_nodes(self) noexcept nogil:
        """The step of that condition."""
        cdef const Export* export = self.exports
        while not (export.is_flag and export.index == HAS_ACTIVE_NODES):
            export += 1
        return export.step

    cdef inline int operand(self, int index, int position) noexcept nogil:
        """The step that computes an operand."""
        return self.folds[self.steps[index].operands[position]].same_as


cdef inline bint is_known(const Folded* folded, double value) noexcept nogil:
    return not folded.depends and folded.value == value


cdef inline void simplify(int operation, const Folded* a, const Folded* b, const Folded* c,
                          Folded* folded) noexcept nogil:
    """Fold an operation to a constant or to one of its operands, or record its dependencies."""
    cdef const Folded* same = NULL
    if operation == WHERE and not a.depends:
        same = c if a.value == 0 else b
    elif operation == SUBTRACT and is_known(b, 0.0):
        same = a
    elif operation in (MULTIPLY_ADD, SUBTRACT_PRODUCT) and (is_known(a, 0.0) or is_known(b, 0.0)):
        same = c
    elif operation in (ADD, MULTIPLY, LOGICAL_AND, LOGICAL_OR):
        same = decided_by(operation, a, b)
        if same == NULL:
            same = decided_by(operation, b, a)

    folded.depends = a.depends | b.depends | c.depends
    if same != NULL:
        folded[0] = same[0]
    elif not folded.depends:
        folded.value = run_step(operation, a.value, b.value, c.value)


cdef inline const Folded* decided_by(int operation, const Folded* one,
                                      const Folded* other) noexcept nogil:
    """The operand that equals the result, if the constant `one` decides that; else NULL."""
    if one.depends:
        return NULL
    if one.value == 0:
        return one if operation in (MULTIPLY, LOGICAL_AND) else other
    if operation == LOGICAL_AND or operation == MULTIPLY and one.value == 1:
        return other
    return one if operation == LOGICAL_OR else NULL
