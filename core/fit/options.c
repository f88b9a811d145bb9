/* SPDX-License-Identifier: MIT */
/* Turns the caller's fit options into a solver and its needs, or says which cannot work. */
#include <math.h>
#include <stdlib.h>

#include "base/kaiser.h"
#include "base/notice.h"
#include "fit/fit.h"

/* Knots of look-ahead for each stored order; docs/maths.md gives the error that leaves. */
#define LOOKAHEAD_PER_ORDER 16

/* Outside these the powers of the cutoff that the solver forms leave the range of a double. */
#define MIN_CUTOFF 1e-12
#define MAX_CUTOFF 1e12

static const struct method {
    const char *name;
    nat_solver *solve;
    size_t history, lookahead;
    int degree;
    bool may_overshoot;
} methods[] = {
    [NATSPLINE_METHOD_SPLINE] = {"spline", NULL, 0, 0, 3, false}, /* see plan_spline() */
    [NATSPLINE_METHOD_SMOOTHING] = {"smoothing", nat_solve_smoothing, 1, 40, 3, false},
    [NATSPLINE_METHOD_PCHIP] = {"pchip", nat_solve_pchip, 1, 1, 3, false},
    [NATSPLINE_METHOD_AKIMA] = {"akima", nat_solve_akima, 1, 2, 3, true},
    [NATSPLINE_METHOD_CATMULL_ROM] = {"catmull-rom", nat_solve_cardinal, 1, 1, 3, true},
    [NATSPLINE_METHOD_CARDINAL] = {"cardinal", nat_solve_cardinal, 1, 1, 3, true},
    [NATSPLINE_METHOD_LINEAR] = {"linear", NULL, 0, 0, 1, false},
    [NATSPLINE_METHOD_PREVIOUS] = {"previous", NULL, 0, 0, 0, false},
    [NATSPLINE_METHOD_NEAREST] = {"nearest", NULL, 0, 0, 0, false},
    [NATSPLINE_METHOD_AUTO] = {"auto", nat_solve_auto, NAT_AUTO_REACH, 32, 3, false},
};

static natspline_status check_ranges(const natspline_fit_options *const o, const size_t columns,
                                     natspline_notice *const error)
{
    if (columns < 1 || columns > NATSPLINE_MAX_COLUMNS)
        return NAT_BAD_OPTION(error, "%zu channels: there must be 1 to %d", columns,
                              NATSPLINE_MAX_COLUMNS);
    if ((unsigned)o->method > NATSPLINE_METHOD_AUTO)
        return NAT_BAD_OPTION(error, "{method}=%d is unknown", (int)o->method);
    if ((unsigned)o->ends > NATSPLINE_ENDS_PERIODIC)
        return NAT_BAD_OPTION(error, "{ends}=%d is unknown", (int)o->ends);
    if (o->degree != NATSPLINE_AUTO &&
        (o->degree < 1 || o->degree > NATSPLINE_MAX_DEGREE || o->degree % 2 == 0))
        return NAT_BAD_OPTION(error, "{degree}=%d cannot work: it must be odd, from 1 to %d",
                              o->degree, NATSPLINE_MAX_DEGREE);
    if (o->input_derivatives < 0 || o->input_derivatives >= NAT_MAX_ORDERS)
        return NAT_BAD_OPTION(error, "{input-derivatives}=%d cannot work: it must be 0 to %d",
                              o->input_derivatives, NAT_MAX_ORDERS - 1);
    if (columns % (o->input_derivatives + 1))
        return NAT_BAD_OPTION(error,
                              "{input-derivatives}=%d needs a multiple of %d channels, but there "
                              "are %zu",
                              o->input_derivatives, o->input_derivatives + 1, columns);
    if (!(o->tension >= 0 && o->tension <= 1))
        return NAT_BAD_OPTION(error, "{tension} must be from 0 to 1");
    return NATSPLINE_OK;
}

static natspline_status check_combinations(const natspline_fit_options *const o,
                                           natspline_notice *const error)
{
    const struct method *const method = &methods[o->method];
    if (o->method != NATSPLINE_METHOD_SPLINE) {
        if (o->degree != NATSPLINE_AUTO && o->degree != method->degree)
            return NAT_BAD_OPTION(error, "{degree}=%d needs {method}=spline, not {method}=%s",
                                  o->degree, method->name);
        if (o->input_derivatives)
            return NAT_BAD_OPTION(
                error, "{input-derivatives} needs {method}=spline, not {method}=%s", method->name);
        if (o->ends == NATSPLINE_ENDS_CLAMPED || o->ends == NATSPLINE_ENDS_NOT_A_KNOT)
            return NAT_BAD_OPTION(error, "{ends}=%s needs {method}=spline, not {method}=%s",
                                  o->ends == NATSPLINE_ENDS_CLAMPED ? "clamped" : "not-a-knot",
                                  method->name);
    }
    if (o->degree != NATSPLINE_AUTO && o->degree < 2 * o->input_derivatives + 1)
        return NAT_BAD_OPTION(error, "{input-derivatives}=%d needs {degree}=%d or more",
                              o->input_derivatives, 2 * o->input_derivatives + 1);
    if (o->ends == NATSPLINE_ENDS_NOT_A_KNOT && o->input_derivatives)
        return NAT_BAD_OPTION(error, "{ends}=not-a-knot works only with {input-derivatives}=0");
    if (o->ends != NATSPLINE_ENDS_CLAMPED && (o->start_derivative_count || o->end_derivative_count))
        return NAT_BAD_OPTION(error, "{%s} needs {ends}=clamped",
                              o->start_derivative_count ? "start-derivatives" : "end-derivatives");
    if (o->tension != 0 && o->method != NATSPLINE_METHOD_CARDINAL)
        return NAT_BAD_OPTION(error, "{tension} needs {method}=cardinal, not {method}=%s",
                              method->name);
    if (o->method != NATSPLINE_METHOD_SMOOTHING && o->cutoff != 0)
        return NAT_BAD_OPTION(error, "{cutoff} needs {method}=smoothing, not {method}=%s",
                              method->name);
    if (o->cutoff != 0 && !(o->cutoff >= MIN_CUTOFF && o->cutoff <= MAX_CUTOFF))
        return NAT_BAD_OPTION(
            error, "{cutoff} must be from 1e-12 to 1e12 Hz, or 0 to choose it from the data");
    return NATSPLINE_OK;
}

