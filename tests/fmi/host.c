/* A plain FMI 2.0 host with no Python: host LIBRARY GUID RESOURCE_URI, with commands on standard input.
 *
 *   R|I|B reference value   set        r|i|b reference   get and print
 *   n                       initialise s dt              step
 *   k                       carry the state through its serialised form
 *   x                       misuse the FMU, and count the calls that it does not refuse
 *   f                       print the floating-point exceptions so far: 1 invalid, 2 division by zero, 4 overflow
 */
#include <fenv.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "fmi2Functions.h"

#ifdef _WIN32
#include <windows.h>
#define OPEN(path) LoadLibraryA(path)
#define FIND(name) GetProcAddress(library, name)
#else
#include <dlfcn.h>
#define OPEN(path) dlopen(path, RTLD_NOW)
#define FIND(name) dlsym(library, name)
#endif
#define FMI(name) ((fmi2##name##TYPE *)FIND("fmi2" #name))

static void *library;

static void logger(fmi2ComponentEnvironment e, fmi2String name, fmi2Status status, fmi2String category,
                   fmi2String format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "log: ");
    vfprintf(stderr, format, arguments);
    fprintf(stderr, "\n");
    va_end(arguments);
}

static const fmi2CallbackFunctions callbacks = {logger, calloc, free, NULL, NULL};

static fmi2Status initialise(fmi2Component c) {
    return FMI(SetupExperiment)(c, 0, 0, 0, 0, 0) | FMI(EnterInitializationMode)(c) | FMI(ExitInitializationMode)(c);
}

/* `damaged` is the byte to flip, or -1. */
static fmi2Status round_trip(fmi2Component c, long damaged, size_t missing) {
    fmi2FMUstate saved = NULL, loaded = NULL;
    size_t size = 0;
    fmi2Status status = FMI(GetFMUstate)(c, &saved);
    status |= FMI(SerializedFMUstateSize)(c, saved, &size);
    char *bytes = malloc(size);
    status |= FMI(SerializeFMUstate)(c, saved, bytes, size);
    if (damaged >= 0) bytes[damaged % size] ^= 1;
    status |= FMI(Reset)(c);
    status |= FMI(DeSerializeFMUstate)(c, bytes, size - missing, &loaded);
    if (loaded) status |= FMI(SetFMUstate)(c, loaded);
    FMI(FreeFMUstate)(c, &saved);
    FMI(FreeFMUstate)(c, &loaded);
    free(bytes);
    return status;
}

