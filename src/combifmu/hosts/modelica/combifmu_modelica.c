/* The external functions of Combifmu.Internal.
 *
 * A Modelica tool may call them more often than the equations suggest, so a repeated call must change nothing.
 * A variable is addressed by 4 * its value reference + its CombifmuType. */

#ifndef COMBIFMU_MODELICA_C
#define COMBIFMU_MODELICA_C

#include <stdlib.h>

#include "ModelicaUtilities.h"
#include "loader.h"

#define COMBIFMU_CURE "Write the library anew with: combifmu export modelica --platform " COMBIFMU_PLATFORM

typedef struct {
    CombifmuInstance instance;
    int has_started;
    size_t n_inputs;
    double inputs[1]; /* of the last step; allocated to its length */
} CombifmuComponent;

/* ModelicaError does not return, so all is freed before it is called. */
COMBIFMU_FUNCTION void combifmu_modelica_free(void *object) {
    if (!object) return; /* a tool may destroy an object that it has not made */
    combifmu_close(&((CombifmuComponent *)object)->instance);
    free(object);
}

COMBIFMU_FUNCTION void combifmu_modelica_set(CombifmuInstance *instance, const int *addresses, const double *values,
                                             size_t n) {
    size_t i;
    for (i = 0; i < n; i++) combifmu_set(instance, (CombifmuType)(addresses[i] % 4), addresses[i] / 4, values[i]);
}

COMBIFMU_FUNCTION void combifmu_modelica_read(CombifmuInstance *instance, const int *addresses, double *values,
                                              size_t n) {
    size_t i;
    for (i = 0; i < n; i++) combifmu_get(instance, (CombifmuType)(addresses[i] % 4), addresses[i] / 4, &values[i]);
    if (instance->message[0]) ModelicaFormatError("%s\n", instance->message);
}

COMBIFMU_FUNCTION void *combifmu_modelica_new(const char *folder, const char *model, const char *guid, const char *name,
                                              const int *addresses, const double *values, size_t n, int n_inputs) {
    char message[COMBIFMU_LONGEST_MESSAGE] = "Out of memory";
    CombifmuComponent *self = (CombifmuComponent *)calloc(1, sizeof *self + n_inputs * sizeof(double));
    if (self) {
        self->n_inputs = n_inputs;
        combifmu_open(&self->instance, folder, model, guid, name, COMBIFMU_CURE);
        combifmu_modelica_set(&self->instance, addresses, values, n);
        if (!self->instance.message[0]) return self;
        memcpy(message, self->instance.message, sizeof message);
        combifmu_modelica_free(self);
    }
    ModelicaFormatError("%s\n", message);
    return NULL;
}

COMBIFMU_FUNCTION void combifmu_modelica_start(void *object, double time, const int *addresses, double *outputs,
                                               size_t n) {
    CombifmuComponent *self = (CombifmuComponent *)object;
    if (!self->has_started) combifmu_start(&self->instance, time);
    self->has_started = 1;
    combifmu_modelica_read(&self->instance, addresses, outputs, n);
}

/* Take the step that ends at `end`. If that was the last one and had other inputs, take it anew. */
COMBIFMU_FUNCTION void combifmu_modelica_step(void *object, double end, double period, const int *input_addresses,
                                              const double *inputs, const int *addresses, double *outputs, size_t n) {
    CombifmuComponent *self = (CombifmuComponent *)object;
    CombifmuInstance *instance = &self->instance;
    double steps = (end - instance->time) / period;
    size_t size = self->n_inputs * sizeof(double);
    int is_new = steps > 0.5;
    if (!self->has_started || !(steps > -0.5 && steps < 1.5))
        combifmu_fail(instance, "Combifmu", " cannot continue a simulation from a saved state; run it from its start");
    if (is_new || (size && memcmp(self->inputs, inputs, size))) {
        (is_new ? combifmu_save : combifmu_restore)(instance);
        if (size) memcpy(self->inputs, inputs, size);
        combifmu_modelica_set(instance, input_addresses, inputs, self->n_inputs);
        combifmu_step(instance, period);
    }
    combifmu_modelica_read(instance, addresses, outputs, n);
}

#endif
