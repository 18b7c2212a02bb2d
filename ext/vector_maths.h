/* exp and log for vector.h, within a few units in the last place.
 *
 * They are calls, not inlined: models use them hundreds of times, and the build stays short.
 */

#define LN2_HIGH 0x1.62e42fee00000p-1 /* Short enough that a multiple of it is exact. */
#define LN2_LOW 0x1.a39ef35793c76p-33
#define LOG2_E 0x1.71547652b82fep+0
#define ROUNDER 0x1.8p+52 /* Adding it leaves the nearest whole number in the low bits. */
#define ONE_BITS 0x3ff0000000000000
#define ROOT_HALF_BITS 0x3fe6a09e667f3bcd
#define TWO_TO_52_BITS 0x4330000000000000
#define OUTLINED static __attribute__((noinline, unused))

UNARY(power_of_two, ((word)a << 52) + ONE_BITS)
UNARY(biased_exponent, (((word)a + (ONE_BITS - ROOT_HALF_BITS)) >> 52) | TWO_TO_52_BITS)
BINARY(without_exponent, (word)a - ((word)b << 52) + ONE_BITS)

INLINE vec horner(vec sum, vec x, double coefficient) {
    return vec_multiply_add(sum, x, splat(coefficient));
}

/* exp(x) = 2^k exp(r) with |r| <= ln(2) / 2. Arguments are held within -708 and 709. */
OUTLINED void store_exp(const vec *argument, vec *result) {
    vec x = vec_maximum(vec_minimum(*argument, splat(709.0)), splat(-708.0));
    vec rounded = vec_multiply_add(x, splat(LOG2_E), splat(ROUNDER));
    vec k = vec_subtract(rounded, splat(ROUNDER));
    vec r = vec_subtract_product(k, splat(LN2_LOW), vec_subtract_product(k, splat(LN2_HIGH), x));
    vec sum = horner(splat(1.0 / 479001600), r, 1.0 / 39916800);
    sum = horner(horner(horner(sum, r, 1.0 / 3628800), r, 1.0 / 362880), r, 1.0 / 40320);
    sum = horner(horner(horner(sum, r, 1.0 / 5040), r, 1.0 / 720), r, 1.0 / 120);
    sum = horner(horner(horner(sum, r, 1.0 / 24), r, 1.0 / 6), r, 1.0 / 2);
    sum = horner(horner(sum, r, 1.0), r, 1.0);
    *result = vec_multiply(sum, power_of_two(rounded));
}

/* log(2^k m) = k ln(2) + 2 atanh((m - 1) / (m + 1)) with m within a factor sqrt(2) of 1.
 * Zero and infinity give about -709 and 710; a negative number gives NaN. */
OUTLINED void store_log(const vec *argument, vec *result) {
    vec x = vec_absolute(*argument);
    vec exponent = biased_exponent(x);
    vec m = without_exponent(x, exponent);
    vec k = vec_subtract(exponent, splat(0x1p+52 + 1023));
    vec s = vec_divide(vec_subtract(m, splat(1.0)), vec_add(m, splat(1.0)));
    vec z = vec_multiply(s, s);
    vec sum = horner(horner(horner(splat(2.0 / 19), z, 2.0 / 17), z, 2.0 / 15), z, 2.0 / 13);
    sum = horner(horner(horner(sum, z, 2.0 / 11), z, 2.0 / 9), z, 2.0 / 7);
    sum = horner(horner(horner(sum, z, 2.0 / 5), z, 2.0 / 3), z, 2.0);
    vec logarithm = vec_multiply_add(k, splat(LN2_HIGH + LN2_LOW), vec_multiply(s, sum));
    *result = vec_where(vec_less_equal(splat(0.0), *argument), logarithm, splat(__builtin_nan("")));
}

INLINE vec vec_exp(vec x) { vec result; store_exp(&x, &result); return result; }
INLINE vec vec_log(vec x) { vec result; store_log(&x, &result); return result; }
