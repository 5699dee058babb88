/* A stand-in for TRNDll64.dll, or with -DLAUNCHER for the program that loads it. It reads a script from stdin:
 *
 *   unit NUMBER TYPE N VALUES... N VALUES...     its parameters and its initial inputs
 *   link UNIT INPUT UNIT OUTPUT       feed the input from the output
 *   set UNIT INPUT VALUE
 *   begin START STOP STEP             sign the versions, make the first calls, and call at the start time
 *   guess                             call each unit once in the coming step
 *   step                              call each unit until no input changes, and end the step
 *   end                               make the last calls, and forget the units
 *   abandon                           forget the units with no last call
 *   divide                            divide by zero, as a Type would that left the traps armed
 *
 * It prints each unit's outputs at the start time and after each step, and every message. */

#include <windows.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

#ifdef LAUNCHER

int main(void) {
    HMODULE kernel = LoadLibraryA("TRNDll64.dll");
    return kernel ? ((int (*)(void))(void *)GetProcAddress(kernel, "run_script"))() : 2;
}

#else

#define EXPORT __declspec(dllexport)
#define MOST 500
#define EACH_UNIT for (current = units; current < units + n_units && !has_failed; current++)
#define ARMED (0x1F80 & ~0x0680) /* invalid operation, division by zero and overflow trap */

typedef struct {
    int number, type, n_parameters, n_inputs, n_outputs;
    double parameters[MOST], inputs[MOST], outputs[MOST];
    const double *sources[MOST];
} Unit;

static enum { SIGNING, FIRST, START, ITERATION, END_OF_STEP, LAST } moment;
static Unit units[8], *current;
static void (*types[10000])(void);
static int n_units, has_failed, version, n_steps;
static double start, stop, step;

static void say(const char *about, int index, const char *severity, size_t n_severity, const char *text, size_t n_text) {
    printf("message %d %.*s %s %d: %.*s\n", current->number, (int)n_severity, severity, about, index, (int)n_text, text);
    has_failed |= n_severity == 5 && !memcmp(severity, "Fatal", 5);
}

static void insist(int holds, const char *rule) {
    if (!holds) say("kernel", 0, "Fatal", 5, rule, strlen(rule));
}

static int checked(const int *index, int count) {
    insist(*index >= 1 && *index <= count, "an index is out of range");
    return has_failed && (*index < 1 || *index > count) ? 0 : *index - 1;
}

EXPORT int TRNSYSFUNCTIONS_mp_GETISVERSIONSIGNINGTIME(void) { return -(moment == SIGNING); }
EXPORT int TRNSYSFUNCTIONS_mp_GETISFIRSTCALLOFSIMULATION(void) { return -(moment == FIRST); }
EXPORT int TRNSYSFUNCTIONS_mp_GETISSTARTTIME(void) { return -(moment >= FIRST && n_steps == 0); }
EXPORT int TRNSYSFUNCTIONS_mp_GETISENDOFTIMESTEP(void) { return -(moment == END_OF_STEP); }
EXPORT int TRNSYSFUNCTIONS_mp_GETISLASTCALLOFSIMULATION(void) { return -(moment == LAST); }
EXPORT int TRNSYSFUNCTIONS_mp_GETCURRENTUNIT(void) { return current->number; }
EXPORT int TRNSYSFUNCTIONS_mp_ERRORFOUND(void) { return -has_failed; }
EXPORT double TRNSYSFUNCTIONS_mp_GETSIMULATIONTIME(void) { return start + n_steps * step; }
EXPORT double TRNSYSFUNCTIONS_mp_GETSIMULATIONTIMESTEP(void) { return step; }
EXPORT double TRNSYSFUNCTIONS_mp_GETSIMULATIONSTOPTIME(void) { return stop; }
EXPORT double TRNSYSFUNCTIONS_mp_GETPARAMETERVALUE(int *i) { return current->parameters[checked(i, current->n_parameters)]; }
EXPORT double TRNSYSFUNCTIONS_mp_GETINPUTVALUE(int *i) { return current->inputs[checked(i, current->n_inputs)]; }
EXPORT void SETOUTPUTVALUE(int *i, double *value) { current->outputs[checked(i, current->n_outputs)] = *value; }
EXPORT void SETTYPEVERSION(int *signed_as) { version = *signed_as; }
EXPORT void SETNUMBEROFPARAMETERS(int *n) { insist(*n == current->n_parameters, "the deck has another number of parameters"); }
EXPORT void SETNUMBEROFINPUTS(int *n) { insist(*n == current->n_inputs, "the deck has another number of inputs"); }
EXPORT void SETNUMBEROFOUTPUTS(int *n) { insist(moment == FIRST && *n <= MOST, "outputs are counted at the first call"), current->n_outputs = *n; }
EXPORT void SETNUMBEROFDERIVATIVES(int *n) { insist(!*n, "the deck has no derivatives"); }
EXPORT void SETNUMBEROFDISCRETECONTROLS(int *n) { insist(!*n, "there are no discrete controls"); }
EXPORT void SETNUMBERSTOREDVARIABLES(int *a, int *b) { insist(!*a && !*b, "there is no storage"); }
EXPORT void SETITERATIONMODE(int *mode) { insist(*mode == 1, "a Type that depends on time has the mode 1"); }
EXPORT void FOUNDBADINPUT(int *i, char *severity, char *text, size_t m, size_t n) { say("input", *i, severity, m, text, n); }
EXPORT void FOUNDBADPARAMETER(int *i, char *severity, char *text, size_t m, size_t n) { say("parameter", *i, severity, m, text, n); }
EXPORT void MESSAGES(int *code, char *text, char *severity, int *unit, int *type, size_t n, size_t m) {
    insist(*code == -1 && *unit == current->number && *type == current->type, "a message names its unit and Type");
    say("type", *type, severity, m, text, n);
}

