/* The stepping loop. It calls FMI 2.0 co-simulation functions and knows nothing of any model.
 * loop.py builds these structures; keep the two alike. */

#include <stdint.h>

#include "fmi2Functions.h"
#include "series.h"

enum { SET_REAL, SET_INTEGER, GET_REAL, GET_INTEGER, DO_STEP }; /* fmi2Boolean is an int too */

typedef struct {
    int64_t kind;
    void *function;
    fmi2Component component;
    int64_t count; /* of variables, or of equal parts of the step */
    const fmi2ValueReference *references;
    const int64_t *slots;
    const double *factors, *offsets; /* SI = factor * value + offset; null where the FMU is in SI */
    void *buffer;
} Call;

typedef struct {
    double start, step, end;
    int64_t n_steps, steps_per_row;
    double *signals;
    Series *series;
    int64_t n_series;
    const Call *calls;
    int64_t n_step_calls, n_calls; /* the later ones read what only the time series needs */
    const int64_t *recorded;
    int64_t n_recorded;
    double *rows;
    int64_t next_step, failed_call;
} Loop;

static inline fmi2Status make(const Call *call, double *signals, double time, double dt) {
    double *reals = call->buffer;
    fmi2Integer *integers = call->buffer;
    const int64_t n = call->count, *slots = call->slots;
    fmi2Status status = fmi2OK;
    switch (call->kind) {
    case SET_REAL:
        for (int64_t i = 0; i < n; i++) reals[i] = signals[slots[i]];
        if (call->factors)
            for (int64_t i = 0; i < n; i++) reals[i] = (reals[i] - call->offsets[i]) / call->factors[i];
        return ((fmi2SetRealTYPE *)call->function)(call->component, call->references, n, reals);
    case SET_INTEGER:
        for (int64_t i = 0; i < n; i++) integers[i] = (fmi2Integer)signals[slots[i]];
        return ((fmi2SetIntegerTYPE *)call->function)(call->component, call->references, n, integers);
    case GET_REAL:
        status = ((fmi2GetRealTYPE *)call->function)(call->component, call->references, n, reals);
        if (call->factors)
            for (int64_t i = 0; i < n; i++) reals[i] = call->factors[i] * reals[i] + call->offsets[i];
        for (int64_t i = 0; i < n; i++) signals[slots[i]] = reals[i];
        return status;
    case GET_INTEGER:
        status = ((fmi2GetIntegerTYPE *)call->function)(call->component, call->references, n, integers);
        for (int64_t i = 0; i < n; i++) signals[slots[i]] = integers[i];
        return status;
    default:
        if (n > 1) dt /= n;
        for (int64_t i = 0; i < n && status <= fmi2Warning; i++)
            status = ((fmi2DoStepTYPE *)call->function)(call->component, time + i * dt, dt, fmi2True);
        return status;
    }
}

static fmi2Status make_all(Loop *loop, int64_t first, int64_t end, double time, double dt) {
    for (int64_t i = first; i < end; i++) {
        fmi2Status status = make(&loop->calls[i], loop->signals, time, dt);
        if (status > fmi2Warning) {
            loop->failed_call = i;
            return status;
        }
    }
    return fmi2OK;
}

static fmi2Status record(Loop *loop, int64_t row) {
    fmi2Status status = make_all(loop, loop->n_step_calls, loop->n_calls, 0, 0);
    for (int64_t k = 0; k < loop->n_recorded; k++) loop->rows[row * loop->n_recorded + k] = loop->signals[loop->recorded[k]];
    return status;
}

/* Read the outputs as they are after initialisation. */
FMI2_Export fmi2Status loop_begin(Loop *loop) {
    for (int64_t i = 0; i < loop->n_series; i++) average(&loop->series[i], loop->start, loop->start + loop->step, loop->signals);
    for (int64_t i = 0; i < loop->n_step_calls; i++) {
        int64_t kind = loop->calls[i].kind;
        fmi2Status status = kind == GET_REAL || kind == GET_INTEGER ? make_all(loop, i, i + 1, 0, 0) : fmi2OK;
        if (status) return status;
    }
    return record(loop, 0);
}

FMI2_Export fmi2Status loop_advance(Loop *loop, int64_t until_step) {
    for (; loop->next_step < until_step; loop->next_step++) {
        int64_t done = loop->next_step + 1;
        double time = loop->start + loop->next_step * loop->step, dt = loop->step;
        if (done == loop->n_steps && loop->end - time < dt * (1 - 1e-6)) dt = loop->end - time;
        for (int64_t i = 0; i < loop->n_series; i++) average(&loop->series[i], time, time + dt, loop->signals);
        fmi2Status status = make_all(loop, 0, loop->n_step_calls, time, dt);
        if (!status && (done % loop->steps_per_row == 0 || done == loop->n_steps))
            status = record(loop, (done + loop->steps_per_row - 1) / loop->steps_per_row);
        if (status) return status;
    }
    return fmi2OK;
}

/* Drive one instance through a table: calls are a set, a step and a get, and each row of the table is their
 * signals, with the time and the step's length first. */
FMI2_Export fmi2Status loop_replay(const Call *calls, double *table, int64_t n_rows, int64_t n_columns) {
    for (double *row = table; row < table + n_rows * n_columns; row += n_columns)
        for (int i = 0; i < 3; i++) {
            fmi2Status status = make(&calls[i], row, row[0], row[1]);
            if (status > fmi2Warning) return status;
        }
    return fmi2OK;
}
