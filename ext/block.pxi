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
    PyObject* layout
    const Py_ssize_t* predecessors  # These two are NULL until it has nodes to solve.
    const double* predictor_weights
    const Py_ssize_t* quantities
    const Row* row
    Py_ssize_t points, terminals, quantity_count, rows, group
    unsigned long long wanted
    const Plan* set_up
    const Tapes* tapes  # Or NULL.


cdef Block to_struct(block, const Plan* set_up) except *:
    layout = block.layout
    cdef Block found = Block(
        instance=<double*> address(block.instance), volts=<double*> address(block.volts),
        changed=<unsigned char*> address(layout.changed), layout=<PyObject*> layout,
        predecessors=NULL, predictor_weights=NULL,
        quantities=<Py_ssize_t*> address(block.quantities), row=<Row*> address(block.rows),
        points=len(block.volts), terminals=block.volts.shape[1],
        quantity_count=len(block.quantities), rows=len(block.rows), group=block.group,
        wanted=block.wanted, set_up=set_up, tapes=NULL,
    )
    if "predictor" in layout.__dict__:  # Later it would cost a wait for the GIL.
        load_predictor(&found)
    return found


cdef int load_predictor(Block* block) except -1:
    predecessors, weights = (<object> block.layout).predictor
    block.predecessors = <Py_ssize_t*> address(predecessors)
    block.predictor_weights = <double*> address(weights)
    return 0


cdef inline int changed_terminals(const Block* block, Py_ssize_t point) noexcept nogil:
    """The dependency bits of the terminals that changed. At the first point, all bits."""
    return block.changed[point] * (NODE_BIT << 1) if point else -1


cdef const Routines* routines_of(module) except NULL:
    return <Routines*> PyCapsule_GetPointer(module.ROUTINES, "islandga.routines")
