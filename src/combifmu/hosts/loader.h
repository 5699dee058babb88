/* One instance of a standalone binary, for any host: load it, start it, step it, and save and restore its state.
 *
 * A user's compiler reads this file, often amid generated code. So it is C89 with no FMI headers and no windows.h,
 * and every name begins with combifmu. A function returns 0 on success. Otherwise `message` says why, and goes on
 * saying so: after a failure only combifmu_close does anything. */

#ifndef COMBIFMU_LOADER_H
#define COMBIFMU_LOADER_H

#include <stddef.h>
#include <stdio.h>
#include <string.h>

#if defined(_WIN32)
#define COMBIFMU_SUFFIX ".dll"
#if defined(_WIN64)
#define COMBIFMU_PLATFORM "win64"
#else
#define COMBIFMU_PLATFORM "win32"
#endif
#elif defined(__APPLE__)
#define COMBIFMU_SUFFIX ".dylib"
#define COMBIFMU_PLATFORM "darwin64"
#else
#define COMBIFMU_SUFFIX ".so"
#if defined(__aarch64__)
#define COMBIFMU_PLATFORM "aarch64-linux"
#else
#define COMBIFMU_PLATFORM "linux64"
#endif
#endif

#if defined(__GNUC__)
#define COMBIFMU_FUNCTION static __attribute__((unused))
#else
#define COMBIFMU_FUNCTION static __inline
#endif

#define COMBIFMU_WARNING 1 /* the FMI status, above which a call has failed */
#define COMBIFMU_LONGEST_PATH 4096
#define COMBIFMU_LONGEST_MESSAGE 2048

#if !defined(_WIN32)
#include <dlfcn.h>
#elif !defined(_WINDOWS_)
/* As windows.h declares them, which may yet be included. Its macros would clash with a host's names. */
#ifdef __cplusplus
extern "C" {
#endif
struct HINSTANCE__;
#ifdef _WIN64
typedef __int64(__stdcall *CombifmuProcedure)();
#else
typedef int(__stdcall *CombifmuProcedure)();
#endif
__declspec(dllimport) struct HINSTANCE__ *__stdcall LoadLibraryW(const wchar_t *);
__declspec(dllimport) CombifmuProcedure __stdcall GetProcAddress(struct HINSTANCE__ *, const char *);
__declspec(dllimport) int __stdcall FreeLibrary(struct HINSTANCE__ *);
__declspec(dllimport) unsigned long __stdcall GetFileAttributesW(const wchar_t *);
__declspec(dllimport) int __stdcall MultiByteToWideChar(unsigned, unsigned long, const char *, int, wchar_t *, int);
#ifdef __cplusplus
}
#endif
#endif

typedef enum { COMBIFMU_REAL, COMBIFMU_INTEGER, COMBIFMU_BOOLEAN } CombifmuType;
typedef void (*CombifmuAnyFunction)(void);

typedef struct {
    void (*logger)(void *, const char *, int, const char *, const char *, ...);
    void *allocate, *release, *step_finished, *environment;
} CombifmuCallbacks;

/* It must not move in memory while it is open. */
typedef struct {
    void *binary, *component, *saved;
    double time, saved_time;
    int status; /* of the latest call */
    CombifmuCallbacks callbacks;
    void *(*instantiate)(const char *, int, const char *, const char *, const CombifmuCallbacks *, int, int);
    void (*free_instance)(void *);
    int (*setup)(void *, int, double, double, int, double);
    int (*enter_initialization)(void *), (*exit_initialization)(void *);
    int (*set[3])(void *, const unsigned *, size_t, const void *), (*get[3])(void *, const unsigned *, size_t, void *);
    int (*do_step)(void *, double, double, int);
    int (*get_state)(void *, void **), (*set_state)(void *, void *), (*free_state)(void *, void **);
    char message[COMBIFMU_LONGEST_MESSAGE];
} CombifmuInstance;

/* Append as much of `text` as fits. */
COMBIFMU_FUNCTION void combifmu_append(char *to, size_t size, const char *text) {
    size_t length = strlen(to);
    while (*text && length + 1 < size) to[length++] = *text++;
    to[length] = 0;
}

COMBIFMU_FUNCTION int combifmu_fail(CombifmuInstance *self, const char *subject, const char *reason) {
    if (self->message[0]) return 1;
    combifmu_append(self->message, sizeof self->message, subject);
    combifmu_append(self->message, sizeof self->message, reason);
    return 1;
}

