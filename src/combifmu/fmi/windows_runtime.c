/* The little that compiled code expects of a runtime, and that the C library of Windows does not export. */

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* Before a function takes more than a page of stack, it has each page touched in turn. The size comes in rax. */
__asm__(".text\n"
        ".globl ___chkstk_ms\n"
        "___chkstk_ms:\n"
        "    push %rcx\n"
        "    xor %ecx, %ecx\n"
        "1:  sub $4096, %rcx\n"
        "    testb $0, 16(%rsp, %rcx)\n"
        "    push %rcx\n"
        "    add %rax, %rcx\n"
        "    pop %rcx\n"
        "    jg 1b\n"
        "    pop %rcx\n"
        "    ret\n");

#define FORWARD(last, call)    \
    va_list arguments;         \
    va_start(arguments, last); \
    int count = call;          \
    va_end(arguments);         \
    return count

int vsnprintf(char *text, size_t size, const char *format, va_list arguments) {
    return __stdio_common_vsprintf(_CRT_INTERNAL_PRINTF_STANDARD_SNPRINTF_BEHAVIOR, text, size, format, NULL, arguments);
}

int vfprintf(FILE *file, const char *format, va_list arguments) {
    return __stdio_common_vfprintf(0, file, format, NULL, arguments);
}

int snprintf(char *text, size_t size, const char *format, ...) { FORWARD(format, vsnprintf(text, size, format, arguments)); }

int fprintf(FILE *file, const char *format, ...) { FORWARD(format, vfprintf(file, format, arguments)); }

int printf(const char *format, ...) { FORWARD(format, vfprintf(stdout, format, arguments)); }

int scanf(const char *format, ...) { FORWARD(format, __stdio_common_vfscanf(0, stdin, format, NULL, arguments)); }

/* What the macros of math.h come to. */
int __isnan(double x) { return x != x; }

int __signbit(double x) { return __builtin_signbit(x); }

int __fpclassify(double x) { return __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x); }

/* Compilers join a sine and a cosine of one angle into this. Volatile keeps them from doing so here. */
void sincos(double angle, double *sine, double *cosine) {
    volatile double again = angle;
    *sine = sin(angle), *cosine = cos(again);
}

#ifdef PROGRAM
#include <corecrt_startup.h>

int main(int count, char **arguments);

/* Called by every main function, to run constructors. There are none. */
void __main(void) {}

void start(void) {
    _configure_narrow_argv(_crt_argv_unexpanded_arguments);
    exit(main(*__p___argc(), *__p___argv()));
}
#endif
