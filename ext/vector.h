/* SIMD arithmetic. The target flags choose the register width, and SINGLE the precision.
 *
 * A model is one long dependency chain, so one register would be bound by latency. A `vec` is
 * therefore several registers ("parts"), and each operation is applied to them in turn. A
 * condition is a vec whose lanes have all bits set or all clear. */
#ifndef ISLANDGA_VECTOR_H
#define ISLANDGA_VECTOR_H

#include <stdint.h>

#ifdef SINGLE
typedef float real;
typedef int32_t signed_word;
typedef uint32_t unsigned_word;
#define BY_PRECISION(in_double, in_single) in_single
#else
typedef double real;
typedef int64_t signed_word;
typedef uint64_t unsigned_word;
#define BY_PRECISION(in_double, in_single) in_double
#endif
#define DOUBLE BY_PRECISION(1, 0)

#if defined(__AVX512F__)
#include <immintrin.h>
#define BYTES 64
#define PARTS 2
#define X86(name) BY_PRECISION(_mm512_##name##_pd, _mm512_##name##_ps)
#elif defined(__AVX2__)
#ifdef __clang__
#include <immintrin.h>
#else /* GCC takes longer to parse all of immintrin.h than to compile a small model. */
#define _IMMINTRIN_H_INCLUDED
#include <smmintrin.h>
#include <avxintrin.h>
#include <fmaintrin.h>
#endif
#define BYTES 32
#define PARTS 4
#define X86(name) BY_PRECISION(_mm256_##name##_pd, _mm256_##name##_ps)
#elif defined(__SSE2__)
#include <emmintrin.h>
#define BYTES 16
#define PARTS 2
#define X86(name) BY_PRECISION(_mm_##name##_pd, _mm_##name##_ps)
#elif defined(__aarch64__)
#include <arm_neon.h>
#define BYTES 16
#define PARTS 4
#define NEON(name) BY_PRECISION(name##_f64, name##_f32)
#else
#error "islandga's kernels need x86-64 or 64-bit Arm"
#endif

#define WIDTH (BYTES / BY_PRECISION(8, 4))
#define LANES (WIDTH * PARTS)
#define DOUBLE_LANES (BYTES / 8 * PARTS)
#define ALL_LANES (UINT32_MAX >> (32 - LANES))
#define INLINE static inline __attribute__((always_inline))

typedef real part __attribute__((vector_size(BYTES)));
typedef signed_word bits __attribute__((vector_size(BYTES)));
typedef unsigned_word word __attribute__((vector_size(BYTES)));

#if PARTS == 4
typedef struct { part p0, p1, p2, p3; } vec;
#define EACH(make, ...) make(p0, __VA_ARGS__) make(p1, __VA_ARGS__) \
                        make(p2, __VA_ARGS__) make(p3, __VA_ARGS__)
#else
typedef struct { part p0, p1; } vec;
#define EACH(make, ...) make(p0, __VA_ARGS__) make(p1, __VA_ARGS__)
#endif

/* Operations on one register. Minimum and maximum propagate a NaN value, but not a NaN limit. */

#ifdef X86
#define part_splat X86(set1)
#define part_sqrt X86(sqrt)
#define part_minimum(value, limit) X86(min)(limit, value)
#define part_maximum(value, limit) X86(max)(limit, value)
#else
#define part_splat NEON(vdupq_n)
#define part_sqrt NEON(vsqrtq)
#define part_minimum(value, limit) part_where(limit < value, limit, value)
#define part_maximum(value, limit) part_where(limit > value, limit, value)
#endif

#if BYTES > 16
#define part_multiply_add X86(fmadd)
#elif defined(NEON)
#define part_multiply_add(a, b, c) NEON(vfmaq)(c, a, b)
#else
#define part_multiply_add(a, b, c) ((a) * (b) + (c))
#endif

#if BYTES == 32
#define part_where(c, a, b) X86(blendv)(b, a, c)
#else
#define part_where(c, a, b) (part)(((bits)(c) & (bits)(a)) | (~(bits)(c) & (bits)(b)))
#endif

INLINE uint32_t part_true_lanes(part c) {
#if BYTES == 64
    return BY_PRECISION(_mm512_movepi64_mask, _mm512_movepi32_mask)((__m512i)c);
#elif defined(X86)
    return X86(movemask)(c);
#elif defined(SINGLE)
    return vaddvq_u32((uint32x4_t)c & (uint32x4_t){1, 2, 4, 8});
#else
    return vaddvq_u64((uint64x2_t)c & (uint64x2_t){1, 2});
#endif
}

