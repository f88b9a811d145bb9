/* SPDX-License-Identifier: MIT */
/* The one interface behind which every method fits a window of knots. */
#ifndef NATSPLINE_FIT_H
#define NATSPLINE_FIT_H

#include "base/knots.h"
#include "kernels/kernels.h"
#include "natspline/notice.h"
#include "natspline/spline.h"

/* Private to cutoff.c: what the filters of all channels have in common. */
typedef struct nat_candidates {
    nat_covariances filters;
    int64_t newest;         /* the last knot taken in */
    double seconds, pieces; /* their ratio is the mean spacing */
    double unit;            /* of time, in seconds */
    uint64_t innovations;
    bool running; /* the filters have had two samples since the last gap */
    const nat_smoothing_kernels *kernels;
} nat_candidates;

/* Likewise, for one channel. */
typedef struct nat_scores {
    nat_estimates filters;
    double chosen; /* radians per second */
    double sample; /* the newest */
    double unit;   /* the first change, which keeps squares within range */
} nat_scores;

/* What goes from one window to the next. */
#define NAT_CARRY_SHARED 4
#define NAT_CARRY_PER_CHANNEL NAT_FILTER_ITEMS

typedef struct nat_carry {
    double shared[NAT_CARRY_SHARED];
    double *channels; /* [channel][NAT_CARRY_PER_CHANNEL] */
    bool pinned;      /* smoothing leaves the joint exactly as it was settled */

    /* NULL unless cutoffs are chosen. */
    nat_candidates *candidates;
    nat_scores *scores; /* [channel] */
} nat_carry;

/*
 * The solver reads knots first ... last and settles those up to `settle`: it fills in the orders
 * that were not given. If joint > first, knots up to `joint` were settled by the window before,
 * and stay as they are; otherwise joint = first and the curve starts there.
 */
typedef struct nat_window {
    nat_knots *knots;
    size_t first, joint, settle, last;
    natspline_ends start, end; /* the conditions at `first` and `last`; never periodic */
    bool goes_on;              /* knots will follow `last` */
    size_t first_channel;      /* of the series, for per-channel end derivatives */
    nat_carry *carry;          /* may be NULL for a whole series, unless it holds the cutoffs */
} nat_window;

static inline bool nat_window_is_joined(const nat_window *const window)
{
    return window->joint > window->first;
}

static inline size_t nat_window_first_unsettled(const nat_window *const window)
{
    return window->joint + nat_window_is_joined(window);
}

typedef struct nat_fit nat_fit;

/* Gets two knots or more. Returns false if memory runs out. */
typedef bool nat_solver(nat_fit *fit, const nat_window *window);

/* Knots on each side of a piece by which method=auto judges it. */
#define NAT_AUTO_REACH 24

nat_solver nat_solve_cubic, nat_solve_bspline, nat_solve_smoothing, nat_solve_auto;
nat_solver nat_solve_collocation, nat_solve_joined;
nat_solver nat_solve_pchip, nat_solve_akima, nat_solve_cardinal;

struct nat_fit {
    natspline_method method;
    natspline_ends ends;
    int degree;
    int orders;       /* stored at each knot */
    int given_orders; /* of those, the ones that come with the samples */
    size_t channels;
    double tension;
    double angular_cutoff;   /* 0 if each channel has its own, or none */
    double *end_derivatives; /* [end][order][channel], when clamped */

    nat_solver *solve; /* NULL if all is given */
    size_t history;    /* knots that it reads before a joint */
    size_t lookahead;  /* knots past which the rest of the series no longer shows */
    bool may_overshoot;

    const nat_kernels *kernels;
    double *scratch;
    size_t scratch_size;
    uint64_t reshaped; /* slopes that method=auto has visibly changed */
};

/* Checks the options, which may be NULL. Call nat_fit_free() whether it succeeds or not. */
natspline_status nat_fit_init(nat_fit *fit, size_t columns, const natspline_fit_options *options,
                              natspline_notice *error);
void nat_fit_free(nat_fit *fit);

/* Returns false if memory runs out. Call nat_carry_free() either way. */
bool nat_carry_init(nat_carry *carry, const nat_fit *fit, size_t channels);
void nat_carry_free(nat_carry *carry);

/* Lets a carry of one channel go on from where that channel of another stands. */
void nat_carry_copy_channel(nat_carry *to, const nat_carry *from, size_t channel);

/* Returns false if memory runs out. */
bool nat_fit_window(nat_fit *fit, const nat_window *window);

/* Fits all the knots with periodic ends, or leaves them as they are. `carry` holds the cutoffs. */
natspline_status nat_fit_periodic(nat_fit *fit, nat_knots *knots, size_t first_channel,
                                  nat_carry *carry, natspline_notice *error);

/* Adds rows, for which there is room, to the knots. Returns whether all values were finite. */
bool nat_fit_append(const nat_fit *fit, nat_knots *knots, const nat_rows *rows);

static inline bool nat_fit_smooths(const nat_fit *const fit)
{
    return fit->method == NATSPLINE_METHOD_SMOOTHING;
}

/* If so, nat_cutoff_learn() must see a window's knots before it is fitted. */
static inline bool nat_fit_chooses_cutoff(const nat_fit *const fit)
{
    return nat_fit_smooths(fit) && fit->angular_cutoff == 0;
}

/* How much of fit->lookahead a piece is worth: 1, or less where smoothing reaches across it. */
static inline double nat_fit_lookahead_share(const double angular_cutoff, const double seconds)
{
    return angular_cutoff > 0 ? NAT_MIN(1.0, seconds * angular_cutoff) : 1;
}

/* For the solvers: working memory, on a cache line, that lasts until the next call; or NULL. */
double *nat_fit_scratch(nat_fit *fit, size_t doubles);

/*
 * For the solvers: lays out in that memory a band with a row for each knot of the window. Returns
 * the first of `arrays` more like its diagonals, which `doubles` follow; or NULL.
 */
double *nat_fit_band(nat_fit *fit, const nat_window *window, int reach, size_t arrays,
                     size_t doubles, nat_diagonals *band);

/* For the solvers: the row of a clamped end's derivatives of one order. */
static inline const double *nat_fit_end_derivatives(const nat_fit *const fit,
                                                    const nat_window *const window,
                                                    const bool at_end, const int order)
{
    return fit->end_derivatives + (at_end * fit->orders + order) * fit->channels +
           window->first_channel;
}

#endif
