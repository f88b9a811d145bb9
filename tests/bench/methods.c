/* SPDX-License-Identifier: MIT */
/* Time per knot of every method, as the record grows. */
#include <stdio.h>
#include <stdlib.h>

#include "timing.h"
#include "workload.h"

static void measure(const char *const name, const natspline_fit_options *const fit)
{
    printf("%-32s", name);
    for (size_t count = 100000; count <= 10000000; count *= 10) {
        workload w = workload_new(count, fit->input_derivatives + 1, fit);
        contender run = {workload_run, &w, 0};
        race(&run, 1, count < 10000000 ? 5 : 2);
        printf(" %8.1f", run.seconds * 1e9 / (double)count);
        workload_free(&w);
    }
    printf("\n");
    fflush(stdout);
}

static void measure_spline(const int degree, const int input_derivatives, const natspline_ends ends)
{
    static const char *const names[] = {"natural", "clamped", "not-a-knot", "periodic"};
    natspline_fit_options fit = NATSPLINE_FIT_OPTIONS_INIT;
    fit.degree = degree;
    fit.input_derivatives = input_derivatives;
    fit.ends = ends;
    char name[64];
    snprintf(name, sizeof(name), "degree %d, r = %d, %s", degree, input_derivatives, names[ends]);
    measure(name, &fit);
}

int main(void)
{
    printf("%-32s %8s %8s %8s\n", "ns a knot, 1 channel; knots:", "1e5", "1e6", "1e7");
    for (int degree = 1; degree <= NATSPLINE_MAX_DEGREE; degree += 2)
        measure_spline(degree, 0, NATSPLINE_ENDS_NATURAL);
    for (int ends = NATSPLINE_ENDS_CLAMPED; ends <= NATSPLINE_ENDS_PERIODIC; ends++)
        measure_spline(3, 0, (natspline_ends)ends);
    measure_spline(5, 0, NATSPLINE_ENDS_PERIODIC);
    measure_spline(3, 1, NATSPLINE_ENDS_NATURAL);
    measure_spline(5, 1, NATSPLINE_ENDS_NATURAL);

    static const char *const names[] = {"spline",      "smoothing", "pchip",  "akima",
                                        "catmull-rom", "cardinal",  "linear", "previous",
                                        "nearest",     "auto"};
    for (int method = NATSPLINE_METHOD_SMOOTHING; method <= NATSPLINE_METHOD_AUTO; method++) {
        natspline_fit_options fit = NATSPLINE_FIT_OPTIONS_INIT;
        fit.method = (natspline_method)method;
        fit.cutoff = method == NATSPLINE_METHOD_SMOOTHING ? 50 : 0;
        measure(names[method], &fit);
    }
    return EXIT_SUCCESS;
}
