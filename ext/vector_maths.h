/* exp and log for vector.h, within a few units in the last place of the result or, for
 * exp, of the argument.
 *
 * Most uses are calls: models have hundreds of them, and the build stays short.
 */

#define LN2 0x1.62e42fefa39efp-1
#define LOG2_E 0x1.71547652b82fep+0
#define LARGEST_EXPONENT BY_PRECISION(709, 88)
#define FRACTION_BITS BY_PRECISION(52, 23)
#define EXPONENT_BIAS BY_PRECISION(1023, 127)
#define FIRST_WHOLE BY_PRECISION(0x1p+52, 0x1p+23) /* From here on, numbers keep no fraction. */
#define FIRST_WHOLE_BITS BY_PRECISION(0x4330000000000000u, 0x4b000000u)
#define ONE_BITS BY_PRECISION(0x3ff0000000000000u, 0x3f800000u)
#define ROOT_HALF_BITS BY_PRECISION(0x3fe6a09e667f3bcdu, 0x3f3504f3u)
#define OUTLINED static __attribute__((noinline, unused))

UNARY(power_of_two, ((word)a << FRACTION_BITS) + ONE_BITS)
UNARY(biased_exponent,
      (((word)a + (ONE_BITS - ROOT_HALF_BITS)) >> FRACTION_BITS) | FIRST_WHOLE_BITS)
BINARY(without_exponent, (word)a - ((word)b << FRACTION_BITS) + ONE_BITS)

/* Polynomials through Chebyshev points, lowest power first: (exp(r) - 1) / r in r, and
 * 2 atanh(s) / s in s^2. */
#ifdef SINGLE
static const real EXP_TERMS[] = {
    1, 0.499993721, 0.16666577, 0.0418756445,
    0.00836317307,
};
static const real LOG_TERMS[] = {
    2.00000024, 0.666522667, 0.412949092,
};
#else
static const real EXP_TERMS[] = {
    1.0000000000000013, 0.50000000000000011, 0.16666666666615648, 0.041666666666624164,
    0.0083333333673116031, 0.0013888888917196719, 0.00019841190647544241, 2.4801521322368692e-05,
    2.7632640675430236e-06, 2.7620075879983367e-07,
};
static const real LOG_TERMS[] = {
    2.0000000000000004, 0.66666666666552921, 0.40000000061741614, 0.28571416021107671,
    0.22223434547517906, 0.18121934431215214, 0.16837659970680488,
};
#endif

INLINE vec horner(vec sum, vec x, real coefficient) {
    return vec_multiply_add(sum, x, splat(coefficient));
}

/* exp(x) = 2^k exp(r) with |r| <= ln(2) / 2. Arguments are held where the result is normal. */
INLINE vec vec_inlined_exp(vec x) {
    const real *c = EXP_TERMS;
    x = vec_maximum(vec_minimum(x, splat(LARGEST_EXPONENT)), splat(1 - LARGEST_EXPONENT));
    vec rounded = vec_multiply_add(x, splat(LOG2_E), splat(1.5 * FIRST_WHOLE));
    vec r = vec_subtract_product(vec_subtract(rounded, splat(1.5 * FIRST_WHOLE)), splat(LN2), x);
    vec z = vec_multiply(r, r);
#ifdef SINGLE
    vec even = splat(c[4]), odd = splat(c[3]);
#else
    vec even = horner(splat(c[8]), z, c[6]), odd = horner(splat(c[9]), z, c[7]);
    even = horner(even, z, c[4]), odd = horner(horner(odd, z, c[5]), z, c[3]);
#endif
    even = horner(horner(even, z, c[2]), z, c[0]), odd = horner(odd, z, c[1]);
    vec sum = horner(vec_multiply_add(odd, r, even), r, 1.0);
    return vec_multiply(sum, power_of_two(rounded));
}

/* log(2^k (1 + f)) = k ln(2) + 2 atanh(f / (2 + f)), with 1 + f within a factor sqrt(2) of 1. */
INLINE vec log_of_parts(vec k, vec f) {
    const real *c = LOG_TERMS;
    vec s = vec_divide(f, vec_add(f, splat(2.0))), z = vec_multiply(s, s);
#ifdef SINGLE
    vec sum = splat(c[2]);
#else
    vec sum = horner(horner(horner(horner(splat(c[6]), z, c[5]), z, c[4]), z, c[3]), z, c[2]);
#endif
    sum = horner(horner(sum, z, c[1]), z, c[0]);
    return vec_multiply_add(s, sum, vec_multiply(k, splat(LN2)));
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
