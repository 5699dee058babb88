/* An instance of a compiled model: its memory, its variables and its error messages. */

#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fmi2Functions.h"

typedef enum { REAL, INTEGER, BOOLEAN, STRING } Type;
typedef enum { ROLE_PARAMETER, ROLE_INPUT, ROLE_OUTPUT, ROLE_LOCAL, ROLE_STATE } Role;

typedef struct {
    uint32_t offset;
    uint8_t type, role;
    double low, high, start;
    const char *name, *range;
} Variable;

typedef struct {
    int64_t code;
    const char *text;
} Failure;

/* numba's convention: the result and any exception come back through the first two arguments. */
typedef int32_t Initialize(int64_t *status, void **exception, void *record);
typedef int32_t Step(int64_t *status, void **exception, void *record, double dt);

#include "model.h"

#define N_VARIABLES (sizeof variables / sizeof *variables)

enum {
    INSTANTIATED = 1,
    INITIALIZING = 2,
    STEPPING = 4,
    EVENT = 8,
    CONTINUOUS = 16,
    TERMINATED = 32,
    FAILED = 64,
    MODEL_EXCHANGE_RUNNING = EVENT | CONTINUOUS,
    RUNNING = STEPPING | MODEL_EXCHANGE_RUNNING,
    ANY_MODE = 127
};

/* All that changes, so that a copy of it is an FMU state. */
typedef struct {
    int32_t mode;
    int32_t stale; /* a parameter or the start time has changed since the model was initialised */
    double time, start_time, last_sample;
    double record[RECORD_SIZE / sizeof(double) + 1];
#ifdef NOTES_SETS
    bool was_set[N_EXPOSED];
#endif
} State;

typedef struct {
    State state;
    fmi2Type type;
    fmi2CallbackLogger logger;
    fmi2ComponentEnvironment environment;
    char name[];
} Instance;

/* kernel.h has these: for one model, or for a whole plant. */
static fmi2Status initialize_record(Instance *instance);
static inline fmi2Status step_record(Instance *instance, double dt);

static void report(fmi2CallbackLogger logger, fmi2ComponentEnvironment environment, const char *name,
                   fmi2Status status, const char *text) {
    char format[2048];
    const char *parts[] = {name, ": ", text};
    size_t length = 0;
    /* Some hosts format the message and some print it as it is, so it takes no arguments. */
    for (size_t i = 0; i < 3; i++)
        for (const char *c = parts[i]; *c && length < sizeof format - 3; c++) {
            if (*c == '%') format[length++] = '%';
            format[length++] = *c;
        }
    format[length] = 0;
    if (logger) logger(environment, name, status, status == fmi2Error ? "logStatusError" : "logStatusWarning", format);
}

__attribute__((cold, noinline, format(printf, 2, 3)))
static fmi2Status fail(Instance *instance, const char *format, ...) {
    char text[768];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    report(instance->logger, instance->environment, instance->name, fmi2Error, text);
    instance->state.mode = FAILED;
    return fmi2Error;
}

static const char *number_text(char text[32], double value) {
    snprintf(text, 32, "%g", value);
    return isnan(value) ? "NaN" : text;
}

static inline double load(const State *state, const Variable *variable, Type type) {
    const char *place = (const char *)state->record + variable->offset;
    if (type == REAL) return *(const double *)place;
    if (type == BOOLEAN) return *place != 0;
    int64_t whole;
    memcpy(&whole, place, sizeof whole);
    return (double)whole;
}

static inline void store(State *state, const Variable *variable, Type type, double value) {
    char *place = (char *)state->record + variable->offset;
    if (type == REAL) {
        *(double *)place = value;
    } else if (type == BOOLEAN) {
        *place = value != 0;
    } else {
        int64_t whole = (int64_t)value;
        memcpy(place, &whole, sizeof whole);
    }
}

static void reset(State *state) {
    memset(state, 0, sizeof *state);
    state->mode = INSTANTIATED;
    state->stale = true;
    for (size_t i = 0; i < N_VARIABLES; i++) store(state, &variables[i], variables[i].type, variables[i].start);
}

/* `who` is empty, or a component's name and a colon. */
__attribute__((cold, noinline))
static fmi2Status explain(Instance *instance, const char *who, const Failure *failures, int32_t raised, int64_t status) {
    if (raised) return fail(instance, "%sthe model raised an exception", who);
    for (const Failure *failure = failures; failure->text; failure++)
        if (failure->code == status) return fail(instance, "%s%s", who, failure->text);
    return fail(instance, "%sthe model failed with the code %d", who, (int)status);
}

