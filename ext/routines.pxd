# What a generated model module hands to the driver. Each lane is one candidate card.

from vector cimport vec

cdef struct Routines:
    # The lengths of the arrays that the caller provides, zeroed at first.
    int held
    int lanes
    int states
    int results

    int nodes      # The last results are their imbalances.
    int handed_on  # The first states are the solution, from which later points start.
    int most_iterations

    # Compute all that does not depend on bias, and the solution at rest.
    # Returns the lanes that break a rule.
    int (*prepare)(const vec* card, const double* instance, vec* held, int* lanes,
                   vec* rest) noexcept nogil

    # Set the state for a new point from three solutions: see islandga.kernel.continuation.
    void (*begin)(const vec* near, const vec* middle, const vec* far, const double* weights,
                  vec* held, int* lanes, vec* state) noexcept nogil

    # Compute the results at one point. `changed` is -1 after `prepare`, and 0 once `held` has
    # the terms of an earlier point. Returns the lanes whose internal nodes are off balance.
    int (*respond)(const vec* card, const double* instance, const double* volts, const vec* state,
                   int changed, vec* held, int* lanes, vec* result) noexcept nogil

    # Move the internal nodes of the lanes that are off balance.
    void (*improve)(const vec* result, vec* held, int* lanes, vec* state) noexcept nogil