static int misuse(fmi2Component c, const char *guid) {
    fmi2ValueReference known = 0, unknown = 4000000000u;
    double real = 1;
    int whole = 1, accepted = 0;
    size_t size;
    char byte;
    fmi2FMUstate state = NULL;
#define REFUSED(call)                                     \
    FMI(Reset)(c);                                        \
    initialise(c);                                        \
    if ((call) != fmi2Error) {                            \
        accepted++;                                       \
        fprintf(stderr, "not refused: %s\n", #call);      \
    }
    REFUSED(FMI(DoStep)(NULL, 0, 1, 1))
    REFUSED(FMI(GetReal)(NULL, &known, 1, &real))
    REFUSED(FMI(GetReal)(c, NULL, 1, &real))
    REFUSED(FMI(GetReal)(c, &known, 1, NULL))
    REFUSED(FMI(SetReal)(c, &known, 1, NULL))
    REFUSED(FMI(GetReal)(c, &unknown, 1, &real))
    REFUSED(FMI(SetReal)(c, &unknown, 1, &real))
    REFUSED(FMI(SetInteger)(c, &known, 1, &whole))
    REFUSED(FMI(GetBoolean)(c, &unknown, 1, &whole))
    REFUSED(FMI(SetReal)(c, &known, 1, &real))
    REFUSED(FMI(DoStep)(c, 0, -1, 1))
    REFUSED(FMI(EnterInitializationMode)(c))
    REFUSED(FMI(EnterEventMode)(c))
    REFUSED(FMI(SetTime)(c, 1))
    REFUSED(FMI(CancelStep)(c))
    REFUSED(FMI(GetFMUstate)(c, NULL))
    REFUSED(FMI(SetFMUstate)(c, NULL))
    REFUSED(FMI(SerializedFMUstateSize)(c, NULL, &size))
    REFUSED(FMI(DeSerializeFMUstate)(c, NULL, 10, &state))
    REFUSED((FMI(GetFMUstate)(c, &state), FMI(SerializeFMUstate)(c, state, &byte, 1)))
    FMI(FreeFMUstate)(c, &state);
    REFUSED(round_trip(c, 3, 0))
    REFUSED(round_trip(c, 100, 0))
    REFUSED(round_trip(c, -1, 8))
    REFUSED((FMI(Reset)(c), FMI(DoStep)(c, 0, 1, 1)))
    REFUSED((FMI(Terminate)(c), FMI(DoStep)(c, 0, 1, 1)))
    REFUSED((FMI(DoStep)(c, 0, -1, 1), FMI(DoStep)(c, 0, 1, 1)))
    accepted += FMI(Instantiate)("a", fmi2CoSimulation, "{other}", "", &callbacks, 0, 0) != NULL;
    accepted += FMI(Instantiate)(NULL, fmi2CoSimulation, guid, "", &callbacks, 0, 0) != NULL;
    accepted += FMI(Instantiate)("a", fmi2CoSimulation, guid, "", NULL, 0, 0) != NULL;
    FMI(FreeInstance)(NULL);
    return accepted;
}

static int exceptions(void) {
#ifdef _WIN32
    /* fetestexcept would have the whole mingw runtime built. These are the same flags. */
    unsigned flags = __builtin_ia32_stmxcsr();
    return !!(flags & 1) + 2 * !!(flags & 4) + 4 * !!(flags & 8);
#else
    return !!fetestexcept(FE_INVALID) + 2 * !!fetestexcept(FE_DIVBYZERO) + 4 * !!fetestexcept(FE_OVERFLOW);
#endif
}

int main(int argc, char **argv) {
    if (argc != 4 || !(library = OPEN(argv[1]))) return fprintf(stderr, "cannot load the library\n"), 2;
    fmi2Component c = FMI(Instantiate)("100%s host", fmi2CoSimulation, argv[2], argv[3], &callbacks, 0, 1);
    if (!c) return 3;
    char command;
    double time = 0, real = 0;
    int whole = 0;
    fmi2ValueReference reference = 0;
    fmi2Status status = fmi2OK;
    while (!status && scanf(" %c", &command) == 1) {
        int upper = command == 'R' || command == 'I' || command == 'B', lower = command == 'r' || command == 'i' || command == 'b';
        if ((upper || lower) && scanf("%u", &reference) != 1) return 4;
        if ((upper || command == 's') && scanf("%lf", &real) != 1) return 4;
        if (command == 'I' || command == 'B') whole = (int)real;
        switch (command) {
        case 'R': status = FMI(SetReal)(c, &reference, 1, &real); break;
        case 'I': status = FMI(SetInteger)(c, &reference, 1, &whole); break;
        case 'B': status = FMI(SetBoolean)(c, &reference, 1, &whole); break;
        case 'r': status = FMI(GetReal)(c, &reference, 1, &real); break;
        case 'i': status = FMI(GetInteger)(c, &reference, 1, &whole); break;
        case 'b': status = FMI(GetBoolean)(c, &reference, 1, &whole); break;
        case 'n': status = initialise(c); break;
        case 's': status = FMI(DoStep)(c, time, real, 1), time += real; break;
        case 'k': status = round_trip(c, -1, 0); break;
        case 'f': printf("%d\n", exceptions()); break;
        case 'x': printf("%d\n", misuse(c, argv[2])); break;
        }
        if (lower) printf("%.17g\n", command == 'r' ? real : whole);
    }
    FMI(FreeInstance)(c);
    fflush(stdout);
    return status ? 1 : 0;
}
