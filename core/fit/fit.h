/* SPDX-License-Identifier: MIT */
/* The one interface behind which every method fits a window of knots. */
#ifndef NATSPLINE_FIT_H
#define NATSPLINE_FIT_H

#include "fit/knots.h"
#include "kernels/kernels.h"
#include "natspline/spline.h"

/* What a solver hands from one window to the next. */
#define NS_CARRY_SHARED 4
#define NS_CARRY_PER_CHANNEL 3

typedef struct ns_carry {
    double shared[NS_CARRY_SHARED];
    double *channels; /* [channel][NS_CARRY_PER_CHANNEL] */
} ns_carry;

/*
 * The solver reads knots first ... last and settles those up to `settle`: it fills in the orders
 * that were not given. If joint > first, knots up to `joint` were settled by the window before,
 * and stay as they are; otherwise joint = first and the curve starts there.
 */
typedef struct ns_window {
    ns_knots *knots;
    size_t first, joint, settle, last;
    natspline_ends start, end; /* the conditions at `first` and `last`; never periodic */
    bool goes_on;              /* knots will follow `last` */
    size_t first_channel;      /* of the record, for per-channel end derivatives */
    ns_carry *carry;           /* NULL for a whole record */
} ns_window;

static inline bool ns_window_is_joined(const ns_window *const window)
{
    return window->joint > window->first;
}

static inline size_t ns_window_first_unsettled(const ns_window *const window)
{
    return window->joint + ns_window_is_joined(window);
}

typedef struct ns_fit ns_fit;

/* Gets two knots or more. Returns false if memory runs out. */
typedef bool ns_solver(ns_fit *fit, const ns_window *window);

ns_solver ns_solve_cubic, ns_solve_bspline, ns_solve_smoothing;
ns_solver ns_solve_pchip, ns_solve_akima, ns_solve_cardinal;

struct ns_fit {
    natspline_method method;
    natspline_ends ends;
    int degree;
    int orders;       /* stored at each knot */
    int given_orders; /* of those, the ones that come with the samples */
    size_t channels;
    double tension;
    double angular_cutoff;
    double *end_derivatives; /* [end][order][channel], when clamped */

    ns_solver *solve; /* NULL if all is given */
    size_t history;   /* knots that it reads before a joint */
    size_t lookahead; /* knots past which the rest of the record no longer shows */
    bool may_overshoot;

    const ns_kernels *kernels;
    double *scratch;
    size_t scratch_size;
};

/* Checks the options, which may be NULL. Call ns_fit_free() whether it succeeds or not. */
natspline_status ns_fit_init(ns_fit *fit, size_t columns, const natspline_fit_options *options,
                             natspline_error *error);
void ns_fit_free(ns_fit *fit);

/* Returns false if memory runs out. */
bool ns_fit_window(ns_fit *fit, const ns_window *window);

/* Fits all the knots with periodic ends, or changes nothing. */
natspline_status ns_fit_periodic(ns_fit *fit, ns_knots *knots, size_t first_channel,
                                 natspline_error *error);

/* Adds rows, for which there is room, to the knots. Returns whether all values were finite. */
bool ns_fit_append(const ns_fit *fit, ns_knots *knots, const ns_rows *rows);

/* How much of fit->lookahead a piece is worth: 1, or less where smoothing reaches across it. */
static inline double ns_fit_lookahead_share(const ns_fit *const fit, const double seconds)
{
    return fit->angular_cutoff > 0 ? NS_MIN(1.0, seconds * fit->angular_cutoff) : 1;
}

/* For the solvers: working memory that lasts until the next call, or NULL. */
double *ns_fit_scratch(ns_fit *fit, size_t doubles);

/* For the solvers: the row of a clamped end's derivatives of one order. */
static inline const double *ns_fit_end_derivatives(const ns_fit *const fit,
                                                   const ns_window *const window, const bool at_end,
                                                   const int order)
{
    return fit->end_derivatives + (at_end * fit->orders + order) * fit->channels +
           window->first_channel;
}

#endif
