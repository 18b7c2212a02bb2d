# Gaussian elimination with threshold pivoting, on one linear system in each lane.

cdef double PIVOT_THRESHOLD = 10.0
# In place of a zero pivot, as for a node that nothing is connected to at this bias.
cdef double TINY = 1e-150


cdef inline vec eliminate(vec* matrix, int size, vec* solution) noexcept nogil:
    """Solve [A | b], of `size` rows, in place. Return the sign of A's determinant.

    The rows have any units, so they are equilibrated first.
    """
    cdef int row, column, diagonal, width = size + 1
    cdef vec sign = splat(1.0), pivot, total
    cdef vec* upper
    for row in range(size):
        equilibrate(matrix + row * width, size)
    for diagonal in range(size):
        upper = matrix + diagonal * (width + 1)
        for row in range(1, size - diagonal):
            sign = swap_if_larger(upper, upper + row * width, width - diagonal, sign)
        pivot = vec_where(vec_equal(upper[0], splat(0.0)), splat(TINY), upper[0])
        sign = vec_where(vec_less(pivot, splat(0.0)), vec_negative(sign), sign)
        upper[0] = vec_divide(splat(1.0), pivot)
        for row in range(1, size - diagonal):
            subtract_row(upper, upper + row * width, width - diagonal)
    for row in reversed(range(size)):
        upper = matrix + row * width
        total = vec_copy(upper[size])
        for column in range(row + 1, size):
            total = vec_subtract_product(upper[column], solution[column], total)
        solution[row] = vec_multiply(total, upper[row])
    return sign


cdef inline void equilibrate(vec* row, int size) noexcept nogil:
    cdef vec scale = splat(TINY)
    cdef int column
    for column in range(size):
        scale = vec_maximum(vec_absolute(row[column]), scale)
    scale = vec_divide(splat(1.0), scale)
    for column in range(size + 1):
        row[column] = vec_multiply(row[column], scale)


cdef inline vec swap_if_larger(vec* upper, vec* lower, int count, vec sign) noexcept nogil:
    cdef vec swaps = vec_less(vec_multiply(splat(PIVOT_THRESHOLD), vec_absolute(upper[0])),
                              vec_absolute(lower[0]))
    cdef vec old
    cdef int column
    if not any_true(swaps):
        return sign
    for column in range(count):
        old = vec_copy(upper[column])
        upper[column] = vec_where(swaps, lower[column], old)
        lower[column] = vec_where(swaps, old, lower[column])
    return vec_where(swaps, vec_negative(sign), sign)


cdef inline void subtract_row(const vec* upper, vec* lower, int count) noexcept nogil:
    """`upper[0]` is the inverse of the pivot. Most nodes are not neighbours, and are skipped."""
    cdef vec factor = vec_multiply(lower[0], upper[0])
    cdef int column
    if any_false(vec_equal(factor, splat(0.0))):
        for column in range(1, count):
            lower[column] = vec_subtract_product(factor, upper[column], lower[column])
