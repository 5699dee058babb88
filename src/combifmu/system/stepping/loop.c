/* The stepping loop. It calls FMI 2.0 co-simulation functions and knows nothing of any model.
 * structures.py mirrors these structures; keep the two alike. */

#include "calls.h"
#include "search.h"

#define MOST_PASSES 40

typedef struct {
    fmi2GetFMUstateTYPE *get;
    fmi2SetFMUstateTYPE *set;
    fmi2FreeFMUstateTYPE *free;
    fmi2Component component;
    fmi2FMUstate state;
    int64_t reuses_state;
} Rollback;

typedef struct {
    int64_t slot, flow_slot; /* the guessed signal, and its flow or -1 */
    int64_t carries_heat;
    double inertia; /* kg that have the guessed temperature, if that is one at the end of the step; else 0 */
    double tolerance, low, high, farthest;
    Rollback *members;
    int64_t n_members;
    const int64_t *written; /* the slots that a pass changes */
    double *before;
    int64_t n_written;
    double carried; /* K kg that earlier steps have left unsettled */
} Iteration;

typedef struct {
    int64_t value, limit, weight; /* slots */
    double sign;
    const int64_t *witnesses;
    double *sums; /* for each witness, of its value and of whether it is above zero */
    int64_t n_witnesses;
    double seconds, weights, integral, worst, worst_at, first_at;
} Watch;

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
    Watch *watches;
    int64_t n_watches;
    int64_t next_step; /* negative in the warm-up */
    int64_t failed_call;
} Loop;

static fmi2Status iterate(Loop *loop, int64_t index, double time, double dt);

static fmi2Status make_all(Loop *loop, int64_t first, int64_t end, double time, double dt) {
    double *signals = loop->signals;
    for (const Call *call = loop->calls + first, *last = loop->calls + end; call < last; call++) {
        if (call->kind == ITERATE) {
            const Iteration *iteration = call->buffer;
            /* A valve's reading does not matter while nothing flows. */
            if (!iteration->carries_heat && signals[iteration->flow_slot] == 0) continue;
            fmi2Status status = iterate(loop, call - loop->calls, time, dt);
            if (status) return status;
            call += call->count;
            continue;
        }
        fmi2Status status = make(call, signals, time, dt);
        if (status > fmi2Warning) {
            loop->failed_call = call - loop->calls;
            return status;
        }
    }
    return fmi2OK;
}

static fmi2Status save(Iteration *iteration, const double *signals) {
    FOR_EACH(k, iteration->n_written) iteration->before[k] = signals[iteration->written[k]];
    for (Rollback *m = iteration->members; m < iteration->members + iteration->n_members; m++) {
        if (m->state && !m->reuses_state) m->free(m->component, &m->state), m->state = 0;
        if (m->get(m->component, &m->state) > fmi2Warning) return fmi2Error;
    }
    return fmi2OK;
}

static fmi2Status restore(const Iteration *iteration, double *signals) {
    FOR_EACH(k, iteration->n_written) signals[iteration->written[k]] = iteration->before[k];
    for (Rollback *m = iteration->members; m < iteration->members + iteration->n_members; m++)
        if (m->set(m->component, m->state) > fmi2Warning) return fmi2Error;
    return fmi2OK;
}

static inline double bounded(double x, double low, double high) { return x < low ? low : x > high ? high : x; }

/* Repeat the calls after `index` until the guessed signal comes out as it went in. Where a burner's switching leaves
 * no such guess, the heat that the last one makes or destroys is put right in the next steps. */
static fmi2Status iterate(Loop *loop, int64_t index, double time, double dt) {
    Iteration *iteration = loop->calls[index].buffer;
    double *signals = loop->signals, x = signals[iteration->slot];
    /* A valve should see the middle of the step. Only the end keeps a light mass from ringing. */
    double exchanges = iteration->inertia > 0 ? signals[iteration->flow_slot] * dt / iteration->inertia : INFINITY;
    const double at_start = x, lateness = exchanges < 2 ? 0.5 : 1 - 1 / exchanges;
    Search search = {0};
    loop->failed_call = index;
    if (save(iteration, signals)) return fmi2Error;
    for (int pass = 0;; pass++) {
        signals[iteration->slot] = x;
        fmi2Status status = make_all(loop, index + 1, index + 1 + loop->calls[index].count, time, dt);
        if (status) return status;
        double outcome = signals[iteration->slot];
        double gap = outcome + (1 - lateness) * (at_start - outcome) - x, miss = gap;
        double mass = iteration->carries_heat && iteration->flow_slot >= 0 ? signals[iteration->flow_slot] * dt : 0;
        if (mass > 0) miss += bounded(iteration->carried / mass, -1, 1);
        double next = x;
        if (fabs(miss) > iteration->tolerance && pass < MOST_PASSES)
            next = bounded(next_guess(&search, pass, x, miss, iteration->farthest), iteration->low, iteration->high);
        if (next == x || next != next || (search.is_enclosed && fabs(search.x - search.other) < iteration->tolerance)) {
            if (mass > 0) iteration->carried += gap * mass;
            return fmi2OK;
        }
        x = next;
        loop->failed_call = index;
        if (restore(iteration, signals)) return fmi2Error;
    }
}

static void watch_all(Loop *loop, double time, double dt) {
    const double *signals = loop->signals;
    for (Watch *watch = loop->watches, *end = watch + loop->n_watches; watch < end; watch++) {
        double beyond = watch->sign * (signals[watch->value] - signals[watch->limit]);
        if (!(beyond > 1e-9 && signals[watch->weight] > 0)) continue;
        double weight = signals[watch->weight] * dt;
        if (watch->seconds == 0) watch->first_at = time;
        if (beyond > watch->worst) watch->worst = beyond, watch->worst_at = time;
        watch->seconds += dt;
        watch->weights += weight;
        watch->integral += beyond * weight;
        for (int64_t k = 0; k < watch->n_witnesses; k++) {
            double witness = signals[watch->witnesses[k]];
            watch->sums[2 * k] += witness * weight;
            watch->sums[2 * k + 1] += (witness > 0) * weight;
        }
    }
}

static fmi2Status record(Loop *loop, int64_t row) {
    fmi2Status status = make_all(loop, loop->n_step_calls, loop->n_calls, 0, 0);
    for (int64_t k = 0; k < loop->n_recorded; k++) loop->rows[row * loop->n_recorded + k] = loop->signals[loop->recorded[k]];
    return status;
}

/* Read the outputs as they are after initialisation. */
FMI2_Export fmi2Status loop_begin(Loop *loop) {
    double time = loop->start + loop->next_step * loop->step;
    for (int64_t i = 0; i < loop->n_series; i++) average(&loop->series[i], time, time + loop->step, loop->signals);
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
        if (!status && done > 0) watch_all(loop, time, dt);
        if (!status && done >= 0 && (done % loop->steps_per_row == 0 || done == loop->n_steps))
            status = record(loop, (done + loop->steps_per_row - 1) / loop->steps_per_row);
        if (status) return status;
    }
    return fmi2OK;
}

FMI2_Export void loop_end(Loop *loop) {
    for (const Call *call = loop->calls; call < loop->calls + loop->n_step_calls; call++) {
        Iteration *iteration = call->kind == ITERATE ? call->buffer : 0;
        for (int64_t k = 0; iteration && k < iteration->n_members; k++) {
            Rollback *m = &iteration->members[k];
            if (m->state) m->free(m->component, &m->state), m->state = 0;
        }
    }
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