static natspline_status read_end_derivatives(nat_fit *const fit, const bool at_end,
                                             const double *const given, const size_t count,
                                             natspline_notice *const error)
{
    const char *const name = at_end ? "end-derivatives" : "start-derivatives";
    const size_t orders = fit->orders - fit->given_orders, full = orders * fit->channels;
    if (!count)
        return NATSPLINE_OK;
    if (!given || (count != orders && count != full))
        return NAT_BAD_OPTION(
            error,
            "{%s} has %zu numbers, but {degree}=%d takes %zu (one per order) or %zu "
            "(one per order and channel)",
            name, count, fit->degree, orders, full);
    double *const to =
        fit->end_derivatives + (at_end * fit->orders + fit->given_orders) * fit->channels;
    for (size_t i = 0; i < full; i++) {
        to[i] = given[count == full ? i : i / fit->channels];
        if (!isfinite(to[i]))
            return NAT_BAD_OPTION(error, "{%s} must be finite", name);
    }
    return NATSPLINE_OK;
}

static nat_solver *spline_solver(const nat_fit *const fit)
{
    if (fit->degree == 3)
        return nat_solve_cubic;
    if (fit->given_orders == 1)
        return nat_solve_collocation;
    return fit->given_orders == fit->orders - 1 ? nat_solve_joined : nat_solve_bspline;
}

static void plan_spline(nat_fit *const fit, const int degree)
{
    fit->degree = degree == NATSPLINE_AUTO ? NAT_MAX(3, 2 * fit->given_orders - 1) : degree;
    fit->orders = (fit->degree + 1) / 2;
    if (fit->orders == fit->given_orders)
        return;
    fit->may_overshoot = true;
    fit->lookahead = (size_t)LOOKAHEAD_PER_ORDER * fit->orders;
    fit->solve = spline_solver(fit);
    fit->history = fit->degree == 3 ? 2 : fit->lookahead;
}

natspline_status nat_fit_init(nat_fit *const fit, const size_t columns,
                              const natspline_fit_options *const options,
                              natspline_notice *const error)
{
    *fit = (nat_fit){0};
    natspline_fit_options o = NATSPLINE_FIT_OPTIONS_INIT;
    natspline_status status = nat_read_options(&o, options, error);
    if (!status)
        status = check_ranges(&o, columns, error);
    if (!status)
        status = check_combinations(&o, error);
    if (status)
        return status;

    const struct method *const method = &methods[o.method];
    *fit = (nat_fit){
        .method = o.method,
        .ends = o.ends,
        .degree = method->degree,
        .orders = method->degree / 2 + 1,
        .given_orders = o.input_derivatives + 1,
        .channels = columns / (o.input_derivatives + 1),
        .tension = o.tension,
        .angular_cutoff = 2 * NAT_PI * o.cutoff,
        .solve = method->solve,
        .history = method->history,
        .lookahead = method->lookahead,
        /* On noise-free data a chosen cutoff gives nearly the interpolating spline. */
        .may_overshoot =
            method->may_overshoot || (o.method == NATSPLINE_METHOD_SMOOTHING && o.cutoff == 0),
        .kernels = nat_kernels_select(),
    };
    if (o.method == NATSPLINE_METHOD_SPLINE)
        plan_spline(fit, o.degree);
    if (o.ends != NATSPLINE_ENDS_CLAMPED)
        return NATSPLINE_OK;

    fit->end_derivatives = calloc(2 * fit->channels * fit->orders, sizeof(double));
    if (!fit->end_derivatives)
        return NAT_NO_MEMORY(error);
    status = read_end_derivatives(fit, false, o.start_derivatives, o.start_derivative_count, error);
    return status
               ? status
               : read_end_derivatives(fit, true, o.end_derivatives, o.end_derivative_count, error);
}

void nat_fit_free(nat_fit *const fit)
{
    free(fit->end_derivatives);
    free(fit->scratch);
}
