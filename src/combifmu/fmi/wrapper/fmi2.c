/* The FMI 2.0 functions of every standalone FMU. model.h, kernel.h and the objects make it one model or a plant. */

#include "instance.h"

#include "kernel.h"
#include "saved_state.h"
#include "model_exchange.h"

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }

const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *callbacks, fmi2Boolean visible, fmi2Boolean logging) {
    if (!callbacks) return NULL;
    const char *problem = NULL;
    Instance *instance = NULL;
    if (!name || !*name) problem = "the instance needs a name";
    else if (!guid || strcmp(guid, GUID)) problem = "the GUID is not this binary's; unpack the FMU anew";
    else if (type != fmi2CoSimulation && type != fmi2ModelExchange) problem = "the FMU type is unknown";
    else if (!(instance = malloc(sizeof *instance + strlen(name) + 1))) problem = "out of memory";
    if (problem) {
        report(callbacks->logger, callbacks->componentEnvironment, name ? name : "?", fmi2Error, problem);
        return NULL;
    }
    reset(&instance->state);
    instance->type = type;
    instance->logger = callbacks->logger;
    instance->environment = callbacks->componentEnvironment;
    strcpy(instance->name, name);
    return instance;
}

/* No part of FMI: it lets our own runner reach the variables without a call. */
FMI2_Export void *combifmuRecord(fmi2Component c) { return ((Instance *)c)->state.record; }

void fmi2FreeInstance(fmi2Component c) { free(c); }

/* Errors and warnings are always logged, and nothing else is. */
fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t n, const fmi2String categories[]) {
    return c ? fmi2OK : fmi2Error;
}

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance, fmi2Real start,
                               fmi2Boolean has_stop, fmi2Real stop) {
    ENTER(INSTANTIATED, true);
    if (!isfinite(start)) return fail(instance, "the start time is not a finite number");
    set_start(&instance->state, start);
    return fmi2OK;
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) {
    ENTER(INSTANTIATED, true);
    instance->state.mode = INITIALIZING;
    return fmi2OK;
}

fmi2Status fmi2ExitInitializationMode(fmi2Component c) {
    ENTER(INITIALIZING, true);
    State *state = &instance->state;
    state->mode = instance->type == fmi2CoSimulation ? STEPPING : EVENT;
    return state->stale ? refresh(instance) : fmi2OK;
}

fmi2Status fmi2Terminate(fmi2Component c) {
    ENTER(RUNNING, true);
    instance->state.mode = TERMINATED;
    return fmi2OK;
}

fmi2Status fmi2Reset(fmi2Component c) {
    ENTER(ANY_MODE, true);
    reset(&instance->state);
    return fmi2OK;
}

#define ACCESSORS(Name, TYPE, incoming)                                                                  \
    fmi2Status fmi2Get##Name(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2##Name values[]) { \
        ENTER(ANY_MODE, !n || (vr && values));                                                           \
        for (size_t i = 0; i < n; i++) {                                                                 \
            double value = 0;                                                                            \
            if (get(instance, TYPE, vr[i], &value)) return fmi2Error;                                    \
            values[i] = (fmi2##Name)value;                                                               \
        }                                                                                                \
        return fmi2OK;                                                                                   \
    }                                                                                                    \
    fmi2Status fmi2Set##Name(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2##Name values[]) { \
        ENTER(INSTANTIATED | INITIALIZING | RUNNING, !n || (vr && values));                              \
        for (size_t i = 0; i < n; i++)                                                                   \
            if (set(instance, TYPE, vr[i], incoming)) return fmi2Error;                                  \
        return fmi2OK;                                                                                   \
    }

ACCESSORS(Real, REAL, values[i])
ACCESSORS(Integer, INTEGER, values[i])
ACCESSORS(Boolean, BOOLEAN, values[i] != 0)

fmi2Status fmi2GetString(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2String values[]) {
    ENTER(ANY_MODE, !n || vr);
    return n ? unknown(instance, STRING, vr[0]) : fmi2OK;
}

fmi2Status fmi2SetString(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2String values[]) {
    ENTER(ANY_MODE, !n || vr);
    return n ? unknown(instance, STRING, vr[0]) : fmi2OK;
}

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real dt, fmi2Boolean no_rollback) {
    ENTER(STEPPING, true);
    if (advance(instance, dt)) return fmi2Error;
    instance->state.time = time + dt;
    return fmi2OK;
}

fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *value) {
    ENTER(ANY_MODE, value);
    if (kind != fmi2LastSuccessfulTime) return fmi2Discard;
    *value = instance->state.time;
    return fmi2OK;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *value) {
    ENTER(ANY_MODE, value);
    if (kind != fmi2Terminated) return fmi2Discard;
    *value = fmi2False;
    return fmi2OK;
}

#define NO_STATUS(function, Value) \
    fmi2Status function(fmi2Component c, const fmi2StatusKind kind, Value *value) { return c ? fmi2Discard : fmi2Error; }

NO_STATUS(fmi2GetStatus, fmi2Status)
NO_STATUS(fmi2GetIntegerStatus, fmi2Integer)
NO_STATUS(fmi2GetStringStatus, fmi2String)

#define UNSUPPORTED(function, ...) \
    fmi2Status function(__VA_ARGS__) { return c ? fail(c, "%s is not supported", __func__) : fmi2Error; }

UNSUPPORTED(fmi2CancelStep, fmi2Component c)
UNSUPPORTED(fmi2SetRealInputDerivatives, fmi2Component c, const fmi2ValueReference vr[], size_t n,
            const fmi2Integer orders[], const fmi2Real values[])
UNSUPPORTED(fmi2GetRealOutputDerivatives, fmi2Component c, const fmi2ValueReference vr[], size_t n,
            const fmi2Integer orders[], fmi2Real values[])
UNSUPPORTED(fmi2GetDirectionalDerivative, fmi2Component c, const fmi2ValueReference unknowns[], size_t n_unknowns,
            const fmi2ValueReference knowns[], size_t n_knowns, const fmi2Real seed[], fmi2Real result[])
