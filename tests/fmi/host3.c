/* A plain FMI 3 host. Usage: host LIBRARY TOKEN INPUT VALUE OUTPUT SIZE
 * It sets one input, steps for an hour with a rollback through a serialised state, and prints one array. */

#include <stdio.h>
#include <stdlib.h>

#include "fmi3FunctionTypes.h"

#ifdef _WIN32
#include <windows.h>
#define OPEN(path) LoadLibraryA(path)
#define FIND(name) GetProcAddress(library, name)
#else
#include <dlfcn.h>
#define OPEN(path) dlopen(path, RTLD_NOW)
#define FIND(name) dlsym(library, name)
#endif

#define CALL(function, ...) ((function##TYPE *)FIND(#function))(__VA_ARGS__)
#define CHECK(function, ...) \
    if (CALL(function, fmu, __VA_ARGS__) != fmi3OK) return __LINE__

int main(int count, char **arguments) {
    void *library = count == 7 ? OPEN(arguments[1]) : NULL;
    if (!library) return 1;
    fmi3ValueReference input = atoi(arguments[3]), output = atoi(arguments[5]);
    double value = atof(arguments[4]), values[200], time;
    size_t n_values = atoi(arguments[6]), size;
    fmi3Boolean event, end, early;
    fmi3FMUState saved = NULL, read = NULL;

    fmi3Instance fmu = CALL(fmi3InstantiateCoSimulation, "fmu", arguments[2], NULL, 0, 0, 0, 0, NULL, 0, NULL, NULL, NULL);
    CHECK(fmi3SetFloat64, &input, 1, &value, 1);
    CHECK(fmi3EnterInitializationMode, 0, 0, 0, 0, 0);
    if (CALL(fmi3ExitInitializationMode, fmu) != fmi3OK) return __LINE__;
    CHECK(fmi3GetFMUState, &saved);
    CHECK(fmi3SerializedFMUStateSize, saved, &size);
    fmi3Byte *bytes = malloc(size);
    CHECK(fmi3SerializeFMUState, saved, bytes, size);
    CHECK(fmi3DoStep, 0, 1000, 0, &event, &end, &early, &time);
    CHECK(fmi3DeserializeFMUState, bytes, size, &read);
    CHECK(fmi3SetFMUState, read);
    for (int i = 0; i < 360; i++) CHECK(fmi3DoStep, 10 * i, 10, 0, &event, &end, &early, &time);
    CHECK(fmi3GetFloat64, &output, 1, values, n_values);
    for (size_t i = 0; i < n_values; i++) printf("%.17g\n", values[i]);
    CHECK(fmi3FreeFMUState, &saved);
    CHECK(fmi3FreeFMUState, &read);
    free(bytes);
    CALL(fmi3FreeInstance, fmu);
    return 0;
}
