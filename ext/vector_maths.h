/* Floor, division, sqrt, exp and log for vector.h, within a few units in the last place of the result
 * or, for exp, of the argument.
 *
 * Most uses of exp and log are calls: models have hundreds of them, and the build stays short.
 */

#include <float.h>

#define LN2 0x1.62e42fefa39efp-1
#define LOG2_E 0x1.71547652b82fep+0
#define MAX_EXPONENT BY_PRECISION(708, 87)
#define FRACTION_BITS BY_PRECISION(52, 23)
#define EXPONENT_BIAS BY_PRECISION(1023, 127)
#define INTEGER_LIMIT BY_PRECISION(0x1p+52, 0x1p+23) /* From here on, all values are integers. */
#define INTEGER_LIMIT_BITS BY_PRECISION(0x4330000000000000u, 0x4b000000u)
#define ONE_BITS BY_PRECISION(0x3ff0000000000000u, 0x3f800000u)
#define ROOT_HALF_BITS BY_PRECISION(0x3fe6a09e667f3bcdu, 0x3f3504f3u)
#define OUTLINED static __attribute__((noinline, unused))

/* Offset the bits so that the exponent increments at sqrt(2) rather than at 2. */
UNARY(centred, (word)a + (ONE_BITS - ROOT_HALF_BITS))
UNARY(biased_exponent, ((word)a >> FRACTION_BITS) | INTEGER_LIMIT_BITS)
UNARY(without_exponent, ((word)a & (((unsigned_word)1 << FRACTION_BITS) - 1)) + ROOT_HALF_BITS)

/* Adding INTEGER_LIMIT with the sign of x rounds x. SSE2 has no instruction for it. */
INLINE vec vec_floor(vec x) {
    vec rounder = vec_logical_or(vec_logical_and(x, splat(-0.0)), splat(INTEGER_LIMIT));
    vec nearest = vec_subtract(vec_add(x, rounder), rounder);
    vec below = vec_subtract(nearest, vec_logical_and(vec_less(x, nearest), splat(1.0)));
    return vec_where(vec_less(vec_absolute(x), splat(INTEGER_LIMIT)), below, x);
}

INLINE vec horner(vec sum, vec x, real coefficient) {
    return vec_multiply_add(sum, x, splat(coefficient));
}

/* Horner's rule on `count` coefficients, `stride` apart, lowest power first. */
INLINE vec by_horner(const real *terms, int count, int stride, vec x) {
    vec sum = splat(terms[(count - 1) * stride]);
#pragma GCC unroll 8
    for (int power = count - 2; power >= 0; power--) sum = horner(sum, x, terms[power * stride]);
    return sum;
}

/* Second-order Horner, for an even count: half the latency, but more registers. */
INLINE vec by_even_odd(const real *terms, int count, vec x) {
    vec square = vec_multiply(x, x), even = by_horner(terms, count / 2, 2, square);
    return vec_multiply_add(by_horner(terms + 1, count / 2, 2, square), x, even);
}

#define COUNT(terms) (sizeof terms / sizeof *terms)
#define polynomial(terms, x) \
    BY_PRECISION(by_even_odd(terms, COUNT(terms), x), by_horner(terms, COUNT(terms), 1, x))

/* Each defines vec_divide, vec_sqrt, exp_in_range(x), and log_of_parts(k, f). The last is
 * log(2^k (1 + f)), with 1 + f within a factor sqrt(2) of 1. */
#if BYTES == 64
#include "maths_avx512.h"
#else
#include "maths_portable.h"
#endif

/* Clamp an argument of exp so that the result and its reciprocal are normal numbers. `low` and
 * `high` are compile-time bounds on x. */
INLINE vec clamp_exponent(vec x, double low, double high) {
    if (high > MAX_EXPONENT) x = vec_minimum(x, splat(MAX_EXPONENT));
    if (low < -MAX_EXPONENT) x = vec_maximum(x, splat(-MAX_EXPONENT));
    return x;
}

INLINE vec inlined_exp(vec x) { return exp_in_range(clamp_exponent(x, -DBL_MAX, DBL_MAX)); }

