/* The record is that of a whole plant. It steps on its own grid, whenever the host's steps have filled one of its own. */

#include "steps.h"

#include "edge.h"
#include "guards.h"

typedef struct {
    const char *who;
    Initialize *initialize;
    Step *step;
    const Failure *failures;
    size_t cell;
} Member;

typedef struct {
    Instance *instance;
    const Member *member;
} Part;

typedef struct {
    double *record, *copy;
    size_t size;
} Backup;

typedef struct {
    int64_t next_step; /* negative in the warm-up */
    double filled;     /* the seconds of that step that the host has passed */
} Clock;

#define SETTER(name, Value)                                                                                \
    static fmi2Status name(fmi2Component c, const fmi2ValueReference vr[], size_t n, const Value values[]) { \
        FOR_EACH(i, (int64_t)n) if (store_checked(c, &variables[vr[i]], values[i])) return fmi2Error;      \
        return fmi2OK;                                                                                     \
    }
#define GETTER(name, Value)                                                                          \
    static fmi2Status name(fmi2Component c, const fmi2ValueReference vr[], size_t n, Value values[]) { \
        FOR_EACH(i, (int64_t)n) values[i] = (Value)value_of(&((Instance *)c)->state, vr[i]);         \
        return fmi2OK;                                                                               \
    }

SETTER(set_reals, fmi2Real)
SETTER(set_integers, fmi2Integer)
GETTER(get_reals, fmi2Real)
GETTER(get_integers, fmi2Integer)

static fmi2Status step_part(fmi2Component c, fmi2Real time, fmi2Real dt, fmi2Boolean no_rollback) {
    const Part *part = c;
    int64_t status = 0;
    void *exception;
    int32_t raised = part->member->step(&status, &exception, part->instance->state.record + part->member->cell, dt);
    return raised || status ? explain(part->instance, part->member->who, part->member->failures, raised, status) : fmi2OK;
}

static fmi2Status back_up(fmi2Component c, fmi2FMUstate *unused) {
    const Backup *backup = c;
    memcpy(backup->copy, backup->record, backup->size);
    return fmi2OK;
}

static fmi2Status roll_back(fmi2Component c, fmi2FMUstate unused) {
    const Backup *backup = c;
    memcpy(backup->record, backup->copy, backup->size);
    return fmi2OK;
}

typedef fmi2Status Job(Instance *instance, System *system, double dt);

#include "plant.h"

static const Edge edge = EDGE;
static const Guards guards = GUARDS;

static Clock *clock_of(State *state) { return (Clock *)(state->record + CLOCK_CELL); }

static double step_of(const State *state) { return value_of(state, PERIOD_REFERENCE); }

static double time_of(State *state) { return state->start_time + clock_of(state)->next_step * step_of(state); }

static fmi2Status take_step(Instance *instance, System *system) {
    State *state = &instance->state;
    double time = time_of(state), dt = step_of(state);
    average_all(system, time, dt);
    for (int64_t i = 0; i < system->n_series; i++)
        if (isnan(system->signals[system->series[i].first_slot]))
            return fail(instance, "%s has no value for day %d of the year; export the plant with a whole year",
                        series_names[i], (int)(time / 86400 - 365 * floor(time / (365 * 86400.0))) + 1);
    if (make_all(system, 0, system->n_step_calls, time, dt) || check_flows(instance, &guards, dt)) return fmi2Error;
    clock_of(state)->next_step++;
    return fmi2OK;
}

static fmi2Status begin(Instance *instance, System *system, double unused) {
    State *state = &instance->state;
    Clock *clock = clock_of(state);
    clock->next_step = -(int64_t)ceil(WARM_UP / step_of(state) - 1e-6);
    average_all(system, time_of(state), step_of(state));
    if (read_all(system)) return fmi2Error;
    if (clock->next_step < 0) {
        while (clock->next_step < 0)
            if (take_step(instance, system)) return fmi2Error;
        note_totals(&edge, state);
    }
    publish_start(&edge, state, system->signals);
    return fmi2OK;
}

static bool is_full(State *state, double more) { return clock_of(state)->filled + more >= step_of(state) * (1 - 1e-6); }

static void fill(State *state, double seconds) {
    gather(&edge, state, seconds);
    clock_of(state)->filled += seconds;
}

static fmi2Status take_steps(Instance *instance, System *system, double dt) {
    State *state = &instance->state;
    if (clock_of(state)->next_step == 0 && check_connected(instance, &edge)) return fmi2Error;
    while (is_full(state, dt)) {
        double span = fmin(dt, step_of(state) - clock_of(state)->filled);
        fill(state, span);
        dt -= span;
        clock_of(state)->filled -= step_of(state);
        hand_in(&edge, state, system->signals, step_of(state));
        if (take_step(instance, system)) return fmi2Error;
        take_over(&edge, state, system->signals, step_of(state));
    }
    fill(state, dt);
    publish(&edge, state);
    return fmi2OK;
}

static fmi2Status initialize_record(Instance *instance) {
    for (const Member *m = members; m < members + sizeof members / sizeof *members; m++) {
        int64_t status = 0;
        void *exception;
        int32_t raised = m->initialize(&status, &exception, instance->state.record + m->cell);
        if (raised || status) return explain(instance, m->who, m->failures, raised, status);
    }
    return with_system(instance, begin, 0);
}

static inline fmi2Status step_record(Instance *instance, double dt) {
    if (is_full(&instance->state, dt)) return with_system(instance, take_steps, dt);
    fill(&instance->state, dt);
    update_transit(&edge, &instance->state);
    return fmi2OK;
}
