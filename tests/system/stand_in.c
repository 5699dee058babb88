/* Stands in for a TRNSYS deck exported as an FMU: a step of 60 s only, no rollback, and °C, kg/h and kJ/h.
 * It is a heat load that cools its flow, but not below 20 °C. */
#include <stdlib.h>

#define EXPORT __attribute__((visibility("default")))
enum { T_IN, FLOW, LOAD, T_OUT, HEAT, ENERGY, COUNT };

EXPORT void *fmi2Instantiate(void) {
    double *v = calloc(COUNT, sizeof *v);
    v[T_OUT] = 20;
    return v;
}
EXPORT void fmi2FreeInstance(void *v) { free(v); }
EXPORT int fmi2SetReal(double *v, const unsigned *vr, size_t n, const double *values) {
    while (n--) v[vr[n]] = values[n];
    return 0;
}
EXPORT int fmi2GetReal(double *v, const unsigned *vr, size_t n, double *values) {
    while (n--) values[n] = v[vr[n]];
    return 0;
}
EXPORT int fmi2DoStep(double *v, double time, double dt, int no_rollback) {
    if (dt != 60 || v[T_IN] > 150 || v[FLOW] < 0) return 3;
    double drop = v[FLOW] > 0 ? v[LOAD] / (v[FLOW] * 4.19) : 0;
    v[T_OUT] = v[T_IN] - drop > 20 ? v[T_IN] - drop : 20;
    v[HEAT] = v[FLOW] * 4.19 * (v[T_IN] - v[T_OUT]);
    v[ENERGY] += v[HEAT] / 60;
    return 0;
}

#define WORKS(name) EXPORT int fmi2##name(void) { return 0; }
#define FAILS(name) EXPORT int fmi2##name(void) { return 3; }
WORKS(SetupExperiment) WORKS(EnterInitializationMode) WORKS(ExitInitializationMode) WORKS(Terminate)
WORKS(GetTypesPlatform) WORKS(GetVersion) WORKS(SetDebugLogging)
FAILS(Reset) FAILS(GetInteger) FAILS(GetBoolean) FAILS(GetString) FAILS(SetInteger) FAILS(SetBoolean) FAILS(SetString)
FAILS(GetFMUstate) FAILS(SetFMUstate) FAILS(FreeFMUstate) FAILS(SerializedFMUstateSize) FAILS(SerializeFMUstate)
FAILS(DeSerializeFMUstate) FAILS(GetDirectionalDerivative) FAILS(SetRealInputDerivatives)
FAILS(GetRealOutputDerivatives) FAILS(CancelStep) FAILS(GetStatus) FAILS(GetRealStatus) FAILS(GetIntegerStatus)
FAILS(GetBooleanStatus) FAILS(GetStringStatus)
