/* Variables that a host reads or sets together, as one array. */

#ifndef COMBIFMU_ARRAYS_H
#define COMBIFMU_ARRAYS_H

#include <stddef.h>
#include <stdint.h>

#include "identifier.h"

typedef struct {
    size_t size;
    const uint32_t *elements; /* their positions in the model's table of variables */
} Array;

/* Both are in model.c. */
extern const Array LINKED(arrays)[];
extern const size_t LINKED(n_arrays);

#endif
