# The operations of vector.h. Each vec_NAME does what np.NAME does, lane by lane.

cdef extern from "vector.h" nogil:
    ctypedef struct vec:
        pass

    ctypedef double real  # Or float.
    ctypedef unsigned Lanes "uint32_t"  # One bit for each lane.

    enum:
        LANES, DOUBLE_LANES
    const Lanes ALL_LANES
    const bint DOUBLE

    vec splat(real)
    vec from_doubles(const double*, int count)
    void fill_doubles(double*, int count, double value)
    void store(vec, real*)
    Lanes true_lanes(vec)
    int lowest_lane(Lanes)
    vec lane_condition(Lanes)
    bint any_true(vec)
    bint any_false(vec)
    bint differs(vec, vec)
    unsigned flush_subnormals()
    void restore_subnormals(unsigned mode)

    vec log_of_positive(vec)
    vec vec_copy(vec)
    vec vec_negative(vec)
    vec vec_absolute(vec)
    vec vec_floor(vec)
    vec vec_sqrt(vec)
    vec vec_exp(vec)
    vec vec_log(vec)
    vec vec_log1p(vec)
    vec vec_softplus(vec)  # log(1 + exp(x))
    vec vec_hot_exp(vec x, double low, double high)  # x is known to lie between these.
    vec vec_hot_log(vec)
    vec vec_hot_log1p(vec)
    vec vec_hot_softplus(vec)
    vec vec_logical_not(vec)
    vec vec_add(vec, vec)
    vec vec_subtract(vec, vec)
    vec vec_multiply(vec, vec)
    vec vec_divide(vec, vec)
    vec vec_minimum(vec value, vec limit)  # Propagates a NaN value, but not a NaN limit.
    vec vec_maximum(vec value, vec limit)
    vec vec_less(vec, vec)
    vec vec_less_equal(vec, vec)
    vec vec_equal(vec, vec)
    vec vec_same_bits(vec, vec)
    vec vec_logical_and(vec, vec)
    vec vec_logical_or(vec, vec)
    vec vec_where(vec condition, vec if_true, vec if_false)
    vec vec_where_any(bint any_true, vec condition, vec if_true, vec if_false)
    vec vec_multiply_add(vec a, vec b, vec c)       # a b + c
    vec vec_multiply_subtract(vec a, vec b, vec c)  # a b - c
    vec vec_subtract_product(vec a, vec b, vec c)   # c - a b
