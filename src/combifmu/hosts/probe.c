/* A host with no Python in it: it loads an FMU and makes an instance. Arguments: library, GUID, resources' URI. */

#include <stdio.h>
#include <stdlib.h>

#include "fmi2Functions.h"

#ifdef _WIN32
#include <windows.h>
#define OPEN(path) LoadLibraryA(path)
#define FIND(library, name) GetProcAddress(library, name)
#define EXPLAIN() fprintf(stderr, "Windows error %lu; 126 means that python3.dll was not found\n", GetLastError())
#else
#include <dlfcn.h>
#define OPEN(path) dlopen(path, RTLD_NOW | RTLD_LOCAL)
#define FIND(library, name) dlsym(library, name)
#define EXPLAIN() fprintf(stderr, "%s\n", dlerror())
#endif

static void note(void *environment, fmi2String name, fmi2Status status, fmi2String category, fmi2String text, ...) {
    fprintf(stderr, "%s\n", text);
}

int main(int count, char **arguments) {
    if (count != 4) return 2;
    void *library = OPEN(arguments[1]);
    fmi2InstantiateTYPE *instantiate = library ? (fmi2InstantiateTYPE *)FIND(library, "fmi2Instantiate") : NULL;
    if (!instantiate) {
        EXPLAIN();
        return 1;
    }
    const fmi2CallbackFunctions callbacks = {note, calloc, free, NULL, NULL};
    /* Leaving at once skips Python's shutdown, which is no part of loading. */
    _Exit(instantiate("probe", fmi2CoSimulation, arguments[2], arguments[3], &callbacks, fmi2False, fmi2True) ? 0 : 1);
}
