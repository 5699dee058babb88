/* Columns of means over equal intervals from New Year on, which repeat at their end. */

#include <stdint.h>

#define NO_ROW INT64_MIN

typedef struct {
    double interval;
    int64_t n_rows, n_columns, first_slot;
    const double *values;
    int64_t held; /* the row, counted from New Year, that the slots hold unmixed; else NO_ROW */
} Series;

/* A warm-up may lie before New Year, where a cast would round the wrong way. */
static inline int64_t round_down(double x) {
    int64_t whole = (int64_t)x;
    return whole - (whole > x);
}

/* The mean over the step, so that totals are kept whatever the step. */
static void average(Series *series, double from, double to, double *signals) {
    double *means = signals + series->first_slot;
    double begin = from / series->interval, end = to / series->interval;
    int64_t first = round_down(begin + 1e-9), last = round_down(end - 1e-9);
    if (last <= first && series->held == first) return;
    series->held = last <= first ? first : NO_ROW;
    for (int64_t row = first; row == first || row <= last; row++) {
        int64_t place = row % series->n_rows;
        const double *values = series->values + (place < 0 ? place + series->n_rows : place) * series->n_columns;
        double overlap = (row == last ? end : row + 1) - (row == first ? begin : row);
        double weight = last <= first ? 1 : overlap / (end - begin);
        for (int64_t k = 0; k < series->n_columns; k++) means[k] = (row == first ? 0 : means[k]) + weight * values[k];
    }
}