/* Our binaries log with no arguments, and with each % doubled. They warn only of inputs that were never set. */
COMBIFMU_FUNCTION void combifmu_log(void *environment, const char *name, int status, const char *category,
                                    const char *text, ...) {
    char *message = ((CombifmuInstance *)environment)->message;
    size_t length = 0;
    (void)name, (void)category;
    if (message[0] || status <= COMBIFMU_WARNING) return;
    for (; *text && length + 1 < COMBIFMU_LONGEST_MESSAGE; text++) {
        if (text[0] == '%' && text[1] == '%') text++;
        message[length++] = *text;
    }
    message[length] = 0;
}

COMBIFMU_FUNCTION int combifmu_check(CombifmuInstance *self, int status) {
    self->status = status;
    return status > COMBIFMU_WARNING ? combifmu_fail(self, "The model", " refused a call and gave no reason") : 0;
}

COMBIFMU_FUNCTION int combifmu_load(CombifmuInstance *self, const char *path, const char *cure) {
    int exists;
#ifdef _WIN32
    enum { code_page_local = 0, code_page_utf8 = 65001, refuse_invalid = 8 };
    wchar_t wide[COMBIFMU_LONGEST_PATH] = {0}, *letter;
    if (!MultiByteToWideChar(code_page_utf8, refuse_invalid, path, -1, wide, COMBIFMU_LONGEST_PATH))
        MultiByteToWideChar(code_page_local, 0, path, -1, wide, COMBIFMU_LONGEST_PATH);
    for (letter = wide; *letter; letter++)
        if (*letter == L'/') *letter = L'\\';
    exists = GetFileAttributesW(wide) != 0xFFFFFFFFul;
    if (exists) self->binary = LoadLibraryW(wide);
#else
    FILE *file = fopen(path, "rb");
    exists = file != NULL;
    if (exists) {
        fclose(file);
        self->binary = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    }
#endif
    if (self->binary) return 0;
    if (!strcmp(COMBIFMU_PLATFORM, "win32")) cure = "There are 64-bit binaries only; compile the simulation for 64 bits.";
    combifmu_fail(self, path, exists ? " cannot be loaded: it is damaged, or for another processor. " : " is missing. ");
    combifmu_append(self->message, sizeof self->message, cure);
    return 1;
}

/* `place` is a function pointer of any type. */
COMBIFMU_FUNCTION void combifmu_bind(CombifmuInstance *self, void *place, const char *name) {
#ifdef _WIN32
    CombifmuAnyFunction found = (CombifmuAnyFunction)GetProcAddress((struct HINSTANCE__ *)self->binary, name);
#else
    void *found = dlsym(self->binary, name);
#endif
    memcpy(place, &found, sizeof found);
    if (!found) combifmu_fail(self, name, " is not in the binary, so that is no co-simulation FMU");
}

/* Another tool's FMU may lack the functions for its state, unless it `rolls_back`. */
COMBIFMU_FUNCTION int combifmu_bind_all(CombifmuInstance *self, int rolls_back) {
    combifmu_bind(self, &self->instantiate, "fmi2Instantiate");
    combifmu_bind(self, &self->free_instance, "fmi2FreeInstance");
    combifmu_bind(self, &self->setup, "fmi2SetupExperiment");
    combifmu_bind(self, &self->enter_initialization, "fmi2EnterInitializationMode");
    combifmu_bind(self, &self->exit_initialization, "fmi2ExitInitializationMode");
    combifmu_bind(self, &self->set[COMBIFMU_REAL], "fmi2SetReal");
    combifmu_bind(self, &self->set[COMBIFMU_INTEGER], "fmi2SetInteger");
    combifmu_bind(self, &self->set[COMBIFMU_BOOLEAN], "fmi2SetBoolean");
    combifmu_bind(self, &self->get[COMBIFMU_REAL], "fmi2GetReal");
    combifmu_bind(self, &self->get[COMBIFMU_INTEGER], "fmi2GetInteger");
    combifmu_bind(self, &self->get[COMBIFMU_BOOLEAN], "fmi2GetBoolean");
    combifmu_bind(self, &self->do_step, "fmi2DoStep");
    if (rolls_back) {
        combifmu_bind(self, &self->get_state, "fmi2GetFMUstate");
        combifmu_bind(self, &self->set_state, "fmi2SetFMUstate");
        combifmu_bind(self, &self->free_state, "fmi2FreeFMUstate");
    }
    return self->message[0] != 0;
}

