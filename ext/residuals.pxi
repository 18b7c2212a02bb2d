# From readings to residuals and their loss. islandga.kernel.rows says what each form means.

cdef enum:
    LINEAR, LOGARITHMIC, CEILING, DIFFERENCE, EXCESS


cdef packed struct Row:
    double offset, scale, weight, inverse_knee
    int slot, partner, second, form


cdef inline vec plain_residual(const Row* row, const vec* readings) noexcept nogil:
    cdef vec error = readings[row.slot]
    if row.form == LOGARITHMIC:
        error = vec_multiply(error, splat(row.scale))
        error = log_of_positive(vec_maximum(error, splat(row.offset)))
    elif row.form == CEILING:
        error = vec_multiply(vec_absolute(error), splat(row.scale))
        error = log_of_positive(vec_maximum(error, splat(1.0)))
    elif row.form == EXCESS:
        error = vec_multiply(vec_divide(readings[row.partner], error),
                             vec_divide(readings[row.second], error))
        error = vec_maximum(vec_subtract(error, splat(row.offset)), splat(0.0))
    else:
        if row.form != LINEAR:
            error = vec_subtract(error, readings[row.partner])
        error = vec_subtract(error, splat(row.offset))
    return vec_multiply(error, splat(row.weight))


cdef inline vec softening(const Row* row, vec error) noexcept nogil:
    """The pseudo-Huber loss of `error` over its square."""
    cdef vec ratio = vec_multiply(error, splat(row.inverse_knee))
    cdef vec growth = vec_sqrt(vec_multiply_add(ratio, ratio, splat(1.0)))
    return vec_divide(splat(2.0), vec_add(growth, splat(1.0)))


cdef void store_residuals(const Row* rows, Py_ssize_t count, const vec* readings,
                          vec* out) noexcept nogil:
    cdef Py_ssize_t index
    for index in range(count):
        out[index] = plain_residual(rows + index, readings)
    for index in range(count):
        if rows[index].inverse_knee:
            out[index] = vec_multiply(out[index], vec_sqrt(softening(rows + index, out[index])))


cdef vec total_loss(const Row* rows, Py_ssize_t count, const vec* readings) noexcept nogil:
    cdef vec error, share, total = splat(0.0)
    cdef Py_ssize_t index
    for index in range(count):
        error = share = plain_residual(rows + index, readings)
        if rows[index].inverse_knee:
            share = vec_multiply(error, softening(rows + index, error))
        total = vec_multiply_add(error, share, total)
    return total


cdef vec cancelled_loss(const Row* rows, Py_ssize_t count, const vec* readings) noexcept nogil:
    """What the differences would cost if the readings in them did not cancel."""
    cdef vec size, total = splat(0.0)
    cdef Py_ssize_t index
    for index in range(count):
        if rows[index].form == DIFFERENCE:
            size = vec_multiply(readings[rows[index].slot], splat(rows[index].weight))
            total = vec_multiply_add(size, size, total)
    return total
