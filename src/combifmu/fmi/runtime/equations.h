/* The two functions of a translated model. They work on its record, which holds all of its variables. */

#ifndef COMBIFMU_EQUATIONS_H
#define COMBIFMU_EQUATIONS_H

#include <stdint.h>

#include "identifier.h"

/* An error that Python would have raised. A place names a file and a line of the model's Python source. */
typedef struct {
    const char *reason, *place;
    const char *not_finite_at; /* the first place at which a result was not finite */
} Fault;

/* Both return 0, a failure code of the model, or RAISED after they have filled in the fault. */
#define RAISED INT64_MIN
typedef int64_t Initialize(void *record, Fault *fault);
typedef int64_t Step(void *record, double dt, Fault *fault);

#endif
