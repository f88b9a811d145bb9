/* SPDX-License-Identifier: MIT */
/* A path: a whole-series spline whose time is the scaled parameter. */
#include "natspline/path.h"

#include <math.h>
#include <stdlib.h>

#include "base/notice.h"
#include "fit/fit.h"
#include "path/arclength.h"
#include "path/polygon.h"

#define BATCH 256

struct natspline_path {
    natspline_spline *spline;
    nat_arclength arclength; /* empty unless positions are lengths */
    int64_t end;
    double ticks; /* per unit of the parameter */
    size_t merged;
    bool closed;
};

/* Has the fit options judged in the caller's units, so that messages quote the caller's values. */
static natspline_status check_fit(const natspline_fit_options *const options, const size_t columns,
                                  size_t *const clamped_orders, natspline_notice *const error)
{
    nat_fit fit;
    const natspline_status status = nat_fit_init(&fit, columns, options, error);
    *clamped_orders = fit.orders - fit.given_orders;
    nat_fit_free(&fit);
    return status;
}

static natspline_status reconcile(natspline_fit_options *const fit,
                                  natspline_path_options *const options,
                                  natspline_notice *const error)
{
    if ((unsigned)options->parameter > NATSPLINE_PARAMETER_CENTRIPETAL)
        return NAT_BAD_OPTION(error, "{parameter}=%d is unknown", (int)options->parameter);
    if ((unsigned)options->spacing > NATSPLINE_SPACING_ARC_LENGTH)
        return NAT_BAD_OPTION(error, "{spacing}=%d is unknown", (int)options->spacing);
    if (options->spacing == NATSPLINE_SPACING_ARC_LENGTH &&
        (fit->method == NATSPLINE_METHOD_PREVIOUS || fit->method == NATSPLINE_METHOD_NEAREST))
        return NAT_BAD_OPTION(error,
                              "{spacing}=arc-length needs a continuous curve, not {method}=%s",
                              fit->method == NATSPLINE_METHOD_PREVIOUS ? "previous" : "nearest");
    options->closed |= fit->ends == NATSPLINE_ENDS_PERIODIC;
    if (!options->closed)
        return NATSPLINE_OK;
    if (fit->ends == NATSPLINE_ENDS_CLAMPED || fit->ends == NATSPLINE_ENDS_NOT_A_KNOT)
        return NAT_BAD_OPTION(error, "{ends}=%s needs {closed}=false: a closed path has no ends",
                              fit->ends == NATSPLINE_ENDS_CLAMPED ? "clamped" : "not-a-knot");
    fit->ends = NATSPLINE_ENDS_PERIODIC;
    return NATSPLINE_OK;
}

/* The list holds `orders` equal groups, the first of order `lowest`. */
static void rescale_list(double *const to, const double *const from, const size_t count,
                         const size_t orders, const size_t lowest, const double factor)
{
    for (size_t i = 0; i < count; i++)
        to[i] = nat_rescale(from[i], factor, lowest + i * orders / count);
}

static natspline_status fit_polygon(natspline_path *const path, const nat_polygon *const polygon,
                                    natspline_fit_options fit, const size_t clamped_orders,
                                    natspline_notice *const error)
{
    const double units_per_second = 1e9 / polygon->ticks;
    const size_t starts = fit.start_derivative_count, ends = fit.end_derivative_count;
    const size_t lowest = fit.input_derivatives + 1;
    double *const lists = calloc(starts + ends + 1, sizeof(double));
    if (!lists)
        return NAT_NO_MEMORY(error);
    rescale_list(lists, fit.start_derivatives, starts, clamped_orders, lowest, units_per_second);
    rescale_list(lists + starts, fit.end_derivatives, ends, clamped_orders, lowest,
                 units_per_second);
    fit.start_derivatives = lists;
    fit.end_derivatives = lists + starts;
    /* Beyond these bounds the curve is a straight line, or passes through the points. */
    if (fit.cutoff > 0)
        fit.cutoff = fmin(fmax(fit.cutoff * units_per_second, 1e-12), 1e12);

    path->end = polygon->times[polygon->count - 1];
    path->ticks = polygon->ticks;
    path->merged = polygon->merged;
    natspline_error cause;
    const natspline_status status =
        natspline_spline_fit(&path->spline, polygon->times, polygon->values, polygon->count,
                             polygon->columns, &fit, &cause);
    free(lists);
    return status ? NAT_FAIL(error, status, NAT_FACTS("bad-sample"), "%s", cause.message) : status;
}

