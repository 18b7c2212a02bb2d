/* The steps of a model's set-up: all its arithmetic that does not depend on bias. */
#ifndef ISLANDGA_STEPS_H
#define ISLANDGA_STEPS_H

/* In the order of OPCODES in islandga.kernel.compiler.set_up. */
enum {
    CARD, CONSTANT, WANTED, INSTANCE,
    NEGATIVE, ABSOLUTE, SQRT, EXP, LOG, LOGICAL_NOT,
    ADD, SUBTRACT, MULTIPLY, DIVIDE, MINIMUM, MAXIMUM, LESS, LESS_EQUAL, EQUAL,
    LOGICAL_AND, LOGICAL_OR, WHERE, FLOOR,
};

/* An input has its index as its first operand. */
typedef struct { int operation, result, operands[3]; } Step;

/* Run steps on slots of `lanes` doubles each, aligned like a vec. */
void run_steps(const Step *steps, int count, const double *instance, double *slots, int lanes);

/* One step on scalars, rounded exactly as in run_steps. */
double run_step(int operation, double a, double b, double c);

#endif
