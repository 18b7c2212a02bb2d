# The points of one device, with their residual rows.

cdef enum:
    MAX_TERMINALS = 8


cdef enum Accuracy:  # Of the first quantity under Newton's method, when no other is read.
    APPROXIMATE  # About 1e-4.
    CLOSE  # Better than 1e-6.
    FINAL  # Rounding error.


cdef struct Block:  # See islandga.kernel.blocks.
    const double* instance
    const double* volts
    const unsigned char* changed
    const Py_ssize_t* predecessors  # These two only if it may have nodes to solve.
    const double* predictor_weights
    const Py_ssize_t* quantities
    const Row* row
    Py_ssize_t points, terminals, quantity_count, rows, group
    unsigned long long wanted
    const Plan* set_up
    const Tape** tapes  # One for each quantity, or NULL.


cdef inline int changed_terminals(const Block* block, Py_ssize_t point) noexcept nogil:
    """The dependency bits of the terminals that changed. At the first point, all bits."""
    return block.changed[point] * (NODE_BIT << 1) if point else -1


cdef const Routines* routines_of(module) except NULL:
    return <Routines*> PyCapsule_GetPointer(module.ROUTINES, "islandga.routines")
