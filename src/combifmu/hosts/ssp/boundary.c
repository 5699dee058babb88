/* A co-simulation FMU that plays back a case's weather and loads. tables.h holds them.
 * An output is the mean over the coming step, which is taken to be as long as the last. */

#include <stdlib.h>
#include <string.h>

#include "fmi2Functions.h"
#include "series.h"
#include "tables.h"

typedef struct {
    double time, step;
} Clock;

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *callbacks, fmi2Boolean visible, fmi2Boolean logging) {
    Clock *clock = type == fmi2CoSimulation && guid && !strcmp(guid, GUID) ? malloc(sizeof *clock) : NULL;
    if (clock) fmi2Reset(clock);
    return clock;
}

fmi2Status fmi2Reset(fmi2Component c) {
    *(Clock *)c = (Clock){0, FIRST_STEP};
    return fmi2OK;
}

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance, fmi2Real start,
                               fmi2Boolean has_stop, fmi2Real stop) {
    ((Clock *)c)->time = start;
    return start >= 0 && start < 1e12 ? fmi2OK : fmi2Error;
}

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real step, fmi2Boolean final) {
    if (!(time >= 0 && time < 1e12 && step >= 0 && step <= 1e6)) return fmi2Error;
    if (step > 0) *(Clock *)c = (Clock){time + step, step};
    return fmi2OK;
}

fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference references[], size_t n, fmi2Real values[]) {
    const Clock *clock = c;
    double means[N_OUTPUTS];
    if (!(clock->time >= 0 && clock->time < 1e12 && clock->step > 0 && clock->step <= 1e6)) return fmi2Error;
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
        Series table = tables[i];
        average(&table, clock->time, clock->time + clock->step, means);
    }
    for (size_t i = 0; i < n; i++) {
        if (references[i] >= N_OUTPUTS) return fmi2Error;
        values[i] = means[references[i]];
    }
    return fmi2OK;
}

fmi2Status fmi2GetBoolean(fmi2Component c, const fmi2ValueReference references[], size_t n, fmi2Boolean values[]) {
    for (size_t i = 0; i < n; i++) {
        double mean;
        if (fmi2GetReal(c, references + i, 1, &mean)) return fmi2Error;
        values[i] = mean >= 0.5;
    }
    return fmi2OK;
}

static fmi2Status keep(const void *clock, fmi2FMUstate *state) {
    if (!*state && !(*state = malloc(sizeof(Clock)))) return fmi2Error;
    memcpy(*state, clock, sizeof(Clock));
    return fmi2OK;
}

static fmi2Status copy(void *to, const void *from, size_t size) {
    if (!from || size < sizeof(Clock)) return fmi2Error;
    memcpy(to, from, sizeof(Clock));
    return fmi2OK;
}

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) { return keep(c, state); }
fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) { return copy(c, state, sizeof(Clock)); }
fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate state, fmi2Byte to[], size_t n) { return copy(to, state, n); }

fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte from[], size_t n, fmi2FMUstate *state) {
    *state = NULL;
    return n == sizeof(Clock) ? keep(from, state) : fmi2Error;
}

fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate state, size_t *size) {
    *size = sizeof(Clock);
    return fmi2OK;
}

fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) {
    free(*state);
    *state = NULL;
    return fmi2OK;
}

void fmi2FreeInstance(fmi2Component c) { free(c); }
const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }
const char *fmi2GetVersion(void) { return fmi2Version; }

#define ANSWER(status, name, ...) \
    fmi2Status name(__VA_ARGS__) { return status; }
/* It has no variables of this kind, so only an empty list is right. */
#define NO_VARIABLES(name, ...) ANSWER(n ? fmi2Error : fmi2OK, name, fmi2Component c, const fmi2ValueReference r[], size_t n, __VA_ARGS__)
#define NO_STATUS(name, type) ANSWER(fmi2Discard, name, fmi2Component c, const fmi2StatusKind kind, type *value)

ANSWER(fmi2OK, fmi2SetDebugLogging, fmi2Component c, fmi2Boolean on, size_t n, const fmi2String categories[])
ANSWER(fmi2OK, fmi2EnterInitializationMode, fmi2Component c)
ANSWER(fmi2OK, fmi2ExitInitializationMode, fmi2Component c)
ANSWER(fmi2OK, fmi2Terminate, fmi2Component c)
ANSWER(fmi2Error, fmi2CancelStep, fmi2Component c)
NO_VARIABLES(fmi2GetInteger, fmi2Integer values[])
NO_VARIABLES(fmi2GetString, fmi2String values[])
NO_VARIABLES(fmi2SetReal, const fmi2Real values[])
NO_VARIABLES(fmi2SetInteger, const fmi2Integer values[])
NO_VARIABLES(fmi2SetBoolean, const fmi2Boolean values[])
NO_VARIABLES(fmi2SetString, const fmi2String values[])
NO_VARIABLES(fmi2SetRealInputDerivatives, const fmi2Integer orders[], const fmi2Real values[])
NO_VARIABLES(fmi2GetRealOutputDerivatives, const fmi2Integer orders[], fmi2Real values[])
NO_VARIABLES(fmi2GetDirectionalDerivative, const fmi2ValueReference known[], size_t m, const fmi2Real seed[], fmi2Real values[])
NO_STATUS(fmi2GetStatus, fmi2Status)
NO_STATUS(fmi2GetRealStatus, fmi2Real)
NO_STATUS(fmi2GetIntegerStatus, fmi2Integer)
NO_STATUS(fmi2GetBooleanStatus, fmi2Boolean)
NO_STATUS(fmi2GetStringStatus, fmi2String)