/* Split x into the k and f above. Zero and infinity count as the extreme powers of two. */
INLINE vec split_positive(vec x, vec *f) {
    x = centred(x);
    *f = vec_subtract(without_exponent(x), splat(1.0));
    return vec_subtract(biased_exponent(x), splat(INTEGER_LIMIT + EXPONENT_BIAS));
}

/* The same for any number: k is NaN unless x >= 0. */
INLINE vec split(vec x, vec *f) {
    vec k = split_positive(vec_absolute(x), f);
    return vec_logical_or(k, vec_logical_not(vec_less_equal(splat(0.0), x)));
}

/* log(x) for the loop over residuals. NaN and infinity give NaN. */
INLINE vec log_of_positive(vec x) {
    vec f, k = split_positive(x, &f);
    return log_of_parts(vec_multiply_add(x, splat(0.0), k), f);
}

INLINE vec inlined_log(vec x) {
    vec f, k = split(x, &f);
    return log_of_parts(k, f);
}

/* log(1 + x), accurate for small x. */
INLINE vec inlined_log1p(vec x) {
    vec f, k = split(vec_add(x, splat(1.0)), &f);
    return log_of_parts(k, vec_where(vec_equal(k, splat(0.0)), x, f));
}

/* Chebyshev interpolant, lowest power first, of 2 atanh(s) / s in s^2 <= 1/9. */
#ifdef SINGLE
static const real SOFTPLUS_TERMS[] = {1.99999968, 0.666758487, 0.395931857, 0.342036194};
#else
static const real SOFTPLUS_TERMS[] = {
    2.0, 0.6666666666668257, 0.399999999952876, 0.2857142911165716, 0.22222190861346283,
    0.1818285980047391, 0.15363676248891633, 0.13591305485579894, 0.09880789048764786,
    0.17780763826113302,
};
#endif

/* log(1 + exp(x)) = max(x, 0) + 2 atanh(y / (2 + y)), where y = exp(-|x|) needs no splitting. */
INLINE vec inlined_softplus(vec x) {
    vec y = exp_in_range(clamp_exponent(vec_logical_or(x, splat(-0.0)), -DBL_MAX, 0));
    vec s = vec_divide(y, vec_add(y, splat(2.0)));
    vec sum = polynomial(SOFTPLUS_TERMS, vec_multiply(s, s));
    return vec_multiply_add(s, sum, vec_maximum(x, splat(0.0)));
}

/* Pass the argument in registers. C cannot return a vec in them. */
#if PARTS == 4
#define PARAMETERS part p0, part p1, part p2, part p3
#define ARGUMENTS(of) of p0, of p1, of p2, of p3
#else
#define PARAMETERS part p0, part p1
#define ARGUMENTS(of) of p0, of p1
#endif
#define AS_A_CALL(name, inlined) \
    OUTLINED void store_##name(PARAMETERS, vec *result) { *result = inlined((vec){ARGUMENTS()}); } \
    INLINE vec vec_##name(vec x) { \
        vec result; \
        store_##name(ARGUMENTS(x.), &result); \
        return vec_copy(result); \
    }
AS_A_CALL(exp, inlined_exp)
AS_A_CALL(exp_in_range, exp_in_range)
AS_A_CALL(log, inlined_log)
AS_A_CALL(log1p, inlined_log1p)
AS_A_CALL(softplus, inlined_softplus)

/* Variants for code that runs at most points. With four parts, inlining them would overflow the
 * CPU's micro-op cache, which costs more than the calls do. */
#if PARTS == 4
#define HOT(inlined, call) call
#else
#define HOT(inlined, call) inlined
#endif
#define vec_hot_exp(x, low, high) HOT(exp_in_range, vec_exp_in_range)(clamp_exponent(x, low, high))
#define vec_hot_log HOT(inlined_log, vec_log)
#define vec_hot_log1p HOT(inlined_log1p, vec_log1p)
#define vec_hot_softplus HOT(inlined_softplus, vec_softplus)
