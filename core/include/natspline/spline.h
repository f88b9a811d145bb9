/* SPDX-License-Identifier: MIT */
/* The spline through a whole record. Include <natspline.h> rather than this file. */
#ifndef NATSPLINE_SPLINE_H
#define NATSPLINE_SPLINE_H

#include "base.h"

typedef enum natspline_method {
    NATSPLINE_METHOD_SPLINE,
    NATSPLINE_METHOD_SMOOTHING,
    NATSPLINE_METHOD_PCHIP,
    NATSPLINE_METHOD_AKIMA,
    NATSPLINE_METHOD_CATMULL_ROM,
    NATSPLINE_METHOD_CARDINAL,
    NATSPLINE_METHOD_LINEAR,
    NATSPLINE_METHOD_PREVIOUS,
    NATSPLINE_METHOD_NEAREST,
    NATSPLINE_METHOD_AUTO, /* the natural cubic, but pchip on pieces where that would mislead */
} natspline_method;

typedef enum natspline_ends {
    NATSPLINE_ENDS_NATURAL,
    NATSPLINE_ENDS_CLAMPED,    /* NATSPLINE_METHOD_SPLINE only */
    NATSPLINE_ENDS_NOT_A_KNOT, /* NATSPLINE_METHOD_SPLINE from values alone */
    NATSPLINE_ENDS_PERIODIC,   /* any method */
} natspline_ends;

/* Which curve to fit. Start from NATSPLINE_FIT_OPTIONS_INIT, the natural cubic. */
typedef struct natspline_fit_options {
    size_t size; /* lets the struct grow without breaking the ABI */
    natspline_method method;
    int degree; /* 1, 3 ... 11, or NATSPLINE_AUTO: 3, or the least that input_derivatives needs */
    natspline_ends ends;
    /* r: a row holds m values, then m first derivatives, and so on up to order r. */
    int input_derivatives;
    /*
     * For clamped ends, orders r + 1 ... (degree - 1) / 2, lowest first: none (zeros), one number
     * per order, or one per order and channel. Copied.
     */
    const double *start_derivatives;
    size_t start_derivative_count;
    const double *end_derivatives;
    size_t end_derivative_count;
    double tension; /* cardinal: 0 to 1 */
    double cutoff; /* smoothing: the frequency in Hz whose gain is 1/2; 0 chooses one per channel */
} natspline_fit_options;

#define NATSPLINE_FIT_OPTIONS_INIT                                                                 \
    {                                                                                              \
        NATSPLINE_SIZE_THROUGH(natspline_fit_options, cutoff), NATSPLINE_METHOD_SPLINE,            \
            NATSPLINE_AUTO, NATSPLINE_ENDS_NATURAL, 0, NULL, 0, NULL, 0, 0.0, 0.0                  \
    }

typedef struct natspline_spline natspline_spline;

/*
 * Fits `count` rows of `columns` finite values at strictly increasing times, and copies what it
 * needs. NULL options give the natural cubic. Too few rows for the degree give the polynomial
 * through them. The caller frees *spline, which is NULL on failure.
 */
NATSPLINE_API natspline_status natspline_spline_fit(natspline_spline **spline, const int64_t *times,
                                                    const double *values, size_t count,
                                                    size_t columns,
                                                    const natspline_fit_options *options,
                                                    natspline_error *error);
NATSPLINE_API void natspline_spline_free(natspline_spline *spline);

/* The values in a row of results: columns / (input_derivatives + 1). */
NATSPLINE_API size_t natspline_spline_channels(const natspline_spline *spline);

/* The degree of the pieces; 0 for previous and nearest. */
NATSPLINE_API int natspline_spline_degree(const natspline_spline *spline);

/* The cutoff in Hz, given or chosen, that a channel was smoothed with; 0 if it was not. */
NATSPLINE_API double natspline_spline_cutoff(const natspline_spline *spline, size_t channel);

/*
 * Writes a row for each time: derivative `order` (0 for values, at most the degree). Times come
 * in any order, fastest when sorted. A knot belongs to the piece that it starts. Outside the
 * record a periodic spline repeats and any other gives NaN.
 */
NATSPLINE_API natspline_status natspline_spline_evaluate(const natspline_spline *spline, int order,
                                                         const int64_t *times, size_t count,
                                                         double *values);

/*
 * Writes degree + 1 rows: the coefficients of u^0, u^1 ... on the piece from knot `piece` to the
 * next, where u runs from 0 to 1. Nearest has no such form and gives NATSPLINE_ERROR_OPTION.
 */
NATSPLINE_API natspline_status natspline_spline_coefficients(const natspline_spline *spline,
                                                             size_t piece, double *coefficients);

/* Writes one row: the integral over seconds between two times within the record. */
NATSPLINE_API natspline_status natspline_spline_integrate(const natspline_spline *spline,
                                                          int64_t from, int64_t to,
                                                          double *integrals);

/* Writes one row: the integral of the squared second derivative over all pieces. */
NATSPLINE_API void natspline_spline_bending_energy(const natspline_spline *spline,
                                                   double *energies);

#endif
