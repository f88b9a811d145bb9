/* SPDX-License-Identifier: MIT */
#include "audio/ends.h"

#include "base/rows.h"
#include "natspline/spline.h"

/* Further knots do not move the end of a spline of any degree. */
#define MOST_KNOTS 128

/* The Taylor coefficients per frame at the last of `count` values; false if there are none. */
static bool expand_end(const double *values, size_t count, int degree, double *taylor)
{
    int64_t times[MOST_KNOTS];
    for (size_t i = 0; i < count; i++)
        times[i] = (int64_t)i * NATSPLINE_SECOND;
    natspline_fit_options options = NATSPLINE_FIT_OPTIONS_INIT;
    options.degree = degree;
    natspline_spline *spline;
    if (natspline_spline_fit(&spline, times, values, count, 1, &options, NULL))
        return false;
    double factorial = 1;
    for (int order = 0; order <= degree / 2; factorial *= ++order) {
        if (natspline_spline_evaluate(spline, order, &times[count - 1], 1, &taylor[order]))
            taylor[order] = 0;
        taylor[order] /= factorial;
    }
    natspline_spline_free(spline);
    return true;
}

void nat_continue_naturally(nat_history *history, int degree, int64_t last, int direction,
                            size_t known, size_t reach)
{
    const size_t count = NAT_MIN(NAT_MIN(known, reach), MOST_KNOTS);
    for (size_t channel = 0; channel < history->channels; channel++) {
        const int64_t end = (int64_t)(channel * history->capacity) + last - history->base;
        double values[MOST_KNOTS], taylor[NATSPLINE_MAX_DEGREE / 2 + 1];
        for (size_t back = 0; back < count; back++)
            values[count - 1 - back] = nat_sample_get(
                history->samples, (size_t)(end - direction * (int64_t)back), history->wide);
        if (!expand_end(values, count, degree, taylor))
            continue;
        for (int64_t past = 1; past <= (int64_t)reach; past++) {
            double value = 0;
            for (int order = degree / 2; order >= 0; order--)
                value = value * (double)past + taylor[order];
            nat_sample_set(history->samples, (size_t)(end + direction * past), history->wide,
                           value);
        }
    }
}
