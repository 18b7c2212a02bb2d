/* exp and log for vector.h, within a few units in the last place.
 *
 * They are calls, not inlined: models use them hundreds of times, and the build stays short.
 * Each series is summed as its even and its odd terms, which halves the wait for the result.
 */

#define LN2 0x1.62e42fefa39efp-1
/* Short enough that a multiple of it is exact. */
#define LN2_HIGH BY_PRECISION(0x1.62e42fee00000p-1, 0x1.62e4p-1)
#define LN2_LOW BY_PRECISION(0x1.a39ef35793c76p-33, LN2 - LN2_HIGH)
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

INLINE vec horner(vec sum, vec x, real coefficient) {
    return vec_multiply_add(sum, x, splat(coefficient));
}

/* exp(x) = 2^k exp(r) with |r| <= ln(2) / 2. Arguments are held where the result is normal. */
OUTLINED void store_exp(const vec *argument, vec *result) {
    vec x = vec_minimum(*argument, splat(LARGEST_EXPONENT));
    x = vec_maximum(x, splat(1 - LARGEST_EXPONENT));
    vec rounded = vec_multiply_add(x, splat(LOG2_E), splat(1.5 * FIRST_WHOLE));
    vec k = vec_subtract(rounded, splat(1.5 * FIRST_WHOLE));
    vec r = vec_subtract_product(k, splat(LN2_LOW), vec_subtract_product(k, splat(LN2_HIGH), x));
    vec z = vec_multiply(r, r);
#ifdef SINGLE
    vec even = splat(1.0 / 720), odd = splat(1.0 / 120);
#else
    vec even = horner(splat(1.0 / 479001600), z, 1.0 / 3628800);
    vec odd = horner(splat(1.0 / 39916800), z, 1.0 / 362880);
    even = horner(even, z, 1.0 / 40320), odd = horner(odd, z, 1.0 / 5040);
    even = horner(even, z, 1.0 / 720), odd = horner(odd, z, 1.0 / 120);
#endif
    even = horner(even, z, 1.0 / 24), odd = horner(odd, z, 1.0 / 6);
    even = horner(even, z, 1.0 / 2), odd = horner(odd, z, 1.0);
    vec sum = horner(vec_multiply_add(even, r, odd), r, 1.0);
    *result = vec_multiply(sum, power_of_two(rounded));
}

/* log(2^k (1 + f)) = k ln(2) + 2 atanh(f / (2 + f)), with 1 + f within a factor sqrt(2) of 1. */
INLINE vec log_of_parts(vec k, vec f) {
    vec s = vec_divide(f, vec_add(f, splat(2.0)));
    vec z = vec_multiply(s, s), z2 = vec_multiply(z, z);
#ifdef SINGLE
    vec even = splat(2.0 / 5), odd = splat(2.0 / 7);
#else
    vec even = horner(splat(2.0 / 17), z2, 2.0 / 13), odd = horner(splat(2.0 / 19), z2, 2.0 / 15);
    even = horner(even, z2, 2.0 / 9), odd = horner(odd, z2, 2.0 / 11);
    even = horner(even, z2, 2.0 / 5), odd = horner(odd, z2, 2.0 / 7);
#endif
    even = horner(even, z2, 2.0), odd = horner(odd, z2, 2.0 / 3);
    return vec_multiply_add(s, vec_multiply_add(odd, z, even), vec_multiply(k, splat(LN2)));
}

/* The k and f above. Zero and infinity count as the least and the greatest power of two. */
INLINE vec split(vec x, vec *f) {
    vec size = vec_absolute(x), exponent = biased_exponent(size);
    *f = vec_subtract(without_exponent(size, exponent), splat(1.0));
    vec k = vec_subtract(exponent, splat(FIRST_WHOLE + EXPONENT_BIAS));
    return vec_logical_or(k, vec_logical_not(vec_less_equal(splat(0.0), x)));  /* NaN if x < 0 */
}

INLINE vec inlined_log(vec x) { vec f, k = split(x, &f); return log_of_parts(k, f); }

OUTLINED void store_log(const vec *argument, vec *result) { *result = inlined_log(*argument); }

/* log(1 + x), which keeps the digits of a small x. */
OUTLINED void store_log1p(const vec *argument, vec *result) {
    vec f, k = split(vec_add(*argument, splat(1.0)), &f);
    *result = log_of_parts(k, vec_where(vec_equal(k, splat(0.0)), *argument, f));
}

INLINE vec vec_exp(vec x) { vec result; store_exp(&x, &result); return result; }
INLINE vec vec_log(vec x) { vec result; store_log(&x, &result); return result; }
INLINE vec vec_log1p(vec x) { vec result; store_log1p(&x, &result); return result; }
