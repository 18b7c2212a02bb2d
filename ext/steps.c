/* The interpreter of set-up steps. It is a separate file because it is always in double
 * precision. Quotients and roots are correctly rounded, since rules and switches compare them
 * with limits. */
#undef SINGLE
#include "steps.h"
#include "vector.h"

INLINE void apply(int operation, const vec *a, const vec *b, const vec *c, vec *result) {
    switch (operation) {
    case NEGATIVE: *result = vec_negative(*a); break;
    case ABSOLUTE: *result = vec_absolute(*a); break;
    case SQRT: *result = vec_exact_sqrt(*a); break;
    case EXP: *result = vec_exp(*a); break;
    case LOG: *result = vec_log(*a); break;
    case LOGICAL_NOT: *result = vec_logical_not(*a); break;
    case ADD: *result = vec_add(*a, *b); break;
    case SUBTRACT: *result = vec_subtract(*a, *b); break;
    case MULTIPLY: *result = vec_multiply(*a, *b); break;
    case DIVIDE: *result = vec_exact_divide(*a, *b); break;
    case MINIMUM: *result = vec_minimum(*a, *b); break;
    case MAXIMUM: *result = vec_maximum(*a, *b); break;
    case LESS: *result = vec_less(*a, *b); break;
    case LESS_EQUAL: *result = vec_less_equal(*a, *b); break;
    case EQUAL: *result = vec_equal(*a, *b); break;
    case LOGICAL_AND: *result = vec_logical_and(*a, *b); break;
    case LOGICAL_OR: *result = vec_logical_or(*a, *b); break;
    case FLOOR: *result = vec_floor(*a); break;
    default: *result = vec_where(*a, *b, *c);
    }
}

void run_steps(const Step *steps, int count, const double *instance, double *slots, int lanes) {
    int stride = lanes / LANES;
    for (const Step *step = steps; step < steps + count; step++) {
        const int *from = step->operands;
        for (vec *slot = (vec *)slots; slot < (vec *)slots + stride; slot++) {
            vec *result = slot + step->result * stride;
            if (step->operation == INSTANCE)
                *result = splat(instance[from[0]]);
            else
                apply(step->operation, slot + from[0] * stride, slot + from[1] * stride,
                      slot + from[2] * stride, result);
        }
    }
}

double run_step(int operation, double a, double b, double c) {
    vec first = splat(a), second = splat(b), third = splat(c), result;
    apply(operation, &first, &second, &third, &result);
    return result.p0[0];
}
