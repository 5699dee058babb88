/* What every instance does, whichever model it holds and whichever version of FMI calls it. */

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "messages.h"
#include "runtime.h"

static const Model *const model = &LINKED(model);

static size_t state_size(void) {
    return sizeof(State) + (model->n_cells + (model->n_exposed + 7) / 8) * sizeof(double);
}

static void set_starts(State *state) {
    memset(state->record, 0, model->n_cells * sizeof(double));
    for (size_t i = 0; i < model->n_variables; i++) store(state, &model->variables[i], model->variables[i].start);
}

void reset(Instance *instance) {
    memset(instance->state, 0, state_size());
    set_starts(instance->state);
    instance->state->mode = INSTANTIATED;
    instance->state->is_stale = true;
    memset(instance->has_warned, 0, model->n_exposed * sizeof(bool));
}

Instance *new_instance(const char *name) {
    Instance *instance = calloc(1, sizeof *instance);
    if (!instance) return NULL;
    instance->state = malloc(state_size());
    instance->name = malloc(strlen(name) + 1);
    instance->has_warned = calloc(model->n_exposed + 1, sizeof(bool));
    if (!instance->state || !instance->name || !instance->has_warned) {
        free_instance(instance);
        return NULL;
    }
    memcpy(instance->name, name, strlen(name) + 1);
    reset(instance);
    return instance;
}

void free_instance(Instance *instance) {
    if (!instance) return;
    free(instance->state);
    free(instance->name);
    free(instance->has_warned);
    free(instance);
}

/* Messages */

static void tell(Instance *instance, Status status, const char *format, va_list arguments) {
    char text[768];
    vsnprintf(text, sizeof text, format, arguments);
    instance->log(instance, status, text);
    /* With logging off, many hosts drop a message or keep it in a file that nobody opens. */
    if (!instance->is_logging) fprintf(stderr, "%s: %s\n", instance->name, text);
}

bool is_first_warning(Instance *instance, int variable) {
    bool is_first = !instance->has_warned[variable];
    instance->has_warned[variable] = true;
    return is_first;
}

void warn(Instance *instance, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell(instance, STATUS_WARNING, format, arguments);
    va_end(arguments);
}

Status fail(Instance *instance, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tell(instance, STATUS_ERROR, format, arguments);
    va_end(arguments);
    instance->state->mode = FAILED;
    return STATUS_ERROR;
}

Status explain(Instance *instance, const char *who, const Equations *equations, int64_t code, const Fault *fault) {
    if (code == RAISED) return fail(instance, "%s%s: %s", who, fault->place, fault->reason);
    for (const Failure *failure = equations->failures; failure->text; failure++)
        if (failure->code == code) return fail(instance, "%s%s", who, failure->text);
    return fail(instance, "%sthe model failed with the code %d", who, (int)code);
}

const char *number_text(char text[32], double value) {
    snprintf(text, 32, "%g", value);
    return isnan(value) ? "NaN" : text;
}

/* Initialisation and steps */

static bool is_in_range(const Variable *v, double value) { return value >= v->low && value <= v->high; }

/* Initialise the model anew, from nothing but its parameters and those inputs that are in range. */
static Status refresh(Instance *instance) {
    const Variable *const first = model->variables, *const end = first + model->n_exposed;
    State *state = instance->state, *given = malloc(state_size());
    if (!given) return fail(instance, "out of memory");
    memcpy(given, state, state_size());
    set_starts(state);
    for (const Variable *v = first; v < end; v++)
        if (v->role <= ROLE_INPUT && is_in_range(v, load(given, v))) store(state, v, load(given, v));
    Status status = model->initialize(instance);
    for (const Variable *v = first; v < end; v++)
        if (v->role == ROLE_INPUT && !is_in_range(v, load(given, v))) store(state, v, load(given, v));
    free(given);
    state->is_stale = status != STATUS_OK;
    return status;
}

void set_start(Instance *instance, double time) {
    State *state = instance->state;
    state->is_stale |= time != state->start_time;
    state->time = state->start_time = state->last_sample = time;
}

Status end_initialization(Instance *instance) {
    instance->state->mode = instance->is_sampled ? EVENT : STEPPING;
    return instance->state->is_stale ? refresh(instance) : STATUS_OK;
}

static Status check_inputs(Instance *instance) {
    instance->state->has_unchecked_inputs = false;
    for (const Variable *v = model->variables; v < model->variables + model->n_exposed; v++)
        if (v->role == ROLE_INPUT && store_checked(instance, v, load(instance->state, v))) return STATUS_ERROR;
    return STATUS_OK;
}

Status advance(Instance *instance, double dt) {
    char text[32];
    if (instance->state->has_unchecked_inputs && check_inputs(instance)) return STATUS_ERROR;
    if (!(dt >= 0 && dt <= LONGEST_STEP)) return fail(instance, MESSAGE_BAD_STEP, number_text(text, dt));
    return dt == 0 ? STATUS_OK : model->step(instance, dt);
}

/* Variables */

static const Variable *find(Instance *instance, Type type, uint32_t reference) {
    static const char names[][8] = {"Real", "Integer", "Boolean", "String"};
    char text[16];
    if (reference < model->n_exposed && model->variables[reference].type == type) return &model->variables[reference];
    snprintf(text, sizeof text, "%lu", (unsigned long)reference);
    fail(instance, MESSAGE_UNKNOWN_REFERENCE, names[type], text);
    return NULL;
}

