/* SPDX-License-Identifier: MIT */
/* Records to test with, and ways to run them through the library. */
#ifndef TESTS_CORE_SUPPORT_H
#define TESTS_CORE_SUPPORT_H

#include <math.h>
#include <natspline.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "random.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define SECOND NATSPLINE_SECOND
#define MILLISECOND (NATSPLINE_SECOND / 1000)
#define TWO_PI 6.283185307179586

/* NaN is near only to NaN. */
#define assert_near(got, wanted, tolerance) check_near(got, wanted, tolerance, __FILE__, __LINE__)
void check_near(double got, double wanted, double tolerance, const char *file, int line);

typedef struct record {
    size_t count, columns, capacity;
    int64_t *times;
    double *values;
} record;

typedef enum spacing {
    EVEN,
    JITTERED, /* by 30 % */
    EXPONENTIAL,
    THOUSAND_TO_ONE,
} spacing;

/* Returns the new row's values, all zero. */
double *record_add(record *r, int64_t time);
void record_free(record *r);

/* White noise in [-1, 1], about 10 ms apart from time 0. */
record record_noise(uint64_t seed, size_t count, size_t columns, spacing kind);

/* One channel, from pairs of seconds and value. */
#define RECORD(...)                                                                                \
    record_of((const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}) / 16)
record record_of(const double *pairs, size_t count);

static inline double *row_of(const record *const r, const size_t row)
{
    return r->values + row * r->columns;
}

void assert_records_identical(const record *a, const record *b);

natspline_spline *fit_record(const record *r, const natspline_fit_options *options);
double spline_at(const natspline_spline *spline, int order, int64_t time);

natspline_fit_options fit_with(natspline_method method);
natspline_stream_options at_rate(int32_t numerator, int32_t denominator);
natspline_stream *new_stream(size_t columns, const natspline_fit_options *fit,
                             const natspline_stream_options *options);

/* Appends all that can be pulled, `chunk` rows at a time. */
void pull_all(natspline_stream *stream, record *output, size_t chunk);

typedef struct outcome {
    record rows;
    uint64_t counts[NATSPLINE_COUNT_CLOCK_RESETS + 1];
    char warnings[4096];
} outcome;

/* Streams a record `chunk` rows at a time, and checks that every sample is accounted for. */
outcome resample(const record *input, const natspline_fit_options *fit,
                 const natspline_stream_options *options, size_t chunk);

#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
void check_contains(const char *text, const char *part, const char *file, int line);

#endif
