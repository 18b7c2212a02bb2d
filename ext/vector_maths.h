/* Division, sqrt, exp and log for vector.h, within a few units in the last place of the result
 * or, for exp, of the argument.
 *
 * Most uses of exp and log are calls: models have hundreds of them, and the build stays short.
 */

#define LN2 0x1.62e42fefa39efp-1
#define LOG2_E 0x1.71547652b82fep+0
#define LARGEST_EXPONENT BY_PRECISION(708, 87)
#define FRACTION_BITS BY_PRECISION(52, 23)
#define EXPONENT_BIAS BY_PRECISION(1023, 127)
#define FIRST_WHOLE BY_PRECISION(0x1p+52, 0x1p+23) /* From here on, numbers keep no fraction. */
#define FIRST_WHOLE_BITS BY_PRECISION(0x4330000000000000u, 0x4b000000u)
#define ONE_BITS BY_PRECISION(0x3ff0000000000000u, 0x3f800000u)
#define ROOT_HALF_BITS BY_PRECISION(0x3fe6a09e667f3bcdu, 0x3f3504f3u)
#define OUTLINED static __attribute__((noinline, unused))

UNARY(biased_exponent,
      (((word)a + (ONE_BITS - ROOT_HALF_BITS)) >> FRACTION_BITS) | FIRST_WHOLE_BITS)
BINARY(without_exponent, (word)a - ((word)b << FRACTION_BITS) + ONE_BITS)

INLINE vec horner(vec sum, vec x, real coefficient) {
    return vec_multiply_add(sum, x, splat(coefficient));
}

/* Each defines vec_divide, vec_sqrt, exp_in_range(x), and log_of_parts(k, f). The last is
 * log(2^k (1 + f)), with 1 + f within a factor sqrt(2) of 1. */
#if BYTES == 64
#include "maths_avx512.h"
#else
#include "maths_portable.h"
#endif

/* Arguments are held where the result and its reciprocal are normal numbers. */
INLINE vec vec_inlined_exp(vec x) {
    vec below_limit = vec_minimum(x, splat(LARGEST_EXPONENT));
    return exp_in_range(vec_maximum(below_limit, splat(-LARGEST_EXPONENT)));
}

/* The k and f above. Zero and infinity count as the least and the greatest power of two. */
INLINE vec split_positive(vec x, vec *f) {
    vec exponent = biased_exponent(x);
    *f = vec_subtract(without_exponent(x, exponent), splat(1.0));
    return vec_subtract(exponent, splat(FIRST_WHOLE + EXPONENT_BIAS));
}

/* The same for any number: k is NaN unless x >= 0. */
INLINE vec split(vec x, vec *f) {
    vec k = split_positive(vec_absolute(x), f);
    return vec_logical_or(k, vec_logical_not(vec_less_equal(splat(0.0), x)));
}

/* For the loop over residuals. NaN and infinity give NaN. */
INLINE vec log_of_positive(vec x) {
    vec f, k = split_positive(x, &f);
    return log_of_parts(vec_multiply_add(x, splat(0.0), k), f);
}

INLINE vec vec_inlined_log(vec x) {
    vec f, k = split(x, &f);
    return log_of_parts(k, f);
}

/* log(1 + x), which keeps the digits of a small x. */
INLINE vec vec_inlined_log1p(vec x) {
    vec f, k = split(vec_add(x, splat(1.0)), &f);
    return log_of_parts(k, vec_where(vec_equal(k, splat(0.0)), x, f));
}

#define AS_A_CALL(name) \
    OUTLINED void store_##name(const vec *x, vec *result) { *result = vec_inlined_##name(*x); } \
    INLINE vec vec_##name(vec x) { vec result; store_##name(&x, &result); return result; }
AS_A_CALL(exp)
AS_A_CALL(log)
AS_A_CALL(log1p)