Status get_variable(Instance *instance, Type type, uint32_t reference, double *value) {
    const Variable *v = find(instance, type, reference);
    if (!v || (instance->state->is_stale && v->role > ROLE_INPUT && refresh(instance))) return STATUS_ERROR;
    *value = load(instance->state, v);
    return STATUS_OK;
}

Status store_checked(Instance *instance, const Variable *v, double value) {
    char text[32];
    if (v->role != ROLE_PARAMETER && v->low == 0 && value < 0 && value >= -ROUND_OFF) value = 0;
    if (!is_in_range(v, value))
        return fail(instance, MESSAGE_OUT_OF_RANGE, v->name, number_text(text, value), v->range);
    store(instance->state, v, value);
    return STATUS_OK;
}

/* OpenModelica sets parameters after initialisation, so Model Exchange takes them up to its first sample. */
static bool takes_parameters(const State *state) {
    return state->mode <= INITIALIZING || (state->mode & SAMPLING && state->last_sample == state->start_time);
}

Status set_variable(Instance *instance, Type type, uint32_t reference, double value) {
    State *state = instance->state;
    const Variable *v = find(instance, type, reference);
    if (!v) return STATUS_ERROR;
    if (v->role > ROLE_INPUT) return fail(instance, MESSAGE_NOT_SETTABLE, v->name);
    was_set(state)[reference] = true;
    /* Some masters set every input to 0 during initialisation, and a solver may try any value between two samples.
     * Those inputs are checked when a step uses them. */
    if (v->role == ROLE_INPUT && (is_in_range(v, value) || state->mode != STEPPING)) {
        state->has_unchecked_inputs |= !is_in_range(v, value);
        store(state, v, value);
        return STATUS_OK;
    }
    if (v->role == ROLE_PARAMETER && is_in_range(v, value) && load(state, v) != value) {
        if (!takes_parameters(state)) return fail(instance, MESSAGE_FIXED, v->name);
        state->is_stale = true;
    }
    return store_checked(instance, v, value);
}

/* Sampling. The model steps at a sample time, with the inputs as they stand just before that event. */

static double period(const State *state) { return load(state, &model->variables[model->period]); }

static double time_tolerance(const State *state) { return 1e-6 * period(state); }

/* The first on the grid after the last sample. */
double next_sample(const Instance *instance) {
    const State *state = instance->state;
    double periods = floor((state->last_sample + time_tolerance(state) - state->start_time) / period(state));
    return state->start_time + (periods + 1) * period(state);
}

Status sample_if_due(Instance *instance) {
    State *state = instance->state;
    if (state->time + time_tolerance(state) < next_sample(instance)) return STATUS_OK;
    if (state->is_stale && refresh(instance)) return STATUS_ERROR;
    if (advance(instance, state->time - state->last_sample)) return STATUS_ERROR;
    state->last_sample = state->time;
    return STATUS_OK;
}

/* OpenModelica misses the first time event after a late start. A state event on this indicator makes it ask again. */
double start_indicator(const Instance *instance) {
    const State *state = instance->state;
    return state->mode <= INITIALIZING ? -1 : state->time - state->start_time - period(state) / 2;
}

/* Saved states */

struct SavedState {
    char token[48];
    uint64_t checksum; /* of `state`; set in the serialised form only */
    unsigned char state[];
};

size_t saved_size(void) { return sizeof(SavedState) + state_size(); }

/* FNV-1a. It finds accidental damage and is no defence against forgery. */
static uint64_t checksum(const SavedState *saved) {
    uint64_t hash = UINT64_C(14695981039346656037);
    for (size_t i = 0, size = state_size(); i < size; i++) hash = (hash ^ saved->state[i]) * UINT64_C(1099511628211);
    return hash;
}

static bool is_ours(const SavedState *saved) { return !strncmp(saved->token, model->token, sizeof saved->token); }

Status save_state(Instance *instance, SavedState **saved) {
    if (!*saved) *saved = calloc(1, saved_size());
    if (!*saved) return fail(instance, "out of memory");
    memcpy((*saved)->token, model->token, strlen(model->token));
    memcpy((*saved)->state, instance->state, state_size());
    return STATUS_OK;
}

Status restore_state(Instance *instance, const SavedState *saved) {
    if (!is_ours(saved)) return fail(instance, MESSAGE_DAMAGED_STATE);
    memcpy(instance->state, saved->state, state_size());
    return STATUS_OK;
}

void serialize(SavedState *saved, void *bytes) {
    saved->checksum = checksum(saved);
    memcpy(bytes, saved, saved_size());
}

Status deserialize(Instance *instance, const void *bytes, size_t size, SavedState **saved) {
    if (size != saved_size()) return fail(instance, MESSAGE_DAMAGED_STATE);
    SavedState *read = malloc(size);
    if (!read) return fail(instance, "out of memory");
    memcpy(read, bytes, size);
    if (!is_ours(read) || read->checksum != checksum(read)) {
        free(read);
        return fail(instance, MESSAGE_DAMAGED_STATE);
    }
    *saved = read;
    return STATUS_OK;
}
