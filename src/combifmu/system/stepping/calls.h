/* One FMI 2.0 co-simulation call, between an FMU's variables and the loop's signals. */

#include "fmi2Functions.h"
#include "series.h"

enum { SET_REAL, SET_INTEGER, GET_REAL, GET_INTEGER, DO_STEP, ITERATE }; /* fmi2Boolean is an int too */

typedef struct {
    int64_t kind;
    void *function;
    fmi2Component component;
    int64_t count; /* of variables, of equal parts of the step, or of the calls that are iterated */
    const fmi2ValueReference *references;
    const int64_t *slots;
    const double *factors, *offsets; /* SI = factor * value + offset; null where the FMU is in SI */
    void *buffer;
} Call;

/* A call has a handful of variables, for which setting up an unrolled loop costs more than the loop. */
#define FOR_EACH(i, n) _Pragma("clang loop unroll(disable) vectorize(disable)") for (int64_t i = 0; i < (n); i++)

static inline __attribute__((always_inline)) fmi2Status make(const Call *call, double *signals, double time, double dt) {
    double *reals = call->buffer;
    fmi2Integer *integers = call->buffer;
    const int64_t n = call->count, *slots = call->slots;
    fmi2Status status = fmi2OK;
    switch (call->kind) {
    case SET_REAL:
        FOR_EACH(i, n) reals[i] = signals[slots[i]];
        if (call->factors) FOR_EACH(i, n) reals[i] = (reals[i] - call->offsets[i]) / call->factors[i];
        return ((fmi2SetRealTYPE *)call->function)(call->component, call->references, n, reals);
    case SET_INTEGER:
        /* A schedule's mean over the step switches a flag from one half on. */
        FOR_EACH(i, n) integers[i] = (fmi2Integer)round_down(signals[slots[i]] + 0.5);
        return ((fmi2SetIntegerTYPE *)call->function)(call->component, call->references, n, integers);
    case GET_REAL:
        /* Its slots follow each other, so the FMU writes into them. */
        reals = signals + slots[0];
        status = ((fmi2GetRealTYPE *)call->function)(call->component, call->references, n, reals);
        if (call->factors) FOR_EACH(i, n) reals[i] = call->factors[i] * reals[i] + call->offsets[i];
        return status;
    case GET_INTEGER:
        status = ((fmi2GetIntegerTYPE *)call->function)(call->component, call->references, n, integers);
        FOR_EACH(i, n) signals[slots[i]] = integers[i];
        return status;
    default:
        if (n == 1) return ((fmi2DoStepTYPE *)call->function)(call->component, time, dt, fmi2True);
        dt /= n;
        for (int64_t i = 0; i < n && status <= fmi2Warning; i++)
            status = ((fmi2DoStepTYPE *)call->function)(call->component, time + i * dt, dt, fmi2True);
        return status;
    }
}