/* Load `folder`/PLATFORM/`model`.SUFFIX and make an instance, whose messages begin with `name`.
 * `cure` tells the user how to get a binary that is missing. Call combifmu_close whatever this returns. */
COMBIFMU_FUNCTION int combifmu_open(CombifmuInstance *self, const char *folder, const char *model, const char *guid,
                                    const char *name, const char *cure) {
    enum { co_simulation = 1 };
    char path[COMBIFMU_LONGEST_PATH] = "";
    memset(self, 0, sizeof *self);
    combifmu_append(path, sizeof path, folder);
    combifmu_append(path, sizeof path, "/" COMBIFMU_PLATFORM "/");
    combifmu_append(path, sizeof path, model);
    combifmu_append(path, sizeof path, COMBIFMU_SUFFIX);
    if (combifmu_load(self, path, cure) || combifmu_bind_all(self, 1)) return 1;
    self->callbacks.logger = combifmu_log;
    self->callbacks.environment = self;
    self->component = self->instantiate(*name ? name : model, co_simulation, guid, "", &self->callbacks, 0, 1);
    if (self->component) return 0;
    self->message[0] = 0;
    combifmu_fail(self, path, " belongs to another export. ");
    combifmu_append(self->message, sizeof self->message, cure);
    return 1;
}

COMBIFMU_FUNCTION void combifmu_close(CombifmuInstance *self) {
    if (self->saved) self->free_state(self->component, &self->saved);
    if (self->component) self->free_instance(self->component);
#ifdef _WIN32
    if (self->binary) FreeLibrary((struct HINSTANCE__ *)self->binary);
#else
    if (self->binary) dlclose(self->binary);
#endif
    self->binary = self->component = self->saved = NULL;
}

/* Values of every type pass as doubles. */
COMBIFMU_FUNCTION int combifmu_set(CombifmuInstance *self, CombifmuType type, unsigned reference, double value) {
    int whole = 0;
    if (self->message[0]) return 1;
    if (type == COMBIFMU_REAL) return combifmu_check(self, self->set[type](self->component, &reference, 1, &value));
    /* What no int holds becomes one that no range holds. */
    whole = value > -2.1e9 && value < 2.1e9 ? (int)(value + (value < 0 ? -0.5 : 0.5)) : -2147483647;
    return combifmu_check(self, self->set[type](self->component, &reference, 1, &whole));
}

COMBIFMU_FUNCTION int combifmu_get(CombifmuInstance *self, CombifmuType type, unsigned reference, double *value) {
    int whole = 0;
    if (self->message[0]) return 1;
    if (type == COMBIFMU_REAL) return combifmu_check(self, self->get[type](self->component, &reference, 1, value));
    if (combifmu_check(self, self->get[type](self->component, &reference, 1, &whole))) return 1;
    *value = whole;
    return 0;
}

/* Begin to initialise at `time`, once the parameters are set. Another tool's FMU takes its inputs only after this. */
COMBIFMU_FUNCTION int combifmu_begin(CombifmuInstance *self, double time, int has_stop, double stop) {
    self->time = time;
    return self->message[0] || combifmu_check(self, self->setup(self->component, 0, 0, time, has_stop, stop)) ||
           combifmu_check(self, self->enter_initialization(self->component));
}

COMBIFMU_FUNCTION int combifmu_end_initialization(CombifmuInstance *self) {
    return self->message[0] || combifmu_check(self, self->exit_initialization(self->component));
}

COMBIFMU_FUNCTION int combifmu_start(CombifmuInstance *self, double time) {
    return combifmu_begin(self, time, 0, 0) || combifmu_end_initialization(self);
}

COMBIFMU_FUNCTION int combifmu_step(CombifmuInstance *self, double seconds) {
    /* The host goes back no further than to the saved state. Some FMUs discard a step without this promise. */
    int is_final = !self->saved || self->saved_time >= self->time;
    if (self->message[0] || combifmu_check(self, self->do_step(self->component, self->time, seconds, is_final))) return 1;
    self->time += seconds;
    return 0;
}

/* Keep the present state, in place of any kept before. */
COMBIFMU_FUNCTION int combifmu_save(CombifmuInstance *self) {
    self->saved_time = self->time;
    return self->message[0] || combifmu_check(self, self->get_state(self->component, &self->saved));
}

COMBIFMU_FUNCTION int combifmu_restore(CombifmuInstance *self) {
    if (!self->saved) return combifmu_fail(self, "No state", " has been saved");
    self->time = self->saved_time;
    return self->message[0] || combifmu_check(self, self->set_state(self->component, self->saved));
}

#endif
