/* Another tool's FMU: a body that a heater warms, C dT/dt = P - G (T - T_air), with P in mW and T in degF.
 * It reads G from its resources, needs a second DLL (this file with -DHELPER), and insists on the standard's rules. */

#include <math.h>

#ifdef HELPER

__declspec(dllexport) double decay(double exponent) { return exp(-exponent); }

#else

#include <windows.h>

#include <stdio.h>
#include <string.h>

#include "fmi2Functions.h"

__declspec(dllimport) double decay(double exponent);

enum { C, POWER, T_AIR, T, CLOCK, STOP, STEPS, RATIO, MOOD, N_VALUES };
enum { WARNS = 1, GIVES_NAN, DIES, FORGETS };

typedef struct {
    double values[N_VALUES], G;
    int is_initializing, is_dead;
    const fmi2CallbackFunctions *host;
} Body;

#define REFUSE(status, ...) (b->host->logger(b->host->componentEnvironment, "body", status, "log", __VA_ARGS__), status)
#define BODY Body *b = c; if (b->is_dead) ExitProcess(9)

static double read_resource(const char *uri) {
    char path[2000], text[32] = "";
    wchar_t wide[2000];
    size_t length = 0;
    if (strncmp(uri, "file:///", 8) || strpbrk(uri, " \\")) return 0;
    for (uri += 8; *uri; uri += *uri == '%' ? 3 : 1)
        path[length++] = *uri == '%' ? (char)strtol((char[]){uri[1], uri[2], 0}, NULL, 16) : *uri;
    strcpy(path + length, "/G.txt");
    MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, 2000);
    FILE *file = _wfopen(wide, L"r");
    if (file) fgets(text, sizeof text, file), fclose(file);
    return atof(text);
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *host, fmi2Boolean visible, fmi2Boolean logging) {
    Body *b = host->allocateMemory(1, sizeof *b);
    b->host = host, b->G = read_resource(resources), b->values[C] = 36000, b->values[T_AIR] = 68;
    return b->G ? b : (REFUSE(fmi2Error, "cannot read %s", resources), NULL);
}

void fmi2FreeInstance(fmi2Component c) { BODY; b->host->freeMemory(b); }

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean a, fmi2Real tolerance, fmi2Real start, fmi2Boolean has_stop, fmi2Real stop) {
    BODY;
    b->values[CLOCK] = start, b->values[STOP] = has_stop ? stop : 0;
    return fmi2OK;
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) { BODY; return b->is_initializing = 1, fmi2OK; }
fmi2Status fmi2ExitInitializationMode(fmi2Component c) { BODY; return b->values[T] = b->values[T_AIR], fmi2OK; }
fmi2Status fmi2Terminate(fmi2Component c) { BODY; return REFUSE(fmi2Warning, "terminated"); }

#define ACCESSORS(Name)                                                                                              \
    fmi2Status fmi2Get##Name(fmi2Component c, const fmi2ValueReference vr[], size_t n, fmi2##Name values[]) {        \
        BODY;                                                                                                        \
        for (size_t i = 0; i < n; i++) values[i] = (fmi2##Name)b->values[vr[i]];                                     \
        return fmi2OK;                                                                                               \
    }                                                                                                                \
    fmi2Status fmi2Set##Name(fmi2Component c, const fmi2ValueReference vr[], size_t n, const fmi2##Name values[]) {  \
        BODY;                                                                                                        \
        if ((vr[0] == C) == b->is_initializing) return REFUSE(fmi2Error, "variable %u cannot be set now", vr[0]);    \
        for (size_t i = 0; i < n; i++) b->values[vr[i]] = values[i];                                                 \
        return fmi2OK;                                                                                               \
    }

ACCESSORS(Real)
ACCESSORS(Integer)
ACCESSORS(Boolean)

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real dt, fmi2Boolean no_rollback) {
    BODY;
    double *v = b->values, steady = v[T_AIR] + 1.8e-3 * v[POWER] / b->G;
    if ((fabs(time - v[CLOCK]) > 1e-6 && v[MOOD] != FORGETS) || time + dt > v[STOP]) return REFUSE(fmi2Error, "bad time %g", time);
    if (!no_rollback) return fmi2OK; /* a real one discards every step that the host does not call final */
    if (v[MOOD] == DIES) return b->is_dead = 1, REFUSE(fmi2Fatal, "burnt out");
    if (v[POWER] > 1e7) return REFUSE(fmi2Error, "%s of %g mW is over 100 %%", "a power", v[POWER]);
    v[T] = v[MOOD] == GIVES_NAN ? NAN : steady + (v[T] - steady) * decay(b->G * dt / v[C]);
    v[RATIO] = 1 / (1 + 1 / v[POWER]); /* divides by zero while the heater is off */
    v[CLOCK] += dt, v[STEPS]++;
    return v[MOOD] == WARNS ? REFUSE(fmi2Warning, "step %d was hard", (int)v[STEPS]) : fmi2OK;
}

#ifdef ROLLS_BACK
fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) {
    BODY;
    return *state = memcpy(*state ? *state : malloc(sizeof *b), b, sizeof *b), fmi2OK;
}
fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) {
    BODY;
    memcpy(b, state, b->values[MOOD] == FORGETS ? 0 : sizeof *b);
    return fmi2OK;
}
fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) { BODY; return free(*state), *state = NULL, fmi2OK; }
#endif

#endif
