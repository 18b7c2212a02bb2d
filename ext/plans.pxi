@cython.final
cdef class Plans:
    """The plans and tapes for one card and one set of varied inputs, each made when first needed.

    Threads may share it: making one holds the GIL, and none ever changes.
    """

    cdef Arena arena
    cdef object module, card, varied
    cdef dict set_ups, tapes
    cdef Folding for_tapes

    def __cinit__(self, module, card, varied):
        self.module, self.card, self.varied = module, card, varied
        self.arena, self.set_ups, self.tapes = Arena(), {}, {}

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

    cdef const Tape* tape(self, int quantity) except NULL:
        cdef const int* outputs
        if quantity not in self.tapes:
            outputs = <int*> address(self.module.OUTPUTS)
            if self.for_tapes is None:
                self.for_tapes = Folding(self.module, self.card, self.varied, 0)
            self.tapes[quantity] = <size_t> Recorder(self.for_tapes, self.arena).record(
                outputs[quantity])
        return <Tape*> <size_t> self.tapes[quantity]
