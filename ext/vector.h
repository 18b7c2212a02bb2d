/* Lane-wise arithmetic on doubles. The compiler's target flags choose the register width.
 *
 * A model is one long chain of dependent operations, which alone would leave the CPU waiting.
 * So a `vec` is several registers ("parts"), and every operation acts on each in turn.
 * A condition is a vec whose lanes have all their bits set or clear.
 */
#ifndef ISLANDGA_VECTOR_H
#define ISLANDGA_VECTOR_H

#include <stdint.h>

#if defined(__AVX512F__)
#define WIDTH 8
#define PARTS 2
#define NATIVE(name) _mm512_##name##_pd
#elif defined(__AVX2__)
#define WIDTH 4
#define PARTS 4
#define NATIVE(name) _mm256_##name##_pd
#else
#define WIDTH 2
#define PARTS 2
#endif

#define LANES (WIDTH * PARTS)
#define ALL_LANES ((1 << LANES) - 1)
#define INLINE static inline __attribute__((always_inline))

typedef double part __attribute__((vector_size(8 * WIDTH)));
typedef int64_t bits __attribute__((vector_size(8 * WIDTH)));
typedef uint64_t word __attribute__((vector_size(8 * WIDTH)));

#if PARTS == 4
typedef struct { part p0, p1, p2, p3; } vec;
#define EACH(make, ...) make(p0, __VA_ARGS__) make(p1, __VA_ARGS__) \
                        make(p2, __VA_ARGS__) make(p3, __VA_ARGS__)
#else
typedef struct { part p0, p1; } vec;
#define EACH(make, ...) make(p0, __VA_ARGS__) make(p1, __VA_ARGS__)
#endif

/* One register. */

INLINE part part_blend(part c, part a, part b) {
    return (part)(((bits)c & (bits)a) | (~(bits)c & (bits)b));
}

#ifdef NATIVE
#include <immintrin.h>
INLINE part part_splat(double x) { return NATIVE(set1)(x); }
INLINE part part_sqrt(part a) { return NATIVE(sqrt)(a); }
INLINE part part_multiply_add(part a, part b, part c) { return NATIVE(fmadd)(a, b, c); }
/* These return their last operand on a NaN. We put the value there, and the limit first. */
INLINE part part_minimum(part a, part b) { return NATIVE(min)(b, a); }
INLINE part part_maximum(part a, part b) { return NATIVE(max)(b, a); }
#else
INLINE part part_splat(double x) { return (part){x, x}; }
INLINE part part_sqrt(part a) { return (part){__builtin_sqrt(a[0]), __builtin_sqrt(a[1])}; }
INLINE part part_multiply_add(part a, part b, part c) { return a * b + c; }
INLINE part part_minimum(part a, part b) { return part_blend((part)(b < a), b, a); }
INLINE part part_maximum(part a, part b) { return part_blend((part)(b > a), b, a); }
#endif

#if WIDTH == 8
INLINE int part_true_lanes(part c) { return _mm512_movepi64_mask((__m512i)c); }
#define part_where part_blend
#elif WIDTH == 4
INLINE int part_true_lanes(part c) { return _mm256_movemask_pd(c); }
INLINE part part_where(part c, part a, part b) { return _mm256_blendv_pd(b, a, c); }
#else
INLINE int part_true_lanes(part c) { return (int)((((bits)c)[0] & 1) | (((bits)c)[1] & 2)); }
#define part_where part_blend
#endif

/* All the registers of a vec. Each formula is in terms of the parts a, b and c. */

#define ON_1(p, formula) { part a = x.p; result.p = (part)(formula); }
#define ON_2(p, formula) { part a = x.p, b = y.p; result.p = (part)(formula); }
#define ON_3(p, formula) { part a = x.p, b = y.p, c = z.p; result.p = (part)(formula); }
#define UNARY(name, formula) \
    INLINE vec name(vec x) { vec result; EACH(ON_1, formula) return result; }
#define BINARY(name, formula) \
    INLINE vec name(vec x, vec y) { vec result; EACH(ON_2, formula) return result; }
#define TERNARY(name, formula) \
    INLINE vec name(vec x, vec y, vec z) { vec result; EACH(ON_3, formula) return result; }

UNARY(vec_negative, -a)
UNARY(vec_absolute, (bits)a & INT64_MAX)
UNARY(vec_sqrt, part_sqrt(a))
UNARY(vec_logical_not, ~(bits)a)
BINARY(vec_add, a + b)
BINARY(vec_subtract, a - b)
BINARY(vec_multiply, a * b)
BINARY(vec_divide, a / b)
BINARY(vec_minimum, part_minimum(a, b))
BINARY(vec_maximum, part_maximum(a, b))
BINARY(vec_less, a < b)
BINARY(vec_less_equal, a <= b)
BINARY(vec_equal, a == b)
BINARY(vec_logical_and, (bits)a & (bits)b)
BINARY(vec_logical_or, (bits)a | (bits)b)
BINARY(vec_same_bits, (bits)a == (bits)b)
TERNARY(vec_multiply_add, part_multiply_add(a, b, c))
TERNARY(vec_multiply_subtract, part_multiply_add(a, b, -c))
TERNARY(vec_subtract_product, part_multiply_add(-a, b, c))
TERNARY(vec_where, part_where(a, b, c))

#define FILL(p, x) result.p = part_splat(x);
INLINE vec splat(double x) { vec result; EACH(FILL, x) return result; }

/* Bit i is set where lane i of the condition is true. */
#define GATHER(p, c) found |= part_true_lanes(c.p) << shift; shift += WIDTH;
INLINE int true_lanes(vec c) { int found = 0, shift = 0; EACH(GATHER, c) return found; }

/* The inverse of true_lanes. */
#define SCATTER(p, lanes) result.p = (part)((place & (lanes)) != 0); place <<= WIDTH;
INLINE vec lane_condition(int lanes) {
    vec result;
    bits place = {0};
    for (int lane = 0; lane < WIDTH; lane++) place[lane] = 1 << lane;
    EACH(SCATTER, lanes)
    return result;
}

#define INTERSECT(p, c) all &= (bits)c.p;
INLINE int differs(vec x, vec y) {
    vec same = vec_same_bits(x, y);
    bits all = (bits)same.p0;
    EACH(INTERSECT, same)
    return part_true_lanes((part)all) != (1 << WIDTH) - 1;
}

#include "vector_maths.h"

#endif