/* Initialise the model anew, from nothing but its parameters and inputs. */
__attribute__((noinline)) static fmi2Status refresh(Instance *instance) {
    State *fresh = malloc(sizeof *fresh);
    if (!fresh) return fail(instance, "out of memory");
    reset(fresh);
    for (const Variable *v = variables; v < variables + N_EXPOSED; v++)
        if (v->role <= ROLE_INPUT) store(fresh, v, v->type, load(&instance->state, v, v->type));
    memcpy(instance->state.record, fresh->record, sizeof fresh->record);
    free(fresh);
    if (initialize_record(instance)) return fmi2Error;
    instance->state.stale = false;
    return fmi2OK;
}

static inline fmi2Status advance(Instance *instance, double dt) {
    char text[32];
    if (!(dt >= 0 && dt <= LONGEST_STEP)) return fail(instance, MESSAGE_BAD_STEP, number_text(text, dt));
    return dt == 0 ? fmi2OK : step_record(instance, dt);
}

__attribute__((cold, noinline)) static fmi2Status unknown(Instance *instance, Type type, fmi2ValueReference vr) {
    static const char names[][8] = {"Real", "Integer", "Boolean", "String"};
    char text[16];
    snprintf(text, sizeof text, "%u", vr);
    return fail(instance, MESSAGE_UNKNOWN_REFERENCE, names[type], text);
}

__attribute__((noinline)) static fmi2Status store_checked(Instance *instance, const Variable *v, double value) {
    char text[32];
    if (v->role != ROLE_PARAMETER && v->low == 0 && value < 0 && value >= -ROUND_OFF) value = 0;
    if (!(value >= v->low && value <= v->high))
        return fail(instance, MESSAGE_OUT_OF_RANGE, v->name, number_text(text, value), v->range);
    store(&instance->state, v, v->type, value);
    return fmi2OK;
}

/* OpenModelica sets parameters after initialisation, so Model Exchange takes them up to its first sample. */
static bool takes_parameters(const State *state) {
    return state->mode <= INITIALIZING || (state->mode & MODEL_EXCHANGE_RUNNING && state->last_sample == state->start_time);
}

__attribute__((noinline)) static fmi2Status set_with_care(Instance *instance, const Variable *v, double value) {
    if (v->role > ROLE_INPUT) return fail(instance, MESSAGE_NOT_SETTABLE, v->name);
    bool is_change = v->role == ROLE_PARAMETER && load(&instance->state, v, v->type) != value;
    if (is_change && value >= v->low && value <= v->high) {
        if (!takes_parameters(&instance->state)) return fail(instance, MESSAGE_FIXED, v->name);
        instance->state.stale = true;
    }
    return store_checked(instance, v, value);
}

static inline fmi2Status set(Instance *instance, Type type, fmi2ValueReference vr, double value) {
    if (vr >= N_EXPOSED || variables[vr].type != type) return unknown(instance, type, vr);
    const Variable *v = &variables[vr];
#ifdef NOTES_SETS
    instance->state.was_set[vr] = true;
#endif
    /* A solver may try any value between two samples; those inputs are checked when they are used. */
    bool acceptable = (value >= v->low && value <= v->high) || instance->state.mode & MODEL_EXCHANGE_RUNNING;
    if (v->role != ROLE_INPUT || !acceptable) return set_with_care(instance, v, value);
    store(&instance->state, v, type, value);
    return fmi2OK;
}

static inline fmi2Status get(Instance *instance, Type type, fmi2ValueReference vr, double *value) {
    if (vr >= N_EXPOSED || variables[vr].type != type) return unknown(instance, type, vr);
    if (instance->state.stale && variables[vr].role > ROLE_INPUT && refresh(instance)) return fmi2Error;
    *value = load(&instance->state, &variables[vr], type);
    return fmi2OK;
}

/* Open every FMI function: the instance exists, the call is due, and its pointers are there. */
#define ENTER(modes, pointers_given)                                                   \
    Instance *instance = c;                                                            \
    if (!instance) return fmi2Error;                                                   \
    if (!(instance->state.mode & (modes))) return fail(instance, MESSAGE_WRONG_MOMENT, __func__); \
    if (!(pointers_given)) return fail(instance, "%s was given a null pointer", __func__)