static void call(int at) {
    unsigned before = __builtin_ia32_stmxcsr();
    moment = at;
    __builtin_ia32_ldmxcsr(ARMED);
    types[current->type]();
    unsigned after = __builtin_ia32_stmxcsr();
    __builtin_ia32_ldmxcsr(before);
    insist(after == ARMED, "the Type has changed the floating-point traps");
}

static int iterate(void) {
    int changed = 0;
    EACH_UNIT {
        for (int i = 0; i < current->n_inputs; i++)
            if (current->sources[i]) {
                changed |= fabs(*current->sources[i] - current->inputs[i]) > 1e-9; /* a valve's gain magnifies rounding */
                current->inputs[i] = *current->sources[i];
            }
        call(ITERATION);
    }
    return changed;
}

static void print_and_end_step(int n_iterations) {
    EACH_UNIT {
        printf("outputs %d %d", current->number, n_iterations);
        for (int i = 0; i < current->n_outputs; i++) printf(" %.17g", current->outputs[i]);
        printf("\n");
    }
    EACH_UNIT call(END_OF_STEP);
    n_steps++;
}

static double real(void) {
    double value = 0;
    return scanf("%lf", &value) == 1 ? value : NAN;
}

static Unit *named_unit(void) {
    int number = (int)real();
    for (Unit *unit = units; unit < units + n_units; unit++)
        if (unit->number == number) return unit;
    return NULL;
}

/* As TRNSYS does, it finds a Type by the name that a DLL exports. The folder comes in the environment. */
static void load_type(int number) {
    wchar_t path[2000];
    char name[32];
    WIN32_FIND_DATAW found;
    size_t length = GetEnvironmentVariableW(L"USERLIB", path, 1000);
    wcscpy(path + length, L"\\*.dll");
    snprintf(name, sizeof name, "TYPE%d", number);
    HANDLE search = FindFirstFileW(path, &found);
    do {
        wcscpy(path + length + 1, found.cFileName);
        types[number] = (void (*)(void))(void *)GetProcAddress(LoadLibraryW(path), name);
    } while (!types[number] && FindNextFileW(search, &found));
}

EXPORT int run_script(void) {
    for (char word[16]; scanf("%15s", word) == 1; fflush(stdout)) {
        if (!strcmp(word, "unit")) {
            Unit *unit = memset(&units[n_units++], 0, sizeof *unit);
            unit->number = (int)real(), unit->type = (int)real(), unit->n_parameters = (int)real();
            for (int i = 0; i < unit->n_parameters; i++) unit->parameters[i] = real();
            unit->n_inputs = (int)real();
            for (int i = 0; i < unit->n_inputs; i++) unit->inputs[i] = real();
            if (!types[unit->type]) load_type(unit->type);
            if (!types[unit->type]) return 3;
        } else if (!strcmp(word, "link")) {
            const double **source = named_unit()->sources;
            source += (int)real() - 1;
            *source = named_unit()->outputs;
            *source += (int)real() - 1;
        } else if (!strcmp(word, "set")) {
            double *input = named_unit()->inputs;
            input += (int)real() - 1;
            *input = real();
        } else if (!strcmp(word, "begin")) {
            start = real(), stop = real(), step = real(), n_steps = 0;
            EACH_UNIT version = 0, call(SIGNING), insist(version == 17, "the Type has not signed as version 17");
            EACH_UNIT call(FIRST);
            EACH_UNIT call(START);
            print_and_end_step(0);
        } else if (!strcmp(word, "guess")) {
            iterate();
        } else if (!strcmp(word, "step")) {
            int n_iterations = 1;
            while ((iterate() || n_iterations == 1) && n_iterations < 200) n_iterations++;
            print_and_end_step(n_iterations);
        } else if (!strcmp(word, "divide")) {
            volatile double zero = 0;
            __builtin_ia32_ldmxcsr(ARMED);
            zero = 1 / zero;
        } else {
            if (!strcmp(word, "end"))
                for (current = units; current < units + n_units; current++) call(LAST);
            n_units = has_failed = 0;
            printf("ended\n");
        }
    }
    return 0;
}

#endif
