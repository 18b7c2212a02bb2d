/* The interpreter of steps. It is a separate file because it is always in double precision.
 * Quotients and roots are correctly rounded, since rules and switches compare them with limits. */
#undef SINGLE
#include "steps.h"
#include "vector.h"

INLINE vec apply(int operation, const vec *a, const vec *b, const vec *c) {
    switch (operation) {
    case NEGATIVE: return vec_negative(*a);
    case ABSOLUTE: return vec_absolute(*a);
    case SQRT: return vec_exact_sqrt(*a);
    case EXP: return vec_exp(*a);
    case LOG: return vec_log(*a);
    case LOGICAL_NOT: return vec_logical_not(*a);
    case ADD: return vec_add(*a, *b);
    case SUBTRACT: return vec_subtract(*a, *b);
    case MULTIPLY: return vec_multiply(*a, *b);
    case DIVIDE: return vec_exact_divide(*a, *b);
    case MINIMUM: return vec_minimum(*a, *b);
    case MAXIMUM: return vec_maximum(*a, *b);
    case LESS: return vec_less(*a, *b);
    case LESS_EQUAL: return vec_less_equal(*a, *b);
    case EQUAL: return vec_equal(*a, *b);
    case LOGICAL_AND: return vec_logical_and(*a, *b);
    case LOGICAL_OR: return vec_logical_or(*a, *b);
    case WHERE: return vec_where(*a, *b, *c);
    case FLOOR: return vec_floor(*a);
    case LOG1P: return vec_log1p(*a);
    case SOFTPLUS: return vec_softplus(*a);
    case MULTIPLY_ADD: return vec_multiply_add(*a, *b, *c);
    case MULTIPLY_SUBTRACT: return vec_multiply_subtract(*a, *b, *c);
    case SUBTRACT_PRODUCT: return vec_subtract_product(*a, *b, *c);
    default: __builtin_unreachable();
    }
}

INLINE void run(const Step *steps, int count, const double *instance, vec *slots, long stride) {
    for (const Step *step = steps; step < steps + count; step++) {
        const int *from = step->operands;
        for (vec *slot = slots; slot < slots + stride; slot++) {
            vec result = step->operation == INSTANCE
                ? splat(instance[from[0]])
                : apply(step->operation, slot + from[0] * stride, slot + from[1] * stride,
                        slot + from[2] * stride);
            slot[step->result * stride] = vec_copy(result);
        }
    }
}

void run_steps(const Step *steps, int count, const double *instance, double *slots, int lanes) {
    if (lanes == LANES)
        run(steps, count, instance, (vec *)slots, 1);
    else
        run(steps, count, instance, (vec *)slots, lanes / LANES);
}

double run_step(int operation, double a, double b, double c) {
    vec first = splat(a), second = splat(b), third = splat(c);
    return apply(operation, &first, &second, &third).p0[0];
}

BINARY(unless, ~(bits)a & (bits)b)

/* Add to the adjoint of an operand, if that varies. */
#define PASS(position, combine, term) \
    if (step->targets[position] >= 0) { \
        vec *target = adjoints + step->targets[position]; \
        *target = combine(*target, term); \
    }
/* A branch that is not taken has a zero adjoint, and perhaps no finite partial derivative. */
#define LIVE(term) unless(vec_equal(seed, splat(0.0)), term)
#define TIMES(partial) LIVE(vec_multiply(seed, partial))
#define OVER(divisor) LIVE(vec_divide(seed, divisor))
#define SELECT(condition, if_true, if_false) \
    { \
        vec chosen = condition; \
        PASS(if_true, vec_add, vec_logical_and(chosen, seed)) \
        PASS(if_false, vec_add, unless(chosen, seed)) \
    }

/* The rules are those of islandga.graph.operations. */
INLINE void pass_on(const ReverseStep *step, vec seed, const vec *values, vec *adjoints) {
    const int *from = step->step.operands;
    const vec *a = values + from[0], *b = values + from[1], *result = values + step->step.result;
    vec term;
    switch (step->step.operation) {
    case NEGATIVE: PASS(0, vec_subtract, seed) break;
    case ABSOLUTE:
        PASS(0, vec_add, vec_where(vec_less(*a, splat(0.0)), vec_negative(seed), seed)) break;
    case SQRT: PASS(0, vec_add, OVER(vec_add(*result, *result))) break;
    case EXP: PASS(0, vec_add, TIMES(*result)) break;
    case LOG: PASS(0, vec_add, OVER(*a)) break;
    case LOG1P: PASS(0, vec_add, OVER(vec_add(*a, splat(1.0)))) break;
    case SOFTPLUS: term = vec_exp(vec_subtract(*a, *result)); PASS(0, vec_add, TIMES(term)) break;
    case ADD: PASS(0, vec_add, seed) PASS(1, vec_add, seed) break;
    case SUBTRACT: PASS(0, vec_add, seed) PASS(1, vec_subtract, seed) break;
    case MULTIPLY: PASS(0, vec_add, TIMES(*b)) PASS(1, vec_add, TIMES(*a)) break;
    case DIVIDE:
        term = vec_divide(seed, *b);
        PASS(0, vec_add, LIVE(term)) PASS(1, vec_subtract, LIVE(vec_multiply(term, *result))) break;
    case MINIMUM: SELECT(vec_less(*a, *b), 0, 1) break;
    case MAXIMUM: SELECT(vec_less(*a, *b), 1, 0) break;
    case WHERE: SELECT(*a, 1, 2) break;
    case MULTIPLY_ADD:
        PASS(0, vec_add, TIMES(*b)) PASS(1, vec_add, TIMES(*a)) PASS(2, vec_add, seed) break;
    case MULTIPLY_SUBTRACT:
        PASS(0, vec_add, TIMES(*b)) PASS(1, vec_add, TIMES(*a)) PASS(2, vec_subtract, seed) break;
    case SUBTRACT_PRODUCT:
        PASS(0, vec_subtract, TIMES(*b)) PASS(1, vec_subtract, TIMES(*a)) PASS(2, vec_add, seed)
    }
}

void reverse_steps(const ReverseStep *steps, int count, const double *values, double *adjoints) {
    for (const ReverseStep *step = steps; step < steps + count; step++) {
        vec *own = (vec *)adjoints + step->adjoint, seed = vec_copy(*own);
        *own = splat(0.0);
        pass_on(step, seed, (const vec *)values, (vec *)adjoints);
    }
}
