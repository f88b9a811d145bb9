/* SPDX-License-Identifier: MIT */
/*
 * The natural cubic through four samples, with the core alone.
 *
 *     cc whole-record.c $(pkg-config --cflags --libs natspline)
 */
#include <natspline.h>
#include <stdio.h>

#define MILLISECOND (NATSPLINE_SECOND / 1000)

int main(void)
{
    const int64_t times[] = {0, 700 * MILLISECOND, 2100 * MILLISECOND, 3000 * MILLISECOND};
    const double values[] = {1.0, 2.5, 0.5, 1.5};
    natspline_spline *spline;
    natspline_error error;

    if (natspline_spline_fit(&spline, times, values, 4, 1, NULL, &error) != NATSPLINE_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    puts("time (s),value,slope,integral");
    for (int64_t time = 0; time <= times[3]; time += 500 * MILLISECOND) {
        double value, slope, integral;
        natspline_spline_evaluate(spline, 0, &time, 1, &value);
        natspline_spline_evaluate(spline, 1, &time, 1, &slope);
        natspline_spline_integrate(spline, 0, time, &integral);
        printf("%g,%.9g,%.9g,%.9g\n", (double)time / NATSPLINE_SECOND, value, slope, integral);
    }
    natspline_spline_free(spline);
    return 0;
}