static natspline_status build(natspline_path *const path, const double *const points,
                              const size_t count, const size_t columns, natspline_fit_options fit,
                              natspline_path_options options, natspline_notice *const error)
{
    size_t clamped_orders;
    natspline_status status = check_fit(&fit, columns, &clamped_orders, error);
    if (!status)
        status = reconcile(&fit, &options, error);
    if (status)
        return status;

    path->closed = options.closed;
    nat_polygon polygon = {.columns = columns, .dimensions = columns / (fit.input_derivatives + 1)};
    status = nat_polygon_init(&polygon, points, count, &options, error);
    if (!status)
        status = fit_polygon(path, &polygon, fit, clamped_orders, error);
    if (!status && options.spacing == NATSPLINE_SPACING_ARC_LENGTH &&
        !nat_arclength_init(&path->arclength, path->spline, polygon.times, polygon.count,
                            polygon.size))
        status = NAT_NO_MEMORY(error);
    nat_polygon_free(&polygon);
    return status;
}

natspline_status natspline_path_fit(natspline_path **const path, const double *const points,
                                    const size_t count, const size_t columns,
                                    const natspline_fit_options *const fit,
                                    const natspline_path_options *const options,
                                    natspline_error *const error)
{
    natspline_fit_options full_fit = NATSPLINE_FIT_OPTIONS_INIT;
    natspline_path_options full_options = NATSPLINE_PATH_OPTIONS_INIT;
    natspline_notice notice;
    *path = calloc(1, sizeof(**path));
    natspline_status status =
        *path ? nat_read_options(&full_fit, fit, &notice) : NAT_NO_MEMORY(&notice);
    if (!status)
        status = nat_read_options(&full_options, options, &notice);
    if (!status)
        status = build(*path, points, count, columns, full_fit, full_options, &notice);
    if (status) {
        natspline_path_free(*path);
        *path = NULL;
    }
    return nat_export(status, &notice, error);
}

void natspline_path_free(natspline_path *const path)
{
    if (!path)
        return;
    natspline_spline_free(path->spline);
    nat_arclength_free(&path->arclength);
    free(path);
}

size_t natspline_path_merged(const natspline_path *const path)
{
    return path->merged;
}

double natspline_path_extent(const natspline_path *const path)
{
    return path->arclength.count ? nat_arclength_total(&path->arclength)
                                 : (double)path->end / path->ticks;
}

/* False if the path has no such position. */
static bool find_time(const natspline_path *const path, double position, int64_t *const time)
{
    const double extent = natspline_path_extent(path);
    *time = 0;
    if (!(position >= 0 && position <= extent)) {
        if (!path->closed || !isfinite(position))
            return false;
        position = extent > 0 ? fmod(position, extent) + (position < 0 ? extent : 0) : 0;
    }
    if (position >= extent)
        *time = path->end;
    else if (path->arclength.count)
        *time = nat_arclength_time(&path->arclength, position);
    else
        *time = llrint(position * path->ticks);
    return true;
}

static void evaluate_batch(const natspline_path *const path, const int order,
                           const double *const positions, const size_t count, double *const values)
{
    const size_t dimensions = natspline_spline_channels(path->spline);
    int64_t times[BATCH];
    bool found[BATCH];
    for (size_t i = 0; i < count; i++)
        found[i] = find_time(path, positions[i], &times[i]);
    natspline_spline_evaluate(path->spline, order, times, count, values);
    for (size_t i = 0; i < count; i++)
        for (double *value = values + i * dimensions; value < values + (i + 1) * dimensions;
             value++)
            *value = found[i] ? nat_rescale(*value, path->ticks / 1e9, order) : NAN;
}

natspline_status natspline_path_evaluate(const natspline_path *const path, const int order,
                                         const double *const positions, const size_t count,
                                         double *const values)
{
    const size_t dimensions = natspline_spline_channels(path->spline);
    if (order < 0 || order > natspline_spline_degree(path->spline))
        return NATSPLINE_ERROR_OPTION;
    for (size_t done = 0; done < count; done += BATCH)
        evaluate_batch(path, order, positions + done, NAT_MIN(count - done, BATCH),
                       values + done * dimensions);
    return NATSPLINE_OK;
}

natspline_status natspline_path_sample(const natspline_path *const path, const size_t total,
                                       const size_t first, const size_t count, double *const points)
{
    if (first > total || count > total - first)
        return NATSPLINE_ERROR_OPTION;
    const size_t dimensions = natspline_spline_channels(path->spline);
    const double extent = natspline_path_extent(path), steps = (double)NAT_MAX(total, 2) - 1;
    for (size_t done = 0; done < count; done += BATCH) {
        const size_t batch = NAT_MIN(count - done, BATCH);
        double positions[BATCH];
        /* Multiplying first lands exactly on the knots of a uniform parameter. */
        for (size_t i = 0; i < batch; i++) {
            const double step = (double)(first + done + i);
            positions[i] = step < steps ? extent * step / steps : extent;
        }
        evaluate_batch(path, 0, positions, batch, points + done * dimensions);
    }
    return NATSPLINE_OK;
}
