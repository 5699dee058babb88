/* Model Exchange, as a sampled block with no continuous states.
 *
 * The model steps when the host enters event mode at a sample time, with the inputs as they stand just
 * before the event. OpenModelica's wrapper enters event mode while already in it, and sets discrete
 * inputs in continuous-time mode, so both are allowed.
 */

static double period(const State *state) { return load(state, &variables[PERIOD_REFERENCE], REAL); }

static double time_tolerance(const State *state) { return 1e-6 * period(state); }

/* The first on the grid after the last sample. */
static double next_sample(const State *state) {
    double periods = floor((state->last_sample + time_tolerance(state) - state->start_time) / period(state));
    return state->start_time + (periods + 1) * period(state);
}

static void set_start(State *state, double time) {
    state->stale |= time != state->start_time;
    state->time = state->start_time = state->last_sample = time;
}

static fmi2Status sample_if_due(Instance *instance) {
    State *state = &instance->state;
    if (state->time + time_tolerance(state) < next_sample(state)) return fmi2OK;
    if (state->stale && refresh(instance)) return fmi2Error;
    for (const Variable *v = variables; v < variables + N_EXPOSED; v++)
        if (v->role == ROLE_INPUT && store_checked(instance, v, load(state, v, v->type))) return fmi2Error;
    if (advance(instance, state->time - state->last_sample)) return fmi2Error;
    state->last_sample = state->time;
    return fmi2OK;
}

fmi2Status fmi2SetTime(fmi2Component c, fmi2Real time) {
    ENTER(INSTANTIATED | INITIALIZING | MODEL_EXCHANGE_RUNNING, true);
    if (!isfinite(time)) return fail(instance, "the time is not a finite number");
    if (instance->state.mode <= INITIALIZING) set_start(&instance->state, time);
    instance->state.time = time;
    return fmi2OK;
}

fmi2Status fmi2EnterEventMode(fmi2Component c) {
    ENTER(MODEL_EXCHANGE_RUNNING, true);
    instance->state.mode = EVENT;
    return sample_if_due(instance);
}

fmi2Status fmi2NewDiscreteStates(fmi2Component c, fmi2EventInfo *info) {
    ENTER(EVENT, info);
    if (sample_if_due(instance)) return fmi2Error;
    *info = (fmi2EventInfo){.nextEventTimeDefined = fmi2True, .nextEventTime = next_sample(&instance->state)};
    return fmi2OK;
}

fmi2Status fmi2EnterContinuousTimeMode(fmi2Component c) {
    ENTER(EVENT, true);
    instance->state.mode = CONTINUOUS;
    return fmi2OK;
}

fmi2Status fmi2CompletedIntegratorStep(fmi2Component c, fmi2Boolean no_rollback, fmi2Boolean *enter_event_mode,
                                       fmi2Boolean *terminate) {
    ENTER(MODEL_EXCHANGE_RUNNING, enter_event_mode && terminate);
    /* Samples are announced as time events, so no step event is needed. */
    *enter_event_mode = *terminate = fmi2False;
    return fmi2OK;
}

/* OpenModelica misses the first time event after a late start. This state event makes it ask again. */
fmi2Status fmi2GetEventIndicators(fmi2Component c, fmi2Real indicators[], size_t n) {
    ENTER(ANY_MODE, !n || indicators);
    const State *state = &instance->state;
    if (n > 1) return fail(instance, "%s: this FMU has one", __func__);
    if (n) *indicators = state->mode <= INITIALIZING ? -1 : state->time - state->start_time - period(state) / 2;
    return fmi2OK;
}

#define EMPTY_VECTOR(function, Element)                                             \
    fmi2Status function(fmi2Component c, Element values[], size_t n) {              \
        ENTER(ANY_MODE, true);                                                      \
        return n ? fail(instance, "%s: this FMU has none", __func__) : fmi2OK;      \
    }

EMPTY_VECTOR(fmi2SetContinuousStates, const fmi2Real)
EMPTY_VECTOR(fmi2GetContinuousStates, fmi2Real)
EMPTY_VECTOR(fmi2GetDerivatives, fmi2Real)
EMPTY_VECTOR(fmi2GetNominalsOfContinuousStates, fmi2Real)
