/* The record holds a case's weather and loads, which tables.h has as series. An output is the mean over the coming
 * step, which is taken to be as long as the last. */

#include "series.h"
#include "tables.h"

static Status play_back(Instance *instance, double time, double step) {
    double means[PERIOD_REFERENCE]; /* the outputs come before that variable */
    if (!(time >= 0 && time < 1e12)) return fail(instance, "the time must lie from 0 to 1e12 s after New Year");
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++) {
        Series table = tables[i];
        average(&table, time, time + step, means);
    }
    for (int k = 0; k < PERIOD_REFERENCE; k++)
        store(instance->state, &variables[k], variables[k].type == BOOLEAN ? means[k] >= 0.5 : means[k]);
    return STATUS_OK;
}

static Status initialize_record(Instance *instance) {
    return play_back(instance, instance->state->start_time, variables[PERIOD_REFERENCE].start);
}

static Status step_record(Instance *instance, double dt) { return play_back(instance, instance->state->time + dt, dt); }
