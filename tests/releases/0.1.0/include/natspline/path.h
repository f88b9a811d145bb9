/* SPDX-License-Identifier: MIT */
/*
 * A parametric curve through points in any dimension: one spline per coordinate over a shared
 * parameter. Include <natspline.h> rather than this file.
 */
#ifndef NATSPLINE_PATH_H
#define NATSPLINE_PATH_H

#include "spline.h"

/* What the parameter, which starts at 0, steps by from one point to the next. */
typedef enum natspline_parameter {
    NATSPLINE_PARAMETER_UNIFORM,     /* 1 */
    NATSPLINE_PARAMETER_CHORDAL,     /* their distance */
    NATSPLINE_PARAMETER_CENTRIPETAL, /* its square root */
} natspline_parameter;

/* What positions along the path are measured in. */
typedef enum natspline_spacing {
    NATSPLINE_SPACING_PARAMETER,
    NATSPLINE_SPACING_ARC_LENGTH, /* not for previous and nearest, which jump */
} natspline_spacing;

/* Start from NATSPLINE_PATH_OPTIONS_INIT. */
typedef struct natspline_path_options {
    size_t size; /* lets the struct grow without breaking the ABI */
    natspline_parameter parameter;
    natspline_spacing spacing;
    bool closed; /* return smoothly to the first point; NATSPLINE_ENDS_PERIODIC says the same */
} natspline_path_options;

#define NATSPLINE_PATH_OPTIONS_INIT                                                                \
    {                                                                                              \
        NATSPLINE_SIZE_THROUGH(natspline_path_options, closed), NATSPLINE_PARAMETER_CENTRIPETAL,   \
            NATSPLINE_SPACING_PARAMETER, false                                                     \
    }

typedef struct natspline_path natspline_path;

/*
 * Fits `count` rows of `columns` finite values, and copies what it needs. In `fit`, read "unit of
 * the parameter" for "second". Either options may be NULL. One point gives itself and two a line.
 * The caller frees *path, which is NULL on failure.
 *
 * Points within 1e-9 of the widest coordinate's range are the same point. One that repeats the
 * point before it is merged with it, unless the parameter is uniform. A closed path may or may
 * not end with its first point.
 */
NATSPLINE_API natspline_status natspline_path_fit(natspline_path **path, const double *points,
                                                  size_t count, size_t columns,
                                                  const natspline_fit_options *fit,
                                                  const natspline_path_options *options,
                                                  natspline_error *error);
NATSPLINE_API void natspline_path_free(natspline_path *path);

/* How many points were merged with the one before them. */
NATSPLINE_API size_t natspline_path_merged(const natspline_path *path);

/* The position of the path's end: its last parameter, or its length. */
NATSPLINE_API double natspline_path_extent(const natspline_path *path);

/*
 * Writes a row of columns / (input_derivatives + 1) values for each position: the point there,
 * or its derivative `order` with respect to the parameter, whatever the spacing. Outside
 * 0 ... extent a closed path repeats and an open one gives NaN.
 */
NATSPLINE_API natspline_status natspline_path_evaluate(const natspline_path *path, int order,
                                                       const double *positions, size_t count,
                                                       double *values);

/*
 * Of `total` evenly spaced points from the start to the end, both included, writes `count` from
 * number `first` on. Asking past the last gives NATSPLINE_ERROR_OPTION.
 */
NATSPLINE_API natspline_status natspline_path_sample(const natspline_path *path, size_t total,
                                                     size_t first, size_t count, double *points);

#endif
