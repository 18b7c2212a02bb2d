# The rows of residuals.pxi to first order, from the Jacobian of a model's outputs.

cdef struct Slopes:  # A residual, and its derivatives by the outputs that its row reads.
    double residual, by_slot, by_partner, by_second


cdef void mark_read(const Row* rows, Py_ssize_t count, int* is_read) noexcept nogil:
    cdef Py_ssize_t index
    for index in range(count):
        is_read[rows[index].slot] = True
        is_read[rows[index].partner] |= rows[index].form >= DIFFERENCE
        is_read[rows[index].second] |= rows[index].form == EXCESS


cdef inline Slopes plain_slopes(const Row* row, const real* outputs,
                                Py_ssize_t stride) noexcept nogil:
    """Before the weight and the robust loss."""
    cdef double value = outputs[row.slot * stride], ratio, floor, partner, second
    if row.form == LINEAR:
        return Slopes(value - row.offset, 1.0, 0.0, 0.0)
    if row.form == DIFFERENCE:
        return Slopes(value - outputs[row.partner * stride] - row.offset, 1.0, -1.0, 0.0)
    if row.form == EXCESS:
        partner = outputs[row.partner * stride] / value
        second = outputs[row.second * stride] / value
        if partner * second <= row.offset:
            return Slopes(0.0, 0.0, 0.0, 0.0)
        return Slopes(partner * second - row.offset, -2 * partner * second / value,
                      second / value, partner / value)
    ratio = (value if row.form == LOGARITHMIC else fabs(value)) * row.scale
    floor = row.offset if row.form == LOGARITHMIC else 1.0
    if ratio <= floor:
        return Slopes(log(floor), 0.0, 0.0, 0.0)
    return Slopes(log(ratio), 1 / value, 0.0, 0.0)


cdef inline bint store_linear_row(const Row* row, const vec* jacobian, Py_ssize_t width,
                                  vec* out, Py_ssize_t stride) noexcept nogil:
    """The residual and its changes, in tiles `stride` apart. False if all of them are zero."""
    cdef Slopes slopes = plain_slopes(row, <real*> jacobian, width * LANES)
    cdef double residual = slopes.residual * row.weight, factor = row.weight, growth, root
    cdef Py_ssize_t tile
    cdef vec changes
    if residual == 0 and slopes.by_slot == 0:
        return False
    if row.inverse_delta:
        growth = sqrt(1 + residual * row.inverse_delta * residual * row.inverse_delta)
        root = sqrt(2 / (1 + growth))
        residual, factor = residual * root, factor / (growth * root)
    for tile in range(width):
        changes = vec_multiply(jacobian[row.slot * width + tile], splat(factor * slopes.by_slot))
        if slopes.by_partner:
            changes = vec_multiply_add(jacobian[row.partner * width + tile],
                                       splat(factor * slopes.by_partner), changes)
        if slopes.by_second:
            changes = vec_multiply_add(jacobian[row.second * width + tile],
                                       splat(factor * slopes.by_second), changes)
        out[tile * stride] = changes
    (<real*> out)[0] = residual
    return True
