/* Python's arithmetic for the translated models, where C's own differs from it. */

#ifndef COMBIFMU_ARITHMETIC_H
#define COMBIFMU_ARITHMETIC_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#include "equations.h"

/* Of two equal numbers, or where one is NaN, Python returns the first. */
static inline double smaller(double a, double b) { return b < a ? b : a; }
static inline double larger(double a, double b) { return b > a ? b : a; }
static inline int64_t smaller_int(int64_t a, int64_t b) { return b < a ? b : a; }
static inline int64_t larger_int(int64_t a, int64_t b) { return b > a ? b : a; }
static inline int64_t abs_int(int64_t a) { return a < 0 ? -a : a; }

/* One term of a loop's sum. The compiler may add the terms in another order, and so work on several at once. */
static inline double add_term(double sum, double term) {
#ifdef __clang__
#pragma clang fp reassociate(on)
#endif
    return sum + term;
}

/* Python rounds a quotient down, and gives a remainder the sign of the divisor. */
static inline int64_t floor_divide_int(int64_t a, int64_t b) { return a / b - (a % b != 0 && (a < 0) != (b < 0)); }
static inline int64_t modulo_int(int64_t a, int64_t b) { return a % b + (a % b != 0 && (a < 0) != (b < 0) ? b : 0); }

static inline double modulo(double a, double b) {
    double rest = fmod(a, b);
    if (rest == 0) return copysign(0.0, b);
    return (rest < 0) != (b < 0) ? rest + b : rest;
}

static inline double floor_divide(double a, double b) {
    double rest = fmod(a, b);
    /* What is left without the remainder is a whole multiple, but for round-off. */
    double multiple = (a - rest) / b - (rest != 0 && (rest < 0) != (b < 0));
    return multiple == 0 ? copysign(0.0, a / b) : ceil(multiple - 0.5);
}

/* Python rounds the exact value of x. Where scaling it lands on a half, the round-off of that decides. */
static inline double round_to_digits(double x, int64_t digits) {
    double scale = pow(10.0, fabs((double)digits)), scaled = digits >= 0 ? x * scale : x / scale;
    if (!(fabs(scaled) < 9007199254740992.0)) return x;
    double rounded = rint(scaled), error = digits >= 0 ? fma(x, scale, -scaled) : fma(-scaled, scale, x);
    if (fabs(scaled - rounded) == 0.5 && error != 0) rounded = scaled + copysign(0.5, error);
    return digits >= 0 || rounded == 0 ? rounded / scale : rounded * scale;
}

static inline int64_t binary_exponent(double x) {
    int exponent = 0;
    if (isfinite(x)) frexp(x, &exponent);
    return exponent;
}

static inline double scale_by_two(double x, int64_t power) { return ldexp(x, (int)larger_int(smaller_int(power, 9999), -9999)); }
static inline int64_t shift_right(int64_t a, int64_t n) { return a < 0 ? ~(~a >> smaller_int(n, 63)) : a >> smaller_int(n, 63); }

/* The rest serves users' models. Where Python would raise an error, these note the line and return a harmless value. */

static inline int64_t raise_error(const char *reason, Fault *fault, const char *place) {
    if (!fault->reason) fault->reason = reason, fault->place = place;
    return 0;
}

static inline int64_t checked_index(int64_t index, int64_t length, Fault *fault, const char *place) {
    if (index >= -length && index < length) return index < 0 ? index + length : index;
    return raise_error("the index is past the end of the list; limit it with min and max, or lengthen the list", fault, place);
}

static inline int64_t too_large(Fault *fault, const char *place) {
    return raise_error("a whole number has grown beyond 64 bits; use a float", fault, place);
}

static inline int64_t checked_int(double x, Fault *fault, const char *place) {
    if (!isfinite(x)) return raise_error("an infinite number or NaN cannot become an int", fault, place);
    return fabs(x) < 9223372036854775808.0 ? (int64_t)x : too_large(fault, place);
}

static inline double with_all_digits(double x, Fault *fault, const char *place) {
    if (!(fabs(x) > 9007199254740992.0)) return x;
    return (double)raise_error("a whole number beyond 2**53 has lost digits in a float; keep it smaller", fault, place);
}

static inline int64_t whole_number(double x, Fault *fault, const char *place) {
    if (x == floor(x)) return checked_int(with_all_digits(x, fault, place), fault, place);
    return raise_error("an int is needed here, but the value has a fraction; round it, or declare the variable with "
                       "a float such as 0.0", fault, place);
}

static inline int64_t checked_add(int64_t a, int64_t b, Fault *fault, const char *place) {
    return (b > 0 ? a > INT64_MAX - b : a < -INT64_MAX - b) ? too_large(fault, place) : a + b;
}

static inline int64_t checked_multiply(int64_t a, int64_t b, Fault *fault, const char *place) {
    bool is_small = (abs_int(a) | abs_int(b)) < INT32_MAX;
    return !is_small && b != 0 && abs_int(a) > INT64_MAX / abs_int(b) ? too_large(fault, place) : a * b;
}

/* Under a mask, such as in a random number generator, the bits beyond 64 do not matter. */
static inline int64_t wrapping_add(int64_t a, int64_t b) { return (int64_t)((uint64_t)a + (uint64_t)b); }
static inline int64_t wrapping_multiply(int64_t a, int64_t b) { return (int64_t)((uint64_t)a * (uint64_t)b); }

static inline int64_t checked_divisor(int64_t b, Fault *fault, const char *place) {
    return b != 0 ? b : 1 + raise_error("an int is divided by zero; test the divisor first", fault, place);
}

static inline int64_t checked_count(int64_t n, Fault *fault, const char *place) {
    return n >= 0 ? n : raise_error("this count must not be negative", fault, place);
}

/* A result that is not finite does no harm unless it reaches a variable, so it is only noted. */
static inline double note_if_not_finite(double result, Fault *fault, const char *place) {
    if (!isfinite(result) && !fault->not_finite_at) fault->not_finite_at = place;
    return result;
}

static inline double note_if_zero(double divisor, Fault *fault, const char *place) {
    if (divisor == 0 && !fault->not_finite_at) fault->not_finite_at = place;
    return divisor;
}

#endif
