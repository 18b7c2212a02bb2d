# The Gram matrix A'A, for A stored as tiles of LANES columns: entry [tile * rows + row].

cdef enum:
    STRIP = 96  # Rows per strip. Two tiles of that height fit in the L1 cache.
    LINES = 3   # Rows of A'A accumulated at once: as many as fit in AVX2's registers.


cdef inline Py_ssize_t tiles(Py_ssize_t columns) noexcept nogil:
    return (columns + LANES - 1) // LANES


cdef void subtract_first_column(vec* matrix, Py_ssize_t rows, Py_ssize_t columns) noexcept nogil:
    """Subtract column 0 from all other columns."""
    cdef Py_ssize_t row, tile
    cdef real first
    for row in range(rows):
        first = (<real*> &matrix[row])[0]
        for tile in range(tiles(columns)):
            matrix[tile * rows + row] = vec_subtract(matrix[tile * rows + row], splat(first))
        (<real*> &matrix[row])[0] = first


cdef inline Py_ssize_t scratch_size(Py_ssize_t columns) noexcept nogil:
    return (columns + LINES) * tiles(columns)


cdef void add_linear_rows(const Block* block, const vec* jacobian, Py_ssize_t columns, vec* strip,
                          vec* scratch) noexcept nogil:
    """Add to `scratch` the products of a block's rows, which are formed one strip at a time."""
    cdef Py_ssize_t index, count = 0
    for index in range(block.rows):
        count += store_linear_row(block.row + index, jacobian, tiles(columns), strip + count, STRIP)
        if count == STRIP or index + 1 == block.rows:
            add_products(strip, STRIP, count, columns, scratch)
            count = 0


cdef void add_products(const vec* matrix, Py_ssize_t rows, Py_ssize_t used, Py_ssize_t columns,
                       vec* scratch) noexcept nogil:
    """Add the lower triangle of A'A, over the first `used` rows, to `scratch`."""
    cdef Py_ssize_t strip, tile, line, width = tiles(columns)
    for strip in range((used + STRIP - 1) // STRIP):
        for tile in range(width):
            line = tile * LANES
            while line < columns:
                add_lines(matrix + strip * STRIP, rows, min(used - strip * STRIP, <int> STRIP),
                          tile, line, columns - 1, scratch + line * width + tile, width)
                line += LINES


cdef void flush_into(double* gram, Py_ssize_t columns, vec* scratch) noexcept nogil:
    """Add `scratch` to both triangles, and clear it."""
    cdef Py_ssize_t line, column, width = tiles(columns)
    for line in range(columns):
        for column in range(line + 1):
            gram[line * columns + column] += (<real*> (scratch + line * width))[column]
            gram[column * columns + line] = gram[line * columns + column]
    memset(scratch, 0, scratch_size(columns) * sizeof(vec))


cdef inline void add_lines(const vec* matrix, Py_ssize_t rows, Py_ssize_t count, Py_ssize_t tile,
                           Py_ssize_t line, Py_ssize_t last, vec* sums,
                           Py_ssize_t stride) noexcept nogil:
    """Accumulate, over `count` rows, the products of a tile with LINES columns from `line` on."""
    cdef const vec* entries = matrix + tile * rows
    cdef const real* first = column_start(matrix, rows, line)
    cdef const real* second = column_start(matrix, rows, min(line + 1, last))
    cdef const real* third = column_start(matrix, rows, min(line + 2, last))
    cdef vec upper = sums[0], middle = sums[stride], lower = sums[2 * stride]
    cdef Py_ssize_t row
    for row in range(count):
        upper = vec_multiply_add(splat(first[row * LANES]), entries[row], upper)
        middle = vec_multiply_add(splat(second[row * LANES]), entries[row], middle)
        lower = vec_multiply_add(splat(third[row * LANES]), entries[row], lower)
    sums[0], sums[stride], sums[2 * stride] = upper, middle, lower


cdef inline const real* column_start(const vec* matrix, Py_ssize_t rows,
                                     Py_ssize_t column) noexcept nogil:
    return <const real*> (matrix + column // LANES * rows) + column % LANES
