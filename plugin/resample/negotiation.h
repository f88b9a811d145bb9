/* SPDX-License-Identifier: MIT */
/* How the caps on one side of splineresample follow from the other's. */
#ifndef RESAMPLE_NEGOTIATION_H
#define RESAMPLE_NEGOTIATION_H

#include "common/format.h"
#include "common/notice.h"
#include "common/settings.h"

/* What the other pad can have, best first, when the pad of @direction has
 * @caps. */
GstCaps *spline_caps_transform (const GstCaps *caps, GstPadDirection direction,
    const SplineSettings *settings);

/* The output caps for @input, among those that downstream is @offering. The
 * @current rate, or 0/1, serves where nothing else gives one. NULL, with the
 * reason, if there are none. */
GstCaps *spline_caps_choose (const GstCaps *input, GstCaps *offering,
    const gint current[2], const SplineSettings *settings,
    natspline_notice *error);

#endif
