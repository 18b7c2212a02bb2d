@cython.final
cdef class Plans:
    """The plans and tapes for one card and one set of varied inputs, each made when first needed.

    Threads may share it: making one holds the GIL, and none ever changes.
    """

    cdef Arena arena
    cdef object module, card, varied
    cdef dict set_ups, recorded

    def __cinit__(self, module, card, varied):
        self.module, self.card, self.varied = module, card, varied
        self.arena, self.set_ups, self.recorded = Arena(), {}, {}

    cdef const Plan* set_up(self, unsigned long long wanted) except NULL:
        """For the compiled kernels, in blocks that read the quantities in this mask."""
        cdef Planner planner
        cdef Plan* plan
        if wanted not in self.set_ups:
            plan = <Plan*> self.arena.allocate(sizeof(Plan))
            planner = Planner(Folding(self.module, self.card, self.varied, wanted))
            planner.add_exports(self.arena)
            planner.finish(self.arena, plan)
            self.set_ups[wanted] = <size_t> plan
        return <Plan*> <size_t> self.set_ups[wanted]

    cdef const Tapes* tapes(self, const Block* block) except NULL:
        cdef const int* outputs
        cdef Py_ssize_t index
        key = (<char*> block.quantities)[:block.quantity_count * sizeof(Py_ssize_t)]
        if key not in self.recorded:
            outputs = <int*> address(self.module.OUTPUTS)
            self.recorded[key] = <size_t> record_tapes(
                Folding(self.module, self.card, self.varied, 0), self.arena,
                [outputs[block.quantities[index]] for index in range(block.quantity_count)])
        return <Tapes*> <size_t> self.recorded[key]
