/* SPDX-License-Identifier: MIT */
/*
 * Linear prediction by Burg's method. Its predictors are stable whatever the data, and a parabolic
 * taper on the errors takes out the bias that a short stretch gives to the frequency of a tone.
 */
#ifndef NATSPLINE_BURG_H
#define NATSPLINE_BURG_H

#include <float.h>
#include <string.h>

#include "base/rows.h"

/* Copies the values scaled to at most 1, so that their squares neither overflow nor vanish. */
static inline void nat_burg_normalise(const double *const values, const size_t count,
                                      double *const scaled)
{
    double peak = DBL_MIN;
    for (size_t i = 0; i < count; i++)
        peak = fmax(peak, fabs(values[i]));
    for (size_t i = 0; i < count; i++)
        scaled[i] = values[i] / peak;
}

/* The multiple of one error that best predicts the other, from -1 to 1; 0 if both are rounding. */
static inline double nat_burg_reflection(const double *const forward, const double *const backward,
                                         const size_t length, const size_t width)
{
    double cross = 0, power = DBL_EPSILON * DBL_EPSILON;
    for (size_t row = 0; row < length; row++) {
        const double taper = (double)((row + 1) * (length - row));
        for (size_t i = row * width; i < (row + 1) * width; i++) {
            cross += taper * forward[i] * backward[i];
            power += taper * (forward[i] * forward[i] + backward[i] * backward[i]);
        }
    }
    return 2 * cross / power;
}

/*
 * Fits one predictor to `width` series, given as [length][width], with order < length. A value is
 * about the sum of weights[k] times the one k + 1 before it. `scratch` holds the series twice.
 */
static inline void nat_burg(const double *const series, size_t length, const size_t width,
                            const size_t order, double *const scratch, double *const weights)
{
    double *const backward = scratch, *forward = scratch + length * width;
    nat_burg_normalise(series, length * width, backward);
    memcpy(forward, backward, length * width * sizeof(double));
    for (size_t known = 0; known < order; known++) {
        forward += width;
        length--;
        const double reflection = nat_burg_reflection(forward, backward, length, width);
        for (size_t i = 0; i < length * width; i++) {
            const double error = forward[i];
            forward[i] -= reflection * backward[i];
            backward[i] -= reflection * error;
        }
        for (size_t k = 0; 2 * k < known; k++) {
            const double near = weights[k], far = weights[known - 1 - k];
            weights[k] = near - reflection * far;
            weights[known - 1 - k] = far - reflection * near;
        }
        weights[known] = reflection;
    }
}

#endif
