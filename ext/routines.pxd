# The interface between a generated model module and the driver. Each lane is one candidate card.

from vector cimport Lanes, vec

cdef enum:  # The first flags, which islandga.kernel.compiler.emit fills.
    INVALID  # The lanes that break a rule.
    HAS_ACTIVE_NODES  # The lanes whose internal nodes must be solved.
    NEEDS_NEWTON  # Those of them that the bracket cannot solve.
    SPECIALISED  # The lanes for which the specialised kernel is valid.
    SPECIALISED_NEWTON
    ACTIVE  # From here on, for each node, the lanes in which it is not collapsed.

cdef enum:  # As in islandga.graph.symbols.
    NODE_BIT = 2
    TERMINAL_BITS = 0x3fc

# Compute the wanted quantities at one point. `changed` is the dependency mask of the inputs that
# differ from the last call's, or -1 after set-up. Under a bracket, two results follow the
# quantities: the condition that its node has not converged, and the node's residual.
ctypedef void (*Evaluate)(const double* volts, const vec* unknowns, const vec* state, int changed,
                          vec* result, vec* cache, Lanes* flags) noexcept nogil

# Compute the residuals, the first quantity, and then the derivatives that ENTRIES lists.
ctypedef void (*Linearise)(const vec* volts, const vec* unknowns, int changed,
                           vec* result, vec* cache, Lanes* flags) noexcept nogil

cdef struct Routines:  # A function that the model does not need is NULL.
    # The lengths of the arrays that the caller provides. Set-up fills part of `cache` and `flags`,
    # and the functions keep their own values in the rest.
    int cache
    int flags
    int results
    int quantities
    int nodes
    int states

    int bracket_iterations

    Evaluate general
    Evaluate specialised  # See islandga.kernel.compiler.specialise.

    # The solvers exist only in double precision.
    Linearise newton
    Linearise specialised_newton
    Linearise chord  # The same two without the derivatives.
    Linearise specialised_chord

    # Initialise the bracket's state from three previous solutions: see islandga.kernel.continuation.
    void (*begin)(const vec* near, const vec* middle, const vec* far, const double* weights,
                  vec* state, vec* cache, Lanes* flags) noexcept nogil

    # One iteration of the bracket, in the lanes that have not converged.
    void (*step)(const vec* result, vec* state, vec* cache, Lanes* flags) noexcept nogil