/* Operations on all registers of a vec. Each formula is in terms of the parts a, b and c. */

#define ON_1(p, formula) { part a = x.p; result.p = (part)(formula); }
#define ON_2(p, formula) { part a = x.p, b = y.p; result.p = (part)(formula); }
#define ON_3(p, formula) { part a = x.p, b = y.p, c = z.p; result.p = (part)(formula); }
#define UNARY(name, formula) \
    INLINE vec name(vec x) { vec result; EACH(ON_1, formula) return result; }
#define BINARY(name, formula) \
    INLINE vec name(vec x, vec y) { vec result; EACH(ON_2, formula) return result; }
#define TERNARY(name, formula) \
    INLINE vec name(vec x, vec y, vec z) { vec result; EACH(ON_3, formula) return result; }

UNARY(vec_copy, a) /* An assignment alone would move 16 bytes at a time. */
UNARY(vec_negative, -a)
UNARY(vec_absolute, (bits)a & BY_PRECISION(INT64_MAX, INT32_MAX))
UNARY(vec_exact_sqrt, part_sqrt(a))
UNARY(vec_logical_not, ~(bits)a)
BINARY(vec_add, a + b)
BINARY(vec_subtract, a - b)
BINARY(vec_multiply, a * b)
BINARY(vec_exact_divide, a / b)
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

/* A well-predicted branch takes the condition out of the dependency chain. */
#define vec_where_any(any_true, c, x, y) ((any_true) ? vec_where(c, x, y) : vec_copy(y))

#define FILL(p, x) result.p = x;
INLINE vec splat(real x) { vec result; part each = part_splat(x); EACH(FILL, each) return result; }

/* Convert `count` doubles to this precision, twice over if they are only DOUBLE_LANES. Conditions
 * survive: all bits set is a NaN in both. */
typedef double doubles __attribute__((vector_size(8 * WIDTH), aligned(8)));
#define CONVERT(p, from) \
    result.p = __builtin_convertvector(*(const doubles *)(from + (lane & (count - 1))), part); \
    lane += WIDTH;
INLINE vec from_doubles(const double *values, int count) {
    vec result;
    int lane = 0;
    EACH(CONVERT, values)
    return result;
}

INLINE void fill_doubles(double *values, int count, double value) {
    for (int lane = 0; lane < count; lane += DOUBLE_LANES)
        for (int next = 0; next < DOUBLE_LANES; next++) values[lane + next] = value;
}

INLINE void store(vec x, real *lanes) { __builtin_memcpy(lanes, &x, sizeof x); }

/* Bit i is set where lane i of the condition is true. */
#define GATHER(p, c) found |= part_true_lanes(c.p) << shift; shift += WIDTH;
INLINE uint32_t true_lanes(vec c) { uint32_t found = 0, shift = 0; EACH(GATHER, c) return found; }

#define lowest_lane __builtin_ctz

/* The inverse of true_lanes. */
#define SCATTER(p, lanes) result.p = (part)((place & (lanes)) != 0); place <<= WIDTH;
INLINE vec lane_condition(uint32_t lanes) {
    vec result;
    word place = {0};
    for (int lane = 0; lane < WIDTH; lane++) place[lane] = 1u << lane;
    EACH(SCATTER, lanes)
    return result;
}

#define COMBINE(p, operator) all operator (bits)c.p;
INLINE int any_true(vec c) {
    bits all = (bits)c.p0;
    EACH(COMBINE, |=)
    return part_true_lanes((part)all) != 0;
}

INLINE int any_false(vec c) {
    bits all = (bits)c.p0;
    EACH(COMBINE, &=)
    return part_true_lanes((part)all) != (1u << WIDTH) - 1;
}

INLINE int differs(vec x, vec y) { return any_false(vec_same_bits(x, y)); }

/* Single precision underflows often, and x86 is slow on subnormal numbers. */
#if defined(SINGLE) && defined(X86)
INLINE unsigned flush_subnormals(void) {
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | 0x8040);
    return mode;
}
INLINE void restore_subnormals(unsigned mode) { _mm_setcsr(mode); }
#else
INLINE unsigned flush_subnormals(void) { return 0; }
INLINE void restore_subnormals(unsigned mode) { (void)mode; }
#endif

#include "vector_maths.h"

#endif
