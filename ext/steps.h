/* A model's graph as steps that are interpreted: see islandga.kernel.compiler.table. */
#ifndef ISLANDGA_STEPS_H
#define ISLANDGA_STEPS_H

/* In the order of OPCODES there. */
enum {
    CARD, CONSTANT, WANTED, INSTANCE, VOLTS, UNKNOWNS,
    NEGATIVE, ABSOLUTE, SQRT, EXP, LOG, LOGICAL_NOT,
    ADD, SUBTRACT, MULTIPLY, DIVIDE, MINIMUM, MAXIMUM, LESS, LESS_EQUAL, EQUAL,
    LOGICAL_AND, LOGICAL_OR, WHERE, FLOOR,
    LOOP, LOG1P, SOFTPLUS, MULTIPLY_ADD, MULTIPLY_SUBTRACT, SUBTRACT_PRODUCT,
};

/* An input has its index as its first operand. */
typedef struct { int operation, result, operands[3]; } Step;

/* A step with the slots of its adjoints. An operand that does not vary has a negative one. */
typedef struct { Step step; int adjoint, targets[3]; } ReverseStep;

/* Run steps on slots of `lanes` doubles each, aligned like a vec. */
void run_steps(const Step *steps, int count, const double *instance, double *slots, int lanes);

/* One step on scalars, rounded exactly as in run_steps. */
double run_step(int operation, double a, double b, double c);

/* Reverse-mode differentiation, on slots of one vec of doubles. Each step passes its adjoint on to
 * its operands, and clears it. `values` are as run_steps left them. */
void reverse_steps(const ReverseStep *steps, int count, const double *values, double *adjoints);

#endif
