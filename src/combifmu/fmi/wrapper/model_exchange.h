/* Model Exchange, as a sampled block with no continuous states.
 *
 * The model steps when the host enters event mode at a sample time, with the inputs as they stand just
 * before the event. OpenModelica's wrapper enters event mode while already in it, and sets discrete
 * inputs in continuous-time mode, so both are allowed.
 */

static double period(const State *state) { return load(state, &variables[PERIOD_REFERENCE], REAL); }

static double time_tolerance(const State *state) { return 1e-6 * period(state); }

static void schedule_sample(State *state) {
    double periods = floor((state->time + time_tolerance(state) - state->start_time) / period(state));
    state->next_sample = state->start_time + (periods + 1) * period(state);
}

static bool sample_is_due(const State *state) { return state->time + time_tolerance(state) >= state->next_sample; }

static fmi2Status sample_if_due(Instance *instance) {
    State *state = &instance->state;
    if (!sample_is_due(state)) return fmi2OK;
    for (const Variable *v = variables; v < variables + N_EXPOSED; v++)
        if (v->role == ROLE_INPUT && set_with_care(instance, v, load(state, v, v->type))) return fmi2Error;
    if (advance(instance, state->time - state->last_sample)) return fmi2Error;
    state->last_sample = state->time;
    schedule_sample(state);
    return fmi2OK;
}

fmi2Status fmi2SetTime(fmi2Component c, fmi2Real time) {
    ENTER(INSTANTIATED | INITIALIZING | MODEL_EXCHANGE_RUNNING, true);
    if (!isfinite(time)) return fail(instance, "the time is not a finite number");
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
    *info = (fmi2EventInfo){.nextEventTimeDefined = fmi2True, .nextEventTime = instance->state.next_sample};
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

#define EMPTY_VECTOR(function, Element)                                             \
    fmi2Status function(fmi2Component c, Element values[], size_t n) {              \
        ENTER(ANY_MODE, true);                                                      \
        return n ? fail(instance, "%s: this FMU has none", __func__) : fmi2OK;      \
    }

EMPTY_VECTOR(fmi2SetContinuousStates, const fmi2Real)
EMPTY_VECTOR(fmi2GetContinuousStates, fmi2Real)
EMPTY_VECTOR(fmi2GetDerivatives, fmi2Real)
EMPTY_VECTOR(fmi2GetEventIndicators, fmi2Real)
EMPTY_VECTOR(fmi2GetNominalsOfContinuousStates, fmi2Real)
